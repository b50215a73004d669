"""One interface's way to the computer. It holds one report, and never waits for that to be read."""

from ..compat import TYPE_CHECKING, const
from ..heap import startup_only

if TYPE_CHECKING:
    from collections.abc import Callable

_MOST_UNREAD_CYCLES = const(10)


class Channel:
    """`opened`, `taken` and `lost` are called by the USB stack, between any two lines of the loop."""

    @startup_only
    def __init__(self, submit: "Callable[[int, bytearray], object]", endpoint: int, report_bytes: int) -> None:
        self._submit = submit
        self._endpoint = endpoint
        self.report = bytearray(report_bytes)
        self.due = False  # the report has changed
        self.lost()

    def lost(self) -> None:
        self.heard = False  # the computer has been reading
        self.busy = True
        self._unread_cycles = 0

    def opened(self) -> None:
        """Its driver may come much later. The first report's being read tells when."""
        self.busy = False
        self.due = True

    def taken(self) -> None:
        self.heard = True
        self.busy = False

    def flush(self) -> None:
        """Once a cycle while a report is due or on its way."""
        if self.busy:
            if self._unread_cycles < _MOST_UNREAD_CYCLES:
                self._unread_cycles += 1
            else:
                self.heard = False
        elif self.due:
            self._unread_cycles = 0
            self.busy = True  # first, as it may be taken at once
            try:
                self._submit(self._endpoint, self.report)  # which copies it
                self.due = False
            except OSError:  # the computer has halted the endpoint. That must not halt the unit
                self.busy = self.heard = False
