"""One pupil of a class: a name, a cab, and a record."""

import secrets
import unicodedata
from dataclasses import replace

from pzb.cab.course import exam
from pzb.cab.page import inputs
from pzb.cab.page.live import Live
from pzb.cab.serving.results import Record
from pzb.cab.simulation.view import Json, Snapshot
from pzb.errors import InputError
from pzb.language import _

LONGEST_NAME = 40
FASTEST_PACE = 4  # the page's fastest; the limit on pupils counts on it
TEACHER = 0  # in place of a page's number
_BLANK = "\u115f\u1160\u2800\u3164\uffa0\ufffc\U0001d159"  # letters and symbols that show nothing


class Pupil:
    """A cab as its own pages see it."""

    def __init__(self, number: int, name: str, live: Live, record: Record | None = None) -> None:
        self.number = number
        self.name = name
        self.live = live
        self.record = record or Record(secrets.token_hex(4))
        self.awaited = record is not None  # of a resumed class, and not yet back
        self.pages = 0
        self.removed = False
        self._exam: inputs.Load | None = None  # that the teacher has set, with its unit
        self._plain = self._named = Snapshot({}, {})

    @property
    def snapshot(self) -> Snapshot:
        """The cab's, whose scene also says who drives it."""
        plain = self.live.snapshot
        if plain is not self._plain:
            scene = self._named.scene if plain.scene is self._plain.scene else self._own(plain.scene)
            self._plain, self._named = plain, plain._replace(scene=scene)
        return self._named

    def join(self, page: int) -> None:
        self.pages, self.awaited = self.pages + 1, False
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
        elif isinstance(message, inputs.Load):
            if page == TEACHER:
                self._exam = message if message.device and exam.is_named(message.lesson) else None
            message = replace(message, device=self._unit_set_for(message.lesson) or message.device)
        self.live.apply(page, message)
        self.record.observe(self.live.session)

    def _unit_set_for(self, lesson: str) -> str | None:
        given = self._exam
        return given.device if given and exam.plain_name(given.lesson) == exam.plain_name(lesson) else None

    def _own(self, scene: Json) -> Json:
        passed = [attempt.lesson for attempt in self.record.attempts if attempt.result == "passed"]
        lesson = scene["lesson"] | (
            {"devices": [scene["device"]]} if self._unit_set_for(scene["lesson"]["name"]) else {}
        )
        return scene | {"pupil": {"name": self.name, "passed": passed}, "lesson": lesson}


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


def tidy_name(typed: str) -> str:
    """One line, without the invisible characters that would turn other text round. Joiners belong to some scripts."""
    words = unicodedata.normalize("NFC", typed).translate(dict.fromkeys(map(ord, _BLANK), " ")).split()
    hidden = ("Cc", "Cf", "Cs")
    kept = "".join(c for c in " ".join(words) if unicodedata.category(c) not in hidden or c in "\u200c\u200d")
    name = kept.strip(" \u200c\u200d")
    if len(name) > LONGEST_NAME or not any(unicodedata.category(c)[0] in "LNPS" for c in name):
        raise InputError(_("Type a name of up to {most} characters.", most=LONGEST_NAME))
    return name
