"""The loop's load and the free heap of a board that drives a route by itself."""

from pathlib import Path

from pzb import boardfile, route
from pzb.bench import loop, scripts
from pzb.bench.figure import Figure, at_least
from pzb.cab.course.lesson import Condition, Lesson, Phrase, Start, Step
from pzb.cab.simulation.routefile import LzbStretch, Restriction, Route, Signal
from pzb.emulator.wired import WiredPico, build
from pzb.language import _
from pzb.link.connection import Setup
from pzb_firmware.link import messages

_SIGNALS = 48  # as many as fit
_START_M = 1500 * _SIGNALS + 1000


def largest_route() -> route.Route:
    """It starts behind all its signals, so each search is the longest. An LZB entry and a magnet follow at once."""
    words = Phrase(de="-")
    line = Route(
        length_m=_START_M + 3000,
        signals=[Signal(name=str(number), at_m=1500 * number) for number in range(1, _SIGNALS + 1)],
        restrictions=[Restriction(at_m=_START_M + 1000.6, length_m=200, speed_kmh=60)],
        lzb=[LzbStretch(at_m=_START_M + 0.3, length_m=2500)],
    )
    arrived = Step(hint=words, until=Condition(past_m=_START_M, standing=True))
    lesson = Lesson(title=words, devices=["lzb80"], start=Start(at_m=_START_M), route=line, steps=[arrived])
    return route.Route("", b"", lesson)


def measure(runtime: Path | None) -> list[Figure]:
    """A trip ends, the next begins, and the LZB takes its train in. The heap is that of a Pico W."""
    board = boardfile.load("pico-cab")
    pico = WiredPico(board, build(board, scripts.in_heap(), runtime, route.prepare(largest_route(), board).files))
    pico.flash_chip.be_slowest()
    pico.boot()
    pico.run(0.1)
    pico.press("wt")
    pico.run(4.6)
    connection = pico.connect()
    pico.model_cache()
    pico.run(0.04)

    def start_over_and_drive() -> None:
        pico.run_until(lambda: pico.braking, 1)
        pico.run_until(lambda: not pico.braking, 1)
        pico.parts.set_lever("power", 1)

    figures = loop.observe(loop.desk_bar(runtime), pico, connection, start_over_and_drive, {"guided"})
    connection.begin(messages.MODE_LOCK_STEP, Setup(connection.identity.settings))
    free_kib = connection.counters().heap_free_bytes / 1024
    return [
        Figure(_("LZB 80 on pico-cab, on the largest route that a board takes"), ""),
        *figures,
        at_least(_("Free heap on a Pico W, pico-cab with that route"), free_kib, 16, "KiB"),
    ]
