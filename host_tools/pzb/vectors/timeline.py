"""A vector laid out in true time, for whatever drives a board through its pins."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pzb import units
from pzb.vectors.model import Inputs, Move, Step, Vector
from pzb_firmware.rules.inputs import MAGNET_HZ
from pzb_firmware.signals.rig import COUPLING_MM

_RUN_UP_KMH = 40  # under the start programme's 45 km/h
_RUN_UP_M = 560  # beyond its 550 m
_RAMP_M_S2 = 2.0
_STEADY_MS = 1000


class Leg(NamedTuple):
    start_s: float
    start_m: float
    move: Move


class Coupling(NamedTuple):
    """A magnet under the vehicle. One that the train never leaves ends at infinity."""

    start_s: float
    order: int  # of its step in the vector
    end_s: float
    channel: int  # index into MAGNET_HZ


def steady(speed_kmh: float, duration_ms: int) -> Move:
    return Move(duration_ms, round(speed_kmh / 3.6 * duration_ms), speed_kmh, speed_kmh)


def ramp(from_kmh: float, to_kmh: float, bound_m_s2: float) -> Move:
    """A change of speed well within a board's bound on acceleration, where 0 is no bound."""
    rate_m_s2 = min(_RAMP_M_S2, bound_m_s2 / 2 or _RAMP_M_S2)
    duration_ms = round(abs(to_kmh - from_kmh) / 3.6 / rate_m_s2 * 1000)
    return Move(duration_ms, round((from_kmh + to_kmh) / 7.2 * duration_ms), from_kmh, to_kmh)


def run_up(vector: Vector, bound_m_s2: float) -> list[Move]:
    """The drive that takes a board from power-up to where the vector starts."""
    setup = vector.setup
    if setup.cold:
        return []
    moves, speed_kmh = [], 0
    if units.describe(setup.settings.device).pzb90:  # only that has a start programme
        speed_kmh = _RUN_UP_KMH
        moves = [ramp(0, speed_kmh, bound_m_s2), steady(speed_kmh, round(_RUN_UP_M * 3600 / speed_kmh))]
    return [*moves, ramp(speed_kmh, setup.speed_kmh, bound_m_s2), steady(setup.speed_kmh, _STEADY_MS)]


class Timeline:
    """Times and distances count from the start of `before`. After the last move the train keeps its speed."""

    def __init__(self, vector: Vector, before: Sequence[Move] = (), after: Sequence[Move] = ()) -> None:
        self.legs: list[Leg] = []
        self.steps: list[tuple[float, Step]] = []
        self._time_ms = self._distance_mm = 0
        self._last_kmh = 0.0
        for move in before:
            self._add(move)
        self.start_s, self.start_m = self.end_s, self._distance_mm / 1000  # of the vector itself
        for step in vector.steps:
            self.steps.append((self.end_s, step))
            if isinstance(step.action, Move):
                self._add(step.action)
        for move in after:
            self._add(move)
        self.legs.append(Leg(self.end_s, self._distance_mm / 1000, steady(self._last_kmh, 3_600_000)))

    @property
    def end_s(self) -> float:
        return self._time_ms / 1000

    def at(self, time_s: float) -> tuple[float, float]:
        """Distance in m and speed in km/h."""
        leg = self.leg_at(time_s)
        distance_mm, speed_kmh = leg.move.at((time_s - leg.start_s) * 1000)
        return leg.start_m + distance_mm / 1000, speed_kmh

    def leg_at(self, time_s: float) -> Leg:
        return self.legs[bisect_right(self.legs, time_s, key=lambda leg: leg.start_s) - 1]

    def time_of(self, distance_m: float) -> float:
        """When the train first gets to a distance above 0; infinity if it never does."""
        start_s, start_m, move = self.legs[bisect_left(self.legs, distance_m, key=lambda leg: leg.start_m) - 1]
        if not move.distance_mm:
            return math.inf
        share = (distance_m - start_m) * 1000 / move.distance_mm
        speed_kmh = math.sqrt(max(move.from_kmh**2 + (move.to_kmh**2 - move.from_kmh**2) * share, 0))
        return start_s + move.duration_ms / 1000 * share * (move.from_kmh + move.to_kmh) / (move.from_kmh + speed_kmh)

    def couplings(self, least_s: float = 0.0) -> list[Coupling]:
        """In order of their start. Those of one frequency that overlap are one."""
        merged: list[Coupling] = []
        for channel in range(len(MAGNET_HZ)):
            for coupling in sorted(self._couplings_of(channel)):
                end_s = max(coupling.end_s, coupling.start_s + least_s)
                if merged and merged[-1].channel == channel and coupling.start_s <= merged[-1].end_s:
                    merged[-1] = merged[-1]._replace(end_s=max(end_s, merged[-1].end_s))
                else:
                    merged.append(coupling._replace(end_s=end_s))
        return sorted(merged)

    def _couplings_of(self, channel: int) -> Iterator[Coupling]:
        held: Coupling | None = None  # by `over`
        for order, (time_s, step) in enumerate(self.steps):
            if not isinstance(step.action, Inputs):
                continue
            if step.action.over >> channel & 1:
                held = held or Coupling(time_s, order, math.inf, channel)
                continue
            if held:
                yield held._replace(end_s=time_s)
                held = None
            if step.action.influences >> channel & 1:
                yield Coupling(time_s, order, self.time_of(self.at(time_s)[0] + COUPLING_MM / 1000), channel)
        if held:
            yield held

    def _add(self, move: Move) -> None:
        if move.duration_ms:
            self.legs.append(Leg(self.end_s, self._distance_mm / 1000, move))
            self._time_ms += move.duration_ms
            self._distance_mm += move.distance_mm
        self._last_kmh = move.to_kmh


def last_speed_kmh(vector: Vector) -> float:
    return next((step.action.to_kmh for step in reversed(vector.steps) if isinstance(step.action, Move)), 0.0)
