"""The style of a paper strip, after the I60M's ER 4: one pen for the speed, and one for each kind of event."""

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.ticker import AutoMinorLocator

from pzb.charts import plain
from pzb.charts import tracks as rows
from pzb.charts.series import Series
from pzb.charts.tracks import Track
from pzb.language import Language
from pzb_firmware.rules.inputs import MAGNET_HZ

_PAPER, _RULING, _INK = "#f7efd9", "#d9b98a", "#2b2350"
_EDGE_INCHES = 0.2
_HOLES = 45


def tracks(series: Series, language: Language) -> list[Track]:
    """As on the paper, the pens draw their lines whether or not anything happens."""
    magnets = [
        Track(f"{hz} Hz", _INK, [(place, place) for place in series.magnets(1 << bit)])
        for bit, hz in enumerate(MAGNET_HZ)
    ]
    keys = [track for track in rows.keys(series) if track.on or track.label not in ("PT", "SIFA")]
    others = (*rows.lamps(series, language), *rows.states(series, language))
    return [*magnets, *keys, *(track for track in others if track.on or track.blinking), rows.brake(series, language)]


def draw(axes: Axes, below: Axes, series: Series, shown: list[Track], language: Language) -> None:
    plain.draw_lines(axes, series, language, _INK)
    for row, track in enumerate(shown):
        places, levels = [series.start], [0.0]
        for start, end, level in sorted([(*span, 0.6) for span in track.on] + [(*s, 0.3) for s in track.blinking]):
            places += (start, start, end, end)
            levels += (0, level, level, 0)
        below.plot([*places, series.end], [row + 0.3 - level for level in (*levels, 0)], color=_INK, linewidth=1)
    axes.yaxis.set_minor_locator(AutoMinorLocator(2))
    axes.grid(which="both", color=_RULING, linewidth=0.5)
    below.grid(axis="x", color=_RULING, linewidth=0.5)
    for panel in (axes, below):
        panel.patch.set_visible(False)
        panel.spines[:].set_color(_RULING)
        panel.set_axisbelow(True)
    _draw_paper(axes, below)


def _draw_paper(axes: Axes, below: Axes) -> None:
    figure = axes.figure.figure
    edge = _EDGE_INCHES / figure.get_figheight()
    upper, lower = axes.get_position(), below.get_position()
    size = (upper.width, upper.y1 - lower.y0 + edge)
    axes.add_artist(
        Rectangle((upper.x0, lower.y0), *size, transform=figure.transFigure, color=_PAPER, clip_on=False, zorder=0)
    )
    holes = [upper.x0 + upper.width * (hole + 0.5) / _HOLES for hole in range(_HOLES)]
    style = {"markerfacecolor": "white", "markeredgecolor": _RULING, "markersize": 5, "clip_on": False}
    axes.plot(holes, [upper.y1 + edge / 2] * _HOLES, "o", transform=figure.transFigure, scalex=False, **style)  # type: ignore[arg-type]
