"""The EBI Cab 500 (Ril 483.0114)."""

from ... import VERSION
from ...compat import const
from ..clock import DAY_MS
from ..function_test import FunctionTest
from ..inputs import (
    BYPASS_ON,
    CAB_LOCKED,
    COCK_CLOSED,
    DIRECTION_0,
    DIRECTION_R,
    FALLBACK_DISPLAY,
    FAULT_SWITCH,
    KEY_FT,
    KEY_PT,
    KEY_WT,
    MAGNET_1000,
    MAGNET_2000,
    PIPE_READY_MBAR,
    TROUBLE_DISPLAY,
)
from ..outputs import (
    CAUSE_MAGNET_2000,
    CAUSE_SPEED_500,
    CAUSE_SPEED_1000,
    CAUSE_SPEED_BEFEHL,
    CAUSE_TOP_SPEED,
    CAUSE_UNAUTHORISED_RELEASE,
    CAUSE_VIGILANCE,
    FLAG_OVERSPEED,
    LAMP_G,
    LAMP_PZB,
    LAMP_S,
    PZB_LAMPS,
    SCREEN_TEST,
    TEXT_BYPASS,
    TEXT_COCK_CLOSED,
    TEXT_ENTER_DATA,
    TEXT_FAULT_OPERATION,
    TEXT_FAULT_SWITCH,
    TEXT_FORCED_BRAKE,
    TEXT_FUNCTION_TEST,
    TEXT_MAGNET_2000,
    TEXT_MEMORY_LOCKED,
    TEXT_OVERSPEED,
    TEXT_SUBSTITUTE_DATA,
    TEXT_SUPERVISION,
    TEXT_TEST_DUE,
    TEXT_UNAUTHORISED_RELEASE,
    TEXT_VIGILANCE,
    TEXT_WT_STUCK,
)
from ..pzb90 import ASK_FOR_DATA_CKMH, BEFEHL_CKMH, Pzb90
from ..settings import Settings
from ..unit import ISOLATED
from . import glyphs
from .ebicab500_panel import SYSTEM_NAME, EbiCabPanel

WT_WINDOW_MS = const(2500)
_SUBSTITUTE_TEXT_CKMH = const(2000)
_REVERSE_FOR_SUBSTITUTE_MS = const(10_000)
_CREW_CHANGE_MS = const(4000)
_CREW_TONE_MS = const(1000)
_TEST_LAMPS_MS = const(3000)
_TEST_PICTURE_MS = const(2000)
_TEST_PHASES = ((4000, 0), (7000, 1), (8000, 0), (11_000, 2), (12_000, 0))
_NO_CAB = CAB_LOCKED | DIRECTION_0 | DIRECTION_R
_CAUSE_TEXTS = {
    CAUSE_VIGILANCE: TEXT_VIGILANCE,
    CAUSE_MAGNET_2000: TEXT_MAGNET_2000,
    CAUSE_UNAUTHORISED_RELEASE: TEXT_UNAUTHORISED_RELEASE,
    CAUSE_SPEED_1000: TEXT_OVERSPEED,
    CAUSE_SPEED_500: TEXT_OVERSPEED,
    CAUSE_SPEED_BEFEHL: TEXT_OVERSPEED,
    CAUSE_TOP_SPEED: TEXT_OVERSPEED,
}


