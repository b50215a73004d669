"""What all units share: main switch, fault switch, troubles, and the forced brake's release."""

from ..compat import TYPE_CHECKING, const
from .brake import BrakeLatch
from .clock import Clock
from .inputs import (
    BRAKE_ACTING,
    BYPASS_ON,
    CAB_2,
    COCK_CLOSED,
    DIRECTION_R,
    FAULT_SWITCH,
    KEY_BT,
    KEY_FT,
    LAMP_BREAKER_TRIPPED,
    LAMPS_DARK,
    LAMPS_DIM,
    MAGNET_2000,
    PIPE_FULL_MBAR,
    PIPE_LOW,
    TROUBLE_BATTERY,
    TROUBLE_FEEDBACK,
    TROUBLE_U3,
    UNPOWERED,
    Senses,
)
from .outputs import (
    BOTH_PATHS,
    CAUSE_FAULT,
    CAUSE_FAULT_SWITCH,
    CAUSE_FUNCTION_TEST,
    CAUSE_MAGNET_2000,
    CAUSE_NONE,
    CAUSE_SIFA,
    CAUSE_SWITCHED_OFF,
    CAUSE_TOP_SPEED,
    FLAG_ACTIVE,
    FLAG_AWAITING_WT,
    FLAG_BATTERY_FLAT,
    FLAG_DIMMED,
    FLAG_FAULT_OPERATION,
    FLAG_FT_RELEASES,
    FLAG_LEFT_MAGNET,
    FLAG_MEMORY_LOCKED,
    FLAG_RECORDER_BROKEN,
    FLAG_SUBSTITUTE_DATA,
    HORN_OFF,
    HORN_ON,
    Indications,
)
from .settings import Settings
from .train_data import TrainData
from .troubles import FAULTS, Troubles
from .vigilance import Vigilance

if TYPE_CHECKING:
    from collections.abc import Callable

    from .sifa import Sifa

ISOLATED = COCK_CLOSED | BYPASS_ON
STANDING_OVER_MS = const(4000)
_VENT_BAR_A_SECOND = const(2)  # which is also mbar a ms
_REFILL_BAR_A_SECOND = const(1)
_LONG_MS = const(3_600_000)  # where spans stop counting, so that they cannot overflow


