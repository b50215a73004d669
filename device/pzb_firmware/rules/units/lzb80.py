"""The LZB 80: an I60R whose supervisions rest while a centre guides the train."""

from ...compat import TYPE_CHECKING, const
from ..inputs import DIRECTION_R, FALLBACK_DISPLAY, KEY_BT, KEY_WT, LZB_FAULT_SWITCH, MAGNET_2000
from ..lzb import centre
from ..lzb.data import LzbData, LzbPanel
from ..lzb.faults import BEFEHL_40_BLINKS, BRAKE_ALL_DARK, RESTART_MS, Faults
from ..lzb.guidance import Guidance
from ..lzb.prompts import GUIDANCE_LOST, INJECTED, Prompts
from ..outputs import (
    ALL_LAMPS,
    CAUSE_FAULT,
    CAUSE_FAULT_SWITCH,
    CAUSE_LZB_FAILURE,
    CAUSE_MAGNET_2000,
    CAUSE_TOP_SPEED,
    HORN_INTERMITTENT,
    HORN_ON,
    LAMP_B,
    LAMP_PZB,
    LAMP_S,
    LAMP_SIFA,
    VALUE_DISTANCE,
    VALUE_VSOLL,
    VALUE_VZIEL,
)
from ..supervision import NO_LIMIT_CKMH
from .i60r import I60r

if TYPE_CHECKING:
    from ..settings import Settings

LAMPS = ALL_LAMPS & ~(LAMP_PZB | LAMP_SIFA)
_SAMPLE_VSOLL_CKMH = const(20_000)
_SAMPLE_VZIEL_KMH = const(188)
_SAMPLE_DISTANCE_M = const(8888)


