"""The mistakes that a driver can make on the line, whatever the lesson's steps ask."""

from collections.abc import Iterator
from typing import NamedTuple

from pzb.cab.course.lesson import Start, Step
from pzb.cab.simulation.line import Line
from pzb.language import Message, Text
from pzb.units.status import Status
from pzb_firmware.rules.inputs import BYPASS_ON, COCK_CLOSED, FAULT_SWITCH, KEY_WT, LZB_FAULT_SWITCH

TOLERANCE_KMH = 5
WT_WITHIN_S = 2.5  # the rulebook's time, which is shorter than the I60R's patience
CLEAR_AFTER_FT_M = 550
STOP_AT_CROSSING_M = 100

_CUT_OUT = FAULT_SWITCH | LZB_FAULT_SWITCH | COCK_CLOSED | BYPASS_ON
_WHAT = {
    "signal": Message("The train passed signal {name} at stop without a written order."),
    "speed": Message(
        "The line allows {permitted} km/h here, but the train ran at {speed} km/h. The PZB does not check everything."
    ),
    "max-speed": Message("Only {permitted} km/h were allowed, but the train ran at {speed} km/h."),
    "crossing": Message("The train ran onto the unsecured level crossing {name} without stopping before it."),
    "wt": Message("WT was not pressed within 2.5 s of the signal at {place} m."),
    "release": Message("FT freed the train although a stop or an armed magnet lay {way} m ahead."),
    "unit": Message("The train ran with its unit cut out or isolated, or in another category."),
    "late": Message("Step {number} was still not done at {place} m."),
}


class Moment(NamedTuple):
    time_s: float
    position_m: float
    status: Status


class Mistake(NamedTuple):
    kind: str  # "brake", "signal", "speed", "crossing" or "late"; in an exam also "wt", "release" and "unit"
    what: Text
    time_s: float
    position_m: float
    cause: str = "none"  # of a forced brake


def mistake(kind: str, now: Moment, **values: object) -> Mistake:
    return Mistake(kind.removeprefix("max-"), _WHAT[kind].filled(**values), now.time_s, now.position_m)


class Conduct:
    """Reports each mistake once. `strict` adds those that lessons leave to the unit, or to a step of their own."""

    def __init__(self, line: Line, start: Start, strict: bool) -> None:
        self._line = line
        self._strict = strict
        self._position_m = start.at_m
        self._cause = "none"
        self._speeding = self._freed = self._tampered = False
        self._category = None if start.category == "none" else start.category
        self._stood_m: float | None = None
        self._warning: tuple[float, float] | None = None  # time and place of one that awaits WT

    def observe(self, now: Moment, step: Step, explanation: Text | None) -> list[Mistake]:
        status = now.status
        found = [*self._brake(now, step, explanation), *self._stops(now, step), *self._speed(now, step)]
        if self._strict:
            found += [*self._acknowledgement(now), *self._release(now), *self._unit(now)]
        self._cause, self._position_m = status.cause, now.position_m
        return found

    def _brake(self, now: Moment, step: Step, explanation: Text | None) -> Iterator[Mistake]:
        cause = now.status.cause
        if cause not in ("none", self._cause, *step.allow_brake) and "testing" not in now.status.flags and explanation:
            yield Mistake("brake", explanation, now.time_s, now.position_m, cause)

    def _stops(self, now: Moment, step: Step) -> Iterator[Mistake]:
        if not now.status.speed_ckmh:
            self._stood_m = now.position_m
        if now.position_m <= self._position_m:
            return
        stop = self._line.passed_at_stop(self._position_m, now.position_m)
        if stop and not step.written_order:
            yield mistake("signal", now, name=stop.name)
        for at_m, name in self._line.open_crossings():
            stopped = self._stood_m is not None and at_m - self._stood_m <= STOP_AT_CROSSING_M
            if self._position_m <= at_m < now.position_m and not stopped:
                yield mistake("crossing", now, name=name)

    def _speed(self, now: Moment, step: Step) -> Iterator[Mistake]:
        status = now.status
        line_kmh = self._line.permitted_kmh(now.position_m, "guided" in status.flags)
        permitted_kmh = min(line_kmh, step.max_kmh or line_kmh)
        if status.speed_kmh <= permitted_kmh:
            self._speeding = False
        elif status.speed_kmh > permitted_kmh + TOLERANCE_KMH and not (status.brake or self._speeding):
            self._speeding = True
            kind = "speed" if permitted_kmh == line_kmh else "max-speed"
            yield mistake(kind, now, permitted=permitted_kmh, speed=round(status.speed_kmh))

    def _acknowledgement(self, now: Moment) -> Iterator[Mistake]:
        if now.position_m > self._position_m and "guided" not in now.status.flags:
            for at_m in self._line.warnings():
                if self._position_m <= at_m < now.position_m:
                    self._warning = now.time_s, at_m
        if now.status.controls & KEY_WT:
            self._warning = None
        elif self._warning and now.time_s - self._warning[0] > WT_WITHIN_S:
            yield mistake("wt", now, place=round(self._warning[1]))
            self._warning = None

    def _release(self, now: Moment) -> Iterator[Mistake]:
        was_freed, self._freed = self._freed, "freed" in now.status.flags
        if self._freed and not was_freed:
            line = self._line
            armed_m = [m.at_m for m in line.magnets if not m.trap_kmh and line.armed(m, now.status.speed_kmh)]
            ways_m = [at_m - now.position_m for at_m in (*armed_m, *(c.at_m for c in line.open_crossings()))]
            if near_m := [way_m for way_m in ways_m if 0 < way_m <= CLEAR_AFTER_FT_M]:
                yield mistake("release", now, way=round(min(near_m)))

    def _unit(self, now: Moment) -> Iterator[Mistake]:
        status = now.status
        if status.speed_ckmh:
            tampered = bool(status.controls & _CUT_OUT) or self._category not in (None, status.category)
            if tampered and not self._tampered:
                yield mistake("unit", now)
            self._tampered = tampered
