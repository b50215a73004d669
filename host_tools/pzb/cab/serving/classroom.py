"""A class: a cab for each pupil, and the teacher's orders. It knows nothing of HTTP."""

import hashlib
import itertools
import json
import secrets
import time
import traceback
from collections.abc import Callable

from pzb import units
from pzb.cab.course import exam
from pzb.cab.course.lesson import Lesson
from pzb.cab.course.run import device_for
from pzb.cab.page import inputs
from pzb.cab.page.live import Live
from pzb.cab.serving import overview
from pzb.cab.serving.archive import Archive
from pzb.cab.serving.journal import Entry, Given, Seat
from pzb.cab.serving.pupil import TEACHER, Pupil, tidy_name
from pzb.cab.serving.results import Attempt, Record
from pzb.cab.simulation.view import Snapshot, both
from pzb.errors import InputError
from pzb.language import Language, Message, Text, _, speaking
from pzb.units import wording

MOST_PUPILS = 40
_OVERVIEW_EVERY_S = 0.25
_KEEP_EVERY_S = 1.0
_OTHER_UNIT = Message("This is not written for the {wanted}, so the cabs have the {given}.")
_DAMAGED = Message("Lines of the file that could not be read: {count}. The rest of the class is back.")
_UNSAVED = Message("The present class cannot be written, and would be lost. Save its CSV, and delete it first.")


