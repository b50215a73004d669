"""A vector as sound: the magnet signal on the left channel, wheel pulses on the right."""

import itertools
import math
import wave
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pzb.errors import InputError
from pzb.language import _
from pzb.userfiles import files
from pzb.vectors import timeline
from pzb.vectors.model import Vector
from pzb.vectors.timeline import Timeline
from pzb_firmware.rules.inputs import MAGNET_HZ

RATE_HZ = 48_000
LIMIT_S = 3600
SETTLE_MS = 200  # the dip decoder learns its carriers in half of this
POWER_UP_MS = 5000
_CHUNK = RATE_HZ  # holds a whole number of periods of each tone
_TONE = 0.3  # of full scale, so that all three together do not clip
_DIPPED_SHARE = 0.2
_PULSE = 0.9
_LONGEST_HALF_S = 0.0025  # outlasts a board's glitch filter, yet hardly droops in a sound card
_FULL_SCALE = 32767

Samples = NDArray[np.float64]


def lay_out(vector: Vector, dip: bool, run_up_bound_m_s2: float | None = None) -> Timeline:
    """The vector's own times, unless a run-up is wanted or a magnet is too near an end to be decoded."""
    first_kmh, last_kmh = vector.setup.speed_kmh, timeline.last_speed_kmh(vector)
    if run_up_bound_m_s2 is not None:
        before = [timeline.steady(0, POWER_UP_MS), *timeline.run_up(vector, run_up_bound_m_s2)]
        after = [timeline.steady(last_kmh, SETTLE_MS), timeline.ramp(last_kmh, 0, run_up_bound_m_s2)]
    else:
        plain = Timeline(vector)
        starts_s = [coupling.start_s for coupling in plain.couplings()]
        early = dip and starts_s and starts_s[0] < SETTLE_MS / 2000
        late = starts_s and plain.end_s - starts_s[-1] < SETTLE_MS / 4000
        before = [timeline.steady(first_kmh, SETTLE_MS)] if early else []
        after = [timeline.steady(last_kmh, SETTLE_MS)] if late else []
    line = Timeline(vector, before, after)
    if not line.end_s:
        raise InputError(
            _("{name}: takes no time, so there is nothing to hear. Add a `wait` or a `drive`.", name=vector.name)
        )
    if line.end_s > LIMIT_S:
        raise InputError(
            _(
                "{name}: lasts {minutes} min, beyond the limit of {limit} min for a sound file. Shorten or split it.",
                name=vector.name,
                minutes=math.ceil(line.end_s / 60),
                limit=LIMIT_S // 60,
            )
        )
    return line


def write(path: Path, line: Timeline, dip: bool, pulse_m: float) -> None:
    """A second at a time, so that memory does not grow with the length."""
    total = round(line.end_s * RATE_HZ)
    chunks = zip(range(0, total, _CHUNK), _magnet_signal(line, dip), _wheel_pulses(line, pulse_m), strict=False)
    with files.replacing(path) as scratch, scratch.open("wb") as file, wave.open(file, "wb") as sound:
        sound.setparams((2, 2, RATE_HZ, total, "NONE", ""))
        for first, left, right in chunks:
            frames = np.column_stack((left, right))[: total - first]
            sound.writeframesraw(np.rint(frames * _FULL_SCALE).astype(np.int16).tobytes())


def _magnet_signal(line: Timeline, dip: bool) -> Iterator[Samples]:
    under, clear = (_TONE * _DIPPED_SHARE, _TONE) if dip else (_TONE, 0.0)
    tones = np.sin(2 * np.pi * np.outer(MAGNET_HZ, np.arange(_CHUNK)) / RATE_HZ)
    spans = [
        (round(coupling.start_s * RATE_HZ), round(min(coupling.end_s, line.end_s) * RATE_HZ), coupling.channel)
        for coupling in line.couplings()
    ]
    for first in itertools.count(0, _CHUNK):
        amplitudes = np.full(tones.shape, clear)
        spans = [span for span in spans if span[1] > first]
        for start, end, channel in spans:
            if start >= first + _CHUNK:
                break
            amplitudes[channel, max(start - first, 0) : end - first] = under
        yield (amplitudes * tones).sum(axis=0)


def _wheel_pulses(line: Timeline, pulse_m: float) -> Iterator[Samples]:
    """A sound card cannot hold a level, so each pulse is a short swing up, then as long a swing down."""
    overhang = round(2 * _LONGEST_HALF_S * RATE_HZ) + 1
    samples = np.zeros(_CHUNK + overhang)
    pulses = itertools.pairwise(line.time_of(count * pulse_m) for count in itertools.count(1))
    time_s, next_s = next(pulses)
    for first in itertools.count(0, _CHUNK):
        while time_s * RATE_HZ < first + _CHUNK:
            start = max(int(time_s * RATE_HZ) - first, 0)
            half = int(min((next_s - time_s) / 2, _LONGEST_HALF_S) * RATE_HZ)
            samples[start : start + half] = _PULSE
            samples[start + half : start + 2 * half] = -_PULSE
            time_s, next_s = next(pulses)
        yield samples[:_CHUNK]
        samples = np.concatenate((samples[_CHUNK:], np.zeros(_CHUNK)))
