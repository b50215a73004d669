"""Takes a Pico from BOOTSEL mode to a port with MicroPython, and keeps the files on it."""

import sys
from collections.abc import Callable
from pathlib import Path

from pzb.errors import InputError, LinkError
from pzb.flashing import bootsel, install, repl
from pzb.image import micropython
from pzb.image.micropython import Runtime
from pzb.image.model import Model
from pzb.language import _
from pzb.targets import drives

_DRIVE_S = 60.0
_MACHINES = {"Raspberry Pi Pico with RP2040": Model.PICO, "Raspberry Pi Pico W with RP2040": Model.PICO_W}
_ANSWERS = {"1": Model.PICO, "pico": Model.PICO, "2": Model.PICO_W, "w": Model.PICO_W, "picow": Model.PICO_W}

Say = Callable[[str], None]


def bring_up(drive: Path, model: Model | None, image: Path | None, rescue: bool, say: Say) -> str:
    """Returns the port."""
    runtime = micropython.load(image, model or (Model.PICO if image else ask_model(drive, say)))
    others = [found for found in drives.find() if found != drive]
    if not rescue:
        try:
            return _install(drive, runtime, say)
        except bootsel.NoPortError:
            if not _attended():
                raise
        say(_("It does not come back, as happens when its boot.py never ends. Plug it in again with BOOTSEL held."))
        drive = _await_drive(others)
    say(_("{drive}: starting it without boot.py and main.py", drive=drive))
    with repl.entered(bootsel.install_micropython(drive, runtime.without_start_scripts()), say) as board:
        for note in install.retire_main(board):
            say(note)
        board.start_boot_rom()
    return _install(_await_drive(others), runtime, say)


def renew(port: str, image: Path | None, say: Say) -> str | None:
    """Replaces a MicroPython with the timer fault, and returns the new port. Where it cannot, `install` warns."""
    if "://" in port or (sys.platform == "linux" and not _attended()):
        return None  # its drive would not be here, or nobody would mount it
    version, machine = repl.identify(port)
    if version >= micropython.SOUND or machine not in _MACHINES:  # another maker's board has its files elsewhere
        return None
    try:
        runtime = micropython.load(image, _MACHINES[machine])
    except InputError as error:
        say(str(error))
        return None
    if not runtime.is_sound or (b"Pico W with" in runtime.program) != (_MACHINES[machine] is Model.PICO_W):
        return None
    say(f"{port}: {micropython.TIMER_FAULT()} {_('It is updated now. If the drive RPI-RP2 appears, mount it.')}")
    others = drives.find()
    with repl.entered(port, say) as board:
        board.start_boot_rom()
    return _install(_await_drive(others), runtime, say)


def ask_model(drive: Path, say: Say) -> Model:
    """The boot ROM is the same on both. A script cannot be asked; `install` then spares a Pico W's files."""
    if not _attended():
        say(_("{drive}: taken to be a plain Pico. For a Pico W, add --model pico-w.", drive=drive))
        return Model.PICO
    say(
        _(
            "Which board is at {drive}? Each has its own MicroPython, and the wrong one can cost its files.\n"
            "  1  Pico\n  2  Pico W, with a metal shield at the end opposite the USB socket",
            drive=drive,
        )
    )
    while True:
        try:
            answer = "".join(filter(str.isalnum, input(_("1 or 2: ")).lower()))
        except EOFError:
            raise InputError(_("Nothing was written. Name the board with --model pico or --model pico-w.")) from None
        if answer in _ANSWERS:
            return _ANSWERS[answer]


def _attended() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def _install(drive: Path, runtime: Runtime, say: Say) -> str:
    say(_("{drive}: installing MicroPython {version}", drive=drive, version=runtime.version))
    return bootsel.install_micropython(drive, runtime)


def _await_drive(others: list[Path]) -> Path:
    if drive := bootsel.await_drive(others, _DRIVE_S):
        return drive
    raise LinkError(_("The drive RPI-RP2 has not appeared. Mount it, and run `pzb flash --rescue`."))