class Lzb80(I60r):
    data: LzbData

    def __init__(self, settings: "Settings") -> None:
        super().__init__(settings)
        self.data = LzbData(settings)
        self._panel = LzbPanel(self)
        self._prompts = Prompts(self.latch)
        self._guidance = Guidance(settings, self.data, self._prompts)
        self._faults = Faults()

    def _work(self) -> None:
        senses = self.senses
        shows = self.shows
        shows.darken_values()
        faults = self._faults
        controls = senses.controls
        if senses.troubles < BRAKE_ALL_DARK and not (faults.injected or controls & FALLBACK_DISPLAY):
            super()._work()
            return
        senses.controls = faults.spoil_controls(senses)
        prompts = self._prompts
        if faults.acting & BEFEHL_40_BLINKS:
            prompts.need_order(INJECTED)
        else:
            prompts.order_needed &= ~INJECTED
        super()._work()
        if faults.acting & BEFEHL_40_BLINKS and not prompts.order_needed:  # BT has answered it
            faults.mend(BEFEHL_40_BLINKS)
        senses.controls = controls
        faults.spoil_display(shows, controls)

    def receive(self, what: int, speed_kmh: int, distance_mm: int) -> None:
        guidance = self._guidance
        if self.listener:
            self.listener(self, what, speed_kmh, distance_mm)
        if what != centre.ENTER:
            guidance.receive(what, speed_kmh * 100, distance_mm, self.senses.speed_ckmh)
        elif self._ready() and self.data.allow_guidance() and not guidance.in_gap():
            guidance.enter(speed_kmh * 100)
            self.forget_supervisions()
            self.test.running = False
            self._held_cause = self._tested_paths = 0

    def enter_train(self, zl_m: int, vmz_kmh: int) -> None:
        data = self.data
        data.zl_m = zl_m or data.zl_m
        data.vmz_kmh = vmz_kmh or data.vmz_kmh
        self._guidance.way.plan()

    def enter_data(self, bra: int, brh: int) -> None:
        """Data that allow no guidance end it in the orderly way of a transmission failure."""
        super().enter_data(bra, brh)
        self._guidance.way.plan()
        if not self.data.allow_guidance():
            self._guidance.receive(centre.FAIL, 0, 0, 0)

    def _ready(self) -> bool:
        cut_out = self._controls & LZB_FAULT_SWITCH or self._faults.acting & BRAKE_ALL_DARK
        return self.supervising and not cut_out

    def _restart(self, off_ms: int) -> None:
        super()._restart(off_ms)
        self._prompts.drop_ft()
        self._lose_guidance()
        if off_ms >= RESTART_MS:
            self.data.take_substitute()

    def _change_cab(self) -> None:
        self._lose_guidance()

    def _lose_guidance(self) -> None:
        """Every end but the centre's and the handover after a failure. What lay ahead is gone, so it takes an order."""
        if self._guidance.guided:
            self._prompts.need_order(GUIDANCE_LOST)
        self._guidance.leave()

    def _activate(self) -> None:
        if self._guidance.magnets:  # a PZB that rests takes over without a start programme
            super()._activate()

    def _unexcused(self, magnets: int) -> int:
        return super()._unexcused(magnets) & self._guidance.magnets

    def _test_requested(self) -> bool:
        return super()._test_requested() and not self._guidance.guided

    def _test_passed(self) -> None:
        self._faults.test_passed()

    def _check_top_speed(self, speed_ckmh: int) -> None:
        if not self._guidance.guided:
            super()._check_top_speed(speed_ckmh)

    def _supervise(self, influences: int) -> bool:
        guidance = self._guidance
        if guidance.guided:
            self._guide()
            if influences and self._unexcused(influences) & MAGNET_2000:  # it may have begun to act in this step
                self.latch.apply(CAUSE_MAGNET_2000)
        elif guidance.too_fast:
            guidance.slow_down(self.senses.speed_ckmh)
        if self.pressed & LZB_FAULT_SWITCH:
            self.data.take_substitute()
        self._prompts.step(self.senses, self.pressed)
        held = guidance.magnets != 0 and super()._supervise(influences & guidance.magnets)
        if self._held_cause != CAUSE_TOP_SPEED:
            self._held_cause = guidance.brake_cause()
        if self._faults.acting & BRAKE_ALL_DARK:
            self.latch.apply(CAUSE_FAULT)
            return True
        return held

    def _guide(self) -> None:
        """A switch may end the guidance, but never lets a moving train go unbraked."""
        senses = self.senses
        if senses.controls & DIRECTION_R or self._faulted():  # the unit no longer knows where the train is
            cause = CAUSE_LZB_FAILURE
        elif senses.controls & LZB_FAULT_SWITCH or self._fault_switch:
            self._prompts.drop_ft()
            cause = CAUSE_FAULT_SWITCH
        else:
            self._guidance.step(senses, self.pressed)
            return
        self._lose_guidance()
        if senses.speed_ckmh:
            self.latch.apply(cause)

    def _indicate(self) -> None:
        shows = self.shows
        if self._guidance.guided:
            self._show_panel()
            shows.lamps_on = LAMP_B | LAMP_S if self.cause else LAMP_B
            if self._controls & (KEY_WT | KEY_BT):
                shows.horn = HORN_ON
            limit_ckmh = NO_LIMIT_CKMH
            if self._guidance.magnets and self.supervising:
                limit_ckmh = self._show_supervisions()
                if self.supervision.shown_ckmh and not self.cause:
                    self._show_blue()
            self._guidance.show(shows, self.senses.speed_ckmh, limit_ckmh)
        else:
            super()._indicate()
            if self.test.running:
                self._show_test()
            elif self._ready():
                shows.lamps_on |= LAMP_B
        if self._guidance.too_fast:
            shows.horn = shows.horn or HORN_INTERMITTENT
        self._prompts.show(shows)

    def _show_test(self) -> None:
        """The I60R's test lasts three periods of a blinking lamp."""
        shows = self.shows
        shows.lamps_on = 0
        shows.lamps_blink = LAMPS
        shows.lit_values = VALUE_VSOLL | VALUE_VZIEL | VALUE_DISTANCE
        shows.vsoll_ckmh = _SAMPLE_VSOLL_CKMH
        shows.vziel_kmh = _SAMPLE_VZIEL_KMH
        shows.distance_m = _SAMPLE_DISTANCE_M
