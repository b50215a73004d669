"""The cab of an exported site. static/link/worker.js calls it, on Pyodide in the visitor's browser."""

import json
import pickle
from pathlib import Path

from pzb.cab.page import answers
from pzb.cab.page.feed import Feed
from pzb.cab.page.live import Live
from pzb.errors import PzbError

LESSONS_FILE = "lessons.pickle"  # it comes in the same archive as this code, and is trusted as far
_PAGE = 1


class Worker:
    def __init__(self, folder: str) -> None:
        lessons, self.language = pickle.loads(Path(folder, LESSONS_FILE).read_bytes())
        self.attach(Live.own(lessons, self.language))

    def attach(self, live: Live) -> None:
        self.live = live
        self.live.join(_PAGE)
        self._feed = Feed()

    def news(self, now_s: float) -> str | None:
        self.live.advance(now_s)
        message = self._feed.news(self.live.snapshot, now_s)
        return json.dumps(message) if message else None

    def receive(self, message: str) -> bool:
        """False for a message that no page of ours sends."""
        try:
            self.live.receive(_PAGE, message)
        except ValueError:
            return False
        return True

    def ask(self, name: str, query: str) -> list[object]:
        """The HTTP status that the server would give, and the fields of an `Answer`. The query is JSON."""
        if name not in answers.QUESTIONS:
            return [404, b"", "text/plain", None]
        try:
            return [200, *self.live.ask(name, json.loads(query))()]
        except PzbError as error:
            return [409, str(error).encode(), "text/plain", None]
