"""A test rig in software: it turns an imposed drive into waveform and pulses, and decodes them again."""

import math
from array import array

from .. import ticks
from ..board.health import PASSING_MS
from ..compat import const
from ..rules.inputs import MAGNET_HZ, TROUBLE_S1, TROUBLE_S3, Senses
from .decoder import BLOCK_SAMPLES, SAMPLE_HZ, Decoder
from .lingering import FULL_SIZE_MM, Lingering
from .odometer import Odometer

COUPLING_MM = const(400)
_PULSE_UM = const(98_175)  # a wheel of 1250 mm with 40 pulses
_MIDDLE = const(2048)
_AMPLITUDE = const(600)
_DIPPED_AMPLITUDE = const(120)
_LONGEST_SAMPLED_MS = const(100)


def _wave(amplitude: int) -> "array[int]":
    """One period a block. Every float is garbage, and a board that is short of memory would collect for too long."""
    return array("h", [round(amplitude * math.sin(2 * math.pi * n / BLOCK_SAMPLES)) for n in range(BLOCK_SAMPLES)])


_FULL = _wave(_AMPLITUDE)
_DIPPED = _wave(_DIPPED_AMPLITUDE)


def signal_block(magnets: int, dip: bool) -> "array[int]":
    """All three frequencies fit a block a whole number of times, so one block serves for ever."""
    under, clear = (_DIPPED, _FULL) if dip else (_FULL, None)
    block = array("H", [_MIDDLE] * BLOCK_SAMPLES)
    for bit, hz in enumerate(MAGNET_HZ):
        wave = under if magnets >> bit & 1 else clear
        if wave:
            periods = hz * BLOCK_SAMPLES // SAMPLE_HZ
            for index in range(BLOCK_SAMPLES):
                block[index] += wave[index * periods % BLOCK_SAMPLES]
    return block


class SignalRig:
    def __init__(self, dip: bool, acceleration_cm_s2: int, counters_from: int = 0) -> None:
        self._blocks = [signal_block(magnets, dip) for magnets in range(8)]
        self._samples = signal_block(0, dip)
        self._first_half = -1  # the magnets of a block's first millisecond, while the second is missing
        self._coupling_um = [0, 0, 0]
        self._decoder = Decoder(dip)
        self._odometer = Odometer(_PULSE_UM, _PULSE_UM, acceleration_cm_s2, counters_from)
        self._count = self._edge_us = self._now_us = counters_from
        self._past_edge_um = 0
        self._lingering = Lingering(FULL_SIZE_MM)
        self._passing_ms = 0

    def transform(self, senses: Senses) -> None:
        """Replace the true distance, speed and magnets by what the vehicle's sensors make of them."""
        elapsed_ms = senses.elapsed_ms
        for bit in range(3):
            if (senses.influences & ~senses.over) >> bit & 1:
                self._coupling_um[bit] = COUPLING_MM * 1000
        senses.influences = 0
        if elapsed_ms <= _LONGEST_SAMPLED_MS:
            for _ in range(elapsed_ms):
                senses.influences |= self._sample_ms(senses.over, senses.moved_mm * 1000 // elapsed_ms)
        senses.over = self._decoder.present()

        if elapsed_ms:
            self._turn_wheel(elapsed_ms, senses.moved_mm)
            senses.moved_mm = self._odometer.moved_mm
        senses.speed_ckmh = self._odometer.speed_ckmh
        if self._odometer.implausible:
            senses.troubles |= TROUBLE_S3
        if self._lingering.update(senses.over, senses.moved_mm, elapsed_ms):
            self._passing_ms = PASSING_MS
        if self._passing_ms > 0:
            self._passing_ms -= elapsed_ms
            senses.troubles |= TROUBLE_S1

    def _sample_ms(self, magnets: int, moved_um: int) -> int:
        for bit in range(3):
            if self._coupling_um[bit] > 0:
                self._coupling_um[bit] -= moved_um
                magnets |= 1 << bit
        first_half = self._first_half
        if first_half < 0:
            self._first_half = magnets
            return 0
        self._first_half = -1
        if first_half == magnets:
            return self._decoder.feed(self._blocks[magnets], 0)
        for index in range(BLOCK_SAMPLES):
            self._samples[index] = self._blocks[first_half if index < BLOCK_SAMPLES // 2 else magnets][index]
        return self._decoder.feed(self._samples, 0)

    def _turn_wheel(self, elapsed_ms: int, moved_mm: int) -> None:
        past_edge_um = self._past_edge_um + moved_mm * 1000
        self._past_edge_um = past_edge_um % _PULSE_UM
        if past_edge_um >= _PULSE_UM:
            self._count = ticks.add(self._count, past_edge_um // _PULSE_UM)
            edge_after_us = elapsed_ms * 1000 - self._past_edge_um * elapsed_ms // moved_mm
            self._edge_us = ticks.add(self._now_us, edge_after_us)
        self._now_us = ticks.add(self._now_us, elapsed_ms * 1000)
        self._odometer.update(self._count, self._edge_us, self._now_us, elapsed_ms)
