"""The mistakes that a driver can make on the line, whatever the lesson's steps ask."""

from collections.abc import Iterator
from typing import NamedTuple

from pzb import units
from pzb.cab.course.lesson import Lesson, Step
from pzb.cab.course.progress import Moment, lacks_data
from pzb.cab.simulation.line import Line
from pzb.language import Message, Text
from pzb.vectors.parser import SWITCHES
from pzb_firmware.rules.inputs import BYPASS_ON, COCK_CLOSED, FAULT_SWITCH, KEY_BT, KEY_WT, LZB_FAULT_SWITCH

TOLERANCE_KMH = 5
WT_WITHIN_S = 2.5  # the rulebook's time, which is shorter than the I60R's patience
CLEAR_AFTER_FT_M = 550
STOP_AT_CROSSING_M = 100

_CUT_OUT = {
    FAULT_SWITCH: Message("the PZB cut out"),
    LZB_FAULT_SWITCH: Message("the LZB cut out"),
    COCK_CLOSED: Message("the air cock closed"),
    BYPASS_ON: Message("the brake bypassed"),
}
_WHAT = {
    "signal": Message("The train passed signal {name} at stop without a written order."),
    "speed": Message(
        "The line allows {permitted} km/h here, but the train ran at {speed} km/h. The PZB does not check everything."
    ),
    "speed-step": Message("Only {permitted} km/h were allowed, but the train ran at {speed} km/h."),
    "crossing": Message("The train ran onto the unsecured level crossing {name} without stopping before it."),
    "wt": Message("WT was not pressed within 2.5 s of the signal at {place} m."),
    "release": Message("FT freed the train although a stop or an armed magnet lay {way} m ahead."),
    "bt": Message("BT was held down at {name}, which did not show stop. It is only for passing a stop with authority."),
    "data": Message("The train has BRA {bra} and BRH {brh}, but BRA {got_bra} and BRH {got_brh} were entered."),
    "unit": Message("The train ran with {what}, and nothing called for that."),
    "unit-category": Message("The train ran in category {got}, but belongs in {category}."),
    "late-end": Message("The line ended before step {number} was done."),
    "late": Message("Step {number} was still not done at {place} m."),
}


class Mistake(NamedTuple):
    kind: str  # "brake", "signal", "speed", "crossing", "bt", "unit", "data" or "late"; in an exam also "wt", "release"
    what: Text
    time_s: float
    position_m: float
    cause: str = "none"  # of a forced brake


def mistake(name: str, now: Moment, /, **values: object) -> Mistake:
    """A name in `_WHAT` begins with its kind."""
    return Mistake(name.partition("-")[0], _WHAT[name].filled(**values), now.time_s, now.position_m)


def _switches_used(lesson: Lesson) -> int:
    """Only a demonstration tells for sure which switches a lesson's author has in mind. Without one, any may be."""
    if lesson.exam:
        return 0
    if not lesson.has_demo:
        return sum(_CUT_OUT)
    steps, tables = lesson.steps, [units.describe(device).faults for device in lesson.devices]
    used = {order.names for step in steps for order in (*step.demo, *step.until.switch) if order.verb == "switch"}
    used |= {pair for step in steps for case in step.faults for faults in tables for pair in faults[case].switches}
    return sum(SWITCHES[name][position] for name, position in used)


class Conduct:
    """Reports each mistake once, or again with the same time if it grows worse.

    An exam adds those that lessons leave to the unit, or to a step of their own.
    """

    def __init__(self, line: Line, lesson: Lesson) -> None:
        start = lesson.start
        self._line = line
        self._strict = lesson.exam
        self._position_m = start.at_m
        self._cause = "none"
        self._freed = self._tampered = self._bt_excused = False
        self._category = start.category if lesson.exam and start.category != "none" else None
        self._forbidden = sum(_CUT_OUT) & ~_switches_used(lesson)
        self._data: tuple[int, int] | None = None  # that were last entered
        self._stood_m: float | None = None
        self._warning: tuple[float, float] | None = None  # time and place of one that awaits WT
        self._spell: tuple[Moment, int] | None = None  # of speeding: its beginning, and what was permitted there
        self._fastest_kmh = 0.0  # in that spell

    def observe(self, now: Moment, step: Step, story: Text | None) -> list[Mistake]:
        status = now.status
        found = [*self._brake(now, step, story), *self._stops(now, step), *self._speed(now, step)]
        found += [*self._override(now, step), *self._unit(now), *self._entry(now, step)]
        if self._strict:
            found += [*self._acknowledgement(now), *self._release(now)]
        self._cause, self._position_m = status.cause, now.position_m
        return found

    def _brake(self, now: Moment, step: Step, story: Text | None) -> Iterator[Mistake]:
        cause = now.status.cause
        if cause not in ("none", self._cause, *step.allow_brake) and "testing" not in now.status.flags and story:
            yield Mistake("brake", story, now.time_s, now.position_m, cause)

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
            self._spell = None
        elif not (self._spell or status.brake) and status.speed_kmh > permitted_kmh + TOLERANCE_KMH:
            self._spell, self._fastest_kmh = (now, permitted_kmh), 0
        if self._spell and self._spell[1] >= permitted_kmh and status.speed_kmh > self._fastest_kmh:
            self._fastest_kmh = status.speed_kmh
            began, allowed_kmh = self._spell
            name = "speed" if permitted_kmh == line_kmh else "speed-step"
            yield mistake(name, began, permitted=allowed_kmh, speed=round(status.speed_kmh))

    def _override(self, now: Moment, step: Step) -> Iterator[Mistake]:
        held = bool(now.status.controls & KEY_BT)
        self._bt_excused = held and (self._bt_excused or step.written_order)
        if held and not self._bt_excused:
            route = self._line.route
            for at_m, name in self._line.landmarks():
                is_signal = name in route.aspects and all(crossing.name != name for crossing in route.crossings)
                if is_signal and self._position_m <= at_m < now.position_m and self._line.aspects[name] != "stop":
                    yield mistake("bt", now, name=name)

    def _entry(self, now: Moment, step: Step) -> Iterator[Mistake]:
        status, until, before = now.status, step.until, self._data
        self._data = (0, 0) if "substitute-data" in status.flags else (status.bra, status.brh)
        if before and self._data not in (before, (0, 0)) and lacks_data(until, status):
            yield mistake("data", now, bra=until.bra, brh=until.brh, got_bra=status.bra, got_brh=status.brh)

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
        if not status.speed_ckmh:
            return
        cut_out = next((what for bit, what in _CUT_OUT.items() if status.controls & self._forbidden & bit), None)
        was_tampered, self._tampered = self._tampered, bool(cut_out) or self._category not in (None, status.category)
        if cut_out and not was_tampered:
            yield mistake("unit", now, what=cut_out)
        elif self._tampered and not was_tampered:
            yield mistake("unit-category", now, got=status.category, category=self._category)
