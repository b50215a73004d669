"""A lever on a potentiometer: from the ADC's counts to its position."""

from ..compat import TYPE_CHECKING, const
from ..heap import startup_only
from .levers import FULL

if TYPE_CHECKING:
    from collections.abc import Callable

    from ..board.config import Config

_NOISE_COUNTS = const(8)  # a smaller change is none, so that a lever at rest gives one value
_DOUBT_CYCLES = const(3)  # a worn wiper lifts off for moments


@startup_only
def _counts(percent: float) -> int:
    return round(percent * 40.95)


class Potentiometer:
    @startup_only
    def __init__(self, section: "Config", read: "Callable[[int], int]") -> None:
        """`read` gives a pin's counts, which are negative if there are none."""
        self._read = read
        self._pin = section["pin"]
        self._zero = _counts(section["zero_percent"])
        self._dead = _counts(section["dead_percent"])
        self._full = _counts(section["full_percent"])
        self._full_brake = _counts(section["full_brake_percent"]) if "full_brake_percent" in section else -1
        self._notches = [_counts(percent) for percent in section["notches_percent"] or ()]
        self._lowest, self._highest = (_counts(percent) for percent in section["valid_percent"] or (0, 100))
        self._doubt_cycles = _DOUBT_CYCLES
        self._taken = -1000
        self.reading = self.position = 0

    def update(self) -> bool:
        """False if the position cannot be trusted."""
        self.reading = counts = self._read(self._pin)
        if not self._lowest <= counts <= self._highest:
            self._doubt_cycles = min(self._doubt_cycles + 1, _DOUBT_CYCLES)
            return self._doubt_cycles < _DOUBT_CYCLES
        self._doubt_cycles = 0
        if not -_NOISE_COUNTS <= counts - self._taken <= _NOISE_COUNTS:
            self._taken = counts
            self.position = self._position_at(counts)
        return True

    def _position_at(self, counts: int) -> int:
        if self._notches:
            nearest = self._notches[0]
            for notch in self._notches:
                if abs(notch - counts) < abs(nearest - counts):
                    nearest = notch
            counts = nearest
        forward = (counts > self._zero) == (self._full > self._zero)
        travel = abs(counts - self._zero) - self._dead
        if travel <= _NOISE_COUNTS or not (forward or self._full_brake >= 0):
            return 0
        span = abs((self._full if forward else self._full_brake) - self._zero) - self._dead
        position = FULL if travel >= span - _NOISE_COUNTS else travel * FULL // span
        return position if forward else -position
