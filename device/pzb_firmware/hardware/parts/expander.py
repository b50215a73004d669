"""An MCP23017 or a PCF8574. Every message sets it up anew, so one that was unplugged comes back by itself."""

from array import array

from machine import Pin

from ...compat import TYPE_CHECKING, const
from ...heap import startup_only
from .bus import STOP

if TYPE_CHECKING:
    from ...board.config import Config

_IODIRA = const(0x00)  # the MCP23017's registers; port B's follows each
_OLATA = const(0x14)


class Expander:
    @startup_only
    def __init__(self, section: "Config", port: int, levels: "array[int]", mask: int = 0) -> None:
        """`levels` has the ports' outputs, and `mask` a bit for each line that is an input."""
        self.silent = True
        self._port = port
        self._levels = levels
        words: tuple[int, ...] = (0,)
        self._free = -1
        if "chip" in section:  # which is stored only for a PCF8574
            self._free = ~levels[port] & 0xFF  # outputs start high. No other line is pulled low, so it can be read
        else:  # the levels go first, so that no pin becomes an output with an old one
            words = (_OLATA, 0, 0, _IODIRA, mask & 0xFF, mask >> 8 | STOP)
        self._message = array("H", (section["address"],) + words)
        self._pin = None if section["reset"] is None else Pin(section["reset"], Pin.OUT, value=0)
        Expander.take(self, -1)

    def message(self) -> "array[int]":
        message = self._message
        levels = self._levels[self._port]
        if self._free < 0:
            message[2] = levels & 0xFF
            message[3] = levels >> 8 | STOP
        else:
            message[1] = levels | self._free | STOP
        return message

    def take(self, answer: int) -> None:
        """Dark lamps are better than old ones. A call of a pin outlasts the 1 µs that RESET needs."""
        self.silent = answer < 0
        if answer < 0 and self._pin:
            self._pin(0)
            self._pin(1)
