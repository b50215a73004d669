"""Moves bits between the words in which the firmware thinks and the lines to which a desk is wired.

Lines lie in ports: the Pico's pins, the pixels, and one for each expander. A port that cannot be read is negative.
"""

from ...board.config import pin_of
from ...compat import TYPE_CHECKING, const, micropython, ptr8, ptr32
from ...heap import startup_only

if TYPE_CHECKING:
    from array import array
    from typing import Any

    from ...board.config import Config

PICO_PORT = const(0)
PIXEL_PORT = const(1)
FIRST_EXPANDER_PORT = const(2)
PORTS = const(8)


@startup_only
def expanders_of(config: "Config") -> "Config":
    return {"": config["expander"]} if "expander" in config else config.get("expanders", {})


@startup_only
def line_of(wire: "Any", config: "Config") -> int:
    """32 times its port, and its bit in that."""
    pin = pin_of(wire)
    if isinstance(pin, int):
        return pin
    part, _dot, line = pin.rpartition(".")
    if part == "ws2812":
        return PIXEL_PORT * 32 + int(line)
    port = FIRST_EXPANDER_PORT + (sorted(expanders_of(config)).index(part) if part else 0)
    return port * 32 + (8 if line[0] == "B" else 0) + int(line[1])


@micropython.viper
def _move(table: ptr8, size: int, source: ptr32, target: ptr32) -> int:
    at = 0
    while at < size:
        word = source[table[at] >> 5]
        to = table[at + 1] >> 5
        mask = 1 << (table[at + 1] & 31)
        if word >= 0 and (word >> (table[at] & 31)) & 1 != table[at + 2]:
            target[to] |= mask
        else:
            target[to] &= mask ^ -1
        at += 3
    return 0


class Routes:
    @startup_only
    def __init__(self, source: "array[int]", target: "array[int]") -> None:
        self._source = source
        self._target = target
        self._table = bytearray()

    @startup_only
    def add(self, from_bit: int, to_bit: int, wire: "Any") -> None:
        """Bits count on through the words, 32 to each."""
        self._table += bytes((from_bit, to_bit, isinstance(wire, dict) and "invert" in wire))

    def move(self) -> None:
        _move(self._table, len(self._table), self._source, self._target)
