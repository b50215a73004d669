"""A class: a cab for each pupil, and what its teacher sees and sets. It knows nothing of HTTP, and stores nothing."""

import itertools
import json
import secrets
import time
import traceback
import unicodedata
from collections import Counter
from dataclasses import replace

from pzb.cab.course.lesson import Lesson
from pzb.cab.page import inputs, picture
from pzb.cab.page.live import Live
from pzb.cab.serving.results import Record
from pzb.cab.simulation import faults
from pzb.cab.simulation.view import Json, Snapshot, both
from pzb.errors import InputError
from pzb.language import Language, _
from pzb.units import wording

MOST_PUPILS = 40
LONGEST_NAME = 40
FASTEST_PACE = 4  # the page's fastest; the limit on pupils counts on it
_OVERVIEW_EVERY_S = 0.25
_TEACHER = 0  # in place of a page's number


class Pupil:
    """A cab as its own pages see it."""

    def __init__(self, number: int, name: str, live: Live) -> None:
        self.number = number
        self.name = name
        self.live = live
        self.record = Record()
        self.pages = 0
        self.removed = False
        self._plain = self._named = Snapshot({}, {})

    @property
    def snapshot(self) -> Snapshot:
        """The cab's, whose scene also says who drives it."""
        plain, scene = self.live.snapshot, self._named.scene
        if plain.scene is not self._plain.scene:
            passed = [attempt.lesson for attempt in self.record.attempts if attempt.result == "passed"]
            scene = plain.scene | {"pupil": {"name": self.name, "passed": passed}}
        if plain is not self._plain:
            self._plain, self._named = plain, plain._replace(scene=scene)
        return self._named

    def join(self, page: int) -> None:
        self.pages += 1
        self.live.join(page)

    def leave(self, page: int) -> None:
        self.pages -= 1
        self.live.leave(page)
        self.record.observe(self.live.session)

    def receive(self, page: int, message: str) -> None:
        self.apply(page, inputs.parse(message))

    def apply(self, page: int, message: inputs.Input) -> None:
        if isinstance(message, inputs.Pace):
            message = replace(message, factor=min(message.factor, FASTEST_PACE))
        self.live.apply(page, message)
        self.record.observe(self.live.session)


class Onlooker:
    """A pupil's cab as the teacher sees it. Its pages neither drive the train nor keep it going."""

    def __init__(self, pupil: Pupil) -> None:
        self._pupil = pupil

    @property
    def snapshot(self) -> Snapshot:
        return self._pupil.snapshot

    def join(self, page: int) -> None:
        pass

    def leave(self, page: int) -> None:
        pass

    def receive(self, page: int, message: str) -> None:
        pass


