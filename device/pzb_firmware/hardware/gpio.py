"""Groups of contacts, outputs, and pins that carry a square wave. Each takes wires as a board file has them."""

from machine import PWM, Pin, Signal

from ..board.config import pin_of
from ..compat import TYPE_CHECKING, const
from ..heap import startup_only
from .assembly import low_pins

if TYPE_CHECKING:
    from typing import Any

_HALF = const(32768)


@startup_only
def pull_up(pin: int) -> None:
    Pin(pin, Pin.IN, Pin.PULL_UP)


def output(wire: "Any", tone_hz: "int | None" = None) -> "Any":
    """Something with `value`, which is off. None unless the wire is on the Pico."""
    pin = pin_of(wire)
    if not isinstance(pin, int):
        return None
    if tone_hz:
        return SquareWave(wire, tone_hz)
    return Pin(pin, Pin.OUT, value=0) if pin is wire else Signal(Pin(pin, Pin.OUT, value=1), invert=True)


class Contacts:
    """Contacts to ground, read as a mask in the order of their wires. One that is not on the Pico is never active."""

    @startup_only
    def __init__(self, wires: "list[Any]") -> None:
        self._masks = [0] * len(wires)
        self._inverted = self._low = self._closed = 0
        for bit, wire in enumerate(wires):
            pin = pin_of(wire)
            if isinstance(pin, int):
                pull_up(pin)
                self._masks[bit] = 1 << pin
                self._inverted |= 0 if pin is wire else 1 << pin
        self._all = sum(self._masks)

    def read(self) -> int:
        low = low_pins(self._all) ^ self._inverted
        if low != self._low:
            self._low = low
            self._closed = 0
            for bit in range(len(self._masks)):
                if low & self._masks[bit]:
                    self._closed |= 1 << bit
        return self._closed


class SquareWave:
    """Low while it is off, or high if it is inverted."""

    def __init__(self, wire: "Any", hz: int) -> None:
        self._wire = wire
        self._off = 0xFFFF if isinstance(wire, dict) else 0
        self._pwm = PWM(Pin(pin_of(wire)), freq=hz, duty_u16=self._off)

    def value(self, on: int) -> None:
        self._pwm.duty_u16(_HALF if on else self._off)

    def close(self) -> None:
        self._pwm.deinit()
        output(self._wire)
