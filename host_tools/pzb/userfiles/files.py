"""The one way in and the one way out for users' files: found as named, read as saved, and never lost."""

import codecs
import filecmp
import glob
import itertools
import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pzb.errors import InputError, reason
from pzb.language import _
from pzb.userfiles import kinds

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOTEPAD_SUFFIXES = (".txt", ".TXT")  # which Notepad adds, and Explorer then hides
_STREAM_FOLDERS = (Path("/dev"), Path("/dev/fd"), Path("/proc/self/fd"))

_commands: list[set[object]] = []  # for the running command, the identities of its inputs


@contextmanager
def one_command() -> Iterator[None]:
    """Within it, no file that has been found or read can be written over."""
    _commands.append(set())
    try:
        yield
    finally:
        _commands.pop()


def find(path: Path) -> Path:
    """The one input that a user means by a name, which may lack Notepad's .txt or hold wildcards."""
    first, *others = _matches(path)
    if others:
        raise InputError(
            _("{path}: {count} files match, such as {first}. Name one.", path=path, count=len(others) + 1, first=first)
        )
    for inputs in _commands:
        inputs.update(_identities(first))
    return first


def find_named(name: str, built_in: dict[str, Path]) -> Path | None:
    """A built-in file, or the user's own, whose .toml Windows may hide. None for a bare word that is neither."""
    path = Path(name)
    if name.lower() in built_in:
        return built_in[name.lower()]
    if path.suffix or len(path.parts) > 1 or path.is_file():
        return find(path)
    return find(whole) if (whole := Path(f"{name}.toml")).is_file() else None


def find_all(paths: Iterable[Path], suffix: str, *, deep: bool = False) -> list[Path]:
    """As `find`, for many. A folder stands for its files with that suffix; with `deep`, for its sub-folders' too."""
    found: list[Path] = []
    for path in itertools.chain.from_iterable(map(_matches, paths)):
        if not path.is_dir():
            found.append(path)
            continue
        inside = [
            file
            for file in (path.rglob("*") if deep else path.iterdir())
            if plain_name(file).suffix.lower() == suffix and not file.name.startswith(".") and file.is_file()
        ]
        if not inside:
            raise InputError(
                _("{path}: holds no {suffix} file. Name such a file, or a folder of them.", path=path, suffix=suffix)
            )
        found += sorted(inside, key=lambda file: ([part.casefold() for part in file.parts], file))
    return list(dict.fromkeys(found))


def plain_name(path: Path) -> Path:
    """Without Notepad's suffix: a.pzb for a.pzb.txt."""
    return path.with_suffix("") if path.suffix.lower() == ".txt" and Path(path.stem).suffix else path


def _matches(path: Path) -> list[Path]:
    """At least one. Windows shells leave ~, * and ? to the program."""
    name = str(path) if os.path.lexists(path) else os.path.expanduser(path)  # noqa: PTH111  (Path's may raise)
    names = [name, *(name + suffix for suffix in _NOTEPAD_SUFFIXES)]
    if existing := next(filter(os.path.lexists, names), None):
        return [Path(existing)]
    if not re.search("[*?]", name):
        return [path]
    patterns = (name.replace("[", "[[]") for name in names)
    found = {Path(match) for pattern in patterns for match in glob.glob(pattern, recursive=True)}  # noqa: PTH207
    if not found:
        raise InputError(_("{path}: no file matches. Check the name and the folder.", path=path))
    return sorted(found)


