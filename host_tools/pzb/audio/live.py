"""A board's levels as moving bars, for adjusting a coil."""

import time
from collections.abc import Callable
from contextlib import suppress

from rich.console import Console, Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Column, Table

from pzb.audio import background
from pzb.audio.background import FAULTS
from pzb.language import Language, Message, number
from pzb.units.status import Levels
from pzb_firmware.rules.inputs import MAGNET_HZ
from pzb_firmware.signals.decoder import FULL_SCALE

_VOLTS_A_COUNT = 3.3 / 4096
_BIAS_TOLERANCE = 250  # counts, which is 0.2 V
_PERIOD_S = 0.05
_STYLES = {True: "", False: "red"}

_HEADINGS = Message("||Level|Threshold|Lowest|Highest|Found|")
_NOW = Message("magnet")
_MEAN = Message("In % of full scale. Mean {volts} V")
_OFF_CENTRE = Message(", but it should be 1.65 V")
_BACKGROUND_HEADINGS = Message("|Background|Margin|Quietest|Margin|Noisiest|Margin")
_TRY_THE_MOTOR = Message("Away from any magnet, leave the motor off for a moment, then run it through all its speeds.")


class Meter:
    """What has been seen since the start. A pass is too short to read, so it is counted."""

    def __init__(self, language: Language) -> None:
        self._language = language
        self._lowest = [2 * FULL_SCALE] * len(MAGNET_HZ)
        self._highest = [0] * len(MAGNET_HZ)
        self._found = [0] * len(MAGNET_HZ)
        self._backgrounds = background.Extremes()

    def show(self, now: Levels) -> Group:
        table = self._table(_HEADINGS)
        table.columns[-1].min_width = len(_NOW(self._language))
        for channel, hz in enumerate(MAGNET_HZ):
            level, present = now.levels[channel], now.present >> channel & 1
            self._lowest[channel] = min(self._lowest[channel], level)
            self._highest[channel] = max(self._highest[channel], level)
            self._found[channel] += now.influences >> channel & 1
            figures = (level, now.thresholds[channel], self._lowest[channel], self._highest[channel])
            colour = "yellow" if present else "blue"
            table.add_row(
                f"{hz} Hz",
                ProgressBar(FULL_SCALE, level, width=20, complete_style=colour, finished_style="red"),
                *(number(counts * 100 / FULL_SCALE, self._language, 1) for counts in figures),
                str(self._found[channel]),
                _NOW(self._language) if present else "",
            )
        mean = _MEAN(self._language, volts=number(now.mean * _VOLTS_A_COUNT, self._language, 2))
        if abs(now.mean - FULL_SCALE) > _BIAS_TOLERANCE:
            mean += _OFF_CENTRE(self._language)
        fault = FAULTS[now.fault](self._language) if now.fault in FAULTS else ""
        return Group(table, mean, fault, *self._show_backgrounds(now))

    def _table(self, headings: Message) -> Table:
        columns = (Column(heading, justify="right") for heading in headings(self._language).split("|"))
        return Table(*columns, box=None, pad_edge=False)

    def _show_backgrounds(self, now: Levels) -> list[Table | str]:
        seen = self._backgrounds
        seen.add(now)
        if not seen.latest:
            return []
        table = self._table(_BACKGROUND_HEADINGS)
        for row in zip(seen.latest, seen.quietest, seen.noisiest, strict=True):
            cells = [(channel.percent(self._language), channel.times(self._language)) for channel in row]
            table.add_row(f"{row[0].hz} Hz", *(cell for pair in cells for cell in pair), style=_STYLES[row[2].met])
        advice = background.advice(seen.quietest, motor=False) or background.advice(seen.noisiest, motor=True)
        return [table, (advice or _TRY_THE_MOTOR)(self._language)]


def watch(levels: Callable[[], Levels], seconds: float | None, language: Language) -> None:
    """Until Ctrl-C, or until the time is up."""
    meter = Meter(language)
    started = time.monotonic()
    first = levels()._replace(influences=0)  # those are from before anyone looked
    console = Console(highlight=False)
    with Live(meter.show(first), console=console, auto_refresh=False) as live, suppress(KeyboardInterrupt):
        while seconds is None or time.monotonic() - started < seconds:
            time.sleep(_PERIOD_S)
            live.update(meter.show(levels()), refresh=True)
