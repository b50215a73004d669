"""A trip as lines, marks and spans along one axis. Every limit in it is one that the firmware's rules gave."""

import itertools
import math
from collections.abc import Callable

from pzb.charts.options import Axis, Options
from pzb.errors import InputError
from pzb.language import _
from pzb.recording import speed_line
from pzb.recording.entries import Entry
from pzb.recording.speed_line import Knot
from pzb.recording.trips import Trip
from pzb.vectors.explain import ForcedBrake

Span = tuple[float, float]
_PIECES = 6  # of a ramp, which is no straight line over distance


class Series:
    def __init__(self, trip: Trip, options: Options) -> None:
        self.trip = trip = trip.detailed()
        self.over = options.over or (Axis.DISTANCE if trip.distance_m else Axis.TIME)
        self._origin_m = options.origin_m
        self._places = [self._place(entry) for entry in trip.entries]
        first, last = self._places[0], self._places[-1]
        self.start = first if options.start is None else max(options.start, first)
        self.end = max(last, first + 1) if options.end is None else min(options.end, max(last, first + 1))
        if not self.start < self.end:
            unit = "m" if self.over is Axis.DISTANCE else "s"
            raise InputError(
                _(
                    "--from and --to leave nothing to draw. The trip runs from {first:g} to {last:g} {unit}.",
                    first=first,
                    last=last,
                    unit=unit,
                )
            )
        # With one entry beyond each end, so that the lines reach the frame.
        inside = [index for index, place in enumerate(self._places[1:]) if place >= self.start] or [0]
        self._shown = [index for index in range(inside[0], len(self._places)) if self._reaches(index)]

    def speed(self) -> tuple[list[float], list[float]]:
        entries = self.trip.entries
        first = self._shown[0]
        points = [(self._places[first], entries[first].speed_ckmh / 100)]
        for index in self._shown[1:]:
            if index in self.trip.gaps:
                points += [(self._places[index], math.nan), (self._places[index], entries[index].speed_ckmh / 100)]
            else:
                points += self._speed_between(entries[index - 1], entries[index])
        return [point[0] for point in points], [point[1] for point in points]

    def limit(self) -> tuple[list[float], list[float]]:
        return self._line(lambda entry: entry.limit_ckmh or None)

    def vsoll(self) -> tuple[list[float], list[float]]:
        return self._line(lambda entry: entry.vsoll_ckmh)

    def magnets(self, magnet: int) -> list[float]:
        places = (self._places[index] for index in self._shown if self.trip.entries[index].influences & magnet)
        return [place for place in places if self.start <= place <= self.end]

    def spans(self, holds: Callable[[Entry], object]) -> list[Span]:
        spans = []
        for held, group in itertools.groupby(self._shown, lambda index: bool(holds(self.trip.entries[index]))):
            indices = list(group)
            start, end = self._places[indices[0]], self._places[min(indices[-1] + 1, self._shown[-1])]
            if held and end >= self.start and start <= self.end:
                spans.append((max(start, self.start), min(end, self.end)))
        return spans

    def brakes(self) -> list[tuple[float, ForcedBrake]]:
        placed = ((self._places[index], brake) for index, brake in self.trip.brakes.items())
        return [(place, brake) for place, brake in placed if self.start <= place <= self.end]

    def _line(self, speed_ckmh: Callable[[Entry], int | None]) -> tuple[list[float], list[float]]:
        places, speeds = [], []
        for index in self._shown:
            if index in self.trip.gaps:
                places.append(self._places[index])
                speeds.append(math.nan)
            value = speed_ckmh(self.trip.entries[index])
            places.append(self._places[index])
            speeds.append(math.nan if value is None else value / 100)
        return places, speeds

    def _reaches(self, index: int) -> bool:
        return index == 0 or self._places[index - 1] <= self.end

    def _place(self, entry: Entry) -> float:
        return self._origin_m + entry.distance_dm / 10 if self.over is Axis.DISTANCE else entry.time_ms / 1000

    def _speed_between(self, before: Entry, entry: Entry) -> list[tuple[float, float]]:
        knots = [Knot(before.time_ms, before.speed_ckmh / 100), *speed_line.between(before, entry)]
        if self.over is Axis.TIME:
            return [(knot.time_ms / 1000, knot.speed_kmh) for knot in knots[1:]]
        points = []
        covered = 0.0
        for start, end in itertools.pairwise(knots):
            pieces = _PIECES if abs(end.speed_kmh - start.speed_kmh) > 2 else 1
            change_kmh = (end.speed_kmh - start.speed_kmh) / pieces
            for piece in range(pieces):
                covered += (start.speed_kmh + change_kmh * (piece + 0.5)) * (end.time_ms - start.time_ms) / pieces
                points.append((covered, start.speed_kmh + change_kmh * (piece + 1)))
        first, last = self._place(before), self._place(entry)
        return [(first + (last - first) * (area / covered if covered else 1), speed) for area, speed in points]
