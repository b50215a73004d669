"""pzb demo"""

import time
from pathlib import Path

from rich.console import Console, Group
from rich.live import Live
from rich.text import Text as Styled

from pzb import targets
from pzb.language import Language, Message, choose
from pzb.terminal.options import LanguageOption
from pzb.units import wording
from pzb.units.status import Status
from pzb.vectors import parser, runner
from pzb.vectors.explain import BrakeWatcher
from pzb_firmware.rules.inputs import KEY_WT, MAGNET_500, MAGNET_1000

_DRIVE = Path(__file__).parents[1] / "demo.pzb"
_TIMES_FASTER = 7
_ROW_EVERY_S = 6
_BAR_KMH = 5  # a character
_LAMPS = {"55": "blue", "70": "blue", "85": "blue", "B40": "white", "500": "red", "1000": "yellow", "S": "red"}

_INTRODUCTION = Message(
    "An I60R in category O approaches a signal at danger, in simulation: the magnet signal and wheel pulses pass "
    "through the firmware's decoder, odometer and rules.\n[85] is lit, *85* blinks.\n"
)
_HEADING = Message("Time Distance  Speed   Limit  Lamps")
_MAGNETS = {
    MAGNET_1000: Message("1000 Hz magnet at the distant signal"),
    MAGNET_500: Message("500 Hz magnet before the main signal"),
}
_ACKNOWLEDGED = Message("acknowledged with WT")
_STANDS = Message("the train stands")
_NEXT = Message("\nDrive it yourself: pzb cab (or python3 start.py cab)")


def command(language: LanguageOption = None) -> None:
    """A short drive through the whole chain, with no hardware and no network."""
    language = choose(language)
    console = Console(markup=False, highlight=False)
    console.print(_INTRODUCTION(language))
    console.print(_HEADING(language), style="bold")
    with (
        Live(console=console, transient=True, auto_refresh=False) as live,
        targets.connect("sim") as connection,
    ):
        view = _View(live, language)
        runner.run(parser.load(_DRIVE), connection, signal=True, observe=view.observe)
    for brake in view.watcher.brakes:
        console.print(
            f"\n{wording.TEXTS['forced-brake'](language)}: {wording.CAUSES[brake.cause](language)}", style="bold red"
        )
        console.print(brake.explain(language))
    console.print(_NEXT(language))


class _View:
    """Prints a row for each event, above a gauge that moves."""

    def __init__(self, live: Live, language: Language) -> None:
        self.watcher = BrakeWatcher("i60r")
        self._live = live
        self._language = language
        self._last: runner.Sample | None = None
        self._next_row_s = 0.0
        self._event = ""

    def observe(self, sample: runner.Sample) -> None:
        self.watcher.observe(sample)
        last, self._last = self._last or sample, sample
        self._event = self._describe(last, sample) or self._event
        if sample.time_s == last.time_s:
            return  # the decoder needs a moment before the lamps can show anything
        if self._event or sample.time_s >= self._next_row_s:
            self._live.console.print(_row(sample).append(f"  {self._event}".rstrip(), style="bold"), soft_wrap=True)
            self._event, self._next_row_s = "", sample.time_s + _ROW_EVERY_S
        if self._live.console.is_terminal:
            self._live.update(Group(Styled(), _row(sample, blinking=True), _gauge(sample.status)), refresh=True)
            time.sleep((sample.time_s - last.time_s) / _TIMES_FASTER)

    def _describe(self, last: runner.Sample, sample: runner.Sample) -> str:
        if sample.influences:
            return _MAGNETS[sample.influences](self._language)
        if last.status.controls & ~sample.status.controls & KEY_WT:
            return _ACKNOWLEDGED(self._language)
        if sample.status.brake and not last.status.brake:
            return wording.TEXTS["forced-brake"](self._language).upper()
        return _STANDS(self._language) if last.status.speed_ckmh and not sample.status.speed_ckmh else ""


def _row(sample: runner.Sample, blinking: bool = False) -> Styled:
    status = sample.status
    row = Styled(
        f"{sample.time_s:2.0f} s {sample.distance_m:6.0f} m {status.speed_kmh:6.0f} {status.limit_kmh or 0:7.0f}  "
    )
    for name, colour in _LAMPS.items():
        state = status.lamp(name)
        lit = state == "on" or (state == "blink" and not (blinking and time.monotonic() % 1 >= 0.5))
        marks = {"on": "[]", "blink": "**", "off": "  "}[state]
        row.append(f"{marks[0]}{name}{marks[1]}", style=f"reverse bold {colour}" if lit else "dim")
    return row


def _gauge(status: Status) -> Styled:
    speed, limit = round(status.speed_kmh / _BAR_KMH), round((status.limit_kmh or 0) / _BAR_KMH)
    bar = ("#" * speed).ljust(limit + 1, ".")
    return Styled(f"{bar[:limit]}|{bar[limit + 1 :]}", style="red" if status.brake else "green")
