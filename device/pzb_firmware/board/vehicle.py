"""The on-board unit as it runs on a board: its tasks, from the inputs to the outputs.

`modes` decides which unit they serve, and `requests` answers the host.
"""

from ..compat import TYPE_CHECKING, const
from ..heap import heap, startup_only
from ..link import messages as m
from ..link.port import Port
from ..link.session import Board, HostSession
from ..recorder.recorder import Recorder
from ..rules import devices
from ..rules.inputs import TROUBLE_S1, TROUBLE_S2, TROUBLE_U3
from ..rules.outputs import FLAG_BATTERY_FLAT
from . import config as configuration
from . import reasons
from .health import Health
from .modes import Modes
from .requests import Requests
from .scheduler import Scheduler
from .sensors import Sensors

if TYPE_CHECKING:
    from ..hardware.vehicle import VehicleHardware
    from ..link.reply import Reply
    from ..rules.unit import Unit
    from .config import Config
    from .fault_log import FaultLog

_SENSE_FRAME = const(0)
_SUPERVISE_FRAME = const(1)
_DESK_FRAME = const(2)
_PANEL_FRAME = const(3)
_FIRST_READING_FRAME = const(5)  # of expanders that the unit reads; a message takes up to 2 ms
_STORAGE_FRAME = const(7)
_LAST_READING_FRAME = const(8)


