"""What a physical board's own counters say. Only what endangers supervision is a failure."""

from pzb.bench.figure import Figure, at_least, at_most, quantity
from pzb.language import _
from pzb.units.status import Counters
from pzb_firmware.board.scheduler import CYCLE_FRAMES, FRAME_US

_CYCLE_US = CYCLE_FRAMES * FRAME_US
_MOST_BUSY_PERCENT = 80  # beyond it, the loop can no longer catch up after a stall
LEAST_HEAP_KIB = 4  # what it takes to store the reason of a failure


def judge(counters: Counters) -> list[Figure]:
    """A missed deadline of 2 ms loses nothing, since samples and pulses wait. A whole cycle can lose a key."""
    counted_us = max(counters.cycles, 1) * _CYCLE_US
    return [
        Figure(_("Time on its own clock"), quantity(counted_us / 1e6, "s", 1)),
        at_most(_("Core busy"), 100 * counters.busy_us / counted_us, _MOST_BUSY_PERCENT, "%", 1),
        Figure(_("Longest frame"), quantity(counters.longest_frame_us / 1000, "ms", 1)),
        at_most(_("Latest start of a frame"), counters.worst_late_us / 1000, _CYCLE_US / 1000, "ms", 1),
        Figure(_("Missed deadlines"), str(counters.overruns)),
        at_most(_("Lost samples, since power-up"), counters.sample_losses, 0, ""),
        at_least(_("Free heap"), counters.heap_free_bytes / 1024, LEAST_HEAP_KIB, "KiB"),
    ]
