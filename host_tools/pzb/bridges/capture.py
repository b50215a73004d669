"""A capture: the bytes between a simulator and the bridge with their times, as text, a line each."""

import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, TextIO

from pzb import targets
from pzb.bridges.bridge import Bridge, Say, ServerError
from pzb.bridges.lines import Line, OpenLine
from pzb.errors import InputError, PzbError
from pzb.language import Message, _
from pzb.userfiles import files

HEADING = "pzb {game} capture 1"
LIMIT_BYTES = 64 * 1024 * 1024
_ENTRY = re.compile(r"(\d{1,10})\s+([a-z]+)(?:\s+([0-9a-f]+))?", re.ASCII)

_FULL = Message("The capture has reached its limit of {size} MiB and ends here. The bridge goes on.")
_UNWRITABLE = Message("The capture cannot be written ({reason}) and ends here. The bridge goes on.")


class Entry(NamedTuple):
    time_ms: int  # by this computer's clock, from the start of the capture
    kind: str  # `open` for a new link, else who sent the data: `pzb` or the simulator
    data: bytes


class _Tap:
    """A line that writes down what passes."""

    def __init__(self, game: str, open_line: OpenLine, file: TextIO, say: Say) -> None:
        self._game = game
        self._open_line = open_line
        self._file: TextIO | None = file
        self._say = say
        self._start_s = time.monotonic()
        self._size = file.write(HEADING.format(game=game) + "\n")

    @contextmanager
    def open(self) -> Iterator[Line]:
        with self._open_line() as self._line:
            self._note("open")
            yield self

    def read(self) -> bytes:
        if data := self._line.read():
            self._note(self._game, data)
        return data

    def write(self, data: bytes) -> None:
        self._line.write(data)
        self._note("pzb", data)

    def _note(self, kind: str, data: bytes = b"") -> None:
        if self._file is None:
            return
        entry = f"{(time.monotonic() - self._start_s) * 1000:.0f} {kind} {data.hex()}".rstrip() + "\n"
        self._size += len(entry) + 1  # a line may gain a carriage return on its way
        if self._size >= LIMIT_BYTES:
            self._file = None
            self._say(_FULL.filled(size=LIMIT_BYTES >> 20))
            return
        try:
            self._file.write(entry)
        except OSError as error:  # the loop would take it for a lost link
            self._file = None
            self._say(_UNWRITABLE.filled(reason=error.strerror))


@contextmanager
def recording(path: Path, game: str, open_line: OpenLine, say: Say) -> Iterator[OpenLine]:
    """The capture is kept when the bridge fails, too: that is when it is wanted most."""
    failure = None
    with files.replacing(path) as scratch, scratch.open("w", encoding="ascii", newline="") as file:
        try:
            yield _Tap(game, open_line, file, say).open
        except PzbError as error:
            failure = error
    if failure:
        raise failure


def load(path: Path, game: str) -> list[Entry]:
    heading, *lines = files.read_text(path, LIMIT_BYTES).lower().strip().split("\n")
    if heading.split() != HEADING.format(game=game).split():
        raise InputError(
            _(
                "{path}: not a capture that this version reads. Make one with `pzb bridge {game} --record FILE`.",
                path=path,
                game=game,
            )
        )
    entries: list[Entry] = []
    for number, line in enumerate(map(str.strip, lines), 2):
        parts = _ENTRY.fullmatch(line)
        if (
            parts
            and parts[2] in ("open", "pzb", game)
            and len(parts[3] or "") % 2 == 0
            and int(parts[1]) >= (entries[-1].time_ms if entries else 0)
        ):
            entries.append(Entry(int(parts[1]), parts[2], bytes.fromhex(parts[3] or "")))
        elif line:
            raise InputError(
                _("{path}:{line}: this line is damaged. Delete it and all after it.", path=path, line=number)
            )
    return entries


def replay(path: Path, entries: list[Entry], bridge: Bridge, target: str) -> None:
    """As the loop would have run it, but without the waiting."""
    with targets.connect(target) as connection:
        _feed(path, entries, bridge, connection)


def _feed(path: Path, entries: list[Entry], bridge: Bridge, connection: targets.Connection) -> None:
    bridge.unit_opened(connection)
    last_ms = 0
    for time_ms, kind, data in entries:
        if kind == "open":
            bridge.server_lost()
            bridge.server_opened()
            last_ms = time_ms
        elif kind != "pzb":
            try:
                bridge.receive(data, time_ms - last_ms)
            except ServerError as error:
                raise InputError(
                    _("{path}: the capture fails at {time} ms: {reason}.", path=path, time=time_ms, reason=error)
                ) from None
            bridge.drive(connection, time_ms - last_ms)
            bridge.outbox.clear()
            last_ms = time_ms
