"""The operating programme PZB 90, which the I60R and the EBI Cab 500 share."""

from ..compat import const
from .brake import BrakeLatch
from .function_test import FunctionTest
from .inputs import KEY_BT, KEY_FT, KEY_WT, KEYS, MAGNET_500, MAGNET_1000, MAGNET_2000, PIPE_TEST_MBAR, TROUBLE_S2
from .outputs import (
    CAUSE_FUNCTION_TEST,
    CAUSE_MAGNET_2000,
    CAUSE_NONE,
    CAUSE_SPEED_500,
    CAUSE_SPEED_1000,
    CAUSE_SPEED_BEFEHL,
    CAUSE_TOP_SPEED,
    CAUSE_UNAUTHORISED_RELEASE,
    CAUSE_VIGILANCE,
    FLAG_500,
    FLAG_BEFEHL,
    FLAG_OVERSPEED,
    FLAG_TESTING,
    HORN_INTERMITTENT,
    HORN_ON,
    LAMP_500,
    LAMP_1000,
    LAMP_B40,
)
from .settings import Settings
from .supervision import Supervision
from .troubles import Troubles
from .unit import ISOLATED, Unit
from .vigilance import MISSED, Vigilance

BEFEHL_CKMH = const(4000)
ASK_FOR_DATA_CKMH = const(500)
_BEFEHL_BRAKE_CKMH = const(4500)
RELEASE_CKMH = const(3000)
_FAULT_TOP_CKMH = const(10_500)
_VEHICLE_MARGIN_KMH = const(5)
_TOP_MARGIN_CKMH = const(400)
_WT_STUCK_MM = const(225_000)
_BRAKE_AGAIN_MS = const(1000)
_TROUBLE_TONE_MS = const(1000)
_END_TONE_MS = const(500)
_ALL_CODES = const(0xFF)


