"""The ADC, running free into a ring in memory."""

from array import array

from machine import ADC, Pin, mem32
from uctypes import addressof

from ..compat import const, micropython, ptr32
from ..heap import startup_only
from ..signals.decoder import BLOCK_SAMPLES, SAMPLE_HZ
from .assembly import take_flag
from .dma import COUNT, HALF_WORDS, WRITE_ADDRESS, ChannelPair

_RING_BLOCKS = const(256)  # 512 ms, which outlasts the longest flash erase
ADC_CS = const(0x4004C000)
_ADC_FCS = const(0x4004C008)
_ADC_FIFO = const(0x4004C00C)
_ADC_DIV = const(0x4004C010)
_CS_EN = const(1 << 0)
CS_START_ONCE = const(1 << 2)
_CS_START_MANY = const(1 << 3)
_CS_AINSEL_SHIFT = const(12)
_FCS_EN = const(1 << 0)
_FCS_DREQ_EN = const(1 << 3)
_FCS_EMPTY = const(1 << 8)
_FCS_UNDER = const(1 << 10)
_FCS_OVER = const(1 << 11)
_FCS_THRESH_1 = const(1 << 24)
_ADC_CLOCK_HZ = const(48_000_000)
_FIRST_ADC_PIN = const(26)
_DREQ_ADC = const(36)


def selecting(pin: int) -> int:
    """The control register's value for that input."""
    return _CS_EN | (pin - _FIRST_ADC_PIN) << _CS_AINSEL_SHIFT


class Sampler:
    """The second DMA channel only winds the first back, so the ring needs no alignment and no count runs out."""

    @startup_only
    def __init__(self, pin: int, stride: int = BLOCK_SAMPLES) -> None:
        ADC(Pin(pin))  # powers the converter and switches off the pad's digital side
        self._pin = pin
        self.stalled = False  # as its reader finds
        self.stride = stride  # from one block of the ring to the next
        self.ring = array("H", range(_RING_BLOCKS * stride))  # from zeroed bytes, it would need the room twice
        self._ring_address = array("I", [addressof(self.ring)])
        self._channels = ChannelPair()
        self._lap = array("I", (self._channels.register(COUNT), len(self.ring)))  # one look-up for `position`

    def start(self) -> None:
        mem32[ADC_CS] = _CS_EN
        while not mem32[_ADC_FCS] & _FCS_EMPTY:
            mem32[_ADC_FIFO]
        mem32[_ADC_FCS] = _FCS_EN | _FCS_DREQ_EN | _FCS_THRESH_1 | _FCS_UNDER | _FCS_OVER
        rewound = self._channels.register(WRITE_ADDRESS)
        self._channels.start(_DREQ_ADC, HALF_WORDS, _ADC_FIFO, self.ring, len(self.ring), self._ring_address, rewound)
        self._convert()

    def _convert(self) -> None:
        mem32[_ADC_DIV] = (_ADC_CLOCK_HZ // SAMPLE_HZ - 1) << 8
        mem32[ADC_CS] = selecting(self._pin) | _CS_START_MANY

    @micropython.viper
    def position(self) -> int:
        """Samples written in this lap. The count is exact; the address need not be (erratum RP2040-E12)."""
        lap = ptr32(self._lap)  # type: ignore[call-overload]
        left = ptr32(lap[0])[0]
        return int(lap[1] - left) if left else 0

    def overflowed(self) -> int:
        """Whether the ADC has dropped a sample since the last call."""
        return take_flag(_ADC_FCS, _FCS_OVER)

    def close(self) -> None:
        mem32[ADC_CS] = _CS_EN
        self._channels.close()
        mem32[_ADC_FCS] = 0
