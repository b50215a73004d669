"""LZB guidance, from the entry to the handover: the centre's messages, the keys, the brake and the display."""

from ...compat import TYPE_CHECKING, const
from ..inputs import ALL_MAGNETS, KEY_BT, KEY_FT, MAGNET_2000
from ..outputs import (
    CAUSE_LZB_OVERRUN,
    CAUSE_LZB_SPEED,
    CAUSE_NONE,
    FLAG_AWAITING_BT,
    FLAG_AWAITING_FT,
    FLAG_FT_HANDS_OVER,
    FLAG_GUIDED,
    FLAG_OVERSPEED,
    FLAG_TRANSMISSION_FAILED,
    HORN_INTERMITTENT,
    HORN_ON,
    LAMP_B40,
    LAMP_E40,
    LAMP_EL,
    LAMP_ENDE,
    LAMP_G,
    LAMP_H,
    LAMP_UE,
    LAMP_V40,
    VALUE_DISTANCE,
    VALUE_VSOLL,
    VALUE_VZIEL,
)
from . import centre
from .failure import Failure
from .prompts import ask_for_order
from .way import ON_SIGHT_CKMH, Way

if TYPE_CHECKING:
    from ..inputs import Senses
    from ..outputs import Indications
    from ..settings import Settings
    from ..train_data import TrainData
    from .prompts import Prompts

WARN_ABOVE_CKMH = const(500)  # over Vsoll
BRAKE_ABOVE_CKMH = const(900)
_G_AHEAD_MM = const(1_000_000)
_END_AHEAD_MM = const(1_700_000)
_SHOWN_FROM_MM = const(9_900_000)
_EMERGENCY_TONE_MS = const(1000)
_MOVEMENT_LAMPS = LAMP_E40 | LAMP_V40 | LAMP_H


