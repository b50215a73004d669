"""A trip's speed as few straight pieces that cover its distances."""

import itertools
from typing import NamedTuple

from pzb.recording.entries import Entry

_KMH_MS_A_DM = 360
_DISTANCE_NOISE_DM = 1.5
_MOST_BEND_KMH = 2.5  # the recorder makes an entry before the speed strays further from a straight line
_STRAIGHT_KMH = 0.03


class Knot(NamedTuple):
    time_ms: int
    speed_kmh: float


def between(before: Entry, entry: Entry) -> list[Knot]:
    """The knots after `before`, up to `entry`. Their distance shows where a ramp began or ended between them."""
    from_kmh, to_kmh = before.speed_ckmh / 100, entry.speed_ckmh / 100
    span_ms = entry.time_ms - before.time_ms
    end = Knot(entry.time_ms, to_kmh)
    excess = (entry.distance_dm - before.distance_dm) * _KMH_MS_A_DM - (from_kmh + to_kmh) / 2 * span_ms
    if from_kmh == to_kmh or abs(excess) < _DISTANCE_NOISE_DM * _KMH_MS_A_DM:
        return [end]
    steady_ms = round(2 * excess / (to_kmh - from_kmh))  # negative: the steady part comes first
    if abs(steady_ms) >= span_ms or abs(2 * excess) > _MOST_BEND_KMH * span_ms:
        return [end]
    return [
        Knot(entry.time_ms - steady_ms, to_kmh) if steady_ms > 0 else Knot(before.time_ms - steady_ms, from_kmh),
        end,
    ]


def straightened(knots: list[Knot]) -> list[Knot]:
    """Without the knots that lie on a line through the others."""
    kept = knots[:1]
    low, high = float("-inf"), float("inf")  # the slopes that pass all knots since the last kept one
    for before, knot in itertools.pairwise(knots):
        if knot == before:
            continue
        if before != kept[-1] and (knot.time_ms == before.time_ms or not low <= _slope(kept[-1], knot) <= high):
            kept.append(before)
        if before == kept[-1]:
            low, high = float("-inf"), float("inf")
        if knot.time_ms == kept[-1].time_ms or not (knot.speed_kmh and before.speed_kmh):
            kept.append(knot)
        else:
            play = _STRAIGHT_KMH / (knot.time_ms - kept[-1].time_ms)
            low, high = max(low, _slope(kept[-1], knot) - play), min(high, _slope(kept[-1], knot) + play)
    return kept if kept[-1] == knots[-1] else [*kept, knots[-1]]


def _slope(first: Knot, second: Knot) -> float:
    return (second.speed_kmh - first.speed_kmh) / (second.time_ms - first.time_ms)
