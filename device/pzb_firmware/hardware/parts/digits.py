"""Four digits on an HT16K33. Every message sets it up anew, so one that was unplugged comes back by itself."""

from array import array

from ...compat import const
from ...heap import startup_only
from .bus import STOP

_OSCILLATOR_ON = const(0x21)
_DISPLAY_ON = const(0x81)
_BRIGHTNESS = const(0xE0)
_SEGMENTS = b"\x3f\x06\x5b\x4f\x66\x6d\x7d\x07\x7f\x6f"
# Where a message has the digits, from the right: at the addresses 8, 6, 2 and 0. Address 4 is the module's colon.
_PLACES = b"\x0b\x09\x05\x03"


class Digits:
    @startup_only
    def __init__(self, address: int, brightness: int, width: int) -> None:
        """A number is filled up with zeros to `width` digits."""
        self.silent = False
        self.value = -1  # a negative one is dark
        ending = (STOP, _BRIGHTNESS | brightness - 1 | STOP, _DISPLAY_ON | STOP)
        self._message = array("H", (address, _OSCILLATOR_ON | STOP) + (0,) * 10 + ending)
        self._width = width
        self._shown = -1

    def message(self) -> "array[int]":
        message = self._message
        number = self.value
        if number == self._shown:
            return message
        self._shown = number
        width = self._width
        if number < 0:
            number = width = 0
        elif number > 9999:
            number = 9999
        for place in _PLACES:
            message[place] = _SEGMENTS[number % 10] if number or width > 0 else 0
            number //= 10
            width -= 1
        return message

    def take(self, answer: int) -> None:
        self.silent = answer < 0
