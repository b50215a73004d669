"""The I60M (Ril 483.0101Z02): relays and timers, with two single speed checks and no curves."""

from ...compat import const
from ..brake import BrakeLatch
from ..inputs import KEY_BT, KEY_WT, MAGNET_500, MAGNET_1000, PIPE_READY_MBAR
from ..outputs import (
    CAUSE_SPEED_500,
    CAUSE_SPEED_1000,
    CAUSE_STANDING_ON_MAGNET,
    CAUSE_VIGILANCE,
    FLAG_1000,
    HORN_ON,
    LAMP_55,
    LAMP_1000,
)
from ..settings import Settings
from ..troubles import FAULTS, Troubles
from ..unit import ISOLATED, STANDING_OVER_MS, Unit
from ..vigilance import MISSED, Vigilance

WT_WINDOW_MS = const(4000)
_BRAKE_TIME_MS = const(7000)
CHECK_AFTER_MS = const(45_000)
CHECK_1000_CKMH = const(2500)
CHECK_500_CKMH = const(1000)
_TIMERS = const(16)


class I60m(Unit):
    FAULT_SWITCH_NEEDS_STAND = False

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, BrakeLatch(_BRAKE_TIME_MS, 0), Vigilance(WT_WINDOW_MS, 0), Troubles(FAULTS))
        self.data.enter(1, settings.brh)  # the category switch is fixed at U
        self._checks_in_ms = [0] * _TIMERS  # the first `_pending` run, soonest first
        self._pending = 0
        self._stood_on_magnet = False

    def forget_supervisions(self) -> None:
        super().forget_supervisions()
        self._pending = 0

    def _supervise(self, influences: int) -> bool:
        senses = self.senses
        latch = self.latch
        if self._check_falls_due() and self.supervising and senses.speed_ckmh > CHECK_1000_CKMH:
            latch.apply(CAUSE_SPEED_1000)
        if influences & MAGNET_500 and senses.speed_ckmh > CHECK_500_CKMH:
            latch.apply(CAUSE_SPEED_500)
        if influences & MAGNET_1000:
            # With every timer running, the last one starts again, so the latest magnet keeps its check.
            self._pending = min(self._pending + 1, _TIMERS)
            self._checks_in_ms[self._pending - 1] = CHECK_AFTER_MS
        if self.vigilance.step(senses, influences & MAGNET_1000) == MISSED:
            latch.apply(CAUSE_VIGILANCE)

        if self._standing_over_ms > STANDING_OVER_MS:
            latch.apply(CAUSE_STANDING_ON_MAGNET)
            self._stood_on_magnet = True
        elif not self.fault_operation:
            self._stood_on_magnet = False
        return self._stood_on_magnet

    def _check_falls_due(self) -> bool:
        timers = self._checks_in_ms
        kept = 0
        for index in range(self._pending):
            timers[kept] = timers[index] - self.senses.elapsed_ms
            if timers[kept] > 0:
                kept += 1
        due = kept < self._pending
        self._pending = kept
        return due

    def _indicate(self) -> None:
        shows = self.shows
        controls = self.senses.controls
        if controls & (KEY_WT | KEY_BT):
            shows.horn = HORN_ON
        if self._pending and self.supervising:
            shows.limit_ckmh = CHECK_1000_CKMH
            shows.flags |= FLAG_1000
        vented = self.cause and self.senses.pipe_measured  # by its own brake, which is no fault
        if self.fault_operation or controls & ISOLATED or (self._fed_mbar <= PIPE_READY_MBAR and not vented):
            shows.lamps_blink = LAMP_1000
        else:
            shows.lamps_on = (LAMP_1000 if self._pending else 0) | (0 if self.cause else LAMP_55)
