"""Lays out a chart's page: heading, the speed, the tracks below it, and a sentence for each forced brake."""

import io
import textwrap
import threading
import warnings

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from pzb import units
from pzb.charts import plain, strip
from pzb.charts.options import Axis, Options, Style
from pzb.charts.series import Series
from pzb.charts.tracks import RED
from pzb.language import Language, Message, number
from pzb.recording import listing
from pzb.recording.trips import Trip
from pzb.units import wording

# In inches. The width suits A4 and Letter in landscape.
_WIDTH = 10.5
_LEFT, _RIGHT = 1.45, 0.4
_HEADING, _SPEED, _GAP, _TRACK, _AXIS, _LINE, _FOOT = 1.15, 3.4, 0.1, 0.21, 0.65, 0.19, 0.15
_LINE_CHARACTERS = 119
_TITLE_CHARACTERS = 75
_MOST_EXPLAINED = 20
_KILOMETRES_FROM_M = 5000
_MINUTES_FROM_S = 900

_SETTINGS = {"font.size": 9, "svg.fonttype": "none", "svg.hashsalt": "pzb", "pdf.fonttype": 42}
_UNDATED = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}, ".png": {}}
_drawing = threading.Lock()  # matplotlib's settings are shared by all threads

_SPEED_LABEL = Message("Speed (km/h)")
_AXES = {Axis.DISTANCE: Message("Distance"), Axis.TIME: Message("Time", context="page")}
_CATEGORY = Message("category {category}")
_TRIP = Message("trip {number}")
_MORE = Message("Further forced brakes: {count}. `pzb log` explains them all; --from and --to choose a part.")
_BADGE = {"boxstyle": "circle,pad=0.25", "facecolor": RED, "edgecolor": "white"}


def render(trip: Trip, suffix: str, options: Options) -> bytes:
    series = Series(trip, options)
    picture = io.BytesIO()
    with _drawing, matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a title in a script that the font lacks
        draw(series, options).savefig(picture, format=suffix[1:], dpi=150, metadata=_UNDATED[suffix])
    return picture.getvalue()


def draw(series: Series, options: Options) -> Figure:
    language = options.language
    is_strip = options.style is Style.STRIP or (options.style is None and not units.describe(series.trip.device).pzb90)
    style = strip if is_strip else plain
    tracks = style.tracks(series, language)
    notes = _notes(series, language)
    tracks_height = _TRACK * max(len(tracks), 1)
    below = _AXIS + sum(_LINE * (len(lines) + 0.4) for lines in notes) + _FOOT
    height = _HEADING + _SPEED + _GAP + tracks_height + below
    figure = Figure((_WIDTH, height))

    def panel(bottom: float, size: float) -> Axes:
        axes = figure.add_axes((_LEFT / _WIDTH, bottom / height, 1 - (_LEFT + _RIGHT) / _WIDTH, size / height))
        margin = (series.end - series.start) / 80
        axes.set_xlim(series.start - margin, series.end + margin)
        return axes

    speed_axes, track_axes = panel(below + tracks_height + _GAP, _SPEED), panel(below, tracks_height)
    speed_axes.set_ylabel(_SPEED_LABEL(language))
    speed_axes.tick_params(axis="x", labelbottom=False, length=0)
    track_axes.set_ylim(max(len(tracks), 1) - 0.5, -0.5)
    track_axes.set_yticks(range(len(tracks)), [track.label for track in tracks])
    track_axes.tick_params(axis="y", length=0)
    _label_axis(track_axes, series, language)
    speed_axes.set_xticks(track_axes.get_xticks())
    style.draw(speed_axes, track_axes, series, tracks, language)
    speed_axes.legend(loc="lower right", bbox_to_anchor=(1, 1.07), ncols=6, frameon=False, borderaxespad=0)
    _write_heading(figure, series, options)
    _write_notes(figure, speed_axes, series, notes, below - _AXIS)
    return figure


def _label_axis(axes: Axes, series: Series, language: Language) -> None:
    length = series.end - series.start
    if series.over is Axis.DISTANCE:
        unit, size = ("km", 1000) if length >= _KILOMETRES_FROM_M else ("m", 1)
    else:
        unit, size = ("min", 60) if length >= _MINUTES_FROM_S else ("s", 1)
    ticks = MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(series.start / size, series.end / size)
    left, right = axes.get_xlim()
    axes.set_xticks([tick * size for tick in ticks if left <= tick * size <= right])
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: number(x / size, language, 2).rstrip("0").rstrip(".,")))
    axes.set_xlabel(f"{_AXES[series.over](language)} ({unit})")


def _write_heading(figure: Figure, series: Series, options: Options) -> None:
    trip, language = series.trip, options.language
    data = dict.fromkeys(entry.train_data for entry in trip.entries)
    categories = dict.fromkeys(trip.entries[0]._replace(train_data=value).status.category for value in data)
    facts = [wording.DEVICES[trip.device], _CATEGORY(language, category=", ".join(categories))]
    if trip.origin != "vector":
        facts.append(_TRIP(language, number=trip.number))
    if start := trip.start:
        facts.append(listing.moment_text(start, language))
    title = "".join(character if character.isprintable() else " " for character in options.title)
    if len(title) > _TITLE_CHARACTERS:
        title = title[: _TITLE_CHARACTERS - 1] + "…"
    height = figure.get_figheight()
    figure.text(_LEFT / _WIDTH, 1 - 0.35 / height, title, size=13, weight="bold", parse_math=False)
    figure.text(_LEFT / _WIDTH, 1 - 0.57 / height, " · ".join(facts + listing.numbers_of(trip, language)), color="#555")


def _notes(series: Series, language: Language) -> list[list[str]]:
    brakes = series.brakes()
    sentences = [brake.explain(language) for _, brake in brakes[:_MOST_EXPLAINED]]
    if len(brakes) > _MOST_EXPLAINED:
        sentences.append(_MORE(language, count=len(brakes) - _MOST_EXPLAINED))
    return [
        textwrap.wrap(sentence.replace("`", ""), _LINE_CHARACTERS, break_on_hyphens=False) for sentence in sentences
    ]


def _write_notes(figure: Figure, axes: Axes, series: Series, notes: list[list[str]], top: float) -> None:
    """Each sentence has a number, which also stands where its brake began. Numbers at one place are stacked."""
    height = figure.get_figheight()
    brakes = series.brakes()[:_MOST_EXPLAINED]
    badge = {"color": "white", "weight": "bold", "size": 8, "ha": "center", "va": "center", "bbox": _BADGE}
    level, last_place = 0, float("-inf")
    for index, lines in enumerate(notes):
        if index < len(brakes):
            place, brake = brakes[index]
            level = (level + 1) % 6 if place - last_place < (series.end - series.start) / 40 else 0
            last_place = place
            point = (place, brake.sample.speed_kmh)
            axes.plot(*point, "o", color=RED, markersize=5, zorder=5, clip_on=False)
            upward = 1 if point[1] < 0.6 * axes.get_ylim()[1] or not level else -1
            offset = (0, upward * 15 * (level + (upward > 0)))
            axes.annotate(str(index + 1), point, offset, textcoords="offset points", zorder=6, **badge)  # type: ignore[arg-type]
            figure.text((_LEFT - 0.2) / _WIDTH, (top - 0.08) / height, str(index + 1), **badge)  # type: ignore[arg-type]
        for line in lines:
            figure.text(_LEFT / _WIDTH, (top - 0.12) / height, line, size=9.5)
            top -= _LINE
        top -= 0.4 * _LINE
