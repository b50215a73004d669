"""A lever with notch contacts: from the pattern of closed ones to its position."""

from ..compat import TYPE_CHECKING, const
from ..heap import startup_only
from .levers import FULL

if TYPE_CHECKING:
    from collections.abc import Callable

    from ..board.config import Config

_STEADY_CYCLES = const(2)  # cams never switch together, so a pattern on the way may be another notch's
_BETWEEN_CYCLES = const(50)  # a pattern of no notch that lasts for longer is a broken wire


class Notches:
    @startup_only
    def __init__(self, section: "Config", read: "Callable[[], int]") -> None:
        """`read` gives a bit for each closed contact, or a negative number if they cannot be read."""
        self._read = read
        codes = [sum(int(digit) << bit for bit, digit in enumerate(code)) for code in section["notches"] or ()]
        codes = codes or [1 << bit for bit in range(len(section["contacts"]))]
        zero = (section.get("zero_notch") or 1) - 1
        self._positions = {
            code: (notch - zero) * FULL // (zero if notch < zero else len(codes) - 1 - zero)
            for notch, code in enumerate(codes)
        }
        self._steady_cycles = 0
        self._doubt_cycles = _BETWEEN_CYCLES
        self.reading = self.position = 0

    def update(self) -> bool:
        """False if the position cannot be trusted."""
        closed = self._read()
        if closed == self.reading and not self._doubt_cycles:
            return True
        self._steady_cycles = min(self._steady_cycles + 1, _STEADY_CYCLES) if closed == self.reading else 0
        self.reading = closed
        if self._steady_cycles == _STEADY_CYCLES and closed in self._positions:
            self.position = self._positions[closed]
            self._doubt_cycles = 0
        elif closed < 0:
            self._doubt_cycles = _BETWEEN_CYCLES
        elif self._doubt_cycles < _BETWEEN_CYCLES:
            self._doubt_cycles += 1
        return self._doubt_cycles < _BETWEEN_CYCLES
