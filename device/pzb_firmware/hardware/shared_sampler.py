"""The magnet signal at its full rate, with slow pins converted in the gap before each block's end.

The ADC's round-robin would sample every pin at 16 kHz, and multiply the ring's 16 KB. So DMA starts each
conversion itself, from a table of commands that a timer paces. Like the ring, that goes on while the core stalls.
"""

from array import array

from machine import ADC, Pin, freq, mem32
from uctypes import addressof

from ..compat import const
from ..heap import startup_only
from ..signals.decoder import BLOCK_SAMPLES, SAMPLE_HZ
from .dma import READ_ADDRESS, WORDS, ChannelPair
from .sampler import ADC_CS, CS_START_ONCE, Sampler, selecting

_DMA_TIMER0 = const(0x50000420)  # ticks at the system's clock times its upper half, divided by its lower half
_TREQ_TIMER0 = const(0x3B)
_TIMER_STEP_HZ = const(8000)  # divides the clock and the sample rate, and leaves the divisor within 16 bits
_NOT_YET = const(0xFFFF)


class SharedSampler(Sampler):
    """In the ring, each block of the magnet signal is followed by one sample of each slow pin."""

    @startup_only
    def __init__(self, pin: int, slow_pins: "list[int]", left_pin: "int | None") -> None:
        super().__init__(pin, BLOCK_SAMPLES + len(slow_pins))
        self._slow_pins = slow_pins
        self._ticks_a_sample = 1 + len(slow_pins)
        self._commands = array("I", range(BLOCK_SAMPLES * self._ticks_a_sample))
        for index, slow_pin in enumerate(slow_pins):
            ADC(Pin(slow_pin))
            self._commands[index - len(slow_pins)] = selecting(slow_pin) | CS_START_ONCE
            self.ring[index - len(slow_pins)] = _NOT_YET
        if left_pin:
            ADC(Pin(left_pin))
        self.listen(pin)
        self._commands_address = array("I", [addressof(self._commands)])
        self._commander = ChannelPair()
        self._shifted = 0

    def listen(self, pin: int) -> None:
        """Take the magnet signal from this pin from now on."""
        idle = selecting(pin)
        for tick in range(len(self._commands) - len(self._slow_pins)):
            self._commands[tick] = idle if tick % self._ticks_a_sample else idle | CS_START_ONCE

    def read(self, pin: int) -> int:
        """0 to 4095, and about 2 ms old at most. -1 before the first block, and once sampling has failed."""
        position = self.position()
        block_start = position - position % self.stride
        counts = self.ring[block_start - len(self._slow_pins) + self._slow_pins.index(pin)]
        return -1 if counts == _NOT_YET or self.stalled or self._shifted else counts

    def overflowed(self) -> int:
        """It stays so, because a dropped sample moves every later one into another's place."""
        self._shifted |= Sampler.overflowed(self)
        return self._shifted

    def close(self) -> None:
        mem32[_DMA_TIMER0] = 0
        self._commander.close()
        super().close()

    def _convert(self) -> None:
        clock_hz: int = freq()
        mem32[_DMA_TIMER0] = (self._ticks_a_sample * SAMPLE_HZ // _TIMER_STEP_HZ) << 16 | clock_hz // _TIMER_STEP_HZ
        commands, commander = self._commands, self._commander
        rewound = commander.register(READ_ADDRESS)
        commander.start(_TREQ_TIMER0, WORDS, commands, ADC_CS, len(commands), self._commands_address, rewound)
