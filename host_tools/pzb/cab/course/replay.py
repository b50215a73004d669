"""Plays a lesson's recorded run. The recording sets speed, keys and magnets; the unit answers as it always does."""

from collections import deque
from dataclasses import replace
from typing import Any

from pzb.cab.course.lesson import Lesson, Replay
from pzb.cab.course.run import Run
from pzb.cab.simulation.train import STEP_S
from pzb.vectors.header import CATEGORY_DATA
from pzb.vectors.model import Inputs
from pzb.vectors.timeline import Timeline

_STILL_STEPS = 30  # before it begins, for the first note to be read


def as_recorded(lesson: Lesson, replay: Replay) -> Lesson:
    """With the recording's train, and nothing to judge."""
    setup = replay.read().setup
    data = setup.settings.bra, setup.settings.brh
    category: Any = next(name for name, known in CATEGORY_DATA.items() if known == data)
    start = replace(
        lesson.start, category=category, at_m=replay.at_m, speed_kmh=setup.speed_kmh, cold=setup.cold, sifa=False
    )
    return replace(lesson, start=start, steps=(), exam=False)


class Replayer:
    def __init__(self, run: Run, replay: Replay) -> None:
        self._run = run
        self._notes = replay.notes
        self._timeline = Timeline(replay.read())
        steps = self._timeline.steps
        self._inputs = deque((time_s, step.action) for time_s, step in steps if isinstance(step.action, Inputs))
        self._still_steps = _STILL_STEPS
        self.notes_shown = 0
        self.over = False
        self._show_notes()

    def step(self) -> bool:
        """Returns whether the train's time has gone on."""
        run = self._run
        self._still_steps -= 1
        if self.over or self._still_steps >= 0:
            return False
        due_s = run.time_s + STEP_S / 2
        while self._inputs and self._inputs[0][0] < due_s:
            run.impose_inputs(self._inputs.popleft()[1])
        run.impose_speed(self._timeline.at(run.time_s + STEP_S)[1])
        self.over = due_s > self._timeline.end_s
        self._show_notes()
        return True

    def _show_notes(self) -> None:
        for note in self._notes[self.notes_shown :]:
            if note.at_s > self._run.time_s and not self.over:
                break
            self._run.line.aspects.update(note.signals)
            self.notes_shown += 1
