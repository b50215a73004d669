"""Two vehicle magnets, of which only the one on the right in the direction of travel is listened to."""

from array import array

from ..board import reasons
from ..compat import TYPE_CHECKING, const, micropython, ptr32
from ..heap import startup_only

if TYPE_CHECKING:
    from typing import Any

    from ..rules.unit import Unit

_STALE_POLLS = const(2)  # the block that is being sampled still holds some of the other side


class Sides:
    """Stands in for `magnets`, and feeds it from one of two ADC pins or sets of contacts: right of cab 1, or left."""

    @startup_only
    def __init__(self, magnets: "Any", adc: "Any", sources: "list[Any]") -> None:
        self._magnets = magnets
        self._adc = adc
        self._sources = sources
        self._side = self._stale_polls = 0
        self.decoder = magnets.decoder
        self.check = magnets.check
        self.stirring = magnets.stirring
        self.settled = magnets.settled
        self._unlearnt = array("i", self.decoder.state if self.decoder else ())

    def sense(self, unit: "Unit") -> int:
        side = unit.active_magnet()
        if side != self._side:
            self._side = side
            if self.decoder:
                self._adc.listen(self._sources[side])
            else:
                self._magnets.read_closed = self._sources[side]
            self._stale_polls = _STALE_POLLS
        return reasons.NONE

    def present(self) -> int:
        return 0 if self._stale_polls else int(self._magnets.present())

    def poll(self) -> int:
        """After a change it begins afresh, so a track magnet under the other side is an influence."""
        began: int = self._magnets.poll()
        if not self._stale_polls:
            return began
        self._stale_polls -= 1
        if self.decoder:
            _copy(self._unlearnt, self.decoder.state, len(self._unlearnt))
        else:
            self._magnets.held = 0
        return 0


@micropython.viper
def _copy(source: ptr32, target: ptr32, count: int) -> int:
    """A slice would allocate."""
    for index in range(count):
        target[index] = source[index]
    return 0
