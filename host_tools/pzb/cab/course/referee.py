"""Follows a lesson's steps and gives the verdict. A lesson ends at its first mistake; an exam collects them."""

from typing import NamedTuple

from pzb.cab.course.conduct import Conduct, Mistake, Moment, mistake
from pzb.cab.course.lesson import Condition, Lesson, Step
from pzb.cab.simulation.line import Line
from pzb.cab.simulation.view import switch_positions
from pzb.language import Message, Text
from pzb.units.status import Status
from pzb.vectors.parser import KEYS

MOST_MISTAKES = 20

_ENDS_AN_EXAM = ("signal", "late")
_ONE_SLIP_S = 5
_PASSED = Message("Every step is done.")
_FAULTLESS = Message("The run is over, with no mistake.")
_FINISHED = Message("The run is over. Mistakes: {count}.")
_BROKEN_OFF = Message("The exam ends here. {what}")


class Verdict(NamedTuple):
    passed: bool
    kind: str  # "passed", or that of the first mistake
    reason: Text


class Referee:
    def __init__(self, lesson: Lesson, line: Line) -> None:
        self._lesson = lesson
        self._line = line
        self._conduct = Conduct(line, lesson.start, strict=lesson.exam)
        self._true_since_s: float | None = None
        self.done = 0  # the number of steps done, and so the index of the present one
        self.mistakes: list[Mistake] = []
        self.verdict: Verdict | None = None
        self.ended_s = 0.0
        self._enter_step()

    @property
    def step(self) -> Step | None:
        return None if self.verdict or not self._lesson.steps else self._lesson.steps[self.done]

    def observe(self, time_s: float, position_m: float, status: Status, explanation: Text | None) -> None:
        step = self.step
        if step is None:
            return
        now, holds = Moment(time_s, position_m, status), _holds(step.until, position_m, status)
        self.ended_s = time_s
        found = self._conduct.observe(now, step, explanation)
        # Whatever is left undone at the end of the line is late, too.
        before_m = self._line.route.length_m if step.before_m is None else step.before_m
        if position_m >= before_m and not holds:
            found.append(mistake("late", now, number=self.done + 1, place=round(before_m)))
        for one in found:
            if not self.verdict:
                self._count(one)
        if self.verdict or not holds:
            self._true_since_s = None
            return
        if self._true_since_s is None:
            self._true_since_s = time_s
        if time_s - self._true_since_s >= step.until.for_s:
            self.done += 1
            self._true_since_s = None
            self._enter_step()

    def _count(self, one: Mistake) -> None:
        mistakes = self.mistakes
        if mistakes and _is_one_slip(mistakes[-1], one):
            mistakes[-1] = mistakes[-1] if one.kind == "wt" else one
        else:
            mistakes.append(one)
        if not self._lesson.exam:
            self.verdict = Verdict(False, one.kind, one.what)
        elif one.kind in _ENDS_AN_EXAM or len(mistakes) >= MOST_MISTAKES:
            self.verdict = Verdict(False, mistakes[0].kind, _BROKEN_OFF.filled(what=one.what))

    def _enter_step(self) -> None:
        lesson = self._lesson
        if self.done < len(lesson.steps):
            self._line.aspects.update(lesson.steps[self.done].signals)
        elif self.mistakes:
            self.verdict = Verdict(False, self.mistakes[0].kind, _FINISHED.filled(count=len(self.mistakes)))
        elif lesson.steps:
            plain = _FAULTLESS if lesson.exam else _PASSED
            self.verdict = Verdict(True, "passed", lesson.summary.text if lesson.summary else plain)


def _is_one_slip(first: Mistake, second: Mistake) -> bool:
    """A missed WT and its brake count once, and so do a 2000 Hz magnet and its signal."""
    pair = {one.cause if one.kind == "brake" else one.kind for one in (first, second)}
    return pair in ({"wt", "vigilance"}, {"magnet-2000", "signal"}) and second.time_s - first.time_s < _ONE_SLIP_S


def _holds(condition: Condition, position_m: float, status: Status) -> bool:
    flags = set(status.flags)
    return (
        (condition.past_m is None or position_m >= condition.past_m)
        and (condition.below_kmh is None or status.speed_kmh < condition.below_kmh)
        and (condition.above_kmh is None or status.speed_kmh > condition.above_kmh)
        and not (condition.standing and status.speed_ckmh)
        and (condition.key is None or status.controls & KEYS[condition.key] != 0)
        and all(switch_positions(status.controls)[order.names[0]] == order.names[1] for order in condition.switch)
        and flags.issuperset(condition.state)
        and flags.isdisjoint(condition.not_state)
        and all(expect.holds(status) for expect in condition.expect)
    )
