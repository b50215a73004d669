"""One drive: a train with its unit on a line, a tenth of a second at a time."""

from copy import copy

from pzb import units
from pzb.cab.course.lesson import Lesson
from pzb.cab.course.progress import Moment
from pzb.cab.course.referee import FAULT_REMOVED, FAULT_SOLVED, Referee
from pzb.cab.course.remedy import Task
from pzb.cab.course.story import story_of
from pzb.cab.simulation import faults
from pzb.cab.simulation.centre import Centre
from pzb.cab.simulation.line import Line
from pzb.cab.simulation.pickup import Pickup
from pzb.cab.simulation.trace import Trace
from pzb.cab.simulation.train import SERVICE_BRAKE_M_S2, STEP_S, USUAL_TOP_KMH, Train
from pzb.cab.simulation.vehicle import Vehicle
from pzb.language import Message, Text
from pzb.link.connection import Connection, Setup
from pzb.vectors.changes import position_of
from pzb.vectors.explain import BrakeWatcher, ForcedBrake
from pzb.vectors.header import CATEGORY_DATA
from pzb.vectors.model import Inputs
from pzb.vectors.parser import KEYS, MAGNETS
from pzb.vectors.runner import Sample
from pzb_firmware.rules.inputs import TRACTION_OFF
from pzb_firmware.rules.settings import DEVICE_NAMES

_BRAKE_BUILD_UP_S = 1.0
_SPARE_KMH = 20
_SELF_RELEASING = ("top-speed", "lzb-speed", "sifa", "function-test")
_REMOVED = Message("The injected fault has been taken back.")


def device_for(lesson: Lesson, wanted: str) -> str:
    """A lesson that is not written for the wanted unit gets its own."""
    return wanted if wanted in lesson.devices else lesson.devices[0]


def _top_kmh(lesson: Lesson) -> int:
    """A train for a fast line can just run too fast on it."""
    route = lesson.route
    fastest_kmh = max(route.speed_kmh, round(lesson.start.speed_kmh), *(stretch.speed_kmh for stretch in route.lzb))
    return USUAL_TOP_KMH if fastest_kmh <= USUAL_TOP_KMH else fastest_kmh + _SPARE_KMH


