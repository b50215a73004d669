"""Collects lock-step requests into batches, since a round trip costs a board more than a step does."""

from pzb.link.connection import Connection
from pzb.units.status import Status
from pzb_firmware.link import frames, messages
from pzb_firmware.link.request import COUNT_BITS

_MOST_FIELDS = frames.MOST_FIELDS - messages.HEADER_FIELDS


class Outbox:
    def __init__(self, connection: Connection, status: Status, batched: bool) -> None:
        """Unless it is `batched`, each request goes at once."""
        self._connection = connection
        self._status = status
        self._batched = batched
        self._fields: list[int] = []

    def put(self, kind: int, *values: int) -> None:
        if not self._batched:
            self._status = self._connection.command(kind, *values)
            return
        while values and not values[-1]:
            values = values[:-1]
        if len(self._fields) + 1 + len(values) > _MOST_FIELDS:
            self.flush()
        self._fields += (kind << COUNT_BITS | len(values), *values)

    def flush(self) -> Status:
        """The unit after all that was put."""
        if self._fields:
            fields, self._fields = self._fields, []
            self._status = self._connection.command(messages.BATCH, *fields)
        return self._status
