"""From ADC samples to influences: spectrum.py measures each block; tone.py or dip.py sifts it, judges, and learns."""

from array import array

from ..compat import const, micropython
from . import spectrum
from .spectrum import PRESENT, measure

SAMPLE_HZ = const(16000)
BLOCK_SAMPLES = const(32)
FULL_SCALE = const(2048)  # counts either side of the centre

FAULT_NONE = const(0)
FAULT_STUCK = const(1)  # the input has lain at a rail for 250 ms
FAULT_NO_CARRIERS = const(2)  # dip form only
FAULT_NOISY = const(3)  # a channel's background could hide a magnet


class Decoder:
    """Channels 0, 1 and 2 are 500, 1000 and 2000 Hz. Masks are of `inputs.MAGNET_*`. Nothing allocates."""

    def __init__(self, dip: bool) -> None:
        # Only the form in use is loaded, to spare the board's memory.
        if dip:
            from .dip import SLOTS, judge, prepare, stirs
        else:
            from .tone import SLOTS, judge, prepare, stirs
        self.state = array("i", [0] * SLOTS)
        self._judge = judge
        self._stirs = stirs
        spectrum.prepare(self.state, dip)
        prepare(self.state)

    @micropython.viper
    def feed(self, samples: object, first: int) -> int:
        """Decodes one block from an `array("H")` of 12-bit values, and gives the influences that began.

        Viper checks no bounds: the caller keeps the block inside the array.
        """
        state = self.state
        measure(state, first, samples)  # type: ignore[arg-type]
        return int(self._judge(state))

    @micropython.viper
    def stirring(self) -> int:
        """Whether the last block may hold the beginning of a 2000 Hz influence."""
        return int(self._stirs(self.state))

    def present(self) -> int:
        """The influences that last now."""
        return self.state[PRESENT]

    def fault(self) -> int:
        """One of `FAULT_*`. It clears by itself when the signal is back."""
        if self.state[spectrum.RAILED] == spectrum.STUCK_BLOCKS:
            return FAULT_STUCK
        if self.state[spectrum.LOST]:
            return FAULT_NO_CARRIERS
        return FAULT_NOISY if self.state[spectrum.NOISY] >= spectrum.NOISY_BLOCKS else FAULT_NONE

    def settled(self) -> bool:
        """Whether the start-up learning is over, which takes at most 100 ms with or without a signal."""
        return self.state[spectrum.SETTLED] != 0

    def level(self, channel: int) -> int:
        """The amplitude in the last block, in ADC counts."""
        return self.state[spectrum.LEVEL + channel]

    def threshold(self, channel: int) -> int:
        """The amplitude that a tone must rise above, or a carrier fall below, in ADC counts."""
        return self.state[spectrum.THRESHOLD + channel]

    def background(self, channel: int) -> int:
        """With no magnet near: a tone's average level, or how much a carrier wavers, in ADC counts."""
        return self.state[spectrum.BACKGROUND + channel] >> spectrum.BACKGROUND_SHIFT

    def mean(self) -> int:
        """The input's average over about 130 ms, in ADC counts."""
        return self.state[spectrum.MEAN] >> spectrum.MEAN_SHIFT
