"""A run's speed and limit over its way, as an SVG for paper. Unlike `pzb.charts`, it can be drawn in a browser."""

import html
import itertools
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pzb.cab.course.run import Run
from pzb.cab.simulation.trace import Point
from pzb.language import Language, _, speaking
from pzb.units import wording

_WIDTH, _HEIGHT = 1000, 545
_LEFT, _RIGHT, _TOP, _BOTTOM = 60, 980, 90, 410
_SPEED, _LIMIT, _BRAKE, _GRID, _INK = "#0b57d0", "#b35c00", "#fbd5d0", "#d9d9d9", "#222"
_PERMITTED, _MISTAKE = "#777", "#b3261e"
_DASHED = 'stroke-dasharray="7 4"'  # so that a black-and-white print tells the lines apart
_LABEL_WIDTH = 38
_LONGEST_TITLE = 90


class _Scale(NamedTuple):
    from_m: float
    to_m: float
    top_kmh: int

    def x(self, position_m: float) -> float:
        return round(_LEFT + (position_m - self.from_m) / (self.to_m - self.from_m) * (_RIGHT - _LEFT), 1)

    def y(self, speed_kmh: float) -> float:
        return round(_BOTTOM - speed_kmh / self.top_kmh * (_BOTTOM - _TOP), 1)


def svg(run: Run, language: Language) -> str:
    trace = run.trace.points if run.referee.verdict else run.trace.shown
    scale = _scale(trace)
    title = f"{run.lesson.title.text(language)[:_LONGEST_TITLE]} · {wording.DEVICES[run.device]}"
    with speaking(language):
        parts = [*_brakes(trace, scale), *_axes(scale), *_track(run, scale), *_permitted(run, scale)]
        parts += [*_curves(trace, scale), *_mistakes(run, scale), *_legend(run)]
    return _sheet(title, parts)


def of_trace(title: str, trace: list[Point], influences: list[tuple[float, int]]) -> str:
    """For a recorded trip, of whose line nothing is known but the magnets that acted, by place and Hz."""
    scale = _scale(trace)
    parts = [*_brakes(trace, scale), *_axes(scale), *_magnets(influences, scale), *_curves(trace, scale)]
    return _sheet(title, [*parts, *_legend(None)])