class Classroom:
    """For one thread. It is the source of the teacher's page."""

    def __init__(self, lessons: dict[str, Lesson], language: Language | None) -> None:
        self.pupils: dict[str, Pupil] = {}  # by the secret that each one's browser holds
        self.language = language
        self.addresses: list[str] = []
        self._lessons = lessons
        self._numbers = itertools.count(1)
        self._set: inputs.Load | None = None  # for those who come late, too
        self._reached: int | None = None  # how many cabs the teacher's last order reached
        self._orders = 0
        self._snapshot = Snapshot(_scene(lessons), {})
        self._overview_due_s = 0.0

    def admit(self, typed_name: str) -> str:
        """Returns the new pupil's secret."""
        if len(self.pupils) >= MOST_PUPILS:
            raise InputError(
                _("The class is full: it has {most} cabs. Ask your teacher to free one.", most=MOST_PUPILS)
            )
        name = _tidy(typed_name)
        taken = {pupil.name.casefold() for pupil in self.pupils.values()}
        names = itertools.chain([name], (f"{name} ({count})" for count in itertools.count(2)))
        name = next(name for name in names if name.casefold() not in taken)
        pupil = Pupil(next(self._numbers), name, Live.own(self._lessons, self.language))
        if self._set:
            pupil.apply(_TEACHER, self._set)
        secret = secrets.token_urlsafe(18)
        self.pupils[secret] = pupil
        return secret

    def advance(self, now_s: float) -> None:
        for pupil in self.pupils.values():
            if pupil.pages and now_s >= pupil.live.due_s:
                try:
                    pupil.live.advance(now_s)
                    pupil.record.observe(pupil.live.session)
                except Exception:  # a fault in one cab must not stop the whole class
                    traceback.print_exc()
                    pupil.live.session.paused = True

    @property
    def snapshot(self) -> Snapshot:
        if time.monotonic() >= self._overview_due_s:
            self._overview_due_s = time.monotonic() + _OVERVIEW_EVERY_S
            state = {
                "addresses": self.addresses,
                "pupils": [_row(pupil) for pupil in self.pupils.values()],
                "order": [self._orders, self._reached],
            }
            if state != self._snapshot.state:
                self._snapshot = self._snapshot._replace(state=state)
        return self._snapshot

    def join(self, page: int) -> None:
        pass

    def leave(self, page: int) -> None:
        pass

    def receive(self, page: int, message: str) -> None:
        """An order of the teacher's. Raises ValueError for one that no page of ours sends."""
        pupils = list(self.pupils.values())
        match json.loads(message):
            case {"type": "remove", "pupil": int(number)}:
                self._remove(number)
                return
            case {"type": "inject", "device": str(device), "case": str(case)}:
                pupils = [pupil for pupil in pupils if pupil.live.session.run.device == device]
                pupils = [pupil for pupil in pupils if not pupil.live.session.is_fixed]
                for pupil in pupils:
                    pupil.record.injected(pupil.live.session, case)
                    pupil.apply(_TEACHER, inputs.SetFault("fault", case, True))
            case {"type": "clear"}:
                pupils = [pupil for pupil in pupils if pupil.live.session.run.vehicle.faults]
                for pupil in pupils:
                    for case in list(pupil.live.session.run.vehicle.faults):
                        pupil.apply(_TEACHER, inputs.SetFault("fault", case, False))
            case _:
                order = inputs.parse(message)
                self._set = order if isinstance(order, inputs.Load) else self._set
                for pupil in pupils:
                    pupil.apply(_TEACHER, order)
        self._orders, self._reached = self._orders + 1, len(pupils)

    def _remove(self, number: int) -> None:
        for secret, pupil in list(self.pupils.items()):
            if pupil.number == number:
                pupil.removed = True
                del self.pupils[secret]


def _tidy(typed: str) -> str:
    """One line, without the invisible characters that would turn other text round. Joiners belong to some scripts."""
    words = unicodedata.normalize("NFC", typed).split()
    hidden = ("Cc", "Cf", "Cs")
    kept = "".join(c for c in " ".join(words) if unicodedata.category(c) not in hidden or c in "\u200c\u200d")
    name = kept.strip(" \u200c\u200d")
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(_("Type a name of up to {most} characters.", most=LONGEST_NAME))
    return name


def _scene(lessons: dict[str, Lesson]) -> Json:
    return {
        "most": MOST_PUPILS,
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
        "done": run.referee.done,
        "steps": len(run.lesson.steps),
        "speed_kmh": round(run.train.speed_kmh),
        "passed": list({a.lesson: both(a.title) for a in attempts if a.result == "passed"}.values()),
        "attempts": len(attempts),
        "failed": sum(attempt.result == "failed" for attempt in attempts),
        "brakes": [[both(wording.CAUSES[cause]), count] for cause, count in causes.most_common()],
    }


def _doing(pupil: Pupil) -> str:
    session = pupil.live.session
    verdict = session.run.referee.verdict
    states = {
        "away": not pupil.pages,
        "demo": session.demonstrated,
        "passed": verdict and verdict.passed,
        "failed": verdict,
        "reading": session.waiting,
        "paused": session.paused,
        "braked": session.run.vehicle.status.brake,
        "standing": not session.run.train.speed_ckmh,
    }
    return next((name for name, holds in states.items() if holds), "driving")
