"""Answers the USB requests that need a vehicle's hardware. The session answers all others."""

from .. import source
from ..compat import TYPE_CHECKING
from ..heap import heap
from ..link import messages as m

if TYPE_CHECKING:
    from array import array

    from ..link.reply import Reply
    from .vehicle import Vehicle


def answer(vehicle: "Vehicle", kind: int, values: "array[int]", reply: "Reply") -> bool:
    """False if this one cannot be served."""
    if kind == m.GENERATE and vehicle.session.mode == m.MODE_MANUAL:
        with heap:
            vehicle.hardware.pins.generate(values[0], values[1], values[2])
    elif kind == m.LEVELS:
        vehicle.sensors.add_levels(reply)
    elif kind == m.COUNTERS:
        _add_counters(vehicle, reply)
        if values[0]:
            vehicle.scheduler.reset_counters()
    elif kind == m.RECORDER:
        vehicle.recorder.describe(reply)
        reply.add(1)  # BLOCK is answered
    elif kind == m.FETCH:
        return vehicle.recorder.fetch(values[0], values[1], reply)
    elif kind == m.BLOCK:
        return vehicle.recorder.send_block(values[0], reply)
    elif kind == m.SOURCE:
        reply.add(source.CRC)
    elif kind == m.ENTRIES:
        return _add_entry(vehicle, values[0], reply)
    else:
        return False
    return True


def _add_entry(vehicle: "Vehicle", order: int, reply: "Reply") -> bool:
    drive = vehicle.session.drive
    if order == m.ENTRIES_BEGIN and drive and vehicle.session.mode <= m.MODE_LIVE:
        with heap:
            from ..link.entries import Entries

            vehicle.modes.entries = Entries(drive)
    entries = vehicle.modes.entries
    if entries is None:
        return False
    if order == m.ENTRIES_END:
        entries.tracker.end_trip()
    entries.add_next(reply)
    return True


def _add_counters(vehicle: "Vehicle", reply: "Reply") -> None:
    reply.add_attributes(vehicle.scheduler, m.COUNTER_NAMES)
    reply.add(vehicle.health.sample_losses)
    if vehicle.modes.shown.paths:  # the core may stall only while the brake is on
        heap.measure()
        vehicle.scheduler.excuse_stall()
    reply.add(heap.used_bytes)
    reply.add(heap.free_bytes)
