"""Who drives the route: nobody yet, a visitor, or the demonstration. Each trip begins with the unit switched on anew.

The train takes a step every 100 ms, like the cab's. That work is cut into jobs, of which a frame gets one.
"""

from ..compat import TYPE_CHECKING, const
from ..heap import startup_only
from ..link.messages import SHOW_VALUES
from ..recorder.layout import FROM_DESK
from ..rules.inputs import BRAKE_ACTING, KEY_BT, KEY_SIFA, KEYS, LAMPS_DIM, MAIN_OFF, PIPE_FULL_MBAR
from ..rules.outputs import FLAG_GUIDED, FLAG_TESTING, HORN_OFF, VALUE_DISTANCE, VALUE_VZIEL
from .journey import Journey
from .plan import DEMO_STEP_SHIFT, NOWHERE
from .train import STEP_MS
from .visitor import Visitor

if TYPE_CHECKING:
    from collections.abc import Callable

    from ..hardware.parts.extras import Extras
    from ..recorder.recorder import Recorder
    from ..rules.unit import Unit
    from .centre import Centre
    from .plan import Plan

ALONE_STEPS = const(300)
ARRIVED_STEPS = const(50)  # it gives the recorder the quiet stand that it needs for erasing
# A new start is spread out, so that no frame gets long: the first three last a step of the unit, the next two a job.
_OFF = const(0)
_ON = const(1)
_ANSWERING = const(2)
_ENTERING = const(3)
_READY = const(4)
WAITING = const(5)
DRIVEN = const(6)
DEMONSTRATING = const(7)
_BLINK_MM = const(200_000)  # without digits, nothing else would tell that a signal is near
_SIFA_STEPS = const(200)
_SHOWN_CYCLES = const(75)
_DROP_MBAR_PER_CKMH = const(35)  # in the brake pipe; a full service brake takes 1.5 bar