class VehicleBoard(Board):
    unit: "Unit"

    @startup_only
    def __init__(self, config: "Config", hardware: "VehicleHardware", log: "FaultLog", has_route: bool = False) -> None:
        super().__init__(m.ROLE_VEHICLE)
        self.recorder = Recorder(hardware.flash, config["vehicle"]["number"])  # first, for its large buffers
        self.settings = configuration.settings_of(config)
        self.unit = devices.create(self.settings)
        self.past_reasons = log.reasons
        self.health = Health(log)
        self.hardware = hardware
        self._magnets = hardware.magnets
        self.sensors = Sensors(config, hardware)
        self._supervising = False
        self._step_due = False
        self._phase_ms = 0
        has_train = has_route or (config["wheel"] and config["magnets"])
        self.modes = Modes(self.unit, self.sensors, self.health, self.recorder, not has_train)
        self.reason = self.health.reason  # no failure, so it is not recorded
        self._record = self.recorder.tracker.observe
        self._recorder_lit = False
        self.session = HostSession(self)
        port = Port(hardware.console, self.session)
        self.scheduler = Scheduler(hardware.timebase, port.work)
        self.scheduler.watch(hardware.magnets.poll, hardware.magnets.stirring, self._brake_at_once, self._take)
        self._requests = Requests(self.session, self.modes, self.scheduler, hardware)
        self.scheduler.add(self._sense, _SENSE_FRAME)
        self.scheduler.add(self._supervise, _SUPERVISE_FRAME)
        self.scheduler.add(self._store, _STORAGE_FRAME)
        if hardware.panel:
            self.scheduler.add(self._serve_panel, _PANEL_FRAME)
        if desk := hardware.desk:
            self.scheduler.add(lambda: desk.serve(self.modes.shown, self.session, self._phase_ms), _DESK_FRAME)
            if desk.bus and desk.inputs:
                for frame in (_LAST_READING_FRAME, _FIRST_READING_FRAME)[: len(desk.bus.readers)]:
                    self.scheduler.add(desk.inputs.read, frame)

    def start(self) -> None:
        heap.measure()
        self.scheduler.start()  # once to fill the flash cache, or every frame would lie 0.1 ms later for good
        # In this order, each block of samples is complete just before its frame begins.
        self.hardware.start()
        self.scheduler.start()
        self.sensors.start()

    def _brake_at_once(self, influences: int) -> None:
        unit = self.modes.wired
        if unit and self._supervising and unit.brakes_at_once(influences):
            self.hardware.pins.apply_brake()

    def _take(self, influences: int) -> None:
        """An influence does not wait for the next step: the rules get one of no duration ahead of all other work."""
        unit = self.modes.wired
        if unit and self._supervising:
            senses = unit.senses
            senses.elapsed_ms = senses.moved_mm = 0
            senses.influences = influences
            self._step(unit)
        self.sensors.influences |= influences

    def _sense(self) -> None:
        """The rules step in every other cycle, which halves their load, and whenever a contact changes."""
        self._step_due = self.sensors.read_controls() or not self._step_due
        if self._step_due:
            self.sensors.measure()

    def _supervise(self) -> None:
        if not self._step_due:
            return
        sensors = self.sensors
        elapsed_ms = sensors.elapsed_ms
        self._phase_ms = (self._phase_ms + elapsed_ms) % 1000
        if self.session.mode or self.modes.idle:
            self.unit.clock.advance(elapsed_ms)
            self.unit.senses.controls = sensors.controls  # for a host that reads the keys
        if self.session.mode:
            self.session.advance(elapsed_ms)
        self.troubles = self.recorder.troubles | (TROUBLE_S1 if sensors.lost else 0)  # also for a host's unit
        if not self._supervising:
            self._supervising = sensors.reason != reasons.NONE or self._magnets.settled()
        unit = self.modes.wired if self._supervising else None
        if unit and sensors.reason:
            self.health.report(sensors.reason)
        for option in sensors.options:  # also with no unit to serve, for the self-test
            served = unit or self.unit
            served.senses.controls = sensors.controls
            reason = option.sense(served)
            if unit and reason:
                self.health.report(reason)
        if unit is None:
            self._show()
            return
        if sensors.lost:
            self.health.report(reasons.INPUTS_LOST)
        senses = unit.senses
        senses.elapsed_ms = elapsed_ms
        senses.moved_mm = sensors.odometer.moved_mm
        senses.speed_ckmh = sensors.odometer.speed_ckmh
        senses.influences = 0
        senses.controls = sensors.controls
        senses.troubles = self.health.take_troubles(elapsed_ms) | (self.troubles if unit is self.unit else 0)
        self._step(unit)

    def _step(self, unit: "Unit") -> None:
        unit.senses.over = self._magnets.present()
        unit.step()
        self._show()
        if unit is self.unit:
            self._record(unit)

    def _show(self) -> None:
        shown = self.modes.shown
        phase_ms = self._phase_ms
        self.hardware.pins.drive(shown.paths, shown.lit_lamps(phase_ms), shown.horn_sounds(phase_ms))

    def _serve_panel(self) -> None:
        panel = self.hardware.panel
        unit = self.session.unit()
        if panel and unit:
            key = panel.serve(self.modes.shown, self._phase_ms)
            if key >= 0 and (unit is self.modes.wired or self.session.mode == m.MODE_DESK):
                unit.press_panel(key)

    def _store(self) -> None:
        recorder = self.recorder
        if recorder.write():
            return
        if self._supervising and (
            (self._step_due and self._note_health()) or recorder.serve(not self.sensors.odometer.speed_ckmh)
        ):
            self.scheduler.excuse_stall()
        if not self._step_due:
            return
        # As on the real cassette: lit while it works, and flickering at 10 Hz while it talks to a host.
        lit = recorder.troubles != TROUBLE_U3 and not (recorder.sending_calls and self._phase_ms % 100 < 50)
        if self.modes.shown.flags & FLAG_BATTERY_FLAT and self._phase_ms >= 500:
            lit = False
        if lit != self._recorder_lit and self.hardware.pins.recorder_lamp:
            self._recorder_lit = lit
            self.hardware.pins.recorder_lamp.value(lit)

    def _note_health(self) -> bool:
        """Returns whether it has stalled the core to store a reason."""
        health = self.health
        if self.unit.troubles.raised & TROUBLE_S2:
            health.report(reasons.BRAKE_FEEDBACK)
        if self.reason != health.reason:
            self.reason = health.reason
            self.recorder.tracker.note_reason(self.reason)
        return health.save()

    def take_controls(self) -> int:
        return self.sensors.take_controls()

    def mode_changed(self, host_lost: bool) -> None:
        self.hardware.pins.generate(0, 0, 0)
        self.modes.follow(self.session, host_lost)
        self._show()
        self.scheduler.lent = self.session.mode == m.MODE_LOCK_STEP
        self.scheduler.strict = self.modes.wired is not None
        self.scheduler.excuse_stall()

    def answer(self, kind: int, values: "list[int]", reply: "Reply") -> bool:
        return self._requests.answer(kind, values, reply)
