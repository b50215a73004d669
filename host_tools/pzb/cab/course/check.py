"""Checks a teacher's lessons without the page: it reads them, and drives each demonstration on each unit."""

from pathlib import Path

from pzb import targets
from pzb.cab.course import demo, library
from pzb.cab.course.lesson import Lesson
from pzb.cab.course.run import Run
from pzb.errors import PzbError
from pzb.language import Language, Message
from pzb.units import wording

_READ = Message("{file}: in order; no demonstration")
_PASSES = Message("{file}: in order; the demonstration passes on the {unit} in {time} s")
_FAILS = Message("{file}: steps[{step}]: the demonstration fails on the {unit} at {place} m. {reason}")
_STUCK = Message("The step is not done after {minutes} minutes. Do `until` and `demo` fit each other?")


def check(path: Path, language: Language) -> None:
    problems = []
    for file, lesson in library.load(path).items():
        if not lesson.has_demo:
            print(_READ(language, file=file))
        for device in lesson.devices if lesson.has_demo else ():
            passed, line = _rehearse(file, lesson, device, language)
            if passed:
                print(line)
            else:
                problems.append(line)
    if problems:
        raise PzbError("\n".join(problems))


def _rehearse(file: Path, lesson: Lesson, device: str, language: Language) -> tuple[bool, str]:
    with targets.connect("sim") as connection:
        run = Run(connection, lesson, device)
        demo.rehearse(run)
    verdict, unit = run.referee.verdict, wording.DEVICES[device]
    if verdict and verdict.passed:
        return True, _PASSES(language, file=file, unit=unit, time=round(run.time_s))
    reason = verdict.reason(language) if verdict else _STUCK(language, minutes=demo.LONGEST_REHEARSAL_S // 60)
    place = round(run.train.position_m)
    return False, _FAILS(language, file=file, step=run.referee.done + 1, unit=unit, place=place, reason=reason)