class EbiCab500(Pzb90):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, WT_WINDOW_MS, FunctionTest(_TEST_PHASES))
        self._panel = EbiCabPanel(self)
        self._test_pictures = (
            SYSTEM_NAME,
            glyphs.number(VERSION[0] * 10_000 + VERSION[1] * 100 + VERSION[2]),
            glyphs.pack("br____") | glyphs.number(settings.vehicle_class, 0b111),
        )
        self._started_over_magnet = False
        self._activated_over = 0
        self._untested_ms = 0
        self._reverse_ms = 0
        self._crew_key_ms = 0

    def press_panel(self, key: int) -> None:
        if self._takes_entries():
            self._panel.press(key)

    def _takes_entries(self) -> bool:
        return self.active and not (self.senses.speed_ckmh or self.test.running or self._display_failed())

    def _display_failed(self) -> bool:
        """And the driver has not changed to the second one."""
        return self.senses.troubles & TROUBLE_DISPLAY != 0 and not self.senses.controls & FALLBACK_DISPLAY

    def _change_cab(self) -> None:
        self._panel.close()
        self.data.take_substitute()

    def _restart(self, off_ms: int) -> None:
        super()._restart(off_ms)
        self._panel.close()
        self._started_over_magnet = self.senses.over != 0
        if off_ms >= 0:
            self.data.take_substitute()

    def _wants_active(self) -> bool:
        controls = self.senses.controls
        if controls & _NO_CAB:
            return False
        return self.active or (self._fed_mbar > PIPE_READY_MBAR and not controls & BYPASS_ON)

    def _activate(self) -> None:
        super()._activate()
        self._activated_over = 0 if self.senses.speed_ckmh else self.senses.over

    def _faulted(self) -> bool:
        if self.let_go & FAULT_SWITCH and not self.senses.over:
            self._started_over_magnet = False
        return self._started_over_magnet or super()._faulted()

    def _test_requested(self) -> bool:
        return bool(self.pressed & KEY_PT)

    def _test_passed(self) -> None:
        self._untested_ms = 0

    def _supervise(self, influences: int) -> bool:
        senses = self.senses
        if self._untested_ms < DAY_MS:
            self._untested_ms += senses.elapsed_ms
        if influences & self._activated_over & MAGNET_1000:
            influences &= ~MAGNET_1000  # no signal was passed, so there is nothing to acknowledge
            self.supervision.magnet_1000()
            if not (self.vigilance.waiting or self._wt_missed):
                self.supervision.show_1000()
        self._activated_over = 0
        self._watch_cab()
        too_fast = super()._supervise(influences)
        if senses.speed_ckmh or not self._unexcused(senses.over) & MAGNET_2000:
            return too_fast
        if self._fault_switch and self.latch.cause == CAUSE_MAGNET_2000:
            self.latch.release()
        return not self.fault_operation

    def _watch_cab(self) -> None:
        """The gestures that bring the substitute data, and the one for a change of crew."""
        senses = self.senses
        if self.let_go & CAB_LOCKED:
            self.data.take_substitute()
        if senses.controls & DIRECTION_R and self._display_failed():
            self._reverse_ms = min(self._reverse_ms + senses.elapsed_ms, DAY_MS)
        elif not senses.controls & DIRECTION_0:
            if self._reverse_ms > _REVERSE_FOR_SUBSTITUTE_MS:
                self.data.take_substitute()
            self._reverse_ms = 0

        if self.latch.cause and senses.controls & KEY_FT:
            self._crew_key_ms = 0  # WT that is down with FT belongs to the release
        elif senses.controls & KEY_WT and self.active and not senses.speed_ckmh:
            self._crew_key_ms = min(self._crew_key_ms + senses.elapsed_ms, _CREW_CHANGE_MS)
            return
        if self._crew_key_ms == _CREW_CHANGE_MS:
            self.data.change_crew()
            self._tone_ms = _CREW_TONE_MS
        self._crew_key_ms = 0

    def _indicate(self) -> None:
        if not self._takes_entries():
            self._panel.close()
        self._panel.step()
        super()._indicate()
        shows = self.shows
        controls = self.senses.controls
        if not controls & CAB_LOCKED:
            # These two may be why the unit does not become active.
            shows.texts |= (TEXT_COCK_CLOSED if controls & COCK_CLOSED else 0) | (
                TEXT_BYPASS if controls & BYPASS_ON else 0
            )
        if self.active:
            self._show_lamps()
            self._show_texts()
        if self._display_failed():
            shows.lamps_on = shows.lamps_blink = shows.texts = shows.text_kmh = 0

    def _show_lamps(self) -> None:
        shows = self.shows
        if not self.fault_operation:
            shows.lamps_on |= LAMP_PZB
        if self.cause:
            shows.lamps_on |= LAMP_S
        elif not self.fault_operation:
            self._show_category()
        if self.senses.speed_ckmh > self._top_ckmh:
            shows.lamps_blink |= LAMP_G
        if self.test.running:
            shows.screen = SCREEN_TEST
            shows.display = self._test_pictures[self.test.time_ms // _TEST_PICTURE_MS % 3]
            if self.test.time_ms < _TEST_LAMPS_MS:
                shows.lamps_on = 0
                shows.lamps_blink = PZB_LAMPS

    def _show_texts(self) -> None:
        shows = self.shows
        senses = self.senses
        texts = _CAUSE_TEXTS.get(self.cause, 0)
        if self.cause and not senses.controls & ISOLATED and self.brake_acts():
            texts |= TEXT_FORCED_BRAKE
        if shows.flags & FLAG_OVERSPEED:
            texts |= TEXT_OVERSPEED
        shown_ckmh = self.supervision.shown_ckmh
        if self._befehl and not 0 < shown_ckmh < BEFEHL_CKMH:
            shown_ckmh = BEFEHL_CKMH
        if shown_ckmh and self.supervising:
            texts |= TEXT_SUPERVISION
            shows.text_kmh = shown_ckmh // 100
        if self.fault_operation:
            texts |= TEXT_FAULT_SWITCH if self._fault_switch else TEXT_FAULT_OPERATION
        elif self.data.substitute and senses.speed_ckmh <= _SUBSTITUTE_TEXT_CKMH:
            texts |= TEXT_SUBSTITUTE_DATA
            if senses.speed_ckmh <= ASK_FOR_DATA_CKMH:
                texts |= TEXT_ENTER_DATA
        if self.test.running:
            texts |= TEXT_FUNCTION_TEST
        elif self._untested_ms >= DAY_MS:
            texts |= TEXT_TEST_DUE
        if self.data.memory_locked:
            texts |= TEXT_MEMORY_LOCKED
        if self.vigilance.stuck:
            texts |= TEXT_WT_STUCK
        shows.texts |= texts
