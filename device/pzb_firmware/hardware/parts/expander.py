"""An MCP23017 or a PCF8574. Every message sets it up anew, so one that was unplugged comes back by itself."""

from array import array

from machine import Pin

from ...compat import TYPE_CHECKING, const
from ...heap import startup_only
from .bus import READ, STOP

if TYPE_CHECKING:
    from ...board.config import Config
    from .inputs import Inputs

_IODIRA = const(0x00)  # the MCP23017's registers; port B's follows each
_GPPUA = const(0x0C)
_GPIOA = const(0x12)
_OLATA = const(0x14)


class Expander:
    @startup_only
    def __init__(self, section: "Config", port: int, levels: "array[int]", inputs: "Inputs | None") -> None:
        """`levels` has the ports' outputs."""
        self.silent = True
        self._answer = 0
        self._port = port
        self._levels = levels
        self._inputs = inputs
        self._mask = mask = inputs.masks[port] if inputs else 0
        self._width = 8 if "chip" in section else 16  # the key is stored only for a PCF8574
        words: tuple[int, ...]
        if self._width == 8:
            self._free = ~levels[port] & 0xFF  # outputs start high. No other line is pulled low, so it can be read
            words = (0, READ | STOP) if mask else (0,)
        else:  # the levels go first, so that no pin becomes an output with an old one
            words = (_OLATA, 0, 0, _IODIRA, mask & 0xFF, mask >> 8 | STOP)
            if mask:
                words += (_GPPUA, mask & 0xFF, mask >> 8 | STOP, _GPIOA | STOP, READ, READ | STOP)
        self._message = array("H", (section["address"],) + words)
        self._pin = None if section["reset"] is None else Pin(section["reset"], Pin.OUT, value=0)
        self._reset()

    def message(self) -> "array[int]":
        message = self._message
        levels = self._levels[self._port]
        if self._width == 8:
            message[1] = levels | self._free | STOP
        else:
            message[2] = levels & 0xFF
            message[3] = levels >> 8 | STOP
        return message

    def take(self, answer: int) -> None:
        """The inputs keep their state through one miss, so that a spike on the bus brakes no train."""
        if answer == self._answer and not self.silent:
            return
        self._answer = answer
        mask = self._mask
        silent = answer >> (self._width if mask else 0) != 1
        if silent:
            self._reset()
        if mask and self._inputs and (self.silent or not silent):
            self._inputs.put(self._port, -1 if silent else ~answer & mask)
        self.silent = silent

    def _reset(self) -> None:
        """Dark lamps are better than old ones. A call of a pin outlasts the 1 µs that the chip needs."""
        if self._pin:
            self._pin(0)
            self._pin(1)