class Exhibition:
    @startup_only
    def __init__(self, plan: "Plan", unit: "Unit", extras: "Extras", recorder: "Recorder") -> None:
        assert extras.levers
        self._plan = plan
        self._unit = unit
        self._extras = extras
        self._recorder = recorder
        self._train_data = unit.data.zl_m, unit.data.vmz_kmh
        self.journey = Journey(plan)
        self._visitor = Visitor(extras.levers)
        self._jobs: list[Callable[[], None]] = [self._drive, self._look]
        self._centre: Centre | None = None
        if plan.cells[plan.stretches] != NOWHERE:
            from . import centre

            self._centre = centre.Centre(plan, self.journey, unit)
            self._jobs += [self._guide] * 2
        self._controls = 0
        self.start_over()

    def start_over(self, for_visitor: bool = False) -> None:
        """`for_visitor`: one has come already, and their levers are to count."""
        self._recorder.attach(None)
        self._unit.listener = None
        self.journey.begin()
        if self._centre:
            self._centre.begin()
        self.state = _OFF
        self._for_visitor = for_visitor
        self._touched = self._moving = False
        self._job = self._due_ms = self._alone_steps = self._keys = self._braked = self._demo_step = self._demo_cell = 0
        self._demo_row = self._plan.demo

    def step(self, elapsed_ms: int, controls: int) -> None:
        """A step of the unit. Of the desk's contacts it gets the keys: no switch may strand a visitor."""
        unit = self._unit
        senses = unit.senses
        journey = self.journey
        state = self.state
        if (controls ^ self._controls) & ~BRAKE_ACTING:
            self._touched = True
        self._controls = controls
        if state == DEMONSTRATING:
            keys = self._demo_cell & KEYS | (KEY_SIFA if self._demo_step % _SIFA_STEPS else 0)
        else:
            keys = self._switch_on() if state <= _ANSWERING else controls & (KEYS | KEY_SIFA)
        self._keys |= keys
        senses.controls = keys | controls & (BRAKE_ACTING | LAMPS_DIM)
        senses.elapsed_ms = elapsed_ms
        senses.speed_ckmh = journey.train.speed_ckmh
        senses.moved_mm = journey.moved_mm
        senses.influences = journey.influences
        senses.over = journey.over
        journey.moved_mm = journey.influences = 0
        self._moving = False
        self._due_ms += elapsed_ms
        unit.step()
        shows = unit.shows
        if state != DRIVEN:
            shows.horn = shows.sifa_horn = HORN_OFF
        if self._plan.digits and not shows.flags & (FLAG_GUIDED | FLAG_TESTING):
            shows.lit_values = VALUE_DISTANCE | VALUE_VZIEL if journey.signal_kmh else VALUE_DISTANCE
            shows.distance_m = (journey.signal_mm + 500) // 1000
            shows.vziel_kmh = journey.signal_kmh

    def _switch_on(self) -> int:
        """Does as a driver would, which needs no allocation. Returns the controls."""
        unit = self._unit
        state = self.state
        self.state += 1
        if state == _OFF:
            unit.senses.pipe_mbar = PIPE_FULL_MBAR
            unit.senses.pipe_measured = False
            return MAIN_OFF
        if state == _ANSWERING:
            return KEY_BT | KEY_SIFA  # what an LZB or a Sifa may still be asking
        if not self._for_visitor:
            self._visitor.expect()
        return 0

    def _prepare(self) -> None:
        unit = self._unit
        if self.state == _ENTERING:
            unit.enter_train(self._train_data[0], self._train_data[1])
            if unit.settings.bra:
                unit.enter_data(unit.settings.bra, unit.settings.brh)
        else:
            if not self._plan.cold:
                unit.forget_supervisions()
            self._recorder.attach(unit, FROM_DESK)  # the trip gets no entry until somebody drives
            self._touched = False
            self._due_ms = 0
        self.state += 1

    def work(self) -> None:
        if self.state < WAITING:
            if self.state > _ANSWERING:
                self._prepare()
        elif not self._moving and (self._job or self._due_ms >= STEP_MS):
            job = self._job
            self._job = (job + 1) % len(self._jobs)
            self._jobs[job]()

    def _drive(self) -> None:
        self._due_ms -= STEP_MS
        journey = self.journey
        visitor = self._visitor
        state = self.state
        braked = self._unit.shows.paths
        touched = visitor.watch(braked if state == DRIVEN else 0) or self._touched
        self._touched = False
        self._alone_steps = 0 if touched else min(self._alone_steps + 1, ALONE_STEPS)
        if braked != self._braked:
            self._braked = braked
            journey.stood_steps = 0
        if state == WAITING:
            self._await(touched)
        elif state == DEMONSTRATING and touched:
            self.start_over(True)
        elif journey.stood_steps >= ARRIVED_STEPS and self._is_over():
            self.start_over()
        else:
            self._moving = True
            if state == DRIVEN:
                journey.move(visitor.power, visitor.brake, braked)
            else:
                self._demonstrate()

    def _await(self, touched: bool) -> None:
        if touched or self._visitor.came:
            self.state = DRIVEN
        elif self._alone_steps == ALONE_STEPS and self._demo_row < len(self._plan.cells):
            self.state = DEMONSTRATING
            self._recorder.attach(None)
            self._unit.listener = None

    def _is_over(self) -> bool:
        journey = self.journey
        if self.state == DEMONSTRATING:
            return self._braked != 0 or self._demo_row == len(self._plan.cells)
        if journey.at_mm >= self._plan.goal_mm and not self._braked:
            return True
        # Whoever has not found FT by now is better off with a new start.
        return journey.stood_steps >= ALONE_STEPS and (self._braked != 0 or self._alone_steps == ALONE_STEPS)

    def _demonstrate(self) -> None:
        cells = self._plan.cells
        if self._demo_row < len(cells) and cells[self._demo_row] >> DEMO_STEP_SHIFT == self._demo_step:
            self._demo_cell = cells[self._demo_row]
            self._demo_row += 1
        self._demo_step += 1
        self.journey.move((self._demo_cell >> 8 & 15) * 10, (self._demo_cell >> 4 & 15) * 10, self._braked)

    def _look(self) -> None:
        """Sets the desk's signal as a host would."""
        journey = self.journey
        if self.state != WAITING:
            journey.follow_cue(self._unit.shows, self._keys)
        self._keys = 0
        journey.look_ahead()
        wanted = self._extras.wanted
        near = not self._plan.digits and journey.signal_mm < _BLINK_MM and journey.train.speed_ckmh
        wanted[0] = SHOW_VALUES
        wanted[1] = 0 if near else journey.lamps
        wanted[2] = journey.lamps if near else 0
        wanted[3] = wanted[4] = wanted[5] = wanted[6] = 0
        if self.state == DEMONSTRATING:  # the needles would follow the idle lever
            drop_mbar = max(-journey.train.change_ckmh, 0) * _DROP_MBAR_PER_CKMH
            wanted[5] = 1 + PIPE_FULL_MBAR - drop_mbar
            wanted[6] = 1 + drop_mbar * 5 // 2
        self._extras.wanted_cycles = _SHOWN_CYCLES

    def _guide(self) -> None:
        if self._centre and self.state != WAITING:
            self._centre.attend()
