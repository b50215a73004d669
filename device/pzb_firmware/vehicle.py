"""The on-board unit as it runs on a board: its tasks, from the inputs to the outputs."""

import gc

from . import config as configuration
from . import reasons, ticks
from .compat import TYPE_CHECKING, const
from .health import Health
from .inputs import KEYS, TROUBLE_S2, TROUBLE_U3
from .link import messages as m
from .link.port import Port
from .link.session import Board, Session
from .outputs import BOTH_PATHS
from .recorder.layout import FROM_DESK, FROM_HANDBACK
from .recorder.recorder import Recorder
from .rules import devices
from .scheduler import Scheduler
from .signals.debounce import Debouncer
from .signals.odometer import Odometer

if TYPE_CHECKING:
    from array import array

    from .config import Config
    from .fault_log import FaultLog
    from .hardware.vehicle import VehicleHardware
    from .link.reply import Reply
    from .rules.unit import Unit

_SUPERVISE_FRAME = const(0)
_PANEL_FRAME = const(3)
_STORAGE_FRAME = const(7)


class Vehicle(Board):
    unit: "Unit"

    def __init__(self, config: "Config", hardware: "VehicleHardware", log: "FaultLog") -> None:
        super().__init__(m.ROLE_VEHICLE)
        self.settings = configuration.settings_of(config)
        self.unit = devices.create(self.settings)
        self.past_reasons = log.reasons
        self.health = Health(log)
        self._hardware = hardware
        self._magnets = hardware.magnets
        wheel = config["wheel"]
        pulse_um = configuration.pulse_um(wheel)
        acceleration_cm_s2 = round(config["vehicle"]["acceleration_m_s2"] * 100)
        self._odometer = Odometer(pulse_um, round(pulse_um * wheel["distance_factor"]), acceleration_cm_s2, 0)
        self._controls = hardware.read_controls()
        self._debouncer = Debouncer(self._controls)
        self._tapped = 0
        self._influences = 0  # since the host last asked for the levels
        self._wired: Unit | None = self.unit  # the unit that gets the board's inputs
        self._shown = self.unit.shows  # what the board's outputs follow
        self._supervising = False
        self._stepped_us = 0
        self._phase_ms = 0
        self.recorder = Recorder(hardware.flash, config["vehicle"]["number"])
        self.recorder.attach(self.unit)
        self._record = self.recorder.tracker.observe
        self._recorder_lit = False
        self._session = Session(self)
        port = Port(hardware.console, self._session)
        self.scheduler = Scheduler(hardware.timebase, self._catch_magnets, port.work)
        self.scheduler.add(self._supervise, _SUPERVISE_FRAME)
        self.scheduler.add(self._store, _STORAGE_FRAME)
        if hardware.panel:
            self.scheduler.add(self._serve_panel, _PANEL_FRAME)

    def start(self) -> None:
        gc.collect()
        # In this order, each block of samples is complete just before its frame begins.
        self._hardware.start()
        self.scheduler.start()
        self._stepped_us = self._hardware.timebase.now_us()

    def _catch_magnets(self) -> None:
        """An influence does not wait for the next step: the rules get one of no duration at once."""
        influences = self._magnets.poll()
        if influences:
            self._influences |= influences
            unit = self._wired
            if unit and self._supervising:
                senses = unit.senses
                senses.elapsed_ms = senses.moved_mm = 0
                senses.influences = influences
                senses.over = self._magnets.present()
                unit.step()
                self._show()
                if unit is self.unit:
                    self._record(unit)

    def _supervise(self) -> None:
        hardware = self._hardware
        wheel = hardware.wheel
        wheel.read()
        now_us = hardware.timebase.now_us()
        elapsed_ms = ticks.since(now_us, self._stepped_us) // 1000
        self._stepped_us = ticks.add(self._stepped_us, elapsed_ms * 1000)
        self._phase_ms = (self._phase_ms + elapsed_ms) % 1000
        odometer = self._odometer
        odometer.update(wheel.count, wheel.edge_us, now_us, elapsed_ms)
        self._controls = controls = self._debouncer.update(hardware.read_controls())
        self._tapped |= controls & KEYS
        reason = self._magnets.check(elapsed_ms)
        if self._session.mode:
            self._session.advance(elapsed_ms)
        if not self._supervising:
            self._supervising = reason != reasons.NONE or self._magnets.settled()

        unit = self._wired
        if unit and self._supervising:
            if reason:
                self.health.report(reason)
            if odometer.implausible:
                self.health.report(reasons.WHEEL)
            senses = unit.senses
            senses.elapsed_ms = elapsed_ms
            senses.moved_mm = odometer.moved_mm
            senses.speed_ckmh = odometer.speed_ckmh
            senses.influences = 0
            senses.over = self._magnets.present()
            senses.controls = controls
            senses.troubles = self.health.take_troubles(elapsed_ms) | (self.troubles if unit is self.unit else 0)
            unit.step()
        else:
            self.unit.senses.controls = controls  # for a host that reads the keys
        self._show()
        if unit is not self.unit:
            self.unit.clock.advance(elapsed_ms)
        elif self._supervising:
            self._record(self.unit)

    def _show(self) -> None:
        shown = self._shown
        phase_ms = self._phase_ms
        self._hardware.pins.drive(shown.paths, shown.lit_lamps(phase_ms), shown.horn_sounds(phase_ms))

    def _serve_panel(self) -> None:
        panel = self._hardware.panel
        unit = self._session.unit()
        if panel and unit:
            key = panel.serve(self._shown, self._phase_ms)
            if key >= 0 and (unit is self._wired or self._session.mode == m.MODE_DESK):
                unit.press_panel(key)

    def _store(self) -> None:
        recorder = self.recorder
        if recorder.write():
            return
        if self.unit.troubles.present & TROUBLE_S2:
            self.health.report(reasons.BRAKE_FEEDBACK)
        if self.reason != self.health.reason:
            self.reason = self.health.reason
            recorder.tracker.note_reason(self.reason)
        if self._supervising and (self.health.save() or recorder.serve(not self._odometer.speed_ckmh)):
            self.scheduler.excuse_stall()
        self.troubles = recorder.troubles
        # As on the real cassette: lit while it works, and flickering at 10 Hz while it talks to a host.
        lit = self.troubles != TROUBLE_U3 and not (recorder.sending_calls and self._phase_ms % 100 < 50)
        if lit != self._recorder_lit and self._hardware.pins.recorder_lamp:
            self._recorder_lit = lit
            self._hardware.pins.recorder_lamp.value(lit)

    def take_controls(self) -> int:
        controls = self._controls | self._tapped
        self._tapped = 0
        return controls

    def mode_changed(self, host_lost: bool) -> None:
        session = self._session
        mode = session.mode
        drive = session.drive
        self._tapped = 0
        self._hardware.pins.generate(0, 0, 0)
        self._shown = session.manual  # dark and braked, unless the host sets it
        self._wired = None
        self.recorder.attach(None)
        if mode == m.MODE_OWN:
            # The board's own unit has been blind, so a moving train must stop.
            if host_lost or self._odometer.speed_ckmh:
                self.health.report(reasons.HOST_LOST)
            self._wired = self.unit
            self._shown = self.unit.shows
            self._shown.paths = BOTH_PATHS  # until its next step
            self.recorder.attach(self.unit, FROM_HANDBACK)
        elif drive and mode != m.MODE_LOCK_STEP:
            self._shown = drive.unit.shows
            if mode == m.MODE_PINS:
                self._wired = drive.unit
            elif mode == m.MODE_DESK:
                drive.unit.clock.date = self.unit.clock.date
                drive.unit.clock.time_ms = self.unit.clock.time_ms
                self.recorder.attach(drive.unit, FROM_DESK)
                drive.observer = self._record
                self._record(drive.unit)
        self._show()
        self.scheduler.excuse_stall()

    def answer(self, kind: int, values: "array[int]", reply: "Reply") -> bool:
        if kind == m.GENERATE and self._session.mode == m.MODE_MANUAL:
            self._hardware.pins.generate(values[0], values[1], values[2])
        elif kind == m.LEVELS:
            self._add_levels(reply)
        elif kind == m.COUNTERS:
            self._add_counters(reply)
            if values[0]:
                self.scheduler.reset_counters()
        elif kind == m.RECORDER:
            self.recorder.describe(reply)
        elif kind == m.FETCH:
            return self.recorder.fetch(values[0], values[1], reply)
        else:
            return False
        return True

    def _add_levels(self, reply: "Reply") -> None:
        decoder = self._magnets.decoder
        for channel in range(3):
            reply.add(decoder.level(channel) if decoder else 0)
        for channel in range(3):
            reply.add(decoder.threshold(channel) if decoder else 0)
        reply.add(decoder.mean() if decoder else 0)
        reply.add(self._magnets.present())
        reply.add(decoder.fault() if decoder else 0)
        reply.add(self._controls)
        reply.add(self._hardware.wheel.count)
        reply.add(self._odometer.speed_ckmh)
        reply.add(self._influences)
        self._influences = 0

    def _add_counters(self, reply: "Reply") -> None:
        reply.add_attributes(self.scheduler, m.COUNTER_NAMES)
        reply.add(self._magnets.losses)
        reply.add(gc.mem_alloc())
        reply.add(gc.mem_free())
        self.scheduler.excuse_stall()  # counting the heap takes milliseconds
