"""The board as a game controller and a keyboard: the time from a contact to its reports, and what that costs."""

import math
from pathlib import Path

from pzb import boardfile
from pzb.bench import memory, rig
from pzb.bench.figure import Figure, at_least, at_most, quantity
from pzb.boardfile import Board
from pzb.boardfile.usb import Usb
from pzb.emulator.pico import CLOCK_HZ
from pzb.emulator.wired import WiredPico
from pzb.language import _

DESKS = ("pico-cab",)
_CHANGES = 40
_STEP_S = 0.0405  # forty of them visit every half millisecond of the cycle
_WINDOW_S = 0.4


def with_usb(name: str) -> Board:
    return boardfile.load(name).model_copy(update={"usb": Usb(joystick=True, keyboard="zusi")})


def measure(name: str, runtime: Path | None) -> list[Figure]:
    board = with_usb(name)
    pico = rig.started(runtime, board)
    more_percent = _busy_percent(pico) - _busy_percent(rig.started(runtime, name))
    connection = pico.connect()
    connection.counters(reset=True)
    delays_s = [_delay_s(pico, change % 2 == 0) for change in range(_CHANGES)]
    return [
        Figure(_("Joystick and keyboard on {board}", board=Path(name).stem), ""),
        at_most(_("Contact to report, worst of {count} phases", count=_CHANGES), max(delays_s) * 1000, 30, "ms", 1),
        at_most(_("Missed deadlines"), connection.counters().overruns, 0, ""),
        Figure(_("Core busy, more than without"), quantity(more_percent, "%", 1)),
        at_least(_("Free heap on a Pico W, {board}", board=name), memory.free_kib(board, runtime), 16, "KiB"),
    ]


def _delay_s(pico: WiredPico, closed: bool) -> float:
    """Until the computer has read both reports."""
    start_s = pico.time_s
    pico.set_input("wt", closed)
    pico.run(_STEP_S)
    read_s = [reports[-1][0] for reports in pico.usb.reports.values() if reports[-1][0] > start_s]
    return max(read_s) - start_s if len(read_s) == 2 else math.inf


def _busy_percent(pico: WiredPico) -> float:
    pico.run(0.2)
    cycles = pico.cycles
    pico.run(_WINDOW_S)
    return 100 * (pico.cycles - cycles) / CLOCK_HZ / _WINDOW_S
