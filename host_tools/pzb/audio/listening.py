"""Runs the firmware's decoder over a signal, and dates what it finds."""

import heapq
from array import array
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pzb_firmware.rules.inputs import MAGNET_HZ
from pzb_firmware.signals.decoder import BLOCK_SAMPLES, FULL_SCALE, SAMPLE_HZ, Decoder
from pzb_firmware.signals.dip import THRESHOLD_16THS

Signal: TypeAlias = NDArray[np.float64]  # at 16 kHz, with the ADC's range from -1 to 1

BLOCK_S = BLOCK_SAMPLES / SAMPLE_HZ
_HISTORY_BLOCKS = 128  # longer than the decoder ever hesitates
_DIP_THRESHOLD = THRESHOLD_16THS / 16  # of the usual level


class Influence(NamedTuple):
    time_s: float
    hz: int


def to_counts(signal: Signal) -> "array[int]":
    counts = np.clip(np.rint((signal + 1) * FULL_SCALE), 0, 2 * FULL_SCALE - 1)
    return array("H", counts.astype(np.uint16).tobytes())


def influences(
    pieces: Iterable[Signal], dip: bool, watch: Callable[[float, Decoder], None] | None = None
) -> Iterator[Influence]:
    """In the order of their starts. `watch` sees the time and the decoder after each block."""
    decoder = Decoder(dip)
    history: deque[tuple[int, int, int]] = deque(maxlen=_HISTORY_BLOCKS)
    waiting: list[Influence] = []  # until no earlier start can turn up
    samples = array("H")
    blocks = 0
    for piece in pieces:
        samples += to_counts(piece)
        whole = len(samples) - len(samples) % BLOCK_SAMPLES
        for first in range(0, whole, BLOCK_SAMPLES):
            began = decoder.feed(samples, first)
            blocks += 1
            history.append((decoder.level(0), decoder.level(1), decoder.level(2)))
            if watch:
                watch(blocks * BLOCK_S, decoder)
            for channel, hz in enumerate(MAGNET_HZ if began else ()):
                if began >> channel & 1:
                    before = decoder.threshold(channel) / _DIP_THRESHOLD if dip else decoder.background(channel)
                    age = _age_blocks([levels[channel] for levels in reversed(history)], before)
                    age += dip / 2  # the dip form measures over two blocks
                    heapq.heappush(waiting, Influence(max(blocks - age, 0) * BLOCK_S, hz))
        del samples[:whole]
        while waiting and waiting[0].time_s < (blocks - _HISTORY_BLOCKS - 1) * BLOCK_S:
            yield heapq.heappop(waiting)
    yield from sorted(waiting)


def _age_blocks(newest_first: list[int], before: float) -> float:
    """How long ago the level left `before`. A block that the change only partly covers counts in part."""
    step = newest_first[0] - before or 1
    age = 0.0
    for level in newest_first:
        share = min(max((level - before) / step, 0), 1)
        age += 1 if share > 0.75 else share
        if share < 0.4:
            break
    return age
