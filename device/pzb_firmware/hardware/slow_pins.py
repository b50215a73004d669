"""The ADC's owner on a board with no magnet signal to sample. A pin is converted when it is asked for, in 2 µs."""

from machine import ADC, Pin

from ..heap import startup_only


class SlowPins:
    @startup_only
    def __init__(self, pins: "list[int]") -> None:
        self._inputs = {pin: ADC(Pin(pin)) for pin in pins}

    def read(self, pin: int) -> int:
        """0 to 4095."""
        return self._inputs[pin].read_u16() >> 4

    def start(self) -> None:
        pass

    close = start