def _scale(trace: list[Point]) -> _Scale:
    places_m = [point.position_m for point in trace]
    fastest_kmh = max(max(point.speed_kmh, point.limit_kmh or 0) for point in trace)
    return _Scale(min(places_m), max(*places_m, min(places_m) + 100) + 50, (int(fastest_kmh) // 20 + 1) * 20)


def _sheet(title: str, parts: list[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" width="{_WIDTH}" '
        f'height="{_HEIGHT}" font-family="sans-serif" font-size="15" fill="{_INK}">'
        f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="white"/>'
        f'<g font-size="18" font-weight="bold">{_text(_LEFT, 30, title, "start")}</g>{"".join(parts)}</svg>'
    )


def _text(x: float, y: float, text: object, anchor: str = "middle") -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in str(text))
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{html.escape(printable)}</text>'


def _line(points: list[tuple[float, float]], colour: str, width: float = 1, style: str = "") -> str:
    path = " ".join(f"{x},{y}" for x, y in points)
    return f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width}" {style}/>'


def _axes(scale: _Scale) -> Iterator[str]:
    for speed_kmh in range(0, scale.top_kmh + 1, 20):
        y = scale.y(speed_kmh)
        yield _line([(_LEFT, y), (_RIGHT, y)], _GRID) + _text(_LEFT - 8, y + 4, speed_kmh, "end")
    steps_m = (digit * 10**power for power in itertools.count(1) for digit in (1, 2, 5))
    step_m = next(step_m for step_m in steps_m if (scale.to_m - scale.from_m) / step_m <= 11)
    for place_m in range(math.ceil(scale.from_m / step_m) * step_m, int(scale.to_m) + 1, step_m):
        x = scale.x(place_m)
        yield _line([(x, _TOP), (x, _BOTTOM)], _GRID) + _text(x, _BOTTOM + 18, f"{place_m} m")
    yield _text(_LEFT - 8, _TOP - 14, "km/h", "end")


def _brakes(trace: list[Point], scale: _Scale) -> Iterator[str]:
    for braking, points in itertools.groupby(trace, lambda point: point.brake):
        if braking:
            xs = [scale.x(point.position_m) for point in points]
            width = max(max(xs) - min(xs), 3)
            yield f'<rect x="{min(xs)}" y="{_TOP}" width="{width:.1f}" height="{_BOTTOM - _TOP}" fill="{_BRAKE}"/>'


def _permitted(run: Run, scale: _Scale) -> Iterator[str]:
    steps = run.line.profile(run.has_lzb)
    points = []
    for (from_m, speed_kmh), to_m in zip(steps, [*(place_m for place_m, _kmh in steps[1:]), math.inf], strict=True):
        if from_m < scale.to_m and to_m > scale.from_m:
            y = scale.y(min(speed_kmh, scale.top_kmh))
            points += [(scale.x(max(from_m, scale.from_m)), y), (scale.x(min(to_m, scale.to_m)), y)]
    yield _line(points, _PERMITTED, 1.2)


def _mistakes(run: Run, scale: _Scale) -> Iterator[str]:
    """Numbered as on the sheet. Those that crowd are stacked."""
    last_x, row = -math.inf, 0
    for number, mistake in enumerate(run.referee.mistakes if run.lesson.exam else (), 1):
        x = scale.x(mistake.position_m)
        last_x, row = x, (row + 1) % 12 if abs(x - last_x) < 24 else 0
        y = _TOP + 14 + 24 * row
        yield _line([(x, y), (x, _BOTTOM)], _MISTAKE, 1, 'stroke-dasharray="2 3"')
        yield f'<circle cx="{x}" cy="{y}" r="11" fill="{_MISTAKE}"/>'
        yield f'<g fill="white" font-weight="bold">{_text(x, y + 4.5, number)}</g>'


def _curves(trace: list[Point], scale: _Scale) -> Iterator[str]:
    for supervised, points in itertools.groupby(trace, lambda point: bool(point.limit_kmh)):
        if supervised:
            yield _line([(scale.x(p.position_m), scale.y(p.limit_kmh or 0)) for p in points], _LIMIT, 2, _DASHED)
    yield _line([(scale.x(point.position_m), scale.y(point.speed_kmh)) for point in trace], _SPEED, 2.5)
    for point in (point for point in trace if point.keys):
        x, y = scale.x(point.position_m), scale.y(point.speed_kmh)
        yield f'<circle cx="{x}" cy="{y}" r="4"/>' + _text(x, y - 9, point.keys)


def _track(run: Run, scale: _Scale) -> Iterator[str]:
    """Signals above the plot, and below it the magnets that acted, in two rows where they crowd."""
    for place_m, name in run.line.landmarks():
        if scale.from_m <= place_m <= scale.to_m:
            x = scale.x(place_m)
            yield _line([(x, _TOP - 12), (x, _BOTTOM)], _INK) + _text(x, _TOP - 18, name)
    yield from _magnets(run.influences, scale)


def _magnets(influences: Iterable[tuple[float, int]], scale: _Scale) -> Iterator[str]:
    last_x, lower = -math.inf, False
    for place_m, hz in influences:
        x = scale.x(place_m)
        last_x, lower = x, abs(x - last_x) < _LABEL_WIDTH and not lower
        yield f'<path d="M{x} {_BOTTOM + 26}l6 10h-12z"/>' + _text(x, _BOTTOM + (66 if lower else 51), hz)


def _legend(run: Run | None) -> Iterator[str]:
    y = _HEIGHT - 42
    marks = [
        (_("Speed"), _line([(0, y), (28, y)], _SPEED, 2.5)),
        (_("Supervised speed"), _line([(0, y), (28, y)], _LIMIT, 2, _DASHED)),
        *([(_("Speed that the line allows"), _line([(0, y), (28, y)], _PERMITTED, 1.2))] if run else []),
        (_("Forced brake"), _line([(0, y), (28, y)], _BRAKE, 14)),
        (_("Influence, in Hz"), f'<path d="M20 {y - 5}l6 10h-12z"/>'),
    ]
    if run and run.lesson.exam:
        marks.append((_("Mistake, with its number"), f'<circle cx="20" cy="{y}" r="7" fill="{_MISTAKE}"/>'))
    for index, (name, mark) in enumerate(marks):
        place = f"{_LEFT + index % 3 * 310} {index // 3 * 24}"
        yield f'<g transform="translate({place})">{mark}{_text(36, y + 4, name, "start")}</g>'
