"""A session as the page wants it: the scene, which lasts for a run, and the state, which changes with each step."""

from collections.abc import Mapping
from dataclasses import asdict

from pzb.cab.course.advice import Advice, advice_view, advise
from pzb.cab.course.instruction import instruct, must_drive_on
from pzb.cab.course.lesson import OWN, Lesson, Phrase
from pzb.cab.page.session import Session
from pzb.cab.simulation import faults, pressures
from pzb.cab.simulation.view import Json, both, switch_positions, unit_view
from pzb.language import Language, Message, Text

_PATIENCE_S = 30  # of an exam's dispatcher
_NOTES = {
    "page-lost": Message("The page went away, so the train was braked."),
    "board-back": Message("The board is back. The run begins again."),
    "old-board": Message("The board's firmware has no LZB and no Sifa. Update it with pzb flash."),
    "no-direction": Message("The train pulls only with the direction switch at V or R."),
    "fault": Message("An injected fault is present."),
    "drive-on": Message("The dispatcher asks why you stand. Drive on, and pull up close to any signal at stop."),
}
_FREE = Message("Without a task")
_OWN = Message("Your own lessons")
_READ = Message("Read the task, then choose “Drive it”.")
_REPLAY = Message("This is a replay; the desk has no effect.")


def contents(lessons: Mapping[str, Lesson]) -> list[Json]:
    """A chapter runs from the lesson that names it to the next such lesson."""
    listed = []
    chapters: dict[bool, Text] = {True: _OWN, False: _OWN}  # a teacher's do not run on into ours
    for name, lesson in lessons.items():
        own = name.startswith(OWN)
        if lesson.chapter:
            chapters[own] = lesson.chapter.text
        chapter = chapters[own] if lesson.steps or own else _FREE
        listed.append(
            {"name": name, "title": both(lesson.title.text), "free": not lesson.steps, "chapter": both(chapter)}
        )
    return listed


def _phrase(phrase: Phrase | None) -> dict[str, str] | None:
    return both(phrase.text if phrase else None)


def scene_of(session: Session, language: Language | None) -> Json:
    """Without a language, the page takes the browser's."""
    run, lesson = session.run, session.lesson
    replay = lesson.replay
    return {
        "language": language,
        "board": session.on_board,
        "desk": bool(session.at_desk),
        "device": run.device,
        "thumbwheels": bool(run.settings.thumbwheels),
        "sifa": bool(run.settings.sifa),
        "older_software": bool(run.settings.older_software),
        "software": session.offers_software,
        "old_firmware": session.old_firmware,
        "top_kmh": run.train.top_kmh,
        "lzb": run.has_lzb and bool(lesson.route.lzb),
        "exam": lesson.exam,
        "lessons": contents(session.lessons),
        "lesson": {
            "name": session.lesson_name,
            "title": both(lesson.title.text),
            "aim": _phrase(lesson.aim),
            "source": _phrase(lesson.source),
            "hints": [] if lesson.exam else [both(step.hint.text) for step in lesson.steps],
            "devices": lesson.devices,
            "demo": lesson.has_demo and not lesson.exam,
            "replay": replay
            and {"notes": [both(note.text.text) for note in replay.notes], "outcome": _phrase(replay.outcome)},
        },
        "route": asdict(lesson.route),
        "magnets": [] if lesson.exam else [asdict(magnet) for magnet in run.line.magnets],
        "cases": faults.cases_view(run.device),
    }


def state_of(session: Session) -> Json:
    run = session.run
    train, line, verdict = run.train, run.line, run.referee.verdict
    status, replayer = run.vehicle.status, session.replayer
    state: Json = {
        "time_s": round(run.time_s, 1),
        "position_m": round(train.position_m, 2),
        "speed_kmh": train.speed_kmh,
        "power": train.power,
        "brake": train.brake,
        "pipe_bar": pressures.pipe_bar(train, status),
        "unit": unit_view(run.vehicle.shown),
        "advice": advice_view(_advice(session)),
        "note": both(_note(session)),
        "aspects": dict(line.aspects),
        "armed": [line.armed(magnet, train.speed_kmh) for magnet in line.magnets],
        "profile": line.profile(run.has_lzb),
        "permitted_kmh": line.permitted_kmh(train.position_m, "guided" in status.flags),
        "passages": run.pickup.passage.number if run.pickup.passage else 0,
        "faults": list({**run.vehicle.faults, **({run.task.case: None} if run.task else {})}),
        "lesson_faults": run.lesson_faults,
        "task": bool(run.task),
        "done": run.referee.done,
        "verdict": verdict and {"passed": verdict.passed, "result": verdict.result, "reason": both(verdict.reason)},
        "waiting": session.waiting,
        "paused": session.paused,
        "pace": session.pace,
        "demo": session.demo is not None,
        "demonstrated": session.demonstrated,
        "replay": replayer and {"notes": replayer.notes_shown, "over": replayer.over},
    }
    if (replayer and replayer.over) or session.is_over:  # or it would sound for as long as the page is read
        state["unit"] = unit_view(run.vehicle.shown) | {"horn": "off", "speech": None}
    if session.lesson.exam:  # only what a real cab shows
        unit = state["unit"] | {"limit_kmh": None}
        return state | {"unit": unit, "advice": None, "armed": [], "profile": [], "permitted_kmh": None, "done": 0}
    return state


def _advice(session: Session) -> Advice:
    """A replay says what the lamps meant, and not what anyone should have done."""
    run = session.run
    if session.replayer:
        return advise(run.device, run.vehicle.status)._replace(action=_REPLAY, key=None)
    advice = instruct(run)
    return Advice(advice.level, advice.meaning, _READ) if session.waiting else advice


def _note(session: Session) -> Text | None:
    run = session.run
    driver = None if session.note or session.demo or session.replayer else session.at_desk
    if driver and (note := driver.note(session.waiting, session.demonstrated)):
        return note
    direction = switch_positions(run.vehicle.status.controls)["direction"]
    step = run.referee.step if session.lesson.exam and not session.waiting else None
    reasons = {
        session.note: session.note,
        "no-direction": run.train.power and direction in "0M",
        "drive-on": step and run.idle_s >= _PATIENCE_S and direction == "V" and must_drive_on(run, step),
        "fault": not run.task and any(case in run.vehicle.faults for case in run.injected),
    }
    return next((_NOTES[name] for name, holds in reasons.items() if holds), step.hint.text if step else None)
