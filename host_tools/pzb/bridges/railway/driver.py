"""What a command station's driver is: bytes to reports, orders to bytes, and asking in time."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import ClassVar

from pzb.bridges import lines
from pzb.bridges.bridge import ServerError
from pzb.bridges.railway.dialect import Dialect
from pzb.bridges.railway.reports import Locomotive, Report, Thing
from pzb.language import Text, _

POLL_MS = 500
SILENCE_MS = 3000


class Driver(ABC):
    """Call `opened` for each new line, then `receive` and `poll` in turn. What is to be sent gathers in `outbox`."""

    DIALECT: ClassVar[Dialect]
    EXAMPLE: ClassVar[Path]
    UNREACHABLE: ClassVar[Text]  # with {address} and {reason}
    SURVEYED: ClassVar[Collection[Thing]] = ()  # asking for these brings the news of every sensor

    def __init__(
        self, place: lines.Address | str, outbox: bytearray, addresses: Collection[int], things: Collection[Thing]
    ) -> None:
        """`place` is an address on the network, or a serial port. The things are those worth asking for."""
        self.place = place
        self.outbox = outbox
        self.addresses = addresses
        self.things = things
        self.keeps_silent_line = False
        self.answered = False  # about every locomotive, since the line was opened or fell silent
        self.latest: dict[int, Locomotive] = {}  # outlasts a line, since a stop must keep direction and steps
        self._awaited = set(addresses)
        self._patience_ms: float = SILENCE_MS
        self._poll_in_ms = 0

    @property
    @abstractmethod
    def open_line(self) -> lines.OpenLine:
        """It can be pickled."""

    def opened(self) -> None:
        self._begin(0, SILENCE_MS)

    def lost(self) -> None:
        """The line may stay, and then a further silence is no news."""
        self._begin(0, math.inf)
        self.leave()

    def receive(self, data: bytes, elapsed_ms: int) -> list[Report]:
        """Their order counts: a signal may fall just behind a train. Other locomotives are left out."""
        self._patience_ms -= elapsed_ms
        self._poll_in_ms -= elapsed_ms
        reports = []
        for report in self._decode(data):
            if isinstance(report, Locomotive):
                if report.address not in self.addresses:
                    continue
                self.latest[report.address] = report
                self._awaited.discard(report.address)
            reports.append(report)
        if not self._awaited:
            self._awaited, self._patience_ms, self.answered = set(self.addresses), SILENCE_MS, True
        return reports

    def poll(self, at_stand: bool) -> None:
        """Asking proves the link, and mends what a lost broadcast left wrong. Raises ServerError."""
        if self._patience_ms <= 0:
            raise ServerError(_("no answer in the protocol of {station}", station=self.DIALECT.station))
        if self._poll_in_ms <= 0:
            self._poll_in_ms = POLL_MS
            self._ask(at_stand)

    @abstractmethod
    def stop(self, address: int) -> None:
        """An emergency stop, and the question whether it was taken."""

    @abstractmethod
    def stop_all(self) -> None: ...

    @abstractmethod
    def stop_order(self, address: int) -> bytes:
        """An emergency stop that any station takes, on any line. The locomotive must have been reported."""

    @abstractmethod
    def drive(self, address: int, step: int, forward: bool) -> None:
        """In the steps that were last reported."""

    @abstractmethod
    def function(self, address: int, function: int, on: bool) -> None: ...

    @abstractmethod
    def leave(self) -> None:
        """The last word on a line."""

    def _begin(self, quiet_ms: int, patience_ms: float) -> None:
        self.answered = False
        self._awaited = set(self.addresses)
        self._poll_in_ms, self._patience_ms = quiet_ms, patience_ms

    @abstractmethod
    def _decode(self, data: bytes) -> Iterable[Report]:
        """Raises ServerError for a station that cannot do the job."""

    @abstractmethod
    def _ask(self, at_stand: bool) -> None: ...
