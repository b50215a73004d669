"""Runs a session in real time, and finds a lost board again. Only its own thread ever touches the unit."""

import queue
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from pzb import targets
from pzb.cab import inputs, library, picture
from pzb.cab.lessonfile import Lesson
from pzb.cab.run import Run
from pzb.cab.session import Session
from pzb.cab.train import STEP_S
from pzb.cab.view import Json, Snapshot
from pzb.errors import PzbError
from pzb.language import Language

_RETRY_S = 1.0
_LOOK_S = 0.1  # for the request to stop
_MOST_LAG_S = 0.5  # beyond it, a busy computer slows the train's time rather than letting it jump
_MOST_WAITING_INPUTS = 1000


class Engine:
    def __init__(self, target: str, lessons: dict[str, Lesson], language: Language | None) -> None:
        self._target = target
        self._lessons = lessons
        self._language = language
        self._jobs: queue.Queue[Callable[[Session], None]] = queue.Queue()
        self._session: Session | None = None
        self._scene: tuple[Run | None, Json] = (None, {})
        self._stopping = threading.Event()
        self.snapshot = Snapshot({}, {})

    @property
    def run(self) -> Run:
        """For reading only."""
        assert self._session
        return self._session.run

    def join(self, page: int) -> None:
        self._jobs.put(lambda session: session.join(page))

    def leave(self, page: int) -> None:
        self._jobs.put(lambda session: session.leave(page))

    def receive(self, page: int, message: str) -> None:
        parsed = inputs.parse(message)
        if self._jobs.qsize() > _MOST_WAITING_INPUTS:
            raise ValueError("more inputs than any driver makes")
        if "lost" not in self.snapshot.state:
            self._jobs.put(partial(Session.apply, page=page, message=parsed))

    def stop(self) -> None:
        self._stopping.set()

    def work(self, ready: Callable[[], None]) -> None:
        """Until `stop`. Calls `ready` once the unit answers; a failure before that is raised."""
        begun = False
        while not self._stopping.is_set():
            try:
                with targets.connect(self._target) as connection:
                    session = self._attach(connection)
                    if not begun:
                        ready()
                        begun = True
                    self._drive(session)
            except PzbError as error:
                if not begun:
                    raise
                stopped = {"speed_kmh": 0, "power": 0, "brake": 100, "unit": None, "advice": None, "lost": str(error)}
                self.snapshot = self.snapshot._replace(state=self.snapshot.state | stopped)
                self._stopping.wait(_RETRY_S)

    def _attach(self, connection: targets.Connection) -> Session:
        if self._session:
            self._session.reconnect(connection)
        else:
            first = next(name for name in self._lessons if name != library.FREE_DRIVE)
            at_desk = self._target != "sim" and not first.startswith(library.OWN)
            self._session = Session(connection, self._lessons, library.FREE_DRIVE if at_desk else first)
        self._publish(self._session)
        return self._session

    def _drive(self, session: Session) -> None:
        due_s = time.monotonic()
        while not self._stopping.is_set():
            with suppress(queue.Empty):
                self._jobs.get(timeout=min(max(due_s - time.monotonic(), 0), _LOOK_S))(session)
            now_s = time.monotonic()
            if now_s >= due_s:
                due_s = max(due_s, now_s - _MOST_LAG_S) + STEP_S / session.pace
                session.tick()
            self._publish(session)

    def _publish(self, session: Session) -> None:
        if self._scene[0] is not session.run:
            self._scene = (session.run, picture.scene_of(session, self._language))
        snapshot = Snapshot(self._scene[1], picture.state_of(session), session.run.trace)
        if snapshot.scene is not self.snapshot.scene or snapshot.state != self.snapshot.state:
            self.snapshot = snapshot
