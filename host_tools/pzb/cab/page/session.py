"""What the pages share: the lesson in hand, its run, and who drives. It knows nothing of threads or clocks."""

from pzb import units
from pzb.cab.course import exam
from pzb.cab.course.demo import DemoDriver
from pzb.cab.course.lesson import FREE_DRIVE, Lesson
from pzb.cab.course.replay import Replayer, as_recorded
from pzb.cab.course.run import Run, device_for
from pzb.cab.page import inputs
from pzb.cab.page.desk import DeskDriver, Wish
from pzb.link.connection import Connection
from pzb.vectors.parser import KEYS
from pzb_firmware.link import messages
from pzb_firmware.rules.settings import DEVICE_NAMES

_NOTCH = 25


class Session:
    def __init__(self, connection: Connection, lessons: dict[str, Lesson], first: str) -> None:
        self._connection = connection
        self.lessons = lessons
        self.on_board = connection.identity.role != messages.ROLE_SIMULATED
        self.wanted_device = DEVICE_NAMES[connection.identity.settings.device]
        self.pace = 1.0
        self.note = ""  # why the train stopped, if neither the driver nor the PZB did it
        self.waits_for_page = False  # pauses when its page goes, rather than braking
        self._older_software: bool | None = None  # None keeps what the vehicle has
        self._pages: set[int] = set()
        self._driver: int | None = None
        self._held: dict[str, int] = {}  # the page that holds each key
        self.load(first, "ready")

    @property
    def is_fixed(self) -> bool:
        """Nobody changes the line or injects a fault in what has happened, or in what is examined."""
        return bool(self.replayer) or self.lesson.exam

    @property
    def is_over(self) -> bool:
        """Time then stands, so that nothing spoils the result. After a mistake it runs on, to practise the way out."""
        verdict = self.run.referee.verdict
        return bool(verdict and verdict.result != "failed" and not (self.run.task or self.on_board))

    @property
    def old_firmware(self) -> bool:
        """A board's, which knows no second cab, no breakers and no older software."""
        return not self._connection.identity.has_two_cabs

    @property
    def offers_software(self) -> bool:
        """A lesson's steps may count on a lamp or a text that the older one lacks."""
        return not (self.lesson.steps or self.lesson.replay or self.old_firmware)

    def load(self, name: str, mode: str) -> None:
        self.lesson = lesson = self.lessons.get(name) or exam.lesson_for(name)
        self.lesson_name = name if name in self.lessons else exam.plain_name(name)
        replay = lesson.replay if mode == "replay" else None
        older = self._older_software if self.offers_software else None
        self.run = Run(self._connection, as_recorded(lesson, replay) if replay else lesson, self.wanted_device, older)
        self.replayer = Replayer(self.run, replay) if replay else None
        self.demo = DemoDriver(self.run) if mode == "demo" and lesson.has_demo and not lesson.exam else None
        self.demonstrated = bool(self.demo or replay)
        self.waiting = mode == "ready" and bool(lesson.steps or lesson.start.speed_kmh)  # for the reader to begin
        self.paused = False
        self.pace = self.pace if self.demonstrated else min(self.pace, 1)  # nobody expects to drive in fast motion
        self.pace = 1 if lesson.exam else self.pace
        self.note = ""
        self._held.clear()
        desk = self._connection.desk
        self.at_desk = DeskDriver(self.run, desk.has_levers) if desk else None

    def reconnect(self, connection: Connection) -> None:
        """The unit's state went with the link, so the lesson begins again."""
        self._connection = connection
        self.wanted_device = DEVICE_NAMES[connection.identity.settings.device]
        self.load(self.lesson_name if self._can_run(self.lesson, self.wanted_device) else FREE_DRIVE, "ready")
        self.note = "board-back"

    def tick(self) -> None:
        """A step of the run, if it is running."""
        self._attend_desk()
        if self.waiting or self.paused or self.is_over or (self.replayer and not self.replayer.step()):
            if self.on_board:
                self.run.vehicle.sense()  # a board that hears nothing takes over
            return
        if self.replayer:
            return
        if self.demo:
            self.demo.act()
        elif self.at_desk and not self._must_halt():
            self.at_desk.drive()
        self.run.step()
        if self._must_halt():
            self._end_demo()
            self._stop_train()
            self._settle()

    def _must_halt(self) -> bool:
        verdict = self.run.referee.verdict
        return bool(verdict and not self.run.task and (self.lesson.exam or self.demo or verdict.result != "failed"))

    def _attend_desk(self) -> None:
        desk, driver = self._connection.desk, self.at_desk
        if not (desk and driver):
            return
        match driver.take(desk.show(**driver.shows()), self.waiting):
            case Wish.DRIVE | Wish.BEGIN if not self.replayer:
                self._end_demo()
                self.waiting, self.note = False, ""
            case Wish.NEXT if not self.demonstrated:
                self.load(self._next_lesson(), "ready")
            case Wish.PREPARE | Wish.AGAIN | Wish.NEXT:
                self.load(self.lesson_name, "ready")

    def _next_lesson(self) -> str:
        """After the last, the course begins again."""
        names = list(self.lessons)
        after = names.index(self.lesson_name) + 1
        runnable = (name for name in names[after:] + names if self._can_run(self.lessons[name], self.wanted_device))
        return next(name for name in runnable if self.lessons[name].steps and not self.lessons[name].exam)

    def join(self, page: int) -> None:
        self._pages.add(page)

    def leave(self, page: int) -> None:
        self._pages.discard(page)
        for name in [name for name, holder in self._held.items() if holder == page]:
            self._set_key(page, name, False)
        if (page == self._driver or not self._pages) and not self.waiting:
            if self.waits_for_page:
                if not self.paused:
                    self._pause()
                return
            self._end_demo()
            if (self.run.train.speed_ckmh or self.run.train.power) and not self.replayer:
                self._stop_train()
                self.note = "page-lost"

    def apply(self, page: int, message: inputs.Input) -> None:
        match message:
            case inputs.Load() if message.lesson in self.lessons or exam.is_named(message.lesson):
                device = message.device or self.wanted_device
                if self._can_run(self.lessons.get(message.lesson) or exam.lesson_for(message.lesson), device):
                    self.wanted_device, self._driver = device, page
                    if message.older_software is not None:
                        self._older_software = message.older_software
                    self.load(message.lesson, message.mode)
                else:
                    self.note = "old-board"
            case inputs.Pause():
                if not message.paused:
                    self.paused, self.waiting, self._driver = False, False, page
                elif not (self.on_board or self.waiting or self.paused):
                    self._pause()
            case inputs.Pace() if not self.on_board:
                self.pace = max(message.factor, 1) if self.lesson.exam else message.factor
            case _ if self.replayer or (self.is_fixed and not isinstance(message, inputs.Driving)):
                pass
            case inputs.CentreEvent():
                self.run.centre.send(message.what)
            case inputs.SetSignal() if self.lesson.route.can_show(message.name, message.aspect):
                self.run.line.aspects[message.name] = message.aspect
            case inputs.Readout():
                self.run.vehicle.read_out()
            case inputs.SetFault():
                self._end_demo()
                self.run.set_fault(message.case, message.present)
            case _ if isinstance(message, inputs.Driving):
                self._end_demo()  # whoever touches the desk takes over
                self.waiting, self.note, self._driver = False, "", page
                self._drive(page, message)

    def _can_run(self, lesson: Lesson, device: str) -> bool:
        needs_lzb = units.describe(device_for(lesson, device)).lzb or lesson.start.sifa
        return self._connection.identity.has_lzb or not needs_lzb

    def _drive(self, page: int, message: inputs.Driving) -> None:
        train, vehicle = self.run.train, self.run.vehicle
        match message:
            case inputs.Key():
                self._set_key(page, message.name, message.down)
            case inputs.Lever():
                # The levers lock each other, so that a newcomer never pulls against the brake.
                train.power, train.brake = (message.percent, 0) if message.name == "power" else (0, message.percent)
            case inputs.Notch() if train.power or train.brake or not message.held:
                setting = train.power - train.brake
                moved = max(-100, min(setting + (_NOTCH if message.faster else -_NOTCH), 100))
                moved = 0 if moved * setting < 0 else moved
                train.power, train.brake = max(moved, 0), max(-moved, 0)
            case inputs.Switch():
                vehicle.set_switch(message.name, message.position)
            case inputs.Panel():
                vehicle.press_panel(message.key)
            case inputs.Thumbwheels():
                vehicle.set_thumbwheels(message.value)

    def _set_key(self, page: int, name: str, down: bool) -> None:
        if down:
            self._held[name] = page
        else:
            self._held.pop(name, None)
        self.run.vehicle.set_key(name, down)

    def _pause(self) -> None:
        self._settle()
        self.paused = True

    def _settle(self) -> None:
        """A run that is saved while time stands must still expect the change that came just before."""
        vehicle = self.run.vehicle
        if vehicle.transcript.wants_check(vehicle.status) and not self.replayer:
            self.run.step()

    def _end_demo(self) -> None:
        if self.demo:
            self.demo = None
            for name in KEYS:
                self.run.vehicle.set_key(name, False)

    def _stop_train(self) -> None:
        self.run.train.power, self.run.train.brake = 0, 100
