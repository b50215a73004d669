"""Runs a bridge in real time between its server and its units, and tells the operator what happens."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from functools import partial

from pzb.bridges import links
from pzb.bridges.bridge import Bridge, ServerError, UnitUser
from pzb.bridges.lines import Line
from pzb.errors import LinkError, reason
from pzb.language import Language, Message, Text
from pzb.terminal import ending
from pzb.units.status import Status

_TICK_S = 0.02
_ENDING_S = 3
_MOST_CATCH_UP_MS = 1000

_CONNECTED = Message("Connected to {address}. Ctrl-C ends.")
_SERVER_BACK = Message("Connected to {address} again.")
_UNIT_BACK = Message("The board is back.")

Show = Callable[[str, Status | None, float, Text | None], None]


class Operator:
    """Prints from a thread, because a terminal that blocks, as one does during a selection, must not delay a brake."""

    def __init__(self, language: Language) -> None:
        self.language = language
        self.note: Text | None = None
        self._printer = ThreadPoolExecutor(1)

    def say(self, text: Text) -> None:
        self.note = text
        self.log(text)

    def log(self, text: Text) -> None:
        """For the terminal alone."""
        self._printer.submit(print, time.strftime("%H:%M:%S"), text(self.language), flush=True)

    def flush(self) -> None:
        self._printer.submit(sys.stdout.flush).result()

    def close(self) -> None:
        self._printer.shutdown()


@contextmanager
def stop_signals() -> Iterator[Callable[[], bool]]:
    """Ctrl-C, a kill and a closed terminal become a request, so that the bridge ends in order."""
    caught: list[int] = []
    with ending.handling(caught.append, "SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        yield lambda: bool(caught)


class _Unit:
    """The link to one unit, and its user."""

    def __init__(self, user: UnitUser, target: str, operator: Operator) -> None:
        self._user = user
        self._operator = operator
        self._link = links.Link(partial(links.unit, target))
        self._was_lost = False
        self.close = self._link.close

    def serve(self, elapsed_ms: int) -> None:
        try:
            if connection := self._link.take_new():
                self._user.unit_opened(connection)
                elapsed_ms = 0
                if self._was_lost:
                    self._was_lost = False
                    self._operator.say(_UNIT_BACK)
            if self._link.peer:
                self._user.drive(self._link.peer, elapsed_ms)
        except LinkError:
            self._user.unit_lost()
            self._link.lose()
            if not self._was_lost:
                self._was_lost = True
                self._operator.say(self._user.UNIT_LOST)


class Loop:
    def __init__(
        self,
        bridge: Bridge,
        operator: Operator,
        address: str,
        open_line: Callable[[], AbstractContextManager[Line]],
        target: str | None,
        further: Sequence[tuple[UnitUser, str]] = (),
    ) -> None:
        """Opens all links. Until the server's first answer, a failure is raised and not retried."""
        self._bridge = bridge
        self._operator = operator
        self._address = address
        self._was_online = self._online = False
        with ExitStack() as stack:
            users = [(bridge, target), *further] if target is not None else further
            self._units = [stack.enter_context(closing(_Unit(user, port, operator))) for user, port in users]
            try:
                self._server = stack.enter_context(closing(links.Link(open_line)))
            except OSError as error:
                raise self._unreachable(error) from None
            self.close = stack.pop_all().close

    def run(self, stopped: Callable[[], bool], *shows: Show | None) -> None:
        bridge = self._bridge
        try:
            for elapsed_ms in _ticks():
                if stopped():
                    break
                self._serve_server(elapsed_ms)
                for unit in self._units:
                    self._serve_unit(unit, min(elapsed_ms, _MOST_CATCH_UP_MS))
                for show in filter(None, shows):
                    show(bridge.device, bridge.status, bridge.speed_kmh, self._operator.note)
        finally:
            self._end()
        if not bridge.has_ended():
            raise LinkError(bridge.farewell()(self._operator.language))
        self._operator.say(bridge.farewell())

    def _serve_server(self, elapsed_ms: int) -> None:
        if self._server.take_new():
            self._bridge.outbox.clear()
            self._bridge.server_opened()
            elapsed_ms = 0
        if line := self._server.peer:
            try:
                self._send()
                self._bridge.receive(line.read(), elapsed_ms)
                self._send()
            except (OSError, ServerError) as error:
                self._lose_server(error)
        if self._bridge.online and not self._online:
            self._operator.say((_SERVER_BACK if self._was_online else _CONNECTED).filled(address=self._address))
            self._was_online = self._online = True

    def _lose_server(self, error: Exception) -> None:
        if not self._was_online:
            raise self._unreachable(error) from None
        self._bridge.server_lost()
        with suppress(OSError):
            self._send()
        if not (isinstance(error, ServerError) and self._bridge.keeps_silent_line):
            self._server.lose()
        if self._online:
            self._online = False
            self._operator.say(self._bridge.SERVER_LOST)

    def _serve_unit(self, unit: _Unit, elapsed_ms: int) -> None:
        unit.serve(elapsed_ms)
        try:
            self._send()
        except OSError as error:
            self._lose_server(error)

    def _send(self) -> None:
        data = bytes(self._bridge.outbox)
        self._bridge.outbox.clear()
        if data and self._server.peer:
            self._server.peer.write(data)

    def _end(self) -> None:
        self._bridge.end()
        if not self._was_online:
            return
        deadline = time.monotonic() + _ENDING_S
        for elapsed_ms in _ticks():
            self._serve_server(elapsed_ms)
            if self._bridge.has_ended() or time.monotonic() > deadline:
                return

    def _unreachable(self, error: Exception) -> LinkError:
        why = reason(error) if isinstance(error, OSError) else str(error)
        return LinkError(self._bridge.UNREACHABLE(self._operator.language, address=self._address, reason=why))


def _ticks() -> Iterator[int]:
    """The whole milliseconds since the last tick. No fraction is lost."""
    last_ms = time.monotonic_ns() // 1_000_000
    while True:
        now_ms = time.monotonic_ns() // 1_000_000
        yield now_ms - last_ms
        last_ms = now_ms
        time.sleep(max(now_ms / 1000 + _TICK_S - time.monotonic(), 0))
