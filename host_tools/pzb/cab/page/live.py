"""A session against a clock, with its picture. Every way of serving the cab runs these, and only brings the clock."""

from collections.abc import Mapping

from pzb.cab.course.lesson import FREE_DRIVE, OWN, Lesson
from pzb.cab.course.run import Run
from pzb.cab.page import answers, inputs, picture
from pzb.cab.page.session import Session
from pzb.cab.simulation.train import STEP_S
from pzb.cab.simulation.view import Snapshot
from pzb.language import Language
from pzb.link.connection import Connection
from pzb.link.transports import SimulatedTransport

_MOST_LAG_S = 0.5  # beyond it, a busy computer slows the train's time rather than letting it jump
_MOST_STEPS_AT_ONCE = 10  # so that inputs get their turn


def first_lesson(lessons: Mapping[str, Lesson], at_desk: bool = False) -> str:
    first = next(name for name in lessons if name != FREE_DRIVE)
    return FREE_DRIVE if at_desk and not first.startswith(OWN) else first


class Live:
    """For one thread at a time."""

    def __init__(self, session: Session, language: Language | None) -> None:
        self.session = session
        self.due_s = 0.0  # of the next step
        self._language = language
        self._pictured: Run | None = None
        self._snapshot = Snapshot({}, {})
        self._stale = True

    @classmethod
    def own(cls, lessons: dict[str, Lesson], language: Language | None, first: str | None = None) -> "Live":
        """A simulated cab for one person, which waits for them when their page goes away."""
        session = Session(Connection(SimulatedTransport()), lessons, first or first_lesson(lessons))
        session.waits_for_page = True
        return cls(session, language)

    @property
    def snapshot(self) -> Snapshot:
        """A new object only if something has changed."""
        if self._stale:
            session, last = self.session, self._snapshot
            scene = last.scene if self._pictured is session.run else picture.scene_of(session, self._language)
            state = picture.state_of(session)
            if scene is not last.scene or state != last.state:
                self._snapshot = Snapshot(scene, state, session.run.trace.shown)
            self._pictured, self._stale = session.run, False
        return self._snapshot

    def advance(self, now_s: float) -> None:
        """Makes the steps that are due."""
        if now_s - self.due_s > _MOST_LAG_S:
            self.due_s = now_s
        for _step in range(1 if self.session.on_board else _MOST_STEPS_AT_ONCE):
            if now_s < self.due_s:
                break
            self.due_s += STEP_S / self.session.pace
            self.session.tick()
            self._stale = True

    def join(self, page: int) -> None:
        self.session.join(page)

    def leave(self, page: int) -> None:
        self._stale = True
        self.session.leave(page)

    def receive(self, page: int, message: str) -> None:
        """Raises ValueError for a message that no page of ours sends."""
        self.apply(page, inputs.parse(message))

    def apply(self, page: int, message: inputs.Input) -> None:
        self._stale = True
        self.session.apply(page, message)

    def ask(self, name: str, query: Mapping[str, str]) -> answers.Work:
        return answers.QUESTIONS[name](self.session, query)