class Classroom:
    """For one thread. It is the source of the teacher's page. With no archive, it stores nothing."""

    def __init__(self, lessons: dict[str, Lesson], language: Language | None, archive: Archive | None = None) -> None:
        self.pupils: dict[str, Pupil] = {}  # by the hash of the secret that each one's browser holds
        self.language = language
        self.addresses: list[str] = []
        self._lessons = lessons
        self._archive = archive
        self._numbers = itertools.count(1)
        self._set: inputs.Load | None = None  # for those who come late, too
        self._reached: int | None = None  # how many cabs the teacher's last order reached
        self._remark: Text | None = None  # on that order
        self._file_remark: Text | None = None
        self._orders = 0
        self._snapshot = Snapshot(overview.scene(lessons, MOST_PUPILS), {})
        self._overview_due_s = self._keep_due_s = 0.0

    def find(self, secret: str) -> Pupil | None:
        return self.pupils.get(_key(secret))

    def admit(self, typed_name: str) -> str:
        """Returns the pupil's secret. In a resumed class, a name finds its cab if its browser has not."""
        name, secret = tidy_name(typed_name), secrets.token_urlsafe(18)
        for key, pupil in self.pupils.items():
            if pupil.awaited and pupil.name.casefold() == name.casefold():
                pupil.awaited = False
                self.pupils[_key(secret)] = self.pupils.pop(key)
                return secret
        if len(self.pupils) >= MOST_PUPILS:
            raise InputError(
                _("The class is full: it has {most} cabs. Ask your teacher to free one.", most=MOST_PUPILS)
            )
        taken = {pupil.name.casefold() for pupil in self.pupils.values()}
        names = itertools.chain([name], (f"{name} ({count})" for count in itertools.count(2)))
        self._seat(_key(secret), next(name for name in names if name.casefold() not in taken))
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
        if now_s >= self._keep_due_s:
            self._keep_due_s = now_s + _KEEP_EVERY_S
            self.keep()

    def keep(self, wait: bool = False) -> None:
        if not self._archive:
            return
        entries: list[Entry] = [Given(lesson=self._set.lesson, device=self._set.device)] if self._set else []
        for key, pupil in self.pupils.items():
            session, record = pupil.live.session, pupil.record
            cab = {"lesson": session.lesson_name, "device": session.wanted_device}
            entries += [Seat(kind="pupil", pupil=record.pupil, name=pupil.name, key=key, **cab), *record.attempts]
        self._archive.keep(entries, wait)

    @property
    def snapshot(self) -> Snapshot:
        if time.monotonic() >= self._overview_due_s:
            self._overview_due_s = time.monotonic() + _OVERVIEW_EVERY_S
            state = overview.state(list(self.pupils.values())) | {
                "addresses": self.addresses,
                "order": [self._orders, self._reached, both(self._remark)],
                "file": self._archive and self._archive.view() | {"remark": both(self._file_remark)},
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
        match json.loads(message):
            case {"type": "remove", "pupil": int(number)}:
                self._remove(lambda pupil: pupil.number == number)
            case {"type": "resume" | "delete" as what, "name": str(name), "language": "de" | "en" as language}:
                try:
                    with speaking(Language(language)):
                        self._file_remark = self._resume(name) if what == "resume" else self._delete(name)
                except InputError as error:
                    self._file_remark = Text(str(error), str(error))
            case _:
                self._remark = None
                self._orders, self._reached = self._orders + 1, len(self._order(message))

    def _order(self, message: str) -> list[Pupil]:
        """Returns those whom it reached."""
        pupils = list(self.pupils.values())
        match json.loads(message):
            case {"type": "inject", "device": str(device), "case": str(case)}:
                pupils = [pupil for pupil in pupils if pupil.live.session.run.device == device]
                pupils = [pupil for pupil in pupils if not pupil.live.session.is_fixed]
                for pupil in pupils:
                    pupil.record.injected(pupil.live.session, case)
                    pupil.apply(TEACHER, inputs.SetFault("fault", case, True))
            case {"type": "clear"}:
                pupils = [pupil for pupil in pupils if _injected(pupil)]
                for pupil in pupils:
                    for case in _injected(pupil):
                        pupil.apply(TEACHER, inputs.SetFault("fault", case, False))
            case _:
                order = inputs.parse(message)
                if isinstance(order, inputs.Load):
                    self._set, self._remark = order, self._other_unit(order)
                for pupil in pupils:
                    pupil.apply(TEACHER, order)
        return pupils

    def _other_unit(self, order: inputs.Load) -> Text | None:
        lesson = exam.lesson_for(order.lesson) if exam.is_named(order.lesson) else self._lessons.get(order.lesson)
        if not (lesson and order.device) or order.device in lesson.devices:
            return None
        given = device_for(lesson, order.device)
        return _OTHER_UNIT.filled(wanted=wording.DEVICES[order.device], given=wording.DEVICES[given])

    def _seat(self, key: str, name: str, record: Record | None = None) -> Pupil:
        pupil = self.pupils[key] = Pupil(next(self._numbers), name, Live.own(self._lessons, self.language), record)
        if self._set:
            pupil.apply(TEACHER, self._set)
        return pupil

    def _remove(self, is_meant: Callable[[Pupil], bool]) -> None:
        for key, pupil in list(self.pupils.items()):
            if is_meant(pupil):
                self.pupils.pop(key).removed = True

    def _resume(self, name: str) -> Text | None:
        """Each cab waits at the start of the lesson that it had."""
        if not self._archive:
            return None
        self.keep(wait=True)
        if self._archive.failure and self.pupils:
            return _UNSAVED
        entries, damaged = self._archive.resume(name)
        self._remove(bool)
        self._set = next((_load(entry) for entry in entries if isinstance(entry, Given)), None)
        for seat in (entry for entry in entries if isinstance(entry, Seat)):
            attempts = [entry for entry in entries if isinstance(entry, Attempt) and entry.pupil == seat.pupil]
            self._seat(seat.key, seat.name, Record(seat.pupil, attempts)).apply(TEACHER + 1, _load(seat))
        return _DAMAGED.filled(count=len(damaged)) if damaged else None

    def _delete(self, name: str) -> Text | None:
        if self._archive and self._archive.delete(name):
            self._remove(bool)
            self._set = None
        return None


def _injected(pupil: Pupil) -> list[str]:
    """The faults that are present, or still to be remedied, and are not the lesson's own."""
    state = pupil.snapshot.state
    return [case for case in state["faults"] if case not in state["lesson_faults"]]


def _key(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _load(entry: Given | Seat) -> inputs.Load:
    return inputs.Load("load", entry.lesson, entry.device if entry.device in units.NAMES else None)
