"""The lessons on a board, as `pzb cab --port` drives them."""

import base64
import json
import pickle
import time
from typing import Any, NoReturn

from pzb.cab.page.live import Live, first_lesson
from pzb.cab.page.session import Session
from pzb.cab.site.builder.port import Page
from pzb.cab.site.worker import Worker
from pzb.errors import PzbError
from pzb.link.connection import Connection


class BoardCab(Worker):
    """It outlives a connection, so that the lesson in hand begins again on the next."""

    def drive(self, connection: Connection, page: Page) -> NoReturn:
        session = self.live.session
        if session.on_board:
            session.reconnect(connection)
        else:
            session = Session(connection, session.lessons, first_lesson(session.lessons, at_desk=True))
        self.attach(Live(session, self.language))
        while True:
            if news := self.news(time.monotonic()):
                page.tell(news=news)
            message = page.listen(max(self.live.due_s - time.monotonic(), 0), brake_is_off=True)
            if "input" in message:
                self.receive(message["input"])
            elif "name" in message:
                page.tell(number=message["number"], **self._answer(message["name"], message["query"]))

    def _answer(self, name: str, query: str) -> dict[str, Any]:
        """Work that takes long goes to a second worker, or the board would miss its host and brake."""
        if name in ("run.pzblog", "signal"):
            return {"work": base64.b64encode(pickle.dumps(self.live.ask(name, json.loads(query)))).decode()}
        return _reply(*self.ask(name, query))


def work(pickled: str) -> dict[str, Any]:
    """It comes from `BoardCab` in the same tab."""
    try:
        return _reply(200, *pickle.loads(base64.b64decode(pickled))())
    except PzbError as error:
        return _reply(409, str(error).encode(), "text/plain", None)


def _reply(status: Any, content: Any, kind: Any, file_name: Any) -> dict[str, Any]:
    return {"status": status, "content": base64.b64encode(content).decode(), "type": kind, "fileName": file_name}
