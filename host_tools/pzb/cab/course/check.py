"""Checks a teacher's lessons without the page: it reads them, and has each driven on each of its units.

A drive that passes shows that a lesson can be passed. Only a contradiction shows that it cannot.
"""

from collections.abc import Iterator
from pathlib import Path

from pzb import targets, units
from pzb.cab.course import demo, library
from pzb.cab.course.conduct import TOLERANCE_KMH
from pzb.cab.course.lesson import Lesson, Step
from pzb.cab.course.run import Run
from pzb.cab.course.trial import TrialDriver
from pzb.cab.simulation.line import Line
from pzb.errors import PzbError
from pzb.language import Language, Message, Text
from pzb.units import wording

_READ = Message("{file}: in order; no demonstration")
_PASSES = Message("{file}: in order; the demonstration passes on the {unit} in {time} s")
_FAILS = Message("{file}: steps[{step}]: the demonstration fails on the {unit} at {place} m. {reason}")
_STUCK = Message("The step is not done after {minutes} minutes. Do `until` and `demo` fit each other?")
_IMPOSSIBLE = Message("{file}: {key}: nobody can pass this lesson on the {unit}. {reason}")
_DOUBTFUL = Message(
    "{file}: steps[{step}]: warning: a trial drive on the {unit} got no further than this step, at "
    "{place} m. Drive the lesson yourself, or give it a demonstration."
)
_TOO_FAST = Message("Even a full brake from the start fails. {what} Lower start.speed_kmh.")
_TOO_LATE = Message("The train is beyond {place:g} m before the step can be done. Raise before_m.")
_NO_SPEED = Message("The step needs more than {above:g} km/h, but allows {most:g} km/h at most. Change one of the two.")
_BOTH = Message("'{what}' is asked for in two ways at once. Remove one.")
_BARRED = Message("{name} shows stop at {place:g} m. Clear it with `signals`, or set `written_order`.")
_MISSING = Message("'{what}' never comes about with this unit on this route. Change the step, the route or `devices`.")
_PZB90_STATES = ("500", "restrictive", "start-programme", "ft-frees", "freed", "befehl", "testing")
_LZB_STATES = ("guided", "transmission-failed", "awaiting-ft", "ft-hands-over")


def check(path: Path, language: Language) -> None:
    problems = []
    for file, lesson in library.load(path).items():
        findings = [_examine(file, lesson, device) for device in lesson.devices] if lesson.steps else []
        problems += [line(language) for fit, line in findings if line and not fit]
        for line in (line for fit, line in findings if line and fit):
            print(line(language))
        if not any(line for _, line in findings):
            print(_READ(language, file=file))
    if problems:
        raise PzbError("\n".join(problems))


def _examine(file: Path, lesson: Lesson, device: str) -> tuple[bool, Text | None]:
    """Whether the lesson is fit for this unit, and what there is to say."""
    with targets.connect("sim") as connection:
        run = Run(connection, lesson, device)
        demo.rehearse(run, demo.DemoDriver if lesson.has_demo else TrialDriver)
    verdict = run.referee.verdict
    where = {"file": file, "unit": wording.DEVICES[device], "step": run.referee.done + 1}
    if verdict and verdict.passed:
        return True, _PASSES.filled(**where, time=round(run.time_s)) if lesson.has_demo else None
    for key, reason in (*_hopeless_start(lesson, device), *_contradictions(lesson, device)):
        return False, _IMPOSSIBLE.filled(**where, key=key, reason=reason)
    if not lesson.has_demo:
        return True, _DOUBTFUL.filled(**where, place=round(run.train.position_m))
    reason = verdict.reason if verdict else _STUCK.filled(minutes=demo.LONGEST_REHEARSAL_S // 60)
    return False, _FAILS.filled(**where, place=round(run.train.position_m), reason=reason)


def _hopeless_start(lesson: Lesson, device: str) -> Iterator[tuple[str, Text]]:
    """No train is slower anywhere than one that brakes fully from the start."""
    with targets.connect("sim") as connection:
        run = Run(connection, lesson, device)
        while run.train.speed_ckmh and run.referee.step and not (run.referee.done or run.referee.mistakes):
            run.train.brake = 100
            for key, down in (("WT", run.steps % 2 == 0), ("SIFA", run.steps % 100 < 99)):
                run.vehicle.set_key(key, down)
            run.step()
    for one in run.referee.mistakes[:1]:
        by_speed = one.kind in ("speed", "signal", "crossing") or "speed" in one.cause
        if by_speed or (one.cause == "magnet-2000" and not lesson.steps[0].written_order):
            yield "start.speed_kmh", _TOO_FAST.filled(what=one.what)


def _contradictions(lesson: Lesson, device: str) -> Iterator[tuple[str, Text]]:
    line, reached_m, may_pass = Line(lesson.route), lesson.start.at_m, False
    for number, step in enumerate(lesson.steps, 1):
        until, key = step.until, f"steps[{number}]"
        line.aspects.update(step.signals)
        goal_m = max(reached_m, until.past_m or 0)
        if step.before_m is not None and (until.past_m or 0) > step.before_m:
            yield key, _TOO_LATE.filled(place=step.before_m)
        if until.above_kmh is not None and until.above_kmh >= (most_kmh := _most_kmh(lesson, step)):
            yield key, _NO_SPEED.filled(above=until.above_kmh, most=most_kmh)
        positions = [name for name, _ in {order.names for order in until.switch}]
        twice = {name for name in positions if positions.count(name) > 1}
        for what in twice | set(until.state).intersection(until.not_state):
            yield key, _BOTH.filled(what=what)
        may_pass = may_pass or step.written_order
        if not may_pass and (stop := line.passed_at_stop(reached_m, goal_m)):
            yield key, _BARRED.filled(name=stop.name, place=stop.at_m)
        for what in _never(lesson, device, line).intersection(_asked(step)):
            yield key, _MISSING.filled(what=what)
        reached_m = goal_m


def _most_kmh(lesson: Lesson, step: Step) -> float:
    line_kmh = max([lesson.route.speed_kmh, *(stretch.speed_kmh for stretch in lesson.route.lzb)])
    allowed_kmh = min(line_kmh, step.max_kmh or line_kmh) + TOLERANCE_KMH
    return 0 if step.until.standing else min(allowed_kmh, step.until.below_kmh or allowed_kmh)


def _asked(step: Step) -> list[str]:
    return [*step.until.state, *(one.subject for one in step.until.expect if one.wanted == "on")]


def _never(lesson: Lesson, device: str, line: Line) -> set[str]:
    """States and lamps for which the unit or the route lacks the means."""
    unit, never = units.describe(device), set()
    never |= set() if unit.pzb90 else {*_PZB90_STATES, "lamp 500", "lamp B40"}
    never |= set() if unit.lzb and lesson.route.lzb else {*_LZB_STATES, "lamp UE", "lamp ENDE"}
    if not any(step.faults or "testing" in step.until.state for step in lesson.steps):
        for hz, what in ((1000, ("1000", "awaiting-wt", "lamp 1000")), (500, ("500", "lamp 500")), (2000, ("befehl",))):
            never |= set() if any(magnet.hz == hz for magnet in line.magnets) else set(what)
    return never
