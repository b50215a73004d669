"""Gives the verdict. A lesson ends at its first mistake; an exam collects them."""

from typing import NamedTuple

from pzb.cab.course.conduct import Conduct, Mistake, mistake
from pzb.cab.course.lesson import Lesson, Step
from pzb.cab.course.progress import Moment, Progress, holds, needs_way
from pzb.cab.simulation.line import Line
from pzb.language import Message, Text

MOST_MISTAKES = 20
FAULT_SOLVED, FAULT_REMOVED = "fault-solved", "fault-removed"

_ENDS_AN_EXAM = ("signal", "late")
_ONE_SLIP_S = 5
_PASSED = Message("Every step is done.")
_FAULTLESS = Message("The run is over, with no mistake.")
_FINISHED = Message("The run is over. Mistakes: {count}.")
_BROKEN_OFF = Message("The exam ends here. {what}")


class Verdict(NamedTuple):
    kind: str  # "passed", that of the first mistake, or how the task of an injected fault ended
    reason: Text

    @property
    def passed(self) -> bool:
        return self.kind == "passed"

    @property
    def result(self) -> str:
        """The kind, with "failed" for every mistake."""
        return self.kind if self.kind in ("passed", FAULT_SOLVED, FAULT_REMOVED) else "failed"


class Referee:
    def __init__(self, lesson: Lesson, line: Line) -> None:
        self._lesson = lesson
        self._line = line
        self._conduct = Conduct(line, lesson)
        self.progress = Progress(lesson.steps)
        self.mistakes: list[Mistake] = []
        self.verdict: Verdict | None = None
        self.ended_s = 0.0
        self._enter_step()

    @property
    def done(self) -> int:
        return self.progress.done

    @property
    def step(self) -> Step | None:
        return None if self.verdict else self.progress.step

    def observe(self, now: Moment, story: Text | None, at_end: bool) -> None:
        """`story` is that of the latest forced brake. `at_end`: the end of the line has stopped the train."""
        step = self.step
        if step is None:
            return
        self.ended_s = now.time_s
        for one in (*self._conduct.observe(now, step, story), *self._lateness(now, step, at_end)):
            if not self.verdict:
                self._count(one)
        if not self.verdict and self.progress.advance(now):
            self._enter_step()

    def end(self, kind: str, reason: Text, time_s: float) -> None:
        """For a lesson that an injected fault has set aside."""
        if self.step:
            self.verdict, self.ended_s = Verdict(kind, reason), time_s

    def _lateness(self, now: Moment, step: Step, at_end: bool) -> list[Mistake]:
        until, length_m = step.until, self._line.route.length_m
        if step.before_m is not None and now.position_m >= step.before_m and not holds(until, now):
            return [mistake("late", now, number=self.done + 1, place=round(step.before_m))]
        may_draw_up = (until.past_m or 0) > now.position_m
        stranded = at_end and not may_draw_up and needs_way(until, now)
        if (stranded or now.position_m >= length_m) and not holds(until, now):
            return [mistake("late-end", now, number=self.done + 1)]
        return []

    def _count(self, one: Mistake) -> None:
        mistakes = self.mistakes
        for index, earlier in enumerate(mistakes):
            if (earlier.kind, earlier.time_s) == (one.kind, one.time_s):  # it has grown worse
                mistakes[index] = one
                return
        if mistakes and _is_one_slip(mistakes[-1], one):
            mistakes[-1] = mistakes[-1] if one.kind == "wt" else one
        else:
            mistakes.append(one)
        if not self._lesson.exam:
            self.verdict = Verdict(one.kind, one.what)
        elif one.kind in _ENDS_AN_EXAM or len(mistakes) >= MOST_MISTAKES:
            self.verdict = Verdict(mistakes[0].kind, _BROKEN_OFF.filled(what=one.what))

    def _enter_step(self) -> None:
        lesson = self._lesson
        if self.step:
            self._line.aspects.update(self.step.signals)
        elif self.mistakes:
            self.verdict = Verdict(self.mistakes[0].kind, _FINISHED.filled(count=len(self.mistakes)))
        elif lesson.steps:
            plain = _FAULTLESS if lesson.exam else _PASSED
            self.verdict = Verdict("passed", lesson.summary.text if lesson.summary else plain)


def _is_one_slip(first: Mistake, second: Mistake) -> bool:
    """A missed WT and its brake count once, and so do a 2000 Hz magnet and its signal."""
    pair = {one.cause if one.kind == "brake" else one.kind for one in (first, second)}
    return pair in ({"wt", "vigilance"}, {"magnet-2000", "signal"}) and second.time_s - first.time_s < _ONE_SLIP_S
