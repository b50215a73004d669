"""Installs or updates the firmware. Cut short at any point, it leaves a board that holds the brake."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from pzb import boardfile, targets, wording
from pzb.boardfile import Board
from pzb.errors import InputError, LinkError
from pzb.flashing.repl import Repl, entered
from pzb.image import firmware
from pzb.language import Language
from pzb.status import Identity
from pzb_firmware import config as configuration
from pzb_firmware.link import messages

# What is being done, and how many of how many bytes are written.
Progress = Callable[[str, int, int], None]

_SCRATCH = "pzb-update.tmp"
_RECORDER_PATIENCE_S = 900  # an emulated board is slow
_RECORDER_NOTES = {
    "replaced": "The recorder's files were damaged. They are made anew, and the old recordings are gone.",
    "no-room": "There is no room for the recorder, so the unit will show U3. Delete files, and run `pzb flash` again.",
}


@dataclass(frozen=True)
class Installed:
    identity: Identity
    files_written: int
    notes: list[str]


def install(port: str, board: Board | None, device: str | None, progress: Progress) -> Installed:
    """Without a board, the settings on it stay; a new one becomes `pico`."""
    notes: list[str] = []
    progress("connecting", 0, 1)
    with entered(port) as repl:
        contents = firmware.files_for((board or _stored_board(repl, port)).with_device(device))
        wanted = {path: _digest(content) for path, content in contents.items()}
        places = [firmware.PACKAGE, configuration.PATH, firmware.MAIN]
        present = repl.digests(places)
        changed = [path for path in contents if path == firmware.MAIN or present.get(path) != wanted[path]]
        if firmware.MAIN in present:
            notes += _retire_main(repl)
        for path in present.keys() - wanted.keys():
            repl.remove(path)  # an old .py would be imported in place of its .mpy

        total_bytes, done_bytes = sum(len(contents[path]) for path in changed), 0
        for path in changed:
            if path == firmware.MAIN:
                progress("recorder", done_bytes, total_bytes)
                notes += _provide_recorder(repl)
            _write(repl, path, contents[path], partial(_report, progress, path, done_bytes, total_bytes))
            done_bytes += len(contents[path])
        progress("starting", total_bytes, total_bytes)
        repl.restart()
    return Installed(_confirm(port), len(changed), notes)


def _report(progress: Progress, path: str, before_bytes: int, total_bytes: int, written_bytes: int) -> None:
    progress(path.rpartition("/")[2], before_bytes + written_bytes, total_bytes)


def _write(repl: Repl, path: str, content: bytes, report: Callable[[int], None]) -> None:
    """The file changes in one step, and only once it has been read back."""
    report(0)
    repl.write(_SCRATCH, content, report)
    if repl.digests([_SCRATCH]).get(_SCRATCH) != _digest(content):
        raise LinkError(f"{path} reads back wrongly from the board. Run `pzb flash` again, or try another Pico.")
    repl.rename(_SCRATCH, path)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _stored_board(repl: Repl, port: str) -> Board:
    stored = repl.read(configuration.PATH)
    if stored is None:
        return boardfile.load("pico")
    try:
        return Board.model_validate(configuration.decode(stored))
    except (ValueError, KeyError):
        raise InputError(f"{port}: the settings on the board are damaged. Name its board with --board.") from None


def _retire_main(repl: Repl) -> list[str]:
    """With main.py gone, a half-updated firmware cannot start. Someone else's is kept."""
    if firmware.PACKAGE.encode() in (repl.read(firmware.MAIN) or b""):
        repl.remove(firmware.MAIN)
        return []
    taken = repl.evaluate("os.listdir()")
    backup = next(name for number in range(1, len(taken) + 2) if (name := f"main-before-pzb-{number}.py") not in taken)
    repl.rename(firmware.MAIN, backup)
    return [f"The main.py that was on the board is now {backup}."]


def _provide_recorder(repl: Repl) -> list[str]:
    """The firmware that has just been written does it. Recordings in an intact store stay."""
    code = "import rp2\nfrom pzb_firmware.recorder import reserve\nprint(reserve.provide(reserve.Volume(rp2.Flash())))"
    outcome = repl.run(code, _RECORDER_PATIENCE_S).decode().strip()
    return [_RECORDER_NOTES[outcome]] if outcome in _RECORDER_NOTES else []


def _confirm(port: str) -> Identity:
    with targets.connect(port, starting=True) as connection:
        identity = connection.identity
    if identity.role == messages.ROLE_HALTED:
        raise LinkError(f"{port}: the firmware has halted. {wording.REASONS[identity.reason](Language.EN)}")
    return identity