class Run:
    def __init__(self, connection: Connection, lesson: Lesson, device: str, older_software: bool | None = None) -> None:
        self.lesson = lesson
        self.device = device_for(lesson, device)
        start = lesson.start
        self.settings = settings = copy(connection.identity.settings)
        settings.device = DEVICE_NAMES.index(self.device)
        if start.category:
            settings.bra, settings.brh = CATEGORY_DATA[start.category]
        settings.sifa = settings.sifa if start.sifa is None else int(start.sifa)
        settings.older_software = settings.older_software if older_software is None else int(older_software)
        settings.zl_m, settings.vmz_kmh = start.zl_m or settings.zl_m, start.vmz_kmh or settings.vmz_kmh
        self.has_lzb = units.describe(self.device).lzb
        self.vehicle = Vehicle(connection, Setup(settings, start.cold, start.speed_kmh), lesson.title.text.en)
        self.train = Train(start.at_m, start.speed_kmh, _top_kmh(lesson))
        self.line = Line(lesson.route)
        self.referee = Referee(lesson, self.line)
        self.centre = Centre(self.line, self.vehicle, settings.deceleration_mm_s2)
        self.steps = 0
        self.pickup = Pickup(self.line, self.train, self.vehicle)
        self.trace = Trace(hides_limits=lesson.exam)
        self.influences: list[tuple[float, int]] = []  # place in metres, and hertz
        self.story: Text | None = None  # of the latest forced brake, unless the lesson asked for it
        self.own_brakes: list[ForcedBrake] = []  # those that are the driver's doing
        self.must_stop = False  # after a forced brake, whether or not it has been released
        self.injected: list[str] = []  # faults that are no part of the lesson; the first sets it aside
        self.task: Task | None = None  # for the fault in hand
        self.at_end = False
        self._stirred: tuple[object, float] = None, 0  # how things last changed, and when
        self._travelled_mm = 0.0
        self._watcher = BrakeWatcher(self.device)
        self._attend()
        self._observe(0)

    @property
    def time_s(self) -> float:
        return self.steps * STEP_S

    @property
    def brakes(self) -> list[ForcedBrake]:
        return self._watcher.brakes

    @property
    def now(self) -> Moment:
        return Moment(self.time_s, self.train.position_m, self.vehicle.status)

    @property
    def idle_s(self) -> float:
        """For how long the train has stood in one step, with no switch turned and no entry made."""
        return self.time_s - self._stirred[1]

    def step(self) -> None:
        train, vehicle = self.train, self.vehicle
        self._attend()
        self._observe(0)  # a key may have been down only between two steps
        from_m, from_ckmh = train.position_m, train.speed_ckmh
        check = vehicle.transcript.wants_check(vehicle.status)
        self._guard_ends()
        if not check:
            controls = vehicle.status.controls
            train.power = 0 if controls & TRACTION_OFF else train.power
            train.accelerate(position_of("direction", controls), vehicle.brakes)
        self._move(from_ckmh, check)
        self._observe(self.pickup.travel(from_m, self.steps))

    def impose_speed(self, speed_kmh: float) -> None:
        """A step of a replay, in which neither brakes nor the line's magnets act."""
        from_ckmh = self.train.speed_ckmh
        check = self.vehicle.transcript.wants_check(self.vehicle.status)
        if not check:
            self.train.speed_ckmh = round(speed_kmh * 100)
        self._move(from_ckmh, check)
        self._observe(0)

    def impose_inputs(self, inputs: Inputs) -> None:
        self.vehicle.controls = inputs.controls
        self.vehicle.sense()
        for hz, bit in MAGNETS.items():
            if inputs.influences & bit:
                self.pickup.note_passage(int(hz), True)
        self._observe(self.vehicle.meet(inputs.influences, inputs.over))

    def _attend(self) -> None:
        if self.has_lzb:
            self.centre.attend(self.train.position_m)
        self._begin_steps()

    def _begin_steps(self) -> None:
        """What a step brings about as it begins."""
        progress = self.task or self.referee.progress
        for step in progress.begun() if self.task or self.referee.step else ():
            mended = (
                set(self.vehicle.faults) - {faults.LASTING} if self.task and step.clear_faults else step.clear_faults
            )
            for case in (*mended, *step.faults):
                self._set_fault(case, case in step.faults)
            if step.lzb:
                self.centre.send(step.lzb)

    def _move(self, from_ckmh: int, check: bool) -> None:
        train, vehicle = self.train, self.vehicle
        moved_mm = (from_ckmh + train.speed_ckmh) / 2 / 0.36 * STEP_S
        train.position_m += moved_mm / (-1000 if train.backwards else 1000)
        whole_mm = round(self._travelled_mm + moved_mm) - round(self._travelled_mm)
        self._travelled_mm += moved_mm
        self.steps += 1
        vehicle.step(whole_mm, train.speed_ckmh, check)

    def set_fault(self, case: str, present: bool) -> None:
        """From outside the lesson, whose own faults cannot be taken back."""
        fault, task = faults.find(self.device, case), self.task
        if fault is None or (not present and case in self.lesson_faults):
            return
        if case == faults.LASTING:
            self._set_fault(case, present)
            if task:
                self._assign(task.case)
            return
        if present:
            self.injected += [] if case in self.injected else [case]
            self._assign(case)
        elif task and case == task.case:
            self.task = None
            self.referee.end(FAULT_REMOVED, _REMOVED, self.time_s)
        if not (present and fault.under):  # that is left to the task
            self._set_fault(case, present)
        self._begin_steps()

    @property
    def lesson_faults(self) -> list[str]:
        return [case for case in self.vehicle.faults if case not in (*self.injected, faults.LASTING)]

    def _assign(self, case: str) -> None:
        data = (self.settings.bra, self.settings.brh) if self.settings.bra else CATEGORY_DATA["O"]
        self.task = Task(self.device, case, data, faults.LASTING in self.vehicle.faults, self.time_s)

    def _set_fault(self, case: str, present: bool) -> None:
        vehicle, fault = self.vehicle, faults.find(self.device, case)
        if fault is None:
            return
        self._observe(self.pickup.suffer(case, fault if present else None))
        vehicle.sense()
        if present:
            for name, position in fault.switches:
                vehicle.set_switch(name, position)
            if fault.data:
                vehicle.enter_data(*fault.data)

    def _guard_ends(self) -> None:
        """The line has no buffer stops, so the train brakes by itself at either end."""
        train = self.train
        left_m = train.position_m if train.backwards else self.line.route.length_m - train.position_m
        needed_m = train.stopping_distance_m(SERVICE_BRAKE_M_S2) + train.speed_kmh / 3.6 * _BRAKE_BUILD_UP_S
        if left_m <= needed_m and train.speed_ckmh:
            train.power, train.brake, self.at_end = 0, 100, not train.backwards
        elif train.backwards or train.acceleration_m_s2 > 0:
            self.at_end = False

    def _observe(self, influences: int) -> None:
        status, train = self.vehicle.status, self.train
        brakes = len(self._watcher.brakes)
        self._watcher.observe(Sample(self.time_s, self._travelled_mm / 1000, train.speed_kmh, influences, status))
        if len(self._watcher.brakes) > brakes:
            self._note_brake(self._watcher.brakes[-1])
        self.must_stop = self.must_stop and status.speed_ckmh > 0
        self._judge()
        switches = status.controls & ~sum(KEYS.values())  # a key that is tried again and again is no progress
        state = self.referee.done, self.task and self.task.done, switches, status.display, status.entry
        if status.speed_ckmh or (state != self._stirred[0]):
            self._stirred = state, self.time_s
        if influences and "guided" not in status.flags:
            self.influences += [(train.position_m, int(hz)) for hz, bit in MAGNETS.items() if influences & bit]
        self.trace.extend(train.position_m, train.speed_kmh, status)

    def _note_brake(self, brake: ForcedBrake) -> None:
        vehicle, step = self.vehicle, self.referee.progress.step
        keys_failed = bool((vehicle.broken("dead") | vehicle.broken("stuck")) & (KEYS["WT"] | KEYS["BT"]))
        self.story = story_of(brake, self.pickup.acted, bool(step and step.written_order), keys_failed)
        self.must_stop = self.must_stop or brake.cause not in _SELF_RELEASING
        if self.referee.step and step and brake.cause in step.allow_brake:
            self.story = None
        elif not (self.injected or "testing" in brake.sample.status.flags):
            self.own_brakes.append(brake)

    def _judge(self) -> None:
        if not self.task:
            self.referee.observe(self.now, self.story, self.at_end and not self.train.speed_ckmh)
        elif self.task.advance(self.now) and not self.task.step:
            self.referee.end(FAULT_SOLVED, self.task.outcome, self.time_s)
            self.task = None
