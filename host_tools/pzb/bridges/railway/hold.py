"""Keeps one locomotive at a stand, and raises the alarm if the station does not obey."""

from pzb.bridges.bridge import Say
from pzb.bridges.railway.driver import Driver
from pzb.bridges.railway.motion import Motion
from pzb.bridges.railway.reports import Locomotive
from pzb.language import Message, Text

_REPEAT_MS = 200
_ALARM_MS = 800
_LONGEST_TICK_MS = 250  # a longer one was spent waiting for a board, maybe before the stop was sent

_STOPPED_AGAIN = Message("Locomotive {address} was given speed step {step} before the release, and is stopped again.")
_IGNORED = Message(
    "The station does not stop locomotive {address}. Stop it with a throttle! "
    "In a consist, the layout file must name the leader."
)
_STOPPING_ALL = Message("The station does not stop locomotive {address}, so all trains are stopped.")


class Hold:
    def __init__(self, address: int, motion: Motion, driver: Driver, stops_all: bool, say: Say) -> None:
        self._address = address
        self._motion = motion
        self._driver = driver
        self._stops_all = stops_all
        self._say = say
        self._step = self._repeat_in_ms = self._unheeded_ms = 0
        self.applied = False
        self.heeded = False  # the station has confirmed the stop
        self.alarm: Text | None = None  # from an ignored stop until the locomotive stands

    def apply(self) -> None:
        self.applied, self.heeded, self._unheeded_ms = True, False, 0
        self._stop()

    def see(self, report: Locomotive) -> None:
        """Call it after the motion has seen the report."""
        if report.step:
            if self.applied and self.heeded:
                self._say(_STOPPED_AGAIN.filled(address=self._address, step=report.step))
                self._repeat_in_ms = self._unheeded_ms = 0
            self.heeded = False
        elif self._step or not self._motion.rolls:  # a throttle that was shut before proves nothing while it coasts
            self.heeded = True
        self._step = report.step

    def enforce(self, elapsed_ms: int) -> None:
        elapsed_ms = min(elapsed_ms, _LONGEST_TICK_MS)
        self._repeat_in_ms -= elapsed_ms
        if not self._motion.rolls or (self.heeded and not self._motion.speed):
            self.alarm = None
        if not self.applied or (self.heeded and not self._motion.rolls):
            return
        if not self.heeded and self._motion.powered:
            if self._unheeded_ms < _ALARM_MS <= self._unheeded_ms + elapsed_ms:
                self.alarm = (_STOPPING_ALL if self._stops_all else _IGNORED).filled(address=self._address)
                self._say(self.alarm)
                self._repeat_in_ms = 0
            self._unheeded_ms += elapsed_ms
        if self._repeat_in_ms <= 0:
            if self._stops_all and self._unheeded_ms >= _ALARM_MS and self._motion.powered and not self.heeded:
                self._driver.stop_all()
            self._stop()

    def _stop(self) -> None:
        self._repeat_in_ms = _REPEAT_MS
        self._driver.stop(self._address)
