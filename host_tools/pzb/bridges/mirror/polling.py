"""Makes a line of a game that must be asked. A thread does the asking, since a game can take seconds to answer.

The line carries JSON, a message to a line of text. It holds a locomotive's names and numbers, and nothing else.
"""

import json
import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any, NamedTuple, Protocol

from pzb.bridges.lines import Line

ROUND_MS = 50
_PARTING_S = 3
_UNDEFINED = 1e30  # Train Sim World gives the largest float for a value that it lacks


class Cab(NamedTuple):
    locomotive: str = ""  # empty while none is driven
    controls: tuple[str, ...] = ()


class Game(Protocol):
    """Every method may wait, and raises OSError when the game is gone."""

    def cab(self) -> Cab: ...

    def readings(self) -> list[str]:
        """The names that can be watched."""

    def watch(self, names: Sequence[str]) -> None: ...

    def read(self) -> dict[str, float]:
        """Of those that are watched. A part of a value is named NAME:MEMBER."""

    def travel(self, control: str) -> tuple[float, float, float]:
        """Its least, resting and greatest value."""

    def write(self, control: str, value: float, held: bool | None) -> None:
        """`held` says whether a hand is on a key, and is None for a lever."""


def encode(**message: object) -> bytes:
    return json.dumps(message).encode() + b"\n"


class Poller:
    """The bridge calls `read` and `write`, and the thread `ask`."""

    def __init__(self, game: Game) -> None:
        self._game = game
        self._news: deque[bytes] = deque()
        self._orders: deque[dict[str, Any]] = deque()
        self._cab: Cab | None = None
        self._values: dict[str, float] = {}
        self.failure: OSError | None = None

    def read(self) -> bytes:
        if self.failure:
            raise self.failure
        return b"".join(self._news.popleft() for _count in range(len(self._news)))

    def write(self, data: bytes) -> None:
        self._orders.extend(map(json.loads, data.splitlines()))

    def ask(self) -> None:
        """One round."""
        cab = self._game.cab()
        if cab != self._cab:
            self._cab, self._values = cab, {}
            self._news.append(encode(locomotive=cab.locomotive))  # at once, since the listing takes its time
            if cab.locomotive:
                self._news.append(encode(controls=cab.controls, readings=self._game.readings()))
        self.obey()
        if cab.locomotive:
            values = {name: round(value, 3) for name, value in self._game.read().items() if _defined(value)}
            names = sorted(name for name in values | self._values if values.get(name) != self._values.get(name))
            self._values = values
            if names:
                self._news.append(encode(values={name: values.get(name) for name in names}))

    def obey(self) -> bool:
        """A key keeps each position for a round, so that the game sees it. A lever goes straight to its last one.

        Returns whether orders are left.
        """
        moves: dict[str, dict[str, Any]] = {}
        while self._orders:
            order = self._orders[0]
            if "watch" in order:
                self._game.watch(order["watch"])
                self._values = {}
                travels = {control: self._game.travel(control) for control in order["move"]}
                self._news.append(encode(travels={c: way for c, way in travels.items() if all(map(_defined, way))}))
            elif order["held"] is not None and order["control"] in moves:
                break
            else:
                moves[order["control"]] = order
            self._orders.popleft()
        for order in moves.values():
            self._game.write(order["control"], order["value"], order["held"])
        return bool(self._orders)


def _defined(value: float) -> bool:
    return math.isfinite(value) and abs(value) < _UNDEFINED


@contextmanager
def polled(open_game: Callable[[], AbstractContextManager[Game]]) -> Iterator[Line]:
    parting = threading.Event()

    def run() -> None:
        try:
            while not parting.is_set():
                due_s = time.monotonic() + ROUND_MS / 1000
                poller.ask()
                parting.wait(due_s - time.monotonic())
        except Exception as error:  # whatever it is, the desk must not go on showing the last picture
            poller.failure = error if isinstance(error, OSError) else OSError(repr(error))
        with suppress(OSError):
            while poller.obey():  # the last orders let go of the keys
                time.sleep(ROUND_MS / 1000)

    with open_game() as game:
        poller = Poller(game)
        thread = threading.Thread(target=run, daemon=True)
        thread.start()
        try:
            yield poller
        finally:
            parting.set()
            thread.join(_PARTING_S)
