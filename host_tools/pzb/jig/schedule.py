"""Everything that a jig does during one vector, in order of time."""

import heapq
import itertools
import math
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from pzb.vectors.model import Step
from pzb.vectors.timeline import Timeline

LOOK_S = 0.04
_ASK_S = 0.25
_RETUNE_S = 0.2
_LEAST_PWM_HZ = 20  # u2if cannot go much lower, and whole hertz get too coarse
_LEVEL_HZ = 1000  # with a duty of 0 or 1, for single edges


class Wave(NamedTuple):
    hz: int
    duty: float


class Magnet(NamedTuple):
    channel: int
    under: bool


class Chore(IntEnum):
    LOOK = 0  # at the pins
    ASK = 1  # the board, which also keeps its session alive


class Event(NamedTuple):
    time_s: float
    order: float  # among those of one instant, as in the vector
    action: Wave | Magnet | Step | Chore


STILL = Wave(_LEVEL_HZ, 0)


def events(line: Timeline, pulse_m: float, least_magnet_s: float) -> Iterator[Event]:
    magnets = []
    for start_s, order, end_s, channel in line.couplings(least_magnet_s):
        magnets += [Event(start_s, order, Magnet(channel, True)), Event(end_s, -1, Magnet(channel, False))]
    merged = heapq.merge(
        (Event(time_s, -1, wave) for time_s, wave in wheel_waves(line, pulse_m)),
        sorted(magnets),
        (Event(time_s, order, step) for order, (time_s, step) in enumerate(line.steps)),
        (Event(count * LOOK_S, math.inf, Chore.LOOK) for count in itertools.count()),
        (Event(count * _ASK_S, math.inf, Chore.ASK) for count in itertools.count()),
        key=lambda event: event[:2],
    )
    return itertools.takewhile(lambda event: event.time_s <= line.end_s, merged)


def wheel_waves(line: Timeline, pulse_m: float) -> Iterator[tuple[float, Wave]]:
    """PWM where it is fine enough, and single edges below. Each change falls where a pulse begins or ends."""
    time_s = 0.0
    while time_s <= line.end_s:
        leg = line.leg_at(time_s)
        distance_m, speed_kmh = line.at(time_s)
        rate_hz = speed_kmh / 3.6 / pulse_m
        if rate_hz >= _LEAST_PWM_HZ:
            left_s = leg.start_s + leg.move.duration_ms / 1000 - time_s
            span_s = left_s if leg.move.from_kmh == leg.move.to_kmh else min(left_s, _RETUNE_S)
            hz = max(round(line.at(time_s + span_s / 2)[1] / 3.6 / pulse_m), _LEAST_PWM_HZ)
            yield time_s, Wave(hz, 0.5)
            time_s += max(math.ceil(span_s * hz), 1) / hz
        elif not speed_kmh and not leg.move.to_kmh:
            yield time_s, STILL
            time_s = line.time_of(distance_m + pulse_m)
        else:
            yield time_s, Wave(_LEVEL_HZ, 1)
            yield line.time_of(distance_m + pulse_m / 2), STILL
            time_s = line.time_of(distance_m + pulse_m)
