"""A lesson's steps as a board follows them. It judges nobody, so they only say when signals change."""

from collections.abc import Sequence
from dataclasses import replace

from pzb.cab.course.lesson import Condition, Lesson, Phrase, Step
from pzb.cab.simulation.line import Line
from pzb.cab.simulation.train import STEP_S
from pzb.language import _
from pzb.route.fitting import UnfitError
from pzb.units.status import LAMP_BITS
from pzb.vectors.parser import KEYS
from pzb_firmware.route import plan
from pzb_firmware.rules.lzb import centre
from pzb_firmware.rules.outputs import FLAG_NAMES

NEAR_M = 300  # a train that stands so near has stopped at the signal, or at the end
_END_WITHIN_M = 500  # a last signal at stop that is so near the end never clears
_WAIT_S = 5
_NO_HINT = Phrase(de="-")


def mm(place_m: float) -> int:
    return round(place_m * 1000)


def for_desk(lesson: Lesson) -> Lesson:
    """It starts at a stand, and its last step is the stand at the goal.

    Steps after the last change are left out. Each stop that they leave gets one that clears it for a train that waits.
    """
    changes = [index for index, step in enumerate(lesson.steps) if step.signals or step.lzb]
    last = changes[-1] if changes else 0
    line = Line(lesson.route)
    for step in lesson.steps:
        line.aspects.update(step.signals)
    stops = sorted(stop for stop in (*line.stops(), *line.open_crossings()) if stop.at_m >= lesson.start.at_m)
    end_m = lesson.route.length_m
    if stops and stops[-1].at_m >= end_m - _END_WITHIN_M:
        end_m = stops.pop().at_m
    goal_m = max(end_m - NEAR_M, (lesson.start.at_m + end_m) / 2)
    if lesson.steps and (until := lesson.steps[-1].until).standing and until.past_m and not stops:
        goal_m = until.past_m

    steps = list(lesson.steps[:last])
    opening = replace(lesson.steps[last], allow_brake=()) if changes else Step(hint=_NO_HINT, until=Condition())
    for stop in stops:
        waited = Condition(past_m=max(stop.at_m - NEAR_M, 0), standing=True, for_s=_WAIT_S)
        steps.append(replace(opening, until=waited, before_m=stop.at_m))
        opening = Step(hint=_NO_HINT, until=Condition(), signals={stop.name: "proceed"})
    steps.append(replace(opening, until=Condition(past_m=goal_m, standing=True), before_m=None))
    return replace(lesson, start=replace(lesson.start, speed_kmh=0), steps=steps, exam=False)


def order_of(step: Step) -> int:
    return [name.lower() for name in centre.NAMES].index(step.lzb) if step.lzb else 0


def cells(steps: Sequence[Step]) -> list[int]:
    """A cue for each step but the last."""
    return [cell for index in range(len(steps) - 1) for cell in _cue(index + 1, steps[index], steps[index + 1 :])]


def _cue(number: int, step: Step, later: Sequence[Step]) -> list[int]:
    until = step.until
    past_m = until.past_m or 0
    next_m = next((place_m for other in later if (place_m := other.until.past_m or 0) > past_m), None)
    latest_m = next_m if step.before_m is None else step.before_m
    flags = {1 << FLAG_NAMES.index(name): name in until.state for name in (*until.state, *until.not_state)}
    lamps = {}
    unknown = ["switch"] * bool(until.switch) + ["bra"] * bool(until.bra)
    for expect in until.expect:
        kind, _blank, lamp = expect.subject.partition(" ")
        if kind == "lamp" and expect.wanted in ("on", "off"):
            lamps[LAMP_BITS[lamp]] = expect.wanted == "on"
        elif kind == "brake" or (kind, expect.wanted) == ("cause", "none"):
            flags[plan.BRAKE_FLAG] = expect.wanted == "on"
        else:
            unknown.append(expect.line)
    if unknown:
        reason = _(
            "a later step changes the line, and a board cannot wait for '{what}'. "
            "Use a place, a speed, a key, a state, or a lamp or the brake being on or off.",
            what=unknown[0],
        )
        raise UnfitError(f"steps[{number}].until: {reason}")
    return [
        mm(past_m),
        plan.NOWHERE if latest_m is None else mm(latest_m),
        0 if until.above_kmh is None else round(until.above_kmh * 100) + 1,
        0 if until.standing else round(until.below_kmh * 100) - 1 if until.below_kmh else plan.NOWHERE,
        *_masks(flags),
        *_masks(lamps),
        KEYS[until.key] if until.key else 0,
        round(until.for_s / STEP_S),
        order_of(later[0]),
    ]


def _masks(wanted: dict[int, bool]) -> tuple[int, int]:
    return sum(wanted), sum(bit for bit, on in wanted.items() if on)
