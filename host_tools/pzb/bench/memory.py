"""The heap that the firmware leaves free on a Pico W, which has the least."""

from pathlib import Path

from pzb import boardfile
from pzb.bench import FULL_DESK, scripts
from pzb.bench.figure import Figure, at_least
from pzb.boardfile import Board
from pzb.emulator.wired import WiredPico, build
from pzb.errors import PzbError
from pzb.language import _
from pzb.link.connection import Setup
from pzb_firmware.link import messages


def largest_boards() -> list[str]:
    shipped = [name for name in boardfile.builtin() if boardfile.load(name).vehicle.device == "lzb80"]
    return [*shipped, str(FULL_DESK)]


def measure(name: str, runtime: Path | None) -> list[Figure]:
    try:
        free = free_kib(name, runtime)
    except PzbError as error:
        if "MemoryError" not in str(error):
            raise
        free = 0  # it does not boot, which must not cost the other figures
    return [at_least(_("Free heap on a Pico W, {board}", board=Path(name).stem), free, 16, "KiB")]


def free_kib(board: Board | str, runtime: Path | None = None) -> float:
    """While a host drives a second unit like the board's own."""
    board = boardfile.load(board) if isinstance(board, str) else board
    pico = WiredPico(board, build(board, scripts.IN_PICO_W_HEAP, runtime))
    pico.boot()
    connection = pico.connect()
    connection.begin(messages.MODE_LOCK_STEP, Setup(connection.identity.settings))
    return connection.counters().heap_free_bytes / 1024