class Guidance:
    def __init__(self, settings: "Settings", data: "TrainData", prompts: "Prompts") -> None:
        self._data = data
        self._prompts = prompts
        self.way = Way(settings, data)
        self._failure = Failure()
        self._vsoll_ckmh = 0
        self.enter(0)
        self.leave()

    def enter(self, line_ckmh: int) -> None:
        """A brake of the guidance before stays on."""
        self.guided = True
        self.magnets = 0  # those that act, since the signals apply again
        self._tone_ms = 0
        self.way.begin(line_ckmh)
        self._failure.reset()
        self._prompts.drop_ft()
        self._end_announced = False
        self._orders_on = self._orders_blink = 0  # the orders in force, as their lamps

    def leave(self) -> None:
        self._hand_over()
        self.too_fast = self._overrun = False

    def _hand_over(self) -> None:
        self.guided = False
        self.magnets = ALL_MAGNETS

    def in_gap(self) -> bool:
        return self.guided and self._failure.gap_mm > 0

    def receive(self, what: int, value_ckmh: int, distance_mm: int, speed_ckmh: int) -> None:
        way = self.way
        failure = self._failure
        if failure.silent or not self.guided:
            return
        if what == centre.FAIL:
            failure.silent = True
        elif what == centre.GAP:
            failure.gap_mm = max(failure.gap_mm, distance_mm)
        elif failure.gap_mm:
            return
        elif what == centre.LINE:
            way.change_line(value_ckmh)
        elif what == centre.TARGET:
            way.target.speed_ckmh = value_ckmh
            way.target.place(distance_mm)
            way.passing = False
        elif what == centre.CLEAR:
            way.target.known = way.passing = False
        elif what == centre.END:
            way.end.place(distance_mm)
            if distance_mm > _END_AHEAD_MM:
                self._prompts.end.open = self._end_announced = False
        else:
            self._take_order(what, speed_ckmh)
        way.plan()

    def _take_order(self, order: int, speed_ckmh: int) -> None:
        """An order for the power leaves one for the movement alone, and the other way round."""
        if order >= centre.MAIN_SWITCH_OFF:
            self._light(LAMP_EL, LAMP_EL, order == centre.LOWER_PANTOGRAPH)
            return
        way = self.way
        way.ordered = order == centre.E40 or order == centre.V40
        if order == centre.EMERGENCY:
            if not way.emergency.known:  # or each repeat would move the stop on
                way.stop_soonest(speed_ckmh)
                self._tone_ms = _EMERGENCY_TONE_MS
            self._light(_MOVEMENT_LAMPS, LAMP_H, True)
            return
        way.emergency.known = False
        if order == centre.E40:
            self._light(_MOVEMENT_LAMPS, LAMP_E40, False)
        elif order == centre.V40:
            self._light(_MOVEMENT_LAMPS, LAMP_V40, not self._orders_on & LAMP_V40)
        else:
            self._orders_on = self._orders_blink = 0

    def _light(self, group: int, lamp: int, blinks: bool) -> None:
        self._orders_on = self._orders_on & ~group | (0 if blinks else lamp)
        self._orders_blink = self._orders_blink & ~group | (lamp if blinks else 0)

    def step(self, senses: "Senses", pressed: int) -> None:
        """Call it before the prompts' step, so that no one press of FT both answers and hands over."""
        way = self.way
        speed_ckmh = senses.speed_ckmh
        if way.advance(senses.moved_mm):
            self._overrun = True
        if self._tone_ms > 0:
            self._tone_ms -= senses.elapsed_ms
        if self._failure.gap_mm:
            self._failure.cross_gap(senses.moved_mm)
        if pressed:
            self._take_keys(pressed, speed_ckmh)
            if not self.guided:
                return
        vsoll_ckmh = way.vsoll_ckmh()
        if self._failure.silent:
            vsoll_ckmh = self._fail(senses, vsoll_ckmh)
        self._vsoll_ckmh = vsoll_ckmh
        if speed_ckmh > vsoll_ckmh + BRAKE_ABOVE_CKMH:
            self.too_fast = True
        elif speed_ckmh < vsoll_ckmh or not speed_ckmh:
            self.too_fast = False
        end = way.end
        if end.known and end.distance_mm <= _END_AHEAD_MM:
            if not self._end_announced:
                self._end_announced = True
                self._prompts.end.begin()
            if not end.distance_mm:
                self.magnets = ALL_MAGNETS
                if not (self._overrun or way.stop_ahead()):  # no magnet has warned the driver of that stop
                    self._hand_over()  # the brake for too fast stays on

    def slow_down(self, speed_ckmh: int) -> None:
        """Beyond the end, that brake still lets go only below the last Vsoll."""
        self.too_fast = speed_ckmh > 0 and speed_ckmh >= self._vsoll_ckmh

    def brake_cause(self) -> int:
        if self._overrun:
            return CAUSE_LZB_OVERRUN
        return CAUSE_LZB_SPEED if self.too_fast else CAUSE_NONE

    def _take_keys(self, pressed: int, speed_ckmh: int) -> None:
        if pressed & KEY_FT:
            if self._orders_blink & LAMP_V40:
                self._light(LAMP_V40, LAMP_V40, False)
            if self._ft_hands_over(speed_ckmh):
                self.leave()
        if pressed & KEY_BT and not speed_ckmh:
            if self._failed_before_stop():
                self._prompts.failure.open = False
                self._prompts.bt_accepted = True
                self.leave()
            elif self._overrun or self.way.at_stop():
                self._overrun = False
                self.way.pass_stop()

    def _fail(self, senses: "Senses", vsoll_ckmh: int) -> int:
        """What was received last goes on counting, so a slow train cannot creep past a stop."""
        failure = self._failure
        if failure.declared:
            failure.fall(senses.elapsed_ms)
        elif failure.falls_due(senses.elapsed_ms):
            vziel_ckmh = 0 if self.way.stop_ahead() else self._data.category.end_1000_ckmh
            failure.declare(vsoll_ckmh, vziel_ckmh, self.way.curve.deceleration_mm_s2)
            self._prompts.failure.begin()
        else:
            return vsoll_ckmh
        # The PZB's curves are made for a train that has come down to Vziel.
        self.magnets |= ALL_MAGNETS if senses.speed_ckmh <= failure.vziel_ckmh else MAGNET_2000
        return min(vsoll_ckmh, failure.vsoll_ckmh)

    def _failed_before_stop(self) -> bool:
        return self._failure.declared and not self._failure.vziel_ckmh

    def _ft_hands_over(self, speed_ckmh: int) -> bool:
        failure = self._failure
        if not failure.declared or self._prompts.failure.open or self._overrun or self.too_fast:
            return False
        return failure.vziel_ckmh > 0 and speed_ckmh <= failure.vziel_ckmh

    def show(self, shows: "Indications", speed_ckmh: int, pzb_limit_ckmh: int) -> None:
        vsoll_ckmh = min(self._vsoll_ckmh, pzb_limit_ckmh - WARN_ABOVE_CKMH)
        shows.vsoll_ckmh = vsoll_ckmh
        shows.limit_ckmh = vsoll_ckmh + WARN_ABOVE_CKMH
        shows.flags |= FLAG_GUIDED
        shows.lamps_on |= self._orders_on | (LAMP_ENDE if self._end_announced else 0)
        shows.lamps_blink |= self._orders_blink
        if self.way.passing:
            shows.lamps_on |= LAMP_B40
        if self._orders_blink & LAMP_V40:
            shows.flags |= FLAG_AWAITING_FT
        if self._tone_ms > 0:
            shows.horn = HORN_ON
        if not speed_ckmh and (self._overrun or self.way.at_stop()):
            shows.flags |= FLAG_AWAITING_BT
        if self._failure.declared:
            self._show_failure(shows, speed_ckmh)
        else:
            self._show_target(shows)
        if speed_ckmh > vsoll_ckmh + WARN_ABOVE_CKMH:
            shows.flags |= FLAG_OVERSPEED
            shows.lamps_on &= ~LAMP_G
            shows.lamps_blink |= LAMP_G
            shows.horn = shows.horn or HORN_INTERMITTENT
        if self._overrun:
            shows.horn = HORN_ON
            shows.lamps_on |= LAMP_H
            shows.lamps_blink &= ~LAMP_H

    def _show_target(self, shows: "Indications") -> None:
        way = self.way
        target = way.ruling
        shows.lamps_on |= LAMP_UE
        on_sight = way.ordered or way.passing
        if target and way.falls_mm > 0 and target.distance_mm <= way.falls_mm + _G_AHEAD_MM:
            shows.lamps_on |= LAMP_G
        if target and target.distance_mm <= _SHOWN_FROM_MM and not (on_sight and way.falls_mm <= 0):
            shows.lit_values = VALUE_VSOLL | VALUE_VZIEL | VALUE_DISTANCE
            shows.vziel_kmh = target.speed_ckmh // 100
            shows.distance_m = (target.distance_mm + 500) // 1000
        elif on_sight:
            shows.lit_values = VALUE_VSOLL | VALUE_VZIEL
            shows.vziel_kmh = ON_SIGHT_CKMH // 100
        else:
            shows.lit_values = VALUE_VSOLL

    def _show_failure(self, shows: "Indications", speed_ckmh: int) -> None:
        vziel_ckmh = self._failure.vziel_ckmh
        shows.lit_values = VALUE_VSOLL | VALUE_VZIEL
        shows.vziel_kmh = vziel_ckmh // 100
        shows.flags |= FLAG_TRANSMISSION_FAILED
        if self._vsoll_ckmh > vziel_ckmh:
            shows.lamps_on |= LAMP_G
        if self._ft_hands_over(speed_ckmh):
            shows.flags |= FLAG_FT_HANDS_OVER
        if not (speed_ckmh or vziel_ckmh):
            ask_for_order(shows)
