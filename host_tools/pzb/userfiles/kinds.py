"""Tells whether a file is a report or picture of ours, untouched, which a new one may replace."""

import hashlib
import os
import re
from contextlib import suppress
from pathlib import Path

_START_BYTES = 4096
_JUNIT = rb"<\?xml [^>]*>\s*<testsuites?\b"
# How each kind begins. A table's kind is in its first two columns.
_DATA = rb'(?:\xef\xbb\xbf)?(\w+)[,;](\w+)(?:[,;]\w+)*\r?\n|\{"(format)": \d+, "memory_locked"'
_REPORT = re.compile(_DATA + rb"|\x89(PNG)|%(PDF)|<\?xml [^>]*>\s*<!DOCTYPE (svg)")


def is_export(content: bytes) -> bool:
    return bool(re.match(_DATA + b"|" + _JUNIT, content[:_START_BYTES]))


def supersedes(new: Path, old: Path) -> bool:
    if re.match(_JUNIT, _start(new)):  # which nobody edits, and of which a kept copy would count as more results
        return bool(re.match(_JUNIT, _start(old)))
    with suppress(OSError):
        return _kind(new) == _kind(old) != () and _receipt(old).read_bytes() == _digest(old)
    return False


def remember(path: Path) -> None:
    """Only a checksum can tell that no row was added, no cell changed and no note drawn in."""
    with suppress(OSError):
        if _kind(path):
            _receipt(path).parent.mkdir(parents=True, exist_ok=True)
            _receipt(path).write_bytes(_digest(path))


def _receipt(path: Path) -> Path:
    from pzb.userfiles.fetching import cache_folder  # slow to import

    return cache_folder() / "reports" / hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:32]


def _digest(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


def _kind(path: Path) -> tuple[bytes, ...]:
    found = _REPORT.match(_start(path))
    return found.groups() if found else ()


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_START_BYTES)
