"""Hands a host the recorder's entries for the unit that it drives. The board's own recording stays as it is."""

from array import array

from ..compat import TYPE_CHECKING
from ..recorder import layout
from ..recorder.tracker import Tracker

if TYPE_CHECKING:
    from .drive import Drive
    from .reply import Reply


class Entries:
    def __init__(self, drive: "Drive") -> None:
        self._entry = array("i", [0] * layout.FIELDS)
        self.tracker = Tracker(0, 0)
        self.tracker.begin_trip(drive.unit, layout.FROM_VECTOR)
        drive.observer = self.tracker.observe
        drive.observer(drive.unit)

    def add_next(self, reply: "Reply") -> None:
        """How many were waiting; and of the oldest, whether it is for the ring, and its fields."""
        tracker = self.tracker
        reply.add(tracker.waiting())
        if tracker.waiting():
            reply.add(int(tracker.peek(self._entry)))
            for value in self._entry:
                reply.add(value)
            tracker.drop()
