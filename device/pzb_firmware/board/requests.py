"""Answers the USB requests that need a vehicle's hardware. The session answers all others."""

from .. import source
from ..compat import TYPE_CHECKING
from ..heap import heap, startup_only
from ..link import messages as m

if TYPE_CHECKING:
    from ..hardware.vehicle import VehicleHardware
    from ..link.reply import Reply
    from ..link.session import HostSession
    from .modes import Modes
    from .scheduler import Scheduler


class Requests:
    @startup_only
    def __init__(
        self, session: "HostSession", modes: "Modes", scheduler: "Scheduler", hardware: "VehicleHardware"
    ) -> None:
        self._session = session
        self._modes = modes
        self._scheduler = scheduler
        self._pins = hardware.pins
        self._extras = hardware.desk.extras if hardware.desk else None

    def answer(self, kind: int, values: "list[int]", reply: "Reply") -> bool:
        """False if this one cannot be served."""
        recorder = self._modes.recorder
        if kind == m.GENERATE and self._session.mode == m.MODE_MANUAL:
            tone_hz, pulse_hz, muted_carriers = values
            with heap:
                self._pins.generate(tone_hz, pulse_hz, muted_carriers)
        elif kind == m.DESK and self._extras:
            self._extras.answer(values, self._modes.sensors.controls, reply)
        elif kind == m.LEVELS:
            self._modes.sensors.add_levels(reply)
        elif kind == m.COUNTERS:
            (reset,) = values
            self._add_counters(reply)
            if reset:
                self._scheduler.reset_counters()
        elif kind == m.RECORDER:
            recorder.describe(reply)
            reply.add(1)  # BLOCK is answered
        elif kind == m.FETCH:
            area, piece = values
            return recorder.fetch(area, piece, reply)
        elif kind == m.BLOCK:
            (block,) = values
            return recorder.send_block(block, reply)
        elif kind == m.SOURCE:
            reply.add(source.CRC)
        elif kind == m.ENTRIES:
            (order,) = values
            return self._add_entry(order, reply)
        else:
            return False
        return True

    def _add_entry(self, order: int, reply: "Reply") -> bool:
        drive = self._session.drive
        if order == m.ENTRIES_BEGIN and drive and self._session.mode <= m.MODE_LIVE:
            with heap:
                from ..link.entries import Entries

                self._modes.entries = Entries(drive)
        entries = self._modes.entries
        if entries is None:
            return False
        if order == m.ENTRIES_END:
            entries.tracker.end_trip()
        entries.add_next(reply)
        return True

    def _add_counters(self, reply: "Reply") -> None:
        reply.add_attributes(self._scheduler, m.COUNTER_NAMES)
        reply.add(self._modes.health.sample_losses)
        if self._modes.shown.paths:  # the core may stall only while the brake is on
            heap.measure()
            self._scheduler.excuse_stall()
        reply.add(heap.used_bytes)
        reply.add(heap.free_bytes)
