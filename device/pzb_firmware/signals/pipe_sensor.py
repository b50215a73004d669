"""The brake pipe's pressure, from a sensor whose voltage keeps clear of both rails unless it is broken."""

from ..board import reasons
from ..compat import TYPE_CHECKING, const
from ..heap import startup_only

if TYPE_CHECKING:
    from collections.abc import Callable

    from ..board.config import Config
    from ..rules.unit import Unit

_COUNTS_A_VOLT = 4096 / 3.3
_MOST_MBAR = const(10_000)
_STEADY_MBAR = const(50)  # noise must not cross a threshold again and again, for each crossing is recorded
_BROKEN_STEPS = const(3)  # about 0.1 s, since one fault lasts until a restart


class PipeSensor:
    @startup_only
    def __init__(self, sensor: "Config", read: "Callable[[int], int]") -> None:
        self._read = read
        self._pin = sensor["pin"]
        self._zero_counts: int = round(sensor["zero_volts"] * _COUNTS_A_VOLT)
        self._full_counts: int = round(sensor["full_volts"] * _COUNTS_A_VOLT)
        self._full_mbar: int = round(sensor["full_bar"] * 1000)
        self._mbar = self._bad_steps = 0
        self.counts = 0

    def to_mbar(self, counts: int) -> int:
        """-1 for a broken sensor: more than half-way from either end of its range to the rail."""
        zero, full = self._zero_counts, self._full_counts
        if not zero <= 2 * counts <= full + 4095:
            return -1
        return min(max((counts - zero) * self._full_mbar // (full - zero), 0), _MOST_MBAR)

    def sense(self, unit: "Unit") -> int:
        self.counts = max(self._read(self._pin), 0)
        mbar = self.to_mbar(self.counts)
        self._bad_steps = min(self._bad_steps + 1, _BROKEN_STEPS) if mbar < 0 else 0
        broken = self._bad_steps == _BROKEN_STEPS
        if broken:
            self._mbar = 0
        elif mbar >= 0 and abs(mbar - self._mbar) > _STEADY_MBAR:
            self._mbar = mbar
        unit.senses.pipe_measured = True
        unit.senses.pipe_mbar = self._mbar
        return reasons.PIPE_SENSOR if broken else reasons.NONE
