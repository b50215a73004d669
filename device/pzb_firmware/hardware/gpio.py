"""Groups of contacts, and pins that carry a square wave."""

from machine import PWM, Pin

from ..compat import const
from .assembly import low_pins

_HALF = const(32768)


class Contacts:
    """Contacts to ground, read as a mask in the order of their pins. None is a contact that is not fitted."""

    def __init__(self, pins: "list[int | None]") -> None:
        self._masks = [0 if pin is None else 1 << pin for pin in pins]
        self._all = sum(self._masks)
        self._low = self._closed = 0
        for pin in pins:
            if pin is not None:
                Pin(pin, Pin.IN, Pin.PULL_UP)

    def read(self) -> int:
        low = low_pins(self._all)
        if low != self._low:
            self._low = low
            self._closed = 0
            for bit in range(len(self._masks)):
                if low & self._masks[bit]:
                    self._closed |= 1 << bit
        return self._closed


class SquareWave:
    """Low while it is off."""

    def __init__(self, pin: int, hz: int) -> None:
        self._pin = pin
        self._pwm = PWM(Pin(pin), freq=hz, duty_u16=0)

    def value(self, on: int) -> None:
        self._pwm.duty_u16(_HALF if on else 0)

    def close(self) -> None:
        self._pwm.deinit()
        Pin(self._pin, Pin.OUT, value=0)
