"""Wheel pulses: PIO filters and counts them, and each count makes DMA take the time from the timer.

No interrupt is involved, so no pulse is lost while the flash stalls the core.
"""

from array import array

import rp2
from machine import Pin
from uctypes import addressof

from ..compat import const, micropython, ptr32
from ..heap import startup_only
from .assembly import FILTER_CYCLES, count_pulses
from .dma import WORDS, ChannelPair

_PIO0_RXF0 = const(0x50200020)
_DREQ_PIO0_RX0 = const(4)
_TIMERAWL = const(0x40054028)
_SHORTEST_FILTER_US = const(20)
_LONGEST_FILTER_US = const(1000)


@micropython.viper
def _snapshot(live: ptr32, copy: ptr32) -> int:
    """DMA writes the time a few cycles after the count, so read until both have stood still."""
    while True:
        count = live[0]
        edge_us = live[1]
        copy[0] = count & 0x3FFFFFFF
        copy[1] = edge_us & 0x3FFFFFFF
        if count == live[0] and edge_us == live[1]:
            return 0


class Wheel:
    @startup_only
    def __init__(self, pin_number: int, pulse_um: int) -> None:
        # A sixteenth of a pulse at 300 km/h.
        filter_us = min(max(pulse_um * 3 // 4000, _SHORTEST_FILTER_US), _LONGEST_FILTER_US)
        sensor = Pin(pin_number, Pin.IN, Pin.PULL_UP)
        frequency_hz = FILTER_CYCLES * 1_000_000 // filter_us
        self._machine = rp2.StateMachine(0, count_pulses, freq=frequency_hz, in_base=sensor, jmp_pin=sensor)
        self._live = array("i", [0, 0])
        self._copy = array("i", [0, 0])
        self._channels = ChannelPair()
        self.count = 0
        self.edge_us = 0

    def start(self) -> None:
        live = addressof(self._live)
        self._channels.start(_DREQ_PIO0_RX0, WORDS, _PIO0_RXF0, live, 1, _TIMERAWL, live + 4)
        self._machine.active(1)

    def read(self) -> None:
        copy = self._copy
        _snapshot(self._live, copy)
        self.count = copy[0]
        self.edge_us = copy[1]

    def close(self) -> None:
        self._machine.active(0)
        self._channels.close()
