"""A class as its teacher's page wants it."""

from collections import Counter
from collections.abc import Iterable, Iterator

from pzb.cab.course import sheet
from pzb.cab.course.lesson import Lesson
from pzb.cab.page import picture
from pzb.cab.serving.pupil import Pupil
from pzb.cab.simulation import faults
from pzb.cab.simulation.view import Json, both
from pzb.language import Language, Text
from pzb.units import wording

_MOST_RULES = 5


def scene(lessons: dict[str, Lesson], most_pupils: int) -> Json:
    return {
        "most": most_pupils,
        "lessons": picture.contents(lessons),
        "devices": {
            device: {
                "name": wording.DEVICES[device],
                "cases": [
                    {key: case[key] for key in ("id", "code", "title")}
                    for case in faults.cases_view(device)
                    if case["injectable"]
                ],
            }
            for device in faults.FAULTS
        },
    }


def state(pupils: list[Pupil]) -> Json:
    exams = [attempt for pupil in pupils for attempt in pupil.record.attempts if attempt.sheets]
    counts = Counter(attempt.lesson for attempt in exams)
    titles = {attempt.lesson: attempt.title.model_dump() for attempt in exams}
    return {
        "pupils": [_row(pupil) for pupil in pupils],
        "rules": _broken_rules(pupils),
        "exams": [{"name": name, "title": titles[name], "sheets": count} for name, count in counts.items()],
    }


def sheets(pupils: Iterable[Pupil], exam: str, language: Language) -> Iterator[Json]:
    for pupil in sorted(pupils, key=lambda pupil: pupil.name.casefold()):
        for attempt in pupil.record.attempts:
            if attempt.lesson == exam and language in attempt.sheets:
                yield attempt.sheets[language].model_dump() | {"name": pupil.name}


def _broken_rules(pupils: list[Pupil]) -> list[Json]:
    """First those that the most pupils broke, so that one who fails again and again does not set the agenda."""
    times, who = Counter[Text](), Counter[Text]()
    for pupil in pupils:
        keys = (mistake.rule for attempt in pupil.record.attempts for mistake in attempt.mistakes)
        rules = Counter(sheet.RULES[key][0] for key in keys if key in sheet.RULES)
        times.update(rules)
        who.update(rules.keys())
    ranked = sorted(times, key=lambda rule: (who[rule], times[rule]), reverse=True)
    return [{"rule": both(rule), "pupils": who[rule], "times": times[rule]} for rule in ranked[:_MOST_RULES]]


def _row(pupil: Pupil) -> Json:
    session, attempts = pupil.live.session, pupil.record.attempts
    run = session.run
    causes = Counter(cause for attempt in attempts for cause in attempt.causes)
    return {
        "number": pupil.number,
        "name": pupil.name,
        "lesson": both(run.lesson.title.text),
        "device": run.device,
        "doing": _doing(pupil),
        "examined": run.lesson.exam and not (session.waiting or run.referee.verdict),
        "done": run.referee.done,
        "steps": len(run.lesson.steps),
        "speed_kmh": round(run.train.speed_kmh),
        "passed": list({a.lesson: a.title.model_dump() for a in attempts if a.result == "passed"}.values()),
        "attempts": len(attempts),
        "failed": sum(attempt.result == "failed" for attempt in attempts),
        "brakes": [[both(wording.CAUSES.get(cause, Text(cause, cause))), n] for cause, n in causes.most_common()],
    }


def _doing(pupil: Pupil) -> str:
    session = pupil.live.session
    verdict = session.run.referee.verdict
    states = {
        "away": not pupil.pages,
        "demo": session.demonstrated,
        "mending": session.run.task,
        verdict.result if verdict else "": verdict,
        "reading": session.waiting,
        "paused": session.paused,
        "braked": session.run.vehicle.status.brake,
        "standing": not session.run.train.speed_ckmh,
    }
    return next((name for name, holds in states.items() if holds), "driving")
