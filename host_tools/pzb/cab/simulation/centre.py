"""A simulated LZB centre. It derives a guided train's line speed and next target from the signals and restrictions."""

import itertools
from typing import NamedTuple

from pzb.cab.simulation.line import Line
from pzb.cab.simulation.routefile import LzbStretch
from pzb.cab.simulation.vehicle import Vehicle
from pzb_firmware.route.centre import BEYOND_A_STOP_MM, STOP_BEFORE_MM
from pzb_firmware.rules.lzb.curve import Curve

HORIZON_M = 12_000  # the flattest curve from 300 km/h, and G's warning, fit into it
STOP_BEFORE_M = STOP_BEFORE_MM // 1000
BEYOND_A_STOP_M = BEYOND_A_STOP_MM // 1000
CENTRE_EVENTS = ("fail", "E40", "V40", "emergency", "EL", "pantograph", "none")

_EVENTS = {name.lower(): name for name in CENTRE_EVENTS}


class Target(NamedTuple):
    at_m: float
    speed_kmh: int


class Centre:
    """It sends only what has changed, because each message is recorded."""

    def __init__(self, line: Line, vehicle: Vehicle, deceleration_mm_s2: int) -> None:
        self._line = line
        self._vehicle = vehicle
        self._curve = Curve(deceleration_mm_s2)
        self._stretch: LzbStretch | None = None  # on which it guides the train
        self._line_kmh = 0
        self._target: Target | None = None
        self._seen_m = -1.0  # the train's last place

    def send(self, event: str) -> None:
        """One of `CENTRE_EVENTS`, in any letter case."""
        if self._stretch:
            self._vehicle.tell(_EVENTS[event.lower()])
            if event == "fail":
                self._stretch = None

    def attend(self, position_m: float) -> None:
        """Before each step. A train is taken in where a stretch begins, or where its run does."""
        stretch = self._line.stretch_at(position_m)
        if stretch and self._seen_m < stretch.at_m:
            self._enter(stretch, position_m)
        self._seen_m = position_m
        if self._stretch and "guided" not in self._vehicle.status.flags:
            self._stretch = None
        if self._stretch and stretch:
            self._guide(stretch, position_m)

    def outlook(self, stretch: LzbStretch, position_m: float) -> tuple[int, Target | None]:
        """The line speed and the target for a train at that place, for a board to store."""
        line_kmh = self._line.permitted_kmh(position_m, guided=True)
        return line_kmh, self._ruling(self._targets(stretch, position_m), position_m, line_kmh)

    def _enter(self, stretch: LzbStretch, position_m: float) -> None:
        self._stretch, self._target = stretch, None
        self._line_kmh = self._line.permitted_kmh(position_m, guided=True)
        self._vehicle.tell("enter", self._line_kmh)
        if stretch.end_m < self._line.route.length_m:
            self._vehicle.tell("end", 0, round(stretch.end_m - position_m, 1))

    def _guide(self, stretch: LzbStretch, position_m: float) -> None:
        old = self._target
        if old and old.speed_kmh and position_m >= old.at_m:
            self._line_kmh = 0  # the unit has made the target its line speed, perhaps a step sooner or later
        line_kmh = self._line.permitted_kmh(position_m, guided=True)
        if line_kmh != self._line_kmh:
            self._line_kmh = line_kmh
            self._vehicle.tell("line", line_kmh)
        targets = self._targets(stretch, position_m)
        target = self._ruling(targets, position_m, line_kmh)
        if target == old:
            return
        past_stop = old and not old.speed_kmh and STOP_BEFORE_M < position_m - old.at_m < BEYOND_A_STOP_M
        if past_stop and not any(other.at_m - position_m < BEYOND_A_STOP_M for other in targets):
            return  # any news would end the 40 km/h
        self._target = target
        if target:
            self._vehicle.tell("target", target.speed_kmh, round(max(target.at_m - position_m, 0), 1))
        else:
            self._vehicle.tell("clear")

    def _targets(self, stretch: LzbStretch, position_m: float) -> list[Target]:
        """Those beyond the stretch count too, if the signs that announce them stand within it."""
        line, route = self._line, self._line.route
        announced = [(s.at_m - s.distant_m, s.at_m) for s in route.signals]
        announced += [(r.at_m - r.warning_m, r.at_m) for r in route.restrictions]
        announced += [(c.at_m - c.signal_m, c.at_m) for c in route.crossings]
        farthest_m = max(stretch.end_m, *(at_m for sign_m, at_m in announced if sign_m < stretch.end_m), 0)
        farthest_m = min(farthest_m, position_m + HORIZON_M)
        stops_m = [stop.at_m for stop in (*line.stops(), *line.open_crossings())] + [route.length_m]
        targets = [Target(at_m - STOP_BEFORE_M, 0) for at_m in stops_m if position_m <= at_m <= farthest_m]
        for (_from_m, before_kmh), (at_m, speed_kmh) in itertools.pairwise(line.profile(guided=True)):
            if position_m < at_m <= farthest_m and speed_kmh < min(before_kmh, self._vehicle.status.vmz_kmh):
                targets.append(Target(at_m, speed_kmh))
        return targets

    def _ruling(self, targets: list[Target], position_m: float, line_kmh: int) -> Target | None:
        """The one with the lowest braking curve, which need not be the nearest."""
        status, curve = self._vehicle.status, self._curve
        tail_m = position_m - status.zl_m
        under_train = (limit.speed_kmh for limit in self._line.limits() if tail_m < limit.to_m <= position_m)
        curve.choose(status.brh, min(status.vmz_kmh, line_kmh, *under_train) * 100)
        return min(targets, key=lambda one: one.at_m * 1000 + curve.stopping_mm(one.speed_kmh * 100), default=None)
