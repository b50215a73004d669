"""The handout style: the speed under its limit, with coloured bands."""

import itertools
import math

from matplotlib.axes import Axes

from pzb import units
from pzb.charts import tracks as rows
from pzb.charts.series import Series, Span
from pzb.charts.tracks import Track
from pzb.language import Language, Message
from pzb_firmware.rules.inputs import MAGNET_HZ

SPEED = Message("Speed")
_LIMIT = Message("Supervision")
_CHECK = Message("Check after 45 s")
_BLINKS = Message("Blinking")
_MOST_LABELLED = 25


def tracks(series: Series, language: Language) -> list[Track]:
    found = (*rows.lamps(series, language), *rows.keys(series), *rows.states(series, language))
    return [track for track in (*found, rows.brake(series, language)) if track.on or track.blinking]


def draw(axes: Axes, below: Axes, series: Series, shown: list[Track], language: Language) -> None:
    draw_lines(axes, series, language, "#111111")
    for start, end in rows.brake(series, language).on:
        axes.axvspan(start, end, color=rows.RED, alpha=0.09, linewidth=0)
    _draw_magnets(axes, series)
    for row, track in enumerate(shown):
        place = (row - 0.32, 0.64)
        below.broken_barh(_bars(track.on, series), place, color=track.colour, linewidth=0)
        below.broken_barh(
            _bars(track.blinking, series), place, facecolor="white", edgecolor=track.colour, hatch="/////", lw=0.6
        )
    if any(track.blinking for track in shown):
        axes.fill([], [], facecolor="white", edgecolor=rows.GREY, hatch="/////", lw=0.6, label=_BLINKS(language))
    for panel in (axes, below):
        panel.spines[["top", "right"]].set_visible(False)
        panel.set_axisbelow(True)
        panel.grid(axis="both" if panel is axes else "x", color="#e6e6e6", linewidth=0.7)


def draw_lines(axes: Axes, series: Series, language: Language, ink: str) -> None:
    speeds, limits = series.speed(), series.limit()
    axes.plot(*speeds, color=ink, linewidth=1.8, label=SPEED(language), zorder=4)
    known = [value for value in limits[1] if not math.isnan(value)]
    if known and not units.describe(series.trip.device).pzb90:  # it checks once, at the end of this line
        axes.plot(*limits, color=rows.RED, linewidth=1.4, linestyle=":", label=_CHECK(language))
    elif known:
        axes.plot(*limits, color=rows.RED, linewidth=1.4, linestyle="--", label=_LIMIT(language), zorder=3)
    places, vsoll = series.vsoll()
    if not all(map(math.isnan, vsoll)):
        axes.plot(places, vsoll, color=rows.BLUE, linewidth=1.4, label="Vsoll", zorder=3)
    fastest_kmh = max(value for value in speeds[1] if not math.isnan(value))
    top_kmh = max(fastest_kmh * 1.15, min(max(known, default=0), 4 * fastest_kmh + 50) * 1.06, 30)
    axes.set_ylim(-top_kmh / 80, top_kmh)


def _draw_magnets(axes: Axes, series: Series) -> None:
    """Few magnets are labelled one by one, and many in the legend."""
    magnets = sorted((place, bit) for bit in range(len(MAGNET_HZ)) for place in series.magnets(1 << bit))
    least_gap = (series.end - series.start) / 16
    crowded = len(magnets) > _MOST_LABELLED or any(
        later[0] - earlier[0] < least_gap for earlier, later in itertools.pairwise(magnets)
    )
    top = axes.get_xaxis_transform()
    for bit, (hz, marker) in enumerate(zip(MAGNET_HZ, "ovs", strict=True)):
        if not (places := series.magnets(1 << bit)):
            continue
        colour = rows.MAGNET_COLOURS[1 << bit]
        axes.vlines(places, 0, 1, transform=top, color=colour, linewidth=0.9, alpha=0.7)
        label = f"{hz} Hz" if crowded else None
        axes.plot(places, [1] * len(places), marker, transform=top, color=colour, clip_on=False, label=label)
        for place in () if crowded else places:
            axes.text(place, 1.025, f"{hz} Hz", transform=top, ha="center", size=8)


def _bars(spans: list[Span], series: Series) -> list[Span]:
    """What happens at a stand covers no distance, but must still show."""
    return [(start, max(end - start, (series.end - series.start) / 400)) for start, end in spans]
