"""A desk's levers on a train that the page, a demonstration and the end of the line may also drive."""

from pzb.cab.simulation.train import Train
from pzb.link.desk import Reading

_MOVED_PERCENT = 5  # less may be a potentiometer's noise


class Levers:
    """Whoever moved a lever last drives. Once anything has cut the power, it returns only through zero."""

    def __init__(self, train: Train) -> None:
        self._train = train
        self.locked = True
        self.power = self.brake = 0  # where they stand, in per cent
        self.broken = False
        self._rest: tuple[int, int] | None = None  # where they stood after their last move
        self.in_charge = True
        self._given = train.power, train.brake

    def take(self, reading: Reading) -> bool:
        """Returns whether a hand has moved them."""
        self.power, self.brake = now = round(reading.power_lever * 100), round(reading.brake * 100)
        mended, self.broken = self.broken and not reading.broken, reading.broken
        self.locked = self.broken or (self.locked and self.power > 0)
        if self.broken or mended or self._rest is None:
            self._rest = now
        moved = any(abs(new - old) >= _MOVED_PERCENT for new, old in zip(now, self._rest, strict=True))
        if moved:
            self._rest = now
        return moved

    def drive(self, moved: bool, cut_off: bool) -> None:
        """Before a step. `cut_off`: a forced brake, or no traction."""
        train = self._train
        if (train.power, train.brake) != self._given:
            self.in_charge = self.in_charge and (train.power, train.brake) == (0, self._given[1])
            cut_off = True
        self.locked = self.locked or (cut_off and self.power > 0)
        self.in_charge = self.in_charge or moved or self.broken
        if self.in_charge:
            train.power, train.brake = 0 if self.locked else self.power, self.brake
        self._given = train.power, train.brake
