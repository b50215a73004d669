"""Installs or updates the firmware. Cut short at any point, it leaves a board that holds the brake."""

import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from pzb import boardfile, resources, route, targets
from pzb.boardfile import Board
from pzb.errors import InputError, LinkError
from pzb.flashing import stored_board
from pzb.flashing.repl import Repl, entered, set_aside
from pzb.image import firmware, micropython
from pzb.image.uf2 import SECTOR_BYTES
from pzb.language import Message, _
from pzb.targets import ports
from pzb.units import wording
from pzb.units.status import Identity
from pzb_firmware.board import config as configuration
from pzb_firmware.link import messages

# What is being done, and how many of how many bytes are written.
Progress = Callable[[str, int, int], None]

_SCRATCH = "pzb-update.tmp"
_BLOCK_DATA_BYTES = 4088  # littlefs keeps two pointers in a block, on average
_FOLDER_BLOCKS = 2
_LED_PIN = 25
_RECORDER_PATIENCE_S = 900  # an emulated board is slow
# Where a Pico W keeps its two superblocks. The plain image formats blocks before these, so they outlast its start.
_PICO_W_SUPERBLOCKS = (0x1012C000, 0x1012D000)
_LITTLEFS_MARK = (8, b"littlefs")
_UPDATE = Message("To update it, plug the board in with BOOTSEL held and run `pzb flash`. Its files stay.")
_RECORDER_NOTES = {
    "replaced": Message("The recorder's files were damaged. They are made anew, and the old recordings are gone."),
    "no-room": Message(
        "There is no room for the recorder, so the unit will show U3. Delete files, and run `pzb flash` again."
    ),
}


@dataclass(frozen=True)
class Installed:
    identity: Identity
    files_written: int
    notes: list[str]
    port: str  # a board with [usb] may have come back under another name


def install(
    port: str,
    board: Board | None,
    device: str | None,
    progress: Progress,
    notes: list[str] | None = None,
    surely_plain: bool = False,
    new_route: route.Route | None = None,
    keep_route: bool = True,
) -> Installed:
    """Without a board, the settings on it stay, as does its route without a new one. A new board becomes `pico`.

    `notes` is filled even if it fails.
    """
    notes = [] if notes is None else notes
    progress("connecting", 0, 1)
    with entered(port, notes.append) as repl:
        port = repl.port
        board = (board or _stored_board(repl, port)).with_device(device)
        if repl.evaluate("sys.implementation.version[:2]") < micropython.SOUND:
            notes.append(f"{micropython.TIMER_FAULT()} {_UPDATE()}")
        if " Pico W " in repl.evaluate("os.uname().machine"):
            notes += _dark_on_pico_w(board)
        elif not surely_plain:
            _spare_pico_w_files(repl, port)
        present = repl.digests([firmware.PACKAGE, configuration.PATH, firmware.MAIN, *route.PATHS])
        contents = firmware.files_for(board)
        if new_route or (keep_route and route.SOURCE_PATH in present):
            prepared = route.prepare(new_route, board, device) if new_route else _kept_route(repl, port, board, device)
            contents = prepared.files | contents
            notes += prepared.notes
        wanted = {path: _digest(content) for path, content in contents.items()}
        changed = [path for path in contents if path == firmware.MAIN or present.get(path) != wanted[path]]
        # They go first: two bundles may not fit, and an old .py would be imported in place of its .mpy.
        stale = [path for path in present if path.startswith(firmware.PACKAGE) and present[path] != wanted.get(path)]
        stale += [path for path in route.PATHS if path in present and path not in wanted]
        _check_room(repl, port, stale, [len(contents[path]) for path in changed])
        notes += retire_main(repl)
        for path in stale:
            repl.remove(path)

        total_bytes, done_bytes = sum(len(contents[path]) for path in changed), 0
        for path in changed:
            if path == firmware.MAIN:
                progress("recorder", done_bytes, total_bytes)
                notes += _provide_recorder(repl)
            _write(repl, path, contents[path], partial(_report, progress, path, done_bytes, total_bytes))
            done_bytes += len(contents[path])
        progress("starting", total_bytes, total_bytes)
        number = ports.serial_numbers().get(port) if board.usb else None
        repl.restart()
    port, identity = ports.after_return(port, number, _greet) if board.usb else _greet(port)
    if identity.role == messages.ROLE_HALTED:
        raise LinkError(_("{port}: the firmware has halted. {why}", port=port, why=wording.REASONS[identity.reason]))
    return Installed(identity, len(changed), notes, port)


