"""Influences from the ring of samples, and the checks that none can have been missed."""

from array import array

from ..board import reasons
from ..compat import TYPE_CHECKING, const, micropython, ptr32
from ..heap import startup_only
from .decoder import BLOCK_SAMPLES, SAMPLE_HZ, Decoder

if TYPE_CHECKING:
    from ..hardware.sampler import Sampler

# Cells of the cursor. As attributes, they would be looked up 500 times a second.
_NEXT = const(0)
_STRIDE = const(1)
_END = const(2)
_REASONS = (reasons.NONE, reasons.INPUT_STUCK, reasons.CARRIERS_LOST, reasons.INPUT_NOISY)  # by FAULT_*


class SampledMagnets:
    @startup_only
    def __init__(self, sampler: "Sampler", dip: bool) -> None:
        self._sampler = sampler
        self._ring = sampler.ring
        self._cursor = array("i", (0, sampler.stride, len(sampler.ring)))
        self._ring_ms = len(sampler.ring) // sampler.stride * BLOCK_SAMPLES * 1000 // SAMPLE_HZ
        self._checked_position = -1
        self._position = sampler.position
        self.decoder = Decoder(dip)
        self._feed = self.decoder.feed
        self.present = self.decoder.present
        self.stirring = self.decoder.stirring
        self.settled = self.decoder.settled

    @micropython.viper
    def poll(self) -> int:
        """Decode what has been sampled since the last call; returns the influences that began."""
        cursor = ptr32(self._cursor)  # type: ignore[call-overload]
        first = cursor[_NEXT]
        stride = cursor[_STRIDE]
        position = int(self._position())
        began = 0
        while position < first or position >= first + stride:  # the sampler has left this block
            began |= int(self._feed(self._ring, first))
            first += stride
            if first == cursor[_END]:
                first = 0
        cursor[_NEXT] = first
        return began

    def check(self, elapsed_ms: int) -> int:
        """Called with each step of the rules; returns the reason why magnets could be missed, if any."""
        if elapsed_ms >= self._ring_ms or self._sampler.overflowed():
            return reasons.SAMPLES_LOST
        position = self._position()
        stalled = self._sampler.stalled = position == self._checked_position and elapsed_ms > 0
        self._checked_position = position
        return reasons.SAMPLING_STALLED if stalled else _REASONS[self.decoder.fault()]
