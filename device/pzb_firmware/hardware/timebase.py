"""Time, sleep and the watchdog."""

import time

from machine import WDT, Timer, mem32

from .. import bundle
from ..compat import TYPE_CHECKING, const
from ..heap import startup_only
from .assembly import sleep_until

if TYPE_CHECKING:
    from collections.abc import Callable

_WATCHDOG_MS = const(500)  # just above the flash chip's longest sector erase of 400 ms
_WATCHDOG_CTRL_CLEAR = const(0x4005B000)  # the register's atomic clear alias
_WATCHDOG_ENABLE = const(1 << 30)
_WATCHDOG_SCRATCH0 = const(0x4005800C)  # outlasts a watchdog reset, but not power-up; the boot ROM uses 4 to 7
_RUNNING_MARK = const(0x505A42)


class Timebase:
    @startup_only
    def __init__(self) -> None:
        self.now_us: Callable[[], int] = time.ticks_us  # type: ignore[assignment]
        self.sleep_until: Callable[[int], int] = sleep_until
        # machine.reset_cause() will not do: it names the watchdog for machine.reset() too.
        self.watchdog_fired = mem32[_WATCHDOG_SCRATCH0] == _RUNNING_MARK
        self._timer = Timer(-1)

    def start(self, frame_us: int) -> int:
        """Start the watchdog, and an interrupt just after each frame is due. Returns the time."""
        now_us = self.now_us()
        # The interrupt only has to wake the core, so its callback is the cheapest built-in at hand.
        self._timer.init(mode=Timer.PERIODIC, period=frame_us // 1000, callback=id)  # type: ignore[arg-type]
        self.feed_watchdog = WDT(timeout=_WATCHDOG_MS).feed
        # A host may ask for another unit, whose modules together can outlast the watchdog. The brake is on meanwhile.
        bundle.on_load = self.feed_watchdog
        mem32[_WATCHDOG_SCRATCH0] = _RUNNING_MARK
        return now_us

    def stop(self) -> None:
        """No MicroPython call stops the watchdog, and it would reset the board in the middle of an update."""
        mem32[_WATCHDOG_CTRL_CLEAR] = _WATCHDOG_ENABLE
        mem32[_WATCHDOG_SCRATCH0] = 0
        self._timer.deinit()
