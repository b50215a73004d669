"""Influences from the ring of samples, and the checks that none can have been missed."""

from ..board import reasons
from ..compat import TYPE_CHECKING, const, micropython
from .decoder import BLOCK_SAMPLES, SAMPLE_HZ, Decoder
from .spectrum import measure

if TYPE_CHECKING:
    from ..hardware.sampler import Sampler

RING_SAMPLES = const(8192)  # 512 ms, which outlasts the longest flash erase
_RING_MS = const(RING_SAMPLES * 1000 // SAMPLE_HZ)
_REASONS = (reasons.NONE, reasons.INPUT_STUCK, reasons.CARRIERS_LOST, reasons.INPUT_NOISY)  # by FAULT_*


class SampledMagnets:
    def __init__(self, sampler: "Sampler", dip: bool) -> None:
        self._sampler = sampler
        self._ring = sampler.ring
        self._next_sample = 0
        self._checked_position = -1
        self._position = sampler.position
        self.decoder = Decoder(dip)
        self._state, self._judge = self.decoder.workings()
        self.present = self.decoder.present
        self.stirring = self.decoder.stirring
        self.settled = self.decoder.settled

    @micropython.viper
    def poll(self) -> int:
        """Decode what has been sampled since the last call; returns the influences that began."""
        first = int(self._next_sample)
        end = int(self._position()) & -BLOCK_SAMPLES
        self._next_sample = end
        state = self._state
        ring = self._ring
        began = 0
        while first != end:
            measure(state, first, ring)
            began |= int(self._judge(state))
            first = (first + BLOCK_SAMPLES) & (RING_SAMPLES - 1)
        return began

    def check(self, elapsed_ms: int) -> int:
        """Called with each step of the rules; returns the reason why magnets could be missed, if any."""
        if elapsed_ms >= _RING_MS or self._sampler.overflowed():
            return reasons.SAMPLES_LOST
        position = self._position()
        if position == self._checked_position and elapsed_ms:
            return reasons.SAMPLING_STALLED
        self._checked_position = position
        return _REASONS[self.decoder.fault()]
