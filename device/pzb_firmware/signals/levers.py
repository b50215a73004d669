"""What a desk's levers ask of the train, in thousandths."""

from ..compat import TYPE_CHECKING, const
from ..heap import startup_only

if TYPE_CHECKING:
    from ..link.reply import Reply
    from .notches import Notches
    from .potentiometer import Potentiometer

    Lever = Notches | Potentiometer

FULL = const(1000)


class Levers:
    @startup_only
    def __init__(self, power: "Lever | None", brake: "Lever | None") -> None:
        """A combined lever comes as `power`, and brakes where its position is negative."""
        self._power = power
        self._brake = brake
        self.power = self.power_lever = 0  # the first is the second, unless it is locked
        self.brake = FULL
        self.locked = self.broken = True

    def update(self, forced_brake: int, inputs_lost: bool) -> None:
        """Once a cycle. After a start, a forced brake or a broken wire, power returns only through zero."""
        power = brake = 0
        broken = inputs_lost  # the reverser may be among them
        if lever := self._power:
            broken = not lever.update() or broken
            power = lever.position
        if lever := self._brake:
            broken = not lever.update() or broken
            brake = lever.position
        if broken:
            power = 0
            brake = FULL
        elif power < 0:
            brake = -power
            power = 0
        self.locked = broken or forced_brake != 0 or (self.locked and power > 0)
        self.power = 0 if self.locked else power
        self.power_lever = power
        self.brake = brake
        self.broken = broken

    def describe(self, reply: "Reply") -> None:
        reply.add(self.power)
        reply.add(self.brake)
        reply.add(self.power_lever)
        reply.add(int(self.locked))
        reply.add(int(self.broken))
        reply.add(max(self._power.reading, 0) if self._power else 0)
        reply.add(max(self._brake.reading, 0) if self._brake else 0)
