"""The heap that the firmware leaves free on a Pico W, which has the least."""

from pathlib import Path

from pzb import boardfile, route
from pzb.bench import FULL_DESK, scripts
from pzb.bench.figure import Figure, at_least
from pzb.boardfile import Board
from pzb.emulator.wired import WiredPico, build
from pzb.errors import PzbError
from pzb.language import _
from pzb.link.connection import Setup
from pzb_firmware.link import messages

# Boards with their routes. Every other shipped board loads less than one of these.
TIGHTEST = (("pico-lzb", ""), ("trainer", "lzb-run"), (str(FULL_DESK), ""))


def measure(name: str, route_name: str, runtime: Path | None) -> list[Figure]:
    try:
        free = free_kib(name, runtime, route_name)
    except PzbError as error:
        if "MemoryError" not in str(error):
            raise
        free = 0  # it does not boot, which must not cost the other figures
    label = " + ".join(filter(None, (Path(name).stem, route_name)))
    return [at_least(_("Free heap on a Pico W, {board}", board=label), free, 16, "KiB", 1)]


def free_kib(board: Board | str, runtime: Path | None = None, route_name: str = "") -> float:
    """While a host drives a second unit like the board's own."""
    board = boardfile.load(board) if isinstance(board, str) else board
    stored = route.prepare(route.load(route_name), board).files if route_name else {}
    pico = WiredPico(board, build(board, scripts.in_heap(), runtime, stored))
    pico.boot()
    connection = pico.connect()
    connection.begin(messages.MODE_LOCK_STEP, Setup(connection.identity.settings))
    return connection.counters().heap_free_bytes / 1024
