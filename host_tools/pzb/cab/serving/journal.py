"""A class on disk: a line of JSON for each entry, added as it changes. Of an entry's lines, the last counts.

A flat battery can so cost only the line that was being written.
"""

import json
import os
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

import platformdirs
from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from pzb.cab.serving.results import Attempt
from pzb.errors import InputError
from pzb.language import _
from pzb.userfiles import files

VERSION = 1
SUFFIX = ".pzbclass"
LARGEST_BYTES = 256 * 1024 * 1024
_MOST_SUPERSEDED_LINES = 5000  # about two minutes of a full class; then the file is written afresh


class Given(BaseModel, frozen=True):
    """The lesson that the teacher has set."""

    kind: Literal["given"] = "given"
    lesson: str
    device: str | None


class Seat(BaseModel, frozen=True):
    kind: Literal["pupil"] = "pupil"
    pupil: str
    name: str
    key: str  # the SHA-256 of the secret that the pupil's browser holds
    lesson: str
    device: str


Entry = Given | Seat | Attempt
_ENTRY: TypeAdapter[Entry] = TypeAdapter(Annotated[Entry, Field(discriminator="kind")])


class Content(NamedTuple):
    entries: list[Entry]
    damaged: list[bytes]  # lines that are no entries


def usual_folder() -> Path:
    return platformdirs.user_data_path("pzb", appauthor=False) / "classes"


def new_path(folder: Path) -> Path:
    path = folder / f"class-{datetime.now():%Y-%m-%d-%H%M%S}{SUFFIX}"
    while os.path.lexists(path):
        path = path.with_stem(f"{path.stem}b")
    return path


def found_in(folder: Path) -> list[Path]:
    """The latest first."""
    with suppress(OSError):
        return sorted(folder.glob(f"[!.]*{SUFFIX}"), key=lambda path: path.stat().st_mtime, reverse=True)
    return []


def read(path: Path) -> Content:
    content = files.read_bytes(path, LARGEST_BYTES).removeprefix(b"\xef\xbb\xbf")
    header, *lines = content.replace(b"\0", b"").split(b"\n")  # a power cut can leave zeros
    try:
        newer = json.loads(header)["pzb-class"] > VERSION
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(_("{path}: not the results of a class. Choose another file.", path=path)) from None
    if newer:
        raise InputError(_("{path}: written by a newer pzb. Update pzb to resume this class.", path=path))
    entries, damaged = [], []
    for number, line in enumerate(lines, 1):
        try:
            entries.append(_ENTRY.validate_json(line))
        except ValidationError:
            if line.strip() and number < len(lines):  # the last lacks its newline, so it was never whole
                damaged.append(line)
    return Content(list(_by_identity(entries).values()), damaged)


def _by_identity(entries: Iterable[Entry]) -> dict[object, Entry]:
    return {(entry.kind, getattr(entry, "pupil", ""), getattr(entry, "number", 0)): entry for entry in entries}


class Journal:
    """For one thread. There is no file until there is a pupil."""

    def __init__(self, path: Path, damaged: Iterable[bytes] = ()) -> None:
        self.path = path
        self._damaged = list(damaged)  # carried along, since someone may be able to mend them
        self._written: dict[object, Entry] | None = None  # None if the file's end cannot be trusted
        self._lines = 0

    def write(self, entries: Iterable[Entry]) -> None:
        """Makes the file hold these and no others. Raises OSError, and may then be called again."""
        now, before = _by_identity(entries), self._written
        if not (self._lines or any(isinstance(entry, Seat) for entry in now.values())):
            return
        self._written = None
        stale = self._lines - len(now) > _MOST_SUPERSEDED_LINES
        if before is None or stale or before.keys() - now.keys() or not self.path.exists():
            self._write_afresh(list(now.values()))
        elif changed := [entry for identity, entry in now.items() if before.get(identity) != entry]:
            _put(self.path, os.O_APPEND, map(_line, changed))
            self._lines += len(changed)
        self._written = now

    def _write_afresh(self, entries: list[Entry]) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        header = json.dumps({"pzb-class": VERSION}).encode()
        _put(_scratch(self.path), os.O_CREAT | os.O_TRUNC, [header, *self._damaged, *map(_line, entries)])
        _scratch(self.path).replace(self.path)
        self._lines = 1 + len(entries)


def delete(path: Path) -> None:
    _scratch(path).unlink(missing_ok=True)
    path.unlink(missing_ok=True)


def _line(entry: Entry) -> bytes:
    """A lesson is named after its file, whose name need not be valid Unicode."""
    return json.dumps(entry.model_dump(), ensure_ascii=False, default=datetime.isoformat).encode(errors="replace")


def _scratch(path: Path) -> Path:
    return path.with_name(f".{path.name}")


def _put(path: Path, flags: int, lines: Iterable[bytes]) -> None:
    """Only its owner may read the file, since it holds names."""
    with os.fdopen(os.open(path, os.O_WRONLY | getattr(os, "O_BINARY", 0) | flags, 0o600), "wb") as file:
        file.writelines(line + b"\n" for line in lines)
        file.flush()
        os.fsync(file.fileno())
