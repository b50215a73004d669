"""A train's way along the route: the magnets that it meets, the signal ahead, and the cues that change the signals."""

from ..compat import TYPE_CHECKING, const
from ..heap import startup_only
from . import plan as p
from .plan import find
from .train import Train

if TYPE_CHECKING:
    from ..rules.outputs import Indications

REACH_MM = const(500)  # of a magnet, to each side
RED = const(1)  # among the signal's lamps
_PATIENCE_STEPS = const(200)  # longer than the 15 s that make a supervision restrictive
_LONG_STEPS = const(36_000)


class Journey:
    @startup_only
    def __init__(self, plan: p.Plan) -> None:
        self._plan = plan
        self.train = Train(plan.top_kmh)
        self.begin()

    def begin(self) -> None:
        self.train.speed_ckmh = self.train.change_ckmh = 0
        self.at_mm = self._plan.start_mm
        self.stage = self.stood_steps = self._true_steps = self._rest = 0
        self.order = self._plan.first_order  # for the centre to take
        self.moved_mm = self.influences = self.over = 0  # the first two for the unit to take
        self.lamps = self.signal_kmh = self.signal_mm = 0
        self._ending = False

    def move(self, power: int, brake: int, forced_brake: int) -> None:
        train = self.train
        from_ckmh = train.speed_ckmh
        # There is no buffer stop, so the train brakes by itself: with 1.2 m/s², and a second in hand.
        if from_ckmh and self._plan.end_mm - self.at_mm <= from_ckmh * from_ckmh // 311 + from_ckmh * 25 // 9:
            self._ending = True
        train.power = power
        train.brake = 100 if self._ending else brake
        train.step(True, forced_brake)
        way = (from_ckmh + train.speed_ckmh) * 5 + self._rest  # in 36ths of a mm
        self._rest = way % 36
        self.moved_mm = way // 36
        self.at_mm += self.moved_mm
        self.stood_steps = 0 if way >= 36 or train.speed_ckmh else min(self.stood_steps + 1, _LONG_STEPS)
        self._meet_magnets()

    def _meet_magnets(self) -> None:
        cells = self._plan.cells
        at_mm = self.at_mm
        from_mm = at_mm - self.moved_mm
        influences = over = 0
        row = find(cells, self._plan.magnets, from_mm - REACH_MM - 1, self.stage)
        while cells[row] <= at_mm + REACH_MM:
            if self.train.speed_ckmh > cells[row + 3]:
                if cells[row] > from_mm + REACH_MM:
                    influences |= cells[row + 2]
                if cells[row] >= at_mm - REACH_MM:
                    over |= cells[row + 2]
            row = find(cells, row + p.ROW_CELLS, -1, self.stage)
        self.influences = influences | over & ~self.over
        self.over = over

    def look_ahead(self) -> None:
        cells = self._plan.cells
        row = find(cells, self._plan.signals, self.at_mm - 1, self.stage)
        if cells[row + 2] != self.lamps:
            self.lamps = cells[row + 2]
            self.stood_steps = 0  # a driver gets time to see it
        self.signal_kmh = cells[row + 3]
        self.signal_mm = max(min(cells[row], self._plan.end_mm) - self.at_mm, 0)

    def follow_cue(self, shows: "Indications", keys: int) -> None:
        """Nobody fails here: a cue is also over once the train has left it behind, or has long waited at red."""
        cells = self._plan.cells
        cue = self._plan.cues + self.stage * p.CUE_CELLS
        if cue == self._plan.demo:
            return
        holds = (
            self.at_mm >= cells[cue + p.CUE_PAST_MM]
            and cells[cue + p.CUE_LEAST_CKMH] <= self.train.speed_ckmh <= cells[cue + p.CUE_MOST_CKMH]
            and (shows.flags | (p.BRAKE_FLAG if shows.paths else 0)) & cells[cue + p.CUE_FLAGS]
            == cells[cue + p.CUE_FLAGS + 1]
            and shows.lamps_on & cells[cue + p.CUE_LAMPS] == cells[cue + p.CUE_LAMPS + 1]
            and keys & cells[cue + p.CUE_KEYS] == cells[cue + p.CUE_KEYS]
        )
        self._true_steps = self._true_steps + 1 if holds else 0
        if (
            self._true_steps > cells[cue + p.CUE_STEPS]
            or self.at_mm >= cells[cue + p.CUE_LATEST_MM]
            or (self.lamps & RED and self.stood_steps >= _PATIENCE_STEPS)
        ):
            self.stage += 1
            self._true_steps = 0
            self.order = cells[cue + p.CUE_ORDER] or self.order