class Unit:
    """Fill `senses`, call `step`, read `shows`. A unit supplies the methods that are empty here."""

    FAULT_SWITCH_NEEDS_STAND = True  # if not, it acts at once, and only cutting out on the move brakes

    def __init__(self, settings: Settings, latch: BrakeLatch, vigilance: Vigilance, troubles: Troubles) -> None:
        self.settings = settings
        self.senses = Senses()
        self.shows = Indications()
        self.data = TrainData(settings)
        self.clock = Clock()
        self.latch = latch
        self.vigilance = vigilance
        self.troubles = troubles
        self.listener: Callable[[Unit, int, int, int], None] | None = None  # hears what `receive` is told
        self.sifa: Sifa | None = None
        self.thumbwheels = 0
        self.active = False
        self.fault_operation = False
        self.supervising = False  # active, and not in fault operation; otherwise supervisions run on but do not act
        self.pressed = 0  # controls that closed in this step
        self.let_go = 0
        self._controls = 0
        self._powered = False
        self._off_ms = -1  # -1: never switched off
        self._fault_switch = False
        self.cause = CAUSE_NONE  # of the unit's own brake, which its lamps show; the Sifa's is not among them
        self._held_cause = CAUSE_NONE  # of a brake that FT has no say in, and that its own rule lets go
        self._tested_paths = 0
        self._sifa_first = False
        self.braking = False  # since the last step, so the feedback contact must answer
        self._answered = False
        self._standing_over_ms = 0
        self._cab_2 = 0
        self._fed_mbar = PIPE_FULL_MBAR  # what the rules go by
        self._vented_mbar = 0

    def step(self) -> None:
        sifa = self.sifa
        if sifa:
            sifa.step(self.senses)
        self._work()
        if sifa:
            sifa.show(self.shows)

    def _work(self) -> None:
        senses = self.senses
        controls = senses.controls
        self.pressed = controls & ~self._controls
        self.let_go = self._controls & ~controls
        self._controls = controls
        self.clock.advance(senses.elapsed_ms)
        shows = self.shows
        shows.limit_ckmh = shows.lamps_on = shows.lamps_blink = shows.lamps_opposed = shows.texts = 0
        shows.text_kmh = shows.screen = shows.display = shows.entry = shows.dots = shows.cursor = shows.code = 0
        shows.horn = HORN_OFF
        shows.flags = FLAG_MEMORY_LOCKED if self.data.memory_locked else 0
        self._answered = self.braking and self.brake_acts()
        self._fed_mbar = fed_mbar = 0 if controls & PIPE_LOW else senses.pipe_mbar
        if self._vented_mbar != (fed_mbar if self._answered else 0):
            self._vent(senses)
        shows.pipe_mbar = fed_mbar - self._vented_mbar
        if controls & UNPOWERED:
            self._stay_off()
        else:
            self._run(senses)
        self._decide_brake()
        if self._powered:
            self._indicate()
        if controls >= CAB_2 or controls & DIRECTION_R or self._cab_2:  # seldom, so most steps are spared the call
            self._show_cab(controls)

    def _vent(self, senses: Senses) -> None:
        """Without a sensor, the gauge shows the fed pressure less what the brake has let out."""
        fed_mbar = self._fed_mbar
        if self._answered and not senses.pipe_measured:
            self._vented_mbar = min(self._vented_mbar + senses.elapsed_ms * _VENT_BAR_A_SECOND, fed_mbar)
        else:
            self._vented_mbar = max(min(self._vented_mbar, fed_mbar) - senses.elapsed_ms * _REFILL_BAR_A_SECOND, 0)

    def _show_cab(self, controls: int) -> None:
        shows = self.shows
        if self.active_magnet():
            shows.flags |= FLAG_LEFT_MAGNET
        if controls & LAMPS_DIM:
            shows.flags |= FLAG_DIMMED
        if controls & (LAMPS_DARK | LAMP_BREAKER_TRIPPED):
            shows.lamps_on = shows.lamps_blink = shows.lamps_opposed = shows.texts = shows.text_kmh = 0
            shows.darken_values()

    def _decide_brake(self) -> None:
        """The only place that sets the brake paths and their cause. The rules just set the latches that it reads."""
        held = self._held_cause
        paths = BOTH_PATHS
        if not self._powered:
            cause = CAUSE_SWITCHED_OFF
        elif held == self.cause == CAUSE_TOP_SPEED:  # it came first
            cause = held
        else:
            cause = self.latch.cause or held
        if not cause:
            paths = self._tested_paths
            cause = CAUSE_FUNCTION_TEST if paths else CAUSE_NONE
        self.cause = cause
        if self._controls & ISOLATED:
            paths = 0
        if self.sifa and self.sifa.braking:  # it has a valve of its own
            paths = BOTH_PATHS
            cause = CAUSE_SIFA if self._sifa_first or not cause else cause
        else:
            self._sifa_first = not cause
        self.shows.paths = paths
        self.shows.cause = cause
        self.braking = paths != 0

    def active_magnet(self) -> int:
        """The one on the right in the direction of travel: 0 lies on the right of cab 1, and 1 on its left.

        It goes by `senses`, so it holds for the step that they have been filled for.
        """
        senses = self.senses
        cab_2 = self._cab_2 if senses.speed_ckmh else senses.controls & CAB_2
        return 1 if (cab_2 != 0) != (senses.controls & DIRECTION_R != 0) else 0

    def brakes_at_once(self, influences: int) -> bool:
        """Whether a step with these influences is sure to brake, so that the relay need not wait for it."""
        return self.supervising and not self._controls & ISOLATED and self._unexcused(influences) & MAGNET_2000 != 0

    def brake_acts(self) -> bool:
        """What the feedback contact says. Without one, the brake is taken to obey."""
        if self.senses.troubles & TROUBLE_FEEDBACK:
            return False
        return bool(self.senses.controls & BRAKE_ACTING) if self.settings.brake_feedback else self.braking

    def press_panel(self, key: int) -> None:
        """A key of the data entry unit."""

    def enter_data(self, bra: int, brh: int) -> None:
        """Train data, as if entered and confirmed."""

    def enter_train(self, zl_m: int, vmz_kmh: int) -> None:
        """The LZB's further train data. A 0 keeps the value."""

    def receive(self, what: int, speed_kmh: int, distance_mm: int) -> None:
        """A message of an LZB centre. Its distance counts from where the last step left the train."""

    def forget_supervisions(self) -> None:
        """For the main switch and the fault switch. No other control and no fault may shed a supervision."""
        self.vigilance.reset()

    def _restart(self, off_ms: int) -> None:
        """The main switch was turned on after `off_ms`, which is -1 at power-up."""

    def _change_cab(self) -> None:
        """The other cab leads now. The unit then becomes active anew."""

    def _wants_active(self) -> bool:
        return True

    def _activate(self) -> None:
        """The unit has become active, its fault switch has been put back, or the cab has changed."""

    def _faulted(self) -> bool:
        return bool(self.troubles.present & FAULTS)

    def _announce(self, troubles: int) -> None:
        """These troubles began."""

    def _supervise(self, influences: int) -> bool:
        """Apply the latch as the rules demand. Returns whether something forbids its release."""
        raise NotImplementedError

    def _indicate(self) -> None:
        """Add lamps, limit and texts to `shows`."""
        raise NotImplementedError

    def _stay_off(self) -> None:
        if self._powered or self._off_ms < 0:
            self._powered = self.active = self.supervising = False
            self._off_ms = 0
        self._off_ms = min(self._off_ms + self.senses.elapsed_ms, _LONG_MS)

    def _switch_on(self) -> None:
        self._powered = True
        self._fault_switch = bool(self._controls & FAULT_SWITCH)
        self._cab_2 = self._controls & CAB_2
        self.latch.reset()
        self.troubles.reset()
        self.forget_supervisions()
        if self._off_ms >= 0:
            self.latch.apply(CAUSE_SWITCHED_OFF)
        self._restart(self._off_ms)

    def _run(self, senses: Senses) -> None:
        if not self._powered:
            self._switch_on()
        speed_ckmh = senses.speed_ckmh
        latch = self.latch
        latch.advance(senses.elapsed_ms, speed_ckmh)
        if not speed_ckmh and latch.cause == CAUSE_SWITCHED_OFF:
            latch.release()

        influences = senses.influences
        if senses.controls & CAB_2 != self._cab_2 and not speed_ckmh:  # on the move, it would blind the unit
            self._cab_2 ^= CAB_2
            self.active = False
            self._change_cab()
        was_active = self.active
        self.active = active = self._wants_active()
        cut_in = (self._fault_switch or (self._controls | self.let_go) & FAULT_SWITCH) and self._watch_fault_switch()
        if active and (cut_in or not was_active):
            influences |= senses.over
            self._standing_over_ms = 0
            self._activate()
        if self._fault_switch:
            self.forget_supervisions()
        self._watch_faults()

        flags = FLAG_ACTIVE if active else 0
        if self.fault_operation:
            flags |= FLAG_FAULT_OPERATION
        if not self.supervising:
            influences = self._standing_over_ms = 0
        elif speed_ckmh or not self._unexcused(senses.over):
            self._standing_over_ms = 0
        elif self._standing_over_ms < _LONG_MS:
            self._standing_over_ms += senses.elapsed_ms
        if influences and self._unexcused(influences) & MAGNET_2000:
            latch.apply(CAUSE_MAGNET_2000)
        held = self._supervise(influences)

        cause = latch.cause
        if cause and cause != CAUSE_SWITCHED_OFF and not held and latch.releasable(speed_ckmh):
            if senses.controls & KEY_FT:
                latch.release()
                self._standing_over_ms = 0
            else:
                flags |= FLAG_FT_RELEASES
        if senses.troubles:
            flags |= FLAG_RECORDER_BROKEN if senses.troubles & TROUBLE_U3 else 0
            flags |= FLAG_BATTERY_FLAT if senses.troubles & TROUBLE_BATTERY else 0
        if self.vigilance.waiting:
            flags |= FLAG_AWAITING_WT
        if self.data.substitute:
            flags |= FLAG_SUBSTITUTE_DATA
        shows = self.shows
        shows.flags |= flags
        shows.code = self.troubles.code
        if latch.cause:
            shows.horn = HORN_ON

    def _unexcused(self, magnets: int) -> int:
        """The magnets, less a 2000 Hz one that BT overrides."""
        return magnets & ~MAGNET_2000 if self._controls & KEY_BT else magnets

    def _watch_fault_switch(self) -> bool:
        """Returns whether it has just cut the unit in again."""
        if self.senses.speed_ckmh:
            forbidden = self.pressed | self.let_go if self.FAULT_SWITCH_NEEDS_STAND else self.pressed
            if forbidden & FAULT_SWITCH:
                self.latch.apply(CAUSE_FAULT_SWITCH)
            if self.FAULT_SWITCH_NEEDS_STAND:
                return False
        was_out = self._fault_switch
        self._fault_switch = self._controls & FAULT_SWITCH != 0
        return was_out and not self._fault_switch

    def _watch_faults(self) -> None:
        senses = self.senses
        began = self.troubles.step(senses.elapsed_ms, senses.troubles, self.braking and not self._answered)
        if began:
            self._announce(began)
            if began & FAULTS:
                self.latch.apply(CAUSE_FAULT)
        self.fault_operation = self._fault_switch or self._faulted()
        self.supervising = self.active and not self.fault_operation