class Pzb90(Unit):
    def __init__(self, settings: Settings, wt_window_ms: int, test: FunctionTest) -> None:
        latch = BrakeLatch(settings.brake_time_ms, RELEASE_CKMH)
        super().__init__(settings, latch, Vigilance(wt_window_ms, _WT_STUCK_MM), Troubles(_ALL_CODES))
        self.supervision = Supervision()
        self.test = test
        self._befehl = False
        self._top_ckmh = 0
        self._tone_ms = 0
        self._ft_sounds = False
        self._wt_missed = False

    def enter_data(self, bra: int, brh: int) -> None:
        self.data.enter(bra, brh)

    def forget_supervisions(self) -> None:
        super().forget_supervisions()
        self.supervision.forget()
        self._befehl = self._wt_missed = False

    def _restart(self, off_ms: int) -> None:
        self._tone_ms = 0
        self.test.running = False

    def _activate(self) -> None:
        self.supervision.start_programme()

    def _announce(self, troubles: int) -> None:
        self._tone_ms = _TROUBLE_TONE_MS

    def _test_requested(self) -> bool:
        raise NotImplementedError

    def _test_begins(self) -> None:
        """The function test has been started."""

    def _test_passed(self) -> None:
        """The function test has run to its end."""

    def _supervise(self, influences: int) -> bool:
        senses = self.senses
        speed_ckmh = senses.speed_ckmh
        controls = senses.controls
        supervision = self.supervision
        if self._tone_ms > 0:
            self._tone_ms -= senses.elapsed_ms
        supervision.advance(senses.elapsed_ms, senses.moved_mm, speed_ckmh)
        if not controls & KEY_BT:
            self._befehl = False
        if self.pressed & KEY_FT:
            self._ft_sounds = not (self.latch.cause or self._held_cause == CAUSE_TOP_SPEED)
            if self._ft_sounds and self.supervising and not controls & KEY_WT:
                supervision.free()
        if influences:
            self._take(influences)
        if self._standing_over_ms >= _BRAKE_AGAIN_MS and self._unexcused(senses.over) & MAGNET_2000:
            self.latch.apply(CAUSE_MAGNET_2000)
        answer = self.vigilance.step(senses, influences & MAGNET_1000)
        if answer == MISSED:
            self.latch.apply(CAUSE_VIGILANCE)
            self._wt_missed = True
        elif answer or (self._wt_missed and not self.latch.cause):
            supervision.show_1000()  # no sooner, as steady yellow tells the driver that WT came in time
            self._wt_missed = False
        if (controls | self.let_go) & KEYS or self.test.running:
            self._run_test()
        self._tested_paths = self.test.paths if self.test.running else 0

        was_restrictive_500 = supervision.restrictive_500
        supervision.evaluate(self.data.category, self.data.substitute, speed_ckmh)
        if was_restrictive_500 and not supervision.restrictive_500 and self.supervising:
            self._tone_ms = _END_TONE_MS
        too_fast = self.supervising and self._check_limits(speed_ckmh)
        self._check_top_speed(speed_ckmh)
        return too_fast

    def _take(self, influences: int) -> None:
        if influences & MAGNET_2000 and self.senses.controls & KEY_BT:
            self._befehl = True
        if influences & MAGNET_500 and not self.supervision.magnet_500():
            self.latch.apply(CAUSE_UNAUTHORISED_RELEASE)
        if influences & MAGNET_1000:
            self.supervision.magnet_1000()

    def _check_limits(self, speed_ckmh: int) -> bool:
        """Of several limits that are exceeded at once, the lowest gives the cause."""
        limit_ckmh = self.supervision.limit_500_ckmh
        cause = CAUSE_SPEED_500
        if self.supervision.limit_1000_ckmh < limit_ckmh:
            limit_ckmh = self.supervision.limit_1000_ckmh
            cause = CAUSE_SPEED_1000
        if self._befehl and limit_ckmh > _BEFEHL_BRAKE_CKMH:
            limit_ckmh = _BEFEHL_BRAKE_CKMH
            cause = CAUSE_SPEED_BEFEHL
        if speed_ckmh <= limit_ckmh:
            return False
        self.latch.apply(cause)
        return True

    def _check_top_speed(self, speed_ckmh: int) -> None:
        top_ckmh = _FAULT_TOP_CKMH if self.fault_operation else self.data.category.top_ckmh
        if self.settings.vehicle_kmh:
            top_ckmh = min(top_ckmh, (self.settings.vehicle_kmh + _VEHICLE_MARGIN_KMH) * 100)
        self._top_ckmh = top_ckmh
        if speed_ckmh < top_ckmh:
            self._held_cause = CAUSE_NONE
        elif self.active and speed_ckmh > top_ckmh + _TOP_MARGIN_CKMH:
            self._held_cause = CAUSE_TOP_SPEED

    def _run_test(self) -> None:
        senses = self.senses
        test = self.test
        requested = self._test_requested()
        if not self.supervising:
            test.running = False
        elif test.running:
            if senses.speed_ckmh or self.latch.cause:
                test.running = False
                self.latch.apply(CAUSE_FUNCTION_TEST)
                return
            test.advance(senses.elapsed_ms, self.brake_acts())
            if test.failed:
                self.troubles.raised |= TROUBLE_S2
                self._watch_faults()  # at once, so that the brake does not let go in between
            elif not test.running:
                self._test_passed()
        elif requested and self._ready_for_test():
            test.start(self.brake_acts())
            self._test_begins()

    def _ready_for_test(self) -> bool:
        senses = self.senses
        hindered = self.latch.cause or senses.speed_ckmh or senses.over or senses.controls & ISOLATED
        return not hindered and self._fed_mbar >= PIPE_TEST_MBAR

    def _indicate(self) -> None:
        """All but the blue lamps and the look of a forced brake, in which the two units differ."""
        shows = self.shows
        if self._held_cause == CAUSE_TOP_SPEED:
            shows.horn = HORN_ON
        if not self.active:
            return
        senses = self.senses
        shows.limit_ckmh = self._top_ckmh
        if self.supervising:
            shows.limit_ckmh = min(self._top_ckmh, self._show_supervisions())
        if senses.speed_ckmh > self._top_ckmh or (shows.flags & FLAG_BEFEHL and senses.speed_ckmh > BEFEHL_CKMH):
            shows.flags |= FLAG_OVERSPEED
            shows.horn = shows.horn or HORN_INTERMITTENT
        if senses.controls & (KEY_WT | KEY_BT) or self._tone_ms > 0 or (senses.controls & KEY_FT and self._ft_sounds):
            shows.horn = HORN_ON
        if self.test.running:
            shows.flags |= FLAG_TESTING

    def _show_supervisions(self) -> int:
        """Returns the lowest of their limits."""
        shows = self.shows
        supervision = self.supervision
        limit_ckmh = min(supervision.limit_1000_ckmh, supervision.limit_500_ckmh)
        shows.flags |= supervision.flags
        if supervision.flags & FLAG_500:
            shows.lamps_on |= LAMP_500
        if supervision.yellow:
            shows.lamps_on |= LAMP_1000
        if not self._befehl:
            return limit_ckmh
        shows.flags |= FLAG_BEFEHL
        shows.lamps_on |= LAMP_B40
        return min(limit_ckmh, BEFEHL_CKMH)

    def _show_category(self) -> None:
        """The category's lamp blinks under a 1000 Hz or restrictive supervision, and to ask for data."""
        supervision = self.supervision
        if supervision.flags & FLAG_500:
            blinks = supervision.shown_restrictive
        else:
            asking = self.data.substitute and self.senses.speed_ckmh <= ASK_FOR_DATA_CKMH
            blinks = asking or supervision.shown_ckmh > 0
        if blinks:
            self.shows.lamps_blink |= self.data.category.lamp
        else:
            self.shows.lamps_on |= self.data.category.lamp
