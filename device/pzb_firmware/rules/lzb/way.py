"""What lies ahead of a guided train, and the Vsoll that follows from it."""

from ...compat import TYPE_CHECKING, const
from .curve import Curve
from .line import LineSpeed

if TYPE_CHECKING:
    from ..settings import Settings
    from ..train_data import TrainData

ON_SIGHT_CKMH = const(4000)
_END_CKMH = const(16_000)
_FASTEST_CKMH = const(40_000)
_PASS_WITHIN_MM = const(50_000)


class Target:
    def __init__(self, speed_ckmh: int) -> None:
        self.speed_ckmh = speed_ckmh
        self.place(0)
        self.known = False

    def place(self, distance_mm: int) -> None:
        self.distance_mm = distance_mm
        self.known = True
        self.line_ckmh = _FASTEST_CKMH  # no higher line speed counts before this target


class Way:
    """Whoever changes its public attributes calls `plan`, which keeps the work out of the steps in between."""

    def __init__(self, settings: "Settings", data: "TrainData") -> None:
        self._settings = settings
        self._data = data
        self.curve = Curve(settings.deceleration_mm_s2)
        self._line = LineSpeed()
        self.target = Target(0)
        self.emergency = Target(0)
        self.end = Target(_END_CKMH)
        self._targets = (self.end, self.target, self.emergency)
        self.begin(0)

    def begin(self, line_ckmh: int) -> None:
        self._line.begin(line_ckmh)
        self.target.known = self.emergency.known = self.end.known = False
        self.ordered = False  # E40 or V40 stands in for the target
        self.passing = False  # BT has taken a stop away
        self.plan()

    def change_line(self, speed_ckmh: int) -> None:
        self._line.change(speed_ckmh, self._data.zl_m * 1000)

    def stop_soonest(self, speed_ckmh: int) -> None:
        self.emergency.place(self.curve.stopping_mm(min(speed_ckmh, _FASTEST_CKMH)))

    def stop_ahead(self) -> bool:
        return self.emergency.known or self._is_stop(self.target)

    def at_stop(self) -> bool:
        return self._is_near_stop(self.target) or self._is_near_stop(self.emergency)

    def pass_stop(self) -> None:
        for target in self._targets:
            if self._is_near_stop(target):
                target.known = False
        self.passing = True
        self.plan()

    def plan(self) -> None:
        """Curves of one deceleration never cross, so one target rules until something changes."""
        curve = self.curve
        top_kmh = min(self._data.vmz_kmh, self._settings.vehicle_kmh or self._data.vmz_kmh)
        line_ckmh = self._line.lowest_ckmh()
        for target in self._targets:
            if target.known:
                line_ckmh = min(line_ckmh, target.line_ckmh)
        self._line_ckmh = line_ckmh
        ceiling_ckmh = curve.choose(self._data.brh, min(top_kmh * 100, line_ckmh))
        if self.ordered or self.passing:
            ceiling_ckmh = min(ceiling_ckmh, ON_SIGHT_CKMH)
        # Beyond the end its curve is flat, and would go on hiding the falling ones of the others.
        beyond = self.end if self.end.known and not self.end.distance_mm else None
        self._ceiling_ckmh = ceiling_ckmh = min(ceiling_ckmh, _END_CKMH) if beyond else ceiling_ckmh
        self.ruling: Target | None = None
        self.falls_mm = lowest_mm = 0  # Vsoll falls over so much of the way to the ruling target
        for target in self._targets:
            if target.known and target is not beyond and not (self.ordered and target is self.target):
                stopping_mm = curve.stopping_mm(target.speed_ckmh)
                if self.ruling is None or target.distance_mm + stopping_mm < lowest_mm:
                    lowest_mm = target.distance_mm + stopping_mm
                    self.ruling = target
                    self.falls_mm = curve.stopping_mm(ceiling_ckmh) - stopping_mm

    def advance(self, moved_mm: int) -> bool:
        """Returns whether the train has run past a stop, which then stays at no distance."""
        changed = self._line.behind and self._line.advance(moved_mm)
        overrun = False
        for target in self._targets:
            if not target.known:
                continue
            target.distance_mm -= moved_mm
            if target.distance_mm > 0:
                continue
            if not (target.speed_ckmh or target.distance_mm):
                continue  # standing right at a stop is not passing it, with or without an order
            if self._is_stop(target):
                overrun = True
            elif target is self.target:
                changed = True
                target.known = False
                if target.speed_ckmh:
                    self.change_line(target.speed_ckmh)
            elif target is self.ruling:
                changed = True
            target.distance_mm = 0
        if changed:
            self._plan_without_drop()
        return overrun

    def _plan_without_drop(self) -> None:
        """A higher line speed may bring a flatter curve. If the train is above that already, the rise waits."""
        line_ckmh = self._line_ckmh
        vsoll_ckmh = self.vsoll_ckmh()
        self.plan()
        if self.ruling and self._line_ckmh > line_ckmh and self.vsoll_ckmh() < vsoll_ckmh:
            self.ruling.line_ckmh = line_ckmh
            self.plan()

    def vsoll_ckmh(self) -> int:
        target = self.ruling
        if target and target.distance_mm < self.falls_mm:
            return self.curve.speed_ckmh(target.speed_ckmh, target.distance_mm)
        return self._ceiling_ckmh

    def _is_stop(self, target: Target) -> bool:
        return target.known and not target.speed_ckmh and not self.ordered

    def _is_near_stop(self, target: Target) -> bool:
        return self._is_stop(target) and target.distance_mm <= _PASS_WITHIN_MM
