"""The LZB centre of a route. The host has worked out what it says at each place; this sends what has changed."""

from ..compat import TYPE_CHECKING, const
from ..heap import startup_only
from ..rules.lzb import centre
from ..rules.outputs import FLAG_GUIDED
from .plan import find

if TYPE_CHECKING:
    from ..rules.unit import Unit
    from .journey import Journey
    from .plan import Plan

STOP_BEFORE_MM = const(5000)  # a stop lies this far before its signal
BEYOND_A_STOP_MM = const(400_000)  # a train that has passed a stop keeps its 40 km/h for this far
_NONE = const(-1)


class Centre:
    @startup_only
    def __init__(self, plan: "Plan", journey: "Journey", unit: "Unit") -> None:
        self._plan = plan
        self._journey = journey
        self._unit = unit
        self.begin()

    def begin(self) -> None:
        self._stretch = self._target_mm = _NONE
        self._line_kmh = self._target_kmh = self._end_due = 0
        self._failed = False

    def attend(self) -> None:
        """Once the unit has taken the train's last move. It sends one message at most, since each takes a frame."""
        plan = self._plan
        cells = plan.cells
        journey = self._journey
        unit = self._unit
        at_mm = journey.at_mm
        stretch = find(cells, plan.stretches, at_mm, 0)
        if at_mm < cells[stretch + 2]:
            journey.order = 0
            return
        row = find(cells, plan.outlooks, at_mm, journey.stage)
        line_kmh = cells[row + 3] & 511
        if self._target_kmh and at_mm >= self._target_mm:  # the unit has made the target its line speed
            self._line_kmh = self._target_kmh = 0
            self._target_mm = _NONE
        if stretch != self._stretch:
            self.begin()
            self._stretch = stretch
            self._end_due = cells[stretch + 3]
            self._line_kmh = line_kmh
            unit.receive(centre.ENTER, line_kmh, 0)
        elif self._failed or not unit.shows.flags & FLAG_GUIDED:
            return
        elif self._end_due:
            self._end_due = 0
            unit.receive(centre.END, 0, cells[stretch] - at_mm)
        elif line_kmh != self._line_kmh:
            self._line_kmh = line_kmh
            unit.receive(centre.LINE, line_kmh, 0)
        elif not self._aim(cells[row + 2], cells[row + 3] >> 9, at_mm) and journey.order:
            self._failed = journey.order == centre.FAIL
            unit.receive(journey.order, 0, 0)
            journey.order = 0

    def _aim(self, target_mm: int, target_kmh: int, at_mm: int) -> bool:
        """Returns whether that was news."""
        if target_mm == self._target_mm and target_kmh == self._target_kmh:
            return False
        past_stop = self._target_mm >= 0 and STOP_BEFORE_MM < at_mm - self._target_mm < BEYOND_A_STOP_MM
        if past_stop and not 0 <= target_mm < at_mm + BEYOND_A_STOP_MM:
            return False  # any news would end the 40 km/h
        self._target_mm = target_mm
        self._target_kmh = target_kmh
        if target_mm == _NONE:
            self._unit.receive(centre.CLEAR, 0, 0)
        else:
            self._unit.receive(centre.TARGET, target_kmh, max(target_mm - at_mm, 0))
        return True
