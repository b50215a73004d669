"""Tells by its content whether a file is a report or picture that a new one may replace."""

import re
from pathlib import Path

_START_BYTES = 4096
# How each kind begins, and the mark of its maker. A photo or a manual has no such mark.
_KINDS = (
    (rb"<\?xml [^>]*>\s*<testsuites?\b", b""),
    (rb'\{"format": \d+, "memory_locked"', b""),
    (rb"\x89PNG", b"Software\0Matplotlib"),
    (rb"<\?xml [^>]*>\s*<!DOCTYPE svg", b"Matplotlib"),
)
_PDF_MARK = b"/Producer (Matplotlib"
_LARGEST_PDF_BYTES = 32 * 1024 * 1024
_CSV_HEADER = re.compile(rb"(?:\xef\xbb\xbf)?(\w+(?:[,;]\w+)+)\r?\n")


def supersedes(new: Path, old: Path) -> bool:
    """Whether both are reports, or pictures, of one kind. A table to which someone has added columns is not."""
    new_start, old_start = _start(new), _start(old)
    if (new_header := _CSV_HEADER.match(new_start)) and (old_header := _CSV_HEADER.match(old_start)):
        new_columns, old_columns = (re.split(b"[,;]", header[1]) for header in (new_header, old_header))
        return new_columns[:2] == old_columns[:2] and set(old_columns) <= set(new_columns)
    if new_start.startswith(b"%PDF") and old_start.startswith(b"%PDF"):
        return old.stat().st_size <= _LARGEST_PDF_BYTES and _PDF_MARK in old.read_bytes()
    return any(
        re.match(start, new_start) and re.match(start, old_start) and mark in old_start for start, mark in _KINDS
    )


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_START_BYTES)
