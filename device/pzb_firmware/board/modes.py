"""Follows the session's mode: which unit gets the board's inputs, which drives its outputs, and which is recorded."""

from ..compat import TYPE_CHECKING
from ..heap import startup_only
from ..link import messages as m
from ..recorder.layout import FROM_DESK, FROM_HANDBACK
from ..rules.outputs import BOTH_PATHS, LAMP_1000, Indications
from . import reasons

if TYPE_CHECKING:
    from ..link.drive import Drive
    from ..link.entries import Entries
    from ..link.session import HostSession
    from ..recorder.recorder import Recorder
    from ..rules.unit import Unit
    from .health import Health
    from .sensors import Sensors


class Modes:
    @startup_only
    def __init__(self, own: "Unit", sensors: "Sensors", health: "Health", recorder: "Recorder", idle: bool) -> None:
        """`idle` is for a board that senses no train. Its own unit must not pretend to supervise one."""
        self._own = own
        self.sensors = sensors
        self.health = health
        self.recorder = recorder
        self.wired: Unit | None = own  # the unit that gets the board's inputs
        self.shown = own.shows  # what the board's outputs follow
        self.entries: Entries | None = None  # for a host that records its vectors
        self.idle: Indications | None = None  # what it shows instead
        if idle:
            self.wired = None
            self.shown = self.idle = Indications()
            self.idle.lamps_blink = LAMP_1000
            health.reason = reasons.NO_TRAIN
        else:
            recorder.attach(own)

    def follow(self, session: "HostSession", host_lost: bool) -> None:
        mode = session.mode
        drive = session.drive
        self.sensors.take_controls()
        if usb := self.sensors.usb:  # a bridge sends the keys itself, and the cab and the self-test want none typed
            usb.contacts.taken_over = mode != m.MODE_OWN and mode != m.MODE_LIVE
        self.shown = session.manual  # dark and braked, unless the host sets it
        self.wired = self.entries = None
        self.recorder.attach(None)
        if mode == m.MODE_OWN and self.idle:
            self.shown = self.idle
        elif mode == m.MODE_OWN:
            self._hand_back(host_lost)
        elif drive and mode != m.MODE_LOCK_STEP:
            self.shown = drive.unit.shows
            if mode == m.MODE_PINS:
                self.wired = drive.unit
            elif mode == m.MODE_DESK:
                self._record_desk(drive)

    def _hand_back(self, host_lost: bool) -> None:
        """The board's own unit has been blind, so a moving train must stop."""
        if host_lost or self.sensors.odometer.speed_ckmh:
            self.health.report(reasons.HOST_LOST)
        self.wired = self._own
        self.shown = self._own.shows
        self.shown.paths = BOTH_PATHS  # until its next step
        self.recorder.attach(self._own, FROM_HANDBACK)

    def _record_desk(self, drive: "Drive") -> None:
        drive.unit.clock.date = self._own.clock.date
        drive.unit.clock.time_ms = self._own.clock.time_ms
        self.recorder.attach(drive.unit, FROM_DESK)
        drive.observer = self.recorder.tracker.observe
        drive.observer(drive.unit)