def _identities(path: Path) -> set[object]:
    """What all names of one file share, through links and other letter case. Some drives have no inode numbers."""
    with suppress(OSError):
        status = path.stat()
        return {(status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(path.resolve())}
    return set()


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    """A file's content, refused unread beyond the limit."""
    path = find(path)
    try:
        with path.open("rb") as file:
            content = file.read(limit_bytes + 1)
    except FileNotFoundError:
        raise InputError(_("{path}: no such file. Check the name and the folder.", path=path)) from None
    except OSError as error:
        raise InputError(
            _("{path}: cannot be read ({reason}). Name a file that you may read.", path=path, reason=reason(error))
        ) from None
    if len(content) > limit_bytes:
        raise InputError(
            _("{path}: larger than the limit of {size} KiB. Is it the right file?", path=path, size=limit_bytes // 1024)
        )
    return content


def read_text(path: Path, limit_bytes: int) -> str:
    """A file in UTF-8, UTF-16, UTF-32 or Windows-1252, with plain newlines and spaces."""
    content = read_bytes(path, limit_bytes)
    if kinds.is_export(content):
        raise InputError(
            _("{path}: a table or a report cannot be read back. Name the file it was made from.", path=path)
        )
    text = _decode(content)
    if "\0" in text:
        raise InputError(_("{path}: not a text file. Save it as plain text.", path=path))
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


def check_output(path: Path) -> None:
    """Refuses what `replacing` would, for a command to call before long work. Only trying tells what is allowed."""
    with _writing(path):
        _check_name(path)
        if path.is_file():
            path.rename(path)  # which Windows refuses while a spreadsheet has it open
        if path.is_file() or not path.exists():
            probe = next(filter(Path.is_dir, path.parents), path.parent) / _scratch(path).name  # a drive may be missing
            probe.touch()
            probe.unlink()


def _check_name(path: Path) -> None:
    if blocker := next((parent for parent in path.parents if parent.is_file()), None):
        raise InputError(
            _(
                "{path}: cannot be written, because {blocker} is a file and not a folder. Choose another place.",
                path=path,
                blocker=blocker,
            )
        )
    if path.is_dir():
        raise InputError(_("{path}: cannot be written, because it is a folder. Add a file's name.", path=path))
    if path.is_file() and path.parent in _STREAM_FOLDERS:  # opening it anew would empty a log that >> appends to
        raise InputError(_("{path}: this stream is redirected to a file. Name a file instead.", path=path))
    if path.is_file() and any(inputs & _identities(path) for inputs in _commands):
        raise InputError(_("{path}: that would overwrite an input of this command. Choose another name.", path=path))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path with the same suffix, which takes the place of `path` only on success.

    What was there is first kept under a new name, unless it is an untouched report or picture of the same kind.
    """
    check_output(path)
    if path.exists() and not path.is_file():
        yield path  # a device or a pipe must be written, not replaced
        return
    scratch = _scratch(path)
    with _writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            _check_name(path)  # it may have been read meanwhile
            if _would_be_lost(path, scratch):
                _keep(path)
            scratch.replace(path)
            kinds.remember(path)
        finally:
            scratch.unlink(missing_ok=True)


def _scratch(path: Path) -> Path:
    return path.with_name(f".{path.stem[:40]}.{os.getpid()}{path.suffix}")


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            _(
                "{path}: cannot be written ({reason}). Choose another place, or close the program that has it open.",
                path=path,
                reason=reason(error),
            )
        ) from None


def write(path: Path, content: str | bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)


def revise(path: Path, content: str) -> None:
    """For a command whose job is to change its input. What was there is kept under a new name."""
    for inputs in _commands:
        inputs -= _identities(path)
    write(path.resolve(), content)


def create(path: Path, content: str | bytes) -> None:
    """For a template, which the user goes on to edit: its name must be free."""
    if taken := next((name for name in (path, *filter(Path.is_file, path.parents)) if os.path.lexists(name)), None):
        raise InputError(_("{filename} already exists, and is left as it is. Choose a new name.", filename=taken))
    write(path, content)


def _would_be_lost(old: Path, new: Path) -> bool:
    if not old.is_file() or not old.stat().st_size:
        return False
    try:
        filecmp.clear_cache()  # it trusts sizes and times
        return not (kinds.supersedes(new, old) or filecmp.cmp(new, old, shallow=False))
    except PermissionError:
        return True


def _keep(path: Path) -> None:
    stem = plain_name(path).stem
    for number in itertools.count(1):
        kept = path.with_name(f"{stem}.kept-{number}{path.name.removeprefix(stem)}")
        with suppress(FileExistsError):
            kept.touch(exist_ok=False)  # claims the name, since renaming would replace a file silently
            break
    try:
        path.replace(kept)
    except OSError:
        kept.unlink()
        raise
    print(_("{path} was there already, and is kept as {kept}.", path=path, kept=kept), file=sys.stderr)
