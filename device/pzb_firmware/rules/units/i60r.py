"""The I60R with lamp block (Ril 483.0100Z10)."""

from ...compat import const
from ..function_test import FunctionTest
from ..inputs import DIRECTIONS, KEY_FT, KEY_PT, KEY_WT, MAGNET_1000, TROUBLE_U4
from ..outputs import (
    BOTH_PATHS,
    CAUSE_STANDING_ON_MAGNET,
    FLAG_FREED,
    HORN_ON,
    LAMP_55,
    LAMP_70,
    LAMP_85,
    LAMP_500,
    LAMP_1000,
    LAMP_B40,
    LAMP_S,
)
from ..pzb90 import Pzb90
from ..settings import Settings
from ..troubles import FAULTS
from ..unit import STANDING_OVER_MS
from . import glyphs
from .i60r_panel import I60rPanel

WT_WINDOW_MS = const(4000)
_KEEPS_DATA_MS = const(30_000)
_IRREGULARITY_BLINK_MS = const(10_000)
_TEST_KEYS = KEY_FT | KEY_WT
_TEST_KEYS_MS = const(1000)
_TEST_LAMP_MS = const(500)
_TEST_HORN_MS = const(1000)
_TEST_LAMPS = (LAMP_85, LAMP_70, LAMP_55, LAMP_B40, LAMP_500, LAMP_1000)
_TEST_PHASES = ((len(_TEST_LAMPS) * _TEST_LAMP_MS, BOTH_PATHS),)
_CODE_DISPLAYS = tuple(glyphs.pack(kind + digit) for kind in "US" for digit in "1234")


class I60r(Pzb90):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, WT_WINDOW_MS, FunctionTest(_TEST_PHASES))
        self._panel = I60rPanel(self)
        self._yellow_blink_ms = 0
        self._test_keys_ms = 0
        self._freed_before_ft = False
        self._ft_for_brake = False

    def press_panel(self, key: int) -> None:
        if self._powered and not self.senses.speed_ckmh:
            self._panel.press(key)

    def enter_data(self, bra: int, brh: int) -> None:
        if self.data.enter(bra, brh):
            self.troubles.raised &= ~TROUBLE_U4
            self.troubles.lingering &= ~TROUBLE_U4
        else:
            self.data.take_substitute()
            self.troubles.raise_anew(TROUBLE_U4)

    def _restart(self, off_ms: int) -> None:
        super()._restart(off_ms)
        self._panel.close()
        if off_ms > _KEEPS_DATA_MS:
            self.data.take_substitute()

    def _wants_active(self) -> bool:
        return not self.senses.controls & DIRECTIONS

    def _activate(self) -> None:
        super()._activate()
        if self.data.substitute:
            self.troubles.raise_anew(TROUBLE_U4)

    def _announce(self, troubles: int) -> None:
        super()._announce(troubles)
        if troubles & ~FAULTS:
            self._yellow_blink_ms = _IRREGULARITY_BLINK_MS
            self.troubles.lingering |= troubles & ~FAULTS  # the lamp means nothing without its code

    def _test_begins(self) -> None:
        self.troubles.lingering = 0  # the test counts as passed only if yellow is dark after it

    def _test_requested(self) -> bool:
        if self.pressed & KEY_FT:
            self._freed_before_ft = bool(self.supervision.flags & FLAG_FREED)
        if not self.senses.controls & KEY_FT:
            self._ft_for_brake = False
        elif self.latch.cause:
            self._ft_for_brake = True  # drivers release the brake with WT down as well, and want no test by that
        if self.senses.controls & _TEST_KEYS != _TEST_KEYS or self.senses.speed_ckmh or self._ft_for_brake:
            self._test_keys_ms = 0
        elif self._test_keys_ms < _TEST_KEYS_MS:
            self._test_keys_ms += self.senses.elapsed_ms
            if self._test_keys_ms >= _TEST_KEYS_MS:
                if not self._freed_before_ft:
                    self.supervision.revoke_freeing()  # FT went down first, but was meant for the test
                return True
        return bool(self.pressed & KEY_PT)

    def _supervise(self, influences: int) -> bool:
        if self._yellow_blink_ms > 0:
            self._yellow_blink_ms -= self.senses.elapsed_ms
            if self._yellow_blink_ms <= 0:
                self.troubles.lingering = 0
        too_fast = super()._supervise(influences)
        if self._standing_over_ms > STANDING_OVER_MS and self.senses.over & MAGNET_1000:
            self.latch.apply(CAUSE_STANDING_ON_MAGNET)
            return True
        return too_fast

    def _show_panel(self) -> None:
        if self.shows.code:
            self.shows.display = _CODE_DISPLAYS[self.shows.code - 1]
        if self._panel.screen:
            self._panel.step()

    def _show_blue(self) -> None:
        if self.supervision.shown_restrictive:
            self.shows.lamps_blink = LAMP_70 | LAMP_85
            self.shows.lamps_opposed = LAMP_70
        else:
            self._show_category()

    def _indicate(self) -> None:
        super()._indicate()
        shows = self.shows
        if shows.code or self._panel.screen:
            self._show_panel()
        if not self.active:
            return
        if self.test.running:
            shows.lamps_on = _TEST_LAMPS[self.test.time_ms // _TEST_LAMP_MS]
            if self.test.time_ms < _TEST_HORN_MS:
                shows.horn = HORN_ON
        elif self.cause:
            shows.lamps_on = shows.lamps_on & LAMP_B40 | LAMP_S
            shows.lamps_blink = LAMP_500 | LAMP_1000
        elif self.fault_operation:
            shows.lamps_blink = LAMP_1000
        else:
            self._show_blue()
            if self.troubles.lingering:
                shows.lamps_on &= ~LAMP_1000
                shows.lamps_blink |= LAMP_1000
