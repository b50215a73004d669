"""What a bridge is to the loop that runs it: logic that is told bytes and spans of time."""

from collections.abc import Callable
from typing import Protocol

from pzb.language import Language, Message, Text
from pzb.targets import Connection, Setup
from pzb.units.status import Status
from pzb.units.wording import CAUSES
from pzb.vectors.explain import BrakeWatcher
from pzb.vectors.runner import Sample
from pzb_firmware.link import messages
from pzb_firmware.link.drive import SPAN_MS
from pzb_firmware.rules.settings import DEVICE_NAMES

Say = Callable[[Text], None]

LONGEST_SPAN_MS, _MOST_MM, _FASTEST_CKMH = messages.LARGEST[messages.RUN][:3]
FASTEST_KMH = _FASTEST_CKMH / 100

_BRAKE = Message("Forced brake ({cause}). {why}")
_RELEASED = Message("The brake is released.")


class ServerError(Exception):
    """The server is silent, refuses, or speaks another protocol."""


class UnitUser(Protocol):
    """Whatever runs a unit of its own: a bridge, or one of its further trains."""

    UNIT_LOST: Text

    def unit_opened(self, connection: Connection) -> None: ...

    def unit_lost(self) -> None: ...

    def drive(self, connection: Connection, elapsed_ms: int) -> None: ...


class Bridge:
    """The loop calls `receive`, then `drive` if there is a unit, and sends `outbox` after each."""

    UNREACHABLE: Text  # with {address} and {reason}
    SERVER_LOST: Text
    UNIT_LOST: Text = Message("The link to the board is lost. Check the cable. Trying again.")

    def __init__(self, say: Say) -> None:
        self.say = say
        self.outbox = bytearray()
        self.online = False  # the server has answered since its line was opened
        self.keeps_silent_line = False  # after a ServerError, go on receiving instead of opening the line anew
        self.device = DEVICE_NAMES[0]
        self.status: Status | None = None
        self.speed_kmh = 0.0

    def server_opened(self) -> None:
        raise NotImplementedError

    def server_lost(self) -> None:
        """What this leaves in `outbox` is still tried on the failing line."""
        self.online = False

    def receive(self, data: bytes, elapsed_ms: int) -> None:
        """Raises ServerError."""
        raise NotImplementedError

    def unit_opened(self, connection: Connection) -> None:
        raise NotImplementedError

    def unit_lost(self) -> None:
        self.status = None

    def drive(self, connection: Connection, elapsed_ms: int) -> None:
        raise NotImplementedError

    def end(self) -> None:
        """The loop goes on receiving for a short while, until `has_ended`."""

    def has_ended(self) -> bool:
        return True

    def farewell(self) -> Text:
        raise NotImplementedError


class Journey:
    """A fresh unit on a train that a bridge imposes. Its forced brakes are explained as they begin."""

    def __init__(self, connection: Connection, mode: int, setup: Setup, say: Say) -> None:
        self._connection = connection
        self._say = say
        self._watcher = BrakeWatcher(DEVICE_NAMES[setup.settings.device])
        self._time_ms = 0
        self.distance_mm = 0.0
        self.status = connection.begin(mode, setup)

    def run(self, span_ms: int, moved_mm: float, speed_kmh: float, influences: int, controls: int) -> None:
        """Any span, in steps that the unit takes. Long ones are coarse, so that a board catches up."""
        while True:
            step_ms = min(span_ms, SPAN_MS if span_ms <= LONGEST_SPAN_MS else LONGEST_SPAN_MS)
            step_mm = moved_mm * step_ms / span_ms if span_ms else 0
            whole_mm = int(self.distance_mm + step_mm) - int(self.distance_mm)
            self._time_ms += step_ms
            self.distance_mm += step_mm
            status = self._connection.run(step_ms, min(whole_mm, _MOST_MM), speed_kmh, influences, controls=controls)
            self._observe(Sample(self._time_ms / 1000, self.distance_mm / 1000, speed_kmh, influences, status))
            span_ms -= step_ms
            moved_mm -= step_mm
            influences = 0
            if not span_ms:
                return

    def inject(self, controls: int, troubles: int = 0) -> None:
        """A step of no duration, whose brake the caller explains."""
        self.status = self._connection.run(0, 0, 0, controls=controls, troubles=troubles)
        self._watcher.observe(Sample(self._time_ms / 1000, self.distance_mm / 1000, 0, 0, self.status))
        self._watcher.brakes.clear()

    def _observe(self, sample: Sample) -> None:
        self._watcher.observe(sample)
        if self._watcher.brakes:
            brake = self._watcher.brakes.pop()
            why = Text(brake.explain(Language.DE), brake.explain(Language.EN))
            self._say(_BRAKE.filled(cause=CAUSES[brake.cause], why=why))
        elif self.status.brake and not sample.status.brake:
            self._say(_RELEASED)
        self.status = sample.status
