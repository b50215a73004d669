"""What a visitor asks of the train. The one before may have left the levers anywhere, so each counts once it moves."""

from ..compat import TYPE_CHECKING, const
from ..heap import startup_only

if TYPE_CHECKING:
    from ..signals.levers import Levers

_MOVE = const(50)  # thousandths of a lever's way


class Visitor:
    @startup_only
    def __init__(self, levers: "Levers") -> None:
        self._levers = levers
        self.power = self.brake = 0  # in per cent
        self.expect()

    def expect(self) -> None:
        """The desk is as the next visitor will find it."""
        self._power_at = self._levers.power_lever
        self._brake_at = self._levers.brake
        self.came = self._brakes = self._stopped = False

    def watch(self, forced_brake: int) -> bool:
        """Returns whether a lever has been moved."""
        levers = self._levers
        moved = False
        if abs(levers.power_lever - self._power_at) > _MOVE:
            self._power_at = levers.power_lever
            moved = self.came = True
        if abs(levers.brake - self._brake_at) > _MOVE:
            self._brake_at = levers.brake
            moved = self.came = self._brakes = True
        if forced_brake or levers.broken:
            self._stopped = True  # from now on the levers' own lock counts: power returns only through zero
        self.power = (levers.power if self._stopped else levers.power_lever) // 10 if self.came else 0
        self.brake = levers.brake // 10 if self._brakes or levers.broken else 0
        return moved