def _check_room(repl: Repl, port: str, stale: list[str], new_bytes: list[int]) -> None:
    free_blocks, old_bytes = repl.evaluate(f"(os.statvfs('/')[3], [os.stat(path)[6] for path in {stale!r}])")
    needed_blocks = sum(size // _BLOCK_DATA_BYTES + 1 for size in new_bytes) + _FOLDER_BLOCKS
    lacking_blocks = needed_blocks - free_blocks - sum(size // SECTOR_BYTES for size in old_bytes)
    if lacking_blocks > 0:
        raise InputError(
            _(
                "{port}: the board lacks {size} KB for this firmware, and keeps the one that it has. "
                "Delete files of your own from it with Thonny, and run `pzb flash` again.",
                port=port,
                size=lacking_blocks * SECTOR_BYTES // 1024,
            )
        )


def _report(progress: Progress, path: str, before_bytes: int, total_bytes: int, written_bytes: int) -> None:
    progress(path.rpartition("/")[2], before_bytes + written_bytes, total_bytes)


def _write(repl: Repl, path: str, content: bytes, report: Callable[[int], None]) -> None:
    """The file changes in one step, and only once it has been read back."""
    report(0)
    repl.write(_SCRATCH, content, report)
    if repl.digests([_SCRATCH]).get(_SCRATCH) != _digest(content):
        raise LinkError(
            _("{path} reads back wrongly from the board. Run `pzb flash` again, or try another Pico.", path=path)
        )
    repl.rename(_SCRATCH, path)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _stored_board(repl: Repl, port: str) -> Board:
    stored = repl.read(configuration.PATH)
    if stored is None:
        return boardfile.load("pico")
    return stored_board.parse(stored, port)


def _kept_route(repl: Repl, port: str, board: Board, device: str | None) -> route.Prepared:
    try:
        return route.prepare(route.from_board(repl.read(route.SOURCE_PATH) or b"", port), board, device)
    except InputError as error:
        raise InputError(f"{error} {_('--route replaces the route, and --no-route removes it.')}") from None


def _dark_on_pico_w(board: Board) -> list[str]:
    return [
        _("On a Pico W, GP25 is no LED, so {wire} stays dark. Give it another pin.", wire=f"{section}.{key}")
        for section, key, pin in board.pins()
        if pin == _LED_PIN
    ]


def _spare_pico_w_files(repl: Repl, port: str) -> None:
    """A Pico W that has been given the plain image still has its files, until that image writes one."""
    offset, mark = _LITTLEFS_MARK
    read = f"__import__('uctypes').bytes_at(address + {offset}, {len(mark)})"
    if repl.evaluate(f"not os.listdir() and {mark!r} in [{read} for address in {_PICO_W_SUPERBLOCKS}]"):
        raise InputError(
            _(
                "{port}: this board has the plain Pico's MicroPython, but holds the files of a Pico W. To keep them, "
                "plug it in with BOOTSEL held and run `pzb flash --model pico-w`. To give them up, use --model pico.",
                port=port,
            )
        )


def retire_main(repl: Repl) -> list[str]:
    """With main.py gone, a half-updated firmware cannot start. One that does more than ours is kept."""
    content = repl.read(firmware.MAIN)
    if content is None:
        return []
    if _statements(content) != _statements(resources.MAIN_SCRIPT.read_bytes()):
        return [set_aside(repl, firmware.MAIN)]
    repl.remove(firmware.MAIN)
    return []


def _statements(script: bytes) -> list[bytes]:
    return re.sub(rb'\A""".*?"""', b"", script, flags=re.DOTALL).split()


def _provide_recorder(repl: Repl) -> list[str]:
    """The firmware that has just been written does it. Recordings in an intact store stay."""
    code = "import rp2\nfrom pzb_firmware.recorder import reserve\nprint(reserve.provide(reserve.Volume(rp2.Flash())))"
    outcome = repl.run(code, _RECORDER_PATIENCE_S).decode().strip()
    return [_RECORDER_NOTES[outcome]()] if outcome in _RECORDER_NOTES else []


def _greet(port: str) -> tuple[str, Identity]:
    with targets.connect(port, starting=True) as connection:
        return port, connection.identity
