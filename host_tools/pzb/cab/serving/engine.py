"""Runs a session in real time, and finds a lost board again. Only its own thread ever touches the unit."""

import queue
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from pzb import targets
from pzb.cab.course.lesson import Lesson
from pzb.cab.course.run import Run
from pzb.cab.page import inputs
from pzb.cab.page.answers import Work
from pzb.cab.page.live import Live, first_lesson
from pzb.cab.page.session import Session
from pzb.cab.simulation.view import Snapshot
from pzb.errors import PzbError
from pzb.language import Language

_RETRY_S = 1.0
_LOOK_S = 0.1  # for the request to stop
_MOST_WAITING_INPUTS = 1000


class Engine:
    def __init__(self, target: str, lessons: dict[str, Lesson], language: Language | None) -> None:
        self._target = target
        self._lessons = lessons
        self._language = language
        self._jobs: queue.Queue[Callable[[Live], None]] = queue.Queue()
        self._live: Live | None = None
        self._changing = threading.Lock()
        self._stopping = threading.Event()
        self.snapshot = Snapshot({}, {})

    @property
    def run(self) -> Run:
        """For reading only."""
        assert self._live
        return self._live.session.run

    def read(self, question: Callable[[Session], Work]) -> Work:
        assert self._live
        with self._changing:
            return question(self._live.session)

    def join(self, page: int) -> None:
        self._jobs.put(lambda live: live.join(page))

    def leave(self, page: int) -> None:
        self._jobs.put(lambda live: live.leave(page))

    def receive(self, page: int, message: str) -> None:
        parsed = inputs.parse(message)
        if self._jobs.qsize() > _MOST_WAITING_INPUTS:
            raise ValueError("more inputs than any driver makes")
        if "lost" not in self.snapshot.state:
            self._jobs.put(lambda live: live.apply(page, parsed))

    def stop(self) -> None:
        self._stopping.set()

    def work(self, ready: Callable[[], None]) -> None:
        """Until `stop`. Calls `ready` once the unit answers; a failure before that is raised."""
        begun = False
        while not self._stopping.is_set():
            try:
                with targets.connect(self._target) as connection:
                    live = self._attach(connection)
                    if not begun:
                        ready()
                        begun = True
                    self._drive(live)
            except PzbError as error:
                if not begun:
                    raise
                stopped = {"speed_kmh": 0, "power": 0, "brake": 100, "unit": None, "advice": None, "lost": str(error)}
                self.snapshot = self.snapshot._replace(state=self.snapshot.state | stopped)
                self._stopping.wait(_RETRY_S)

    def _attach(self, connection: targets.Connection) -> Live:
        with self._changing:
            if self._live:
                session = self._live.session
                session.reconnect(connection)
            else:
                session = Session(connection, self._lessons, first_lesson(self._lessons, self._target != "sim"))
            self._live = Live(session, self._language)
            self.snapshot = self._live.snapshot
        return self._live

    def _drive(self, live: Live) -> None:
        while not self._stopping.is_set():
            job = None
            with suppress(queue.Empty):
                job = self._jobs.get(timeout=min(max(live.due_s - time.monotonic(), 0), _LOOK_S))
            with self._changing:
                if job:
                    job(live)
                live.advance(time.monotonic())
                self.snapshot = live.snapshot
