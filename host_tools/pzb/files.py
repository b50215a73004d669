"""Reading text as people save it, and writing files without losing the old ones."""

import codecs
import os
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pzb.errors import InputError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    """A file's content, refused unread beyond the limit."""
    try:
        with path.open("rb") as file:
            content = file.read(limit_bytes + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Name a file that you may read.") from None
    if len(content) > limit_bytes:
        raise InputError(f"{path}: larger than the limit of {limit_bytes // 1024} KiB. Is it the right file?")
    return content


def read_text(path: Path, limit_bytes: int) -> str:
    """A file in UTF-8, UTF-16, UTF-32 or Windows-1252, with plain newlines and spaces."""
    text = _decode(read_bytes(path, limit_bytes))
    if "\0" in text:
        raise InputError(f"{path}: not a text file. Save it as plain text.")
    text = unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n")
    return text.translate({0xA0: " ", 0x202F: " ", 0x2009: " ", 0xFEFF: None, 0x200B: None, 0x1A: None})


def _decode(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    for zeros, encoding in ((content[1::2], "utf-16-le"), (content[::2], "utf-16-be")):
        if zeros.count(0) > len(content) // 4:
            return content.decode(encoding, errors="replace")
    # A stray byte must not turn the umlauts of a UTF-8 file into Windows-1252.
    text = content.decode(errors="replace")
    damaged = text.count("\ufffd")
    intact = len(text) - len(text.encode("ascii", errors="ignore")) - damaged
    return text if intact >= damaged else content.decode("cp1252", errors="replace")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path with the same suffix, which takes the place of `path` only on success."""
    if path.exists() and not (path.is_file() or path.is_dir()):
        yield path  # a device or a pipe must be written, not replaced
        return
    if blocker := next((parent for parent in path.parents if parent.is_file()), None):
        raise InputError(
            f"{path}: cannot be written, because {blocker} is a file and not a folder. Choose another place."
        )
    if path.is_dir():
        raise InputError(f"{path}: cannot be written, because it is a folder. Add a file's name.")
    scratch = path.with_name(f".{path.stem}.{os.getpid()}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Choose another place, or close the program "
            "that has it open."
        ) from None


def write(path: Path, content: str | bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)
