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
_ENTRY = re.compile(r"(\d{1,10})\s+(\w+)(?:\s+(.+))?", re.ASCII)
_BINARY = ("zusi",)  # written in hexadecimal. The others' messages are lines of text already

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
        start = f"{(time.monotonic() - self._start_s) * 1000:.0f} {kind}"
        messages = [data.hex()] if self._game in _BINARY else data.decode().splitlines() or [""]
        entry = "".join(f"{start} {message}".rstrip() + "\n" for message in messages)
        self._size += len(entry) + len(messages)  # a line may gain a carriage return on its way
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
    heading, *lines = files.read_text(path, LIMIT_BYTES).strip().split("\n")
    if heading.lower().split() != HEADING.format(game=game).split():
        raise InputError(
            _(
                "{path}: not a capture that this version reads. Make one with `pzb bridge {game} --record FILE`.",
                path=path,
                game=game,
            )
        )
    entries: list[Entry] = []
    for number, line in enumerate(map(str.strip, lines), 2):
        entry = _parse(line, game)
        if entry and entry.time_ms >= (entries[-1].time_ms if entries else 0):
            entries.append(entry)
        elif line:
            raise InputError(
                _("{path}:{line}: this line is damaged. Delete it and all after it.", path=path, line=number)
            )
    return entries


def _parse(line: str, game: str) -> Entry | None:
    parts = _ENTRY.fullmatch(line)
    if not parts or parts[2].lower() not in ("open", "pzb", game):
        return None
    try:
        data = bytes.fromhex(parts[3] or "") if game in _BINARY else (parts[3] or "").encode()
    except ValueError:
        return None
    return Entry(int(parts[1]), parts[2].lower(), data)


def play(path: Path, entries: list[Entry], bridge: Bridge) -> Iterator[tuple[int, int]]:
    """As the loop would, but without the waiting. After each message it yields the time, and that since the last."""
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
            yield time_ms, time_ms - last_ms
            bridge.outbox.clear()
            last_ms = time_ms


def replay(path: Path, entries: list[Entry], bridge: Bridge, target: str) -> None:
    """With a unit."""
    with targets.connect(target) as connection:
        bridge.unit_opened(connection)
        for _time_ms, elapsed_ms in play(path, entries, bridge):
            bridge.drive(connection, elapsed_ms)
