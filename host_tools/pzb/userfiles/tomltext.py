"""TOML as people type it. tomllib does all the parsing; what a line holds is found by parsing up to it."""

import bisect
import functools
import re
import tomllib
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from pzb.language import _
from pzb.userfiles import numbers

Address = tuple[str | int, ...]  # keys and indices

_PART = r"""(?:[\w-]+|"[^"\n]*"|'[^'\n]*')"""
_KEY = rf"{_PART}(?:[ \t]*\.[ \t]*{_PART}){{0,15}}"
_PAIR = re.compile(rf"""\s*({_KEY})\s*=\s*(["'„“‚«»].*?["'“”‘’«»](?=\s*(?:#|$))|[^#]*)""", re.ASCII)
# Texts and comments, to pass over them, and what may be a number or a switch. In a list, a comma ends it.
_TOKEN = re.compile(
    r'''"""(?:[^\\]|\\[\s\S])*?"{3,5}|'{3}[\s\S]*?'{3,5}|"(?:[^"\\\n]|\\.)*"?|'[^'\n]*'|#.*'''
    r"|=[ \t]*(?P<value>true|false|[-+−\d.,][-+\d.,_e'’ ]{0,60}(?<! ))"
    rf"(?=[ \t]*(?:#|$|,[ \t]*{_KEY}[ \t]*=)|(?<!,)[ \t]*}})"
    r"|(?<=[\[,\s])(?P<item>true|false|[-+−\d.][-+\d._e]*)(?=[ \t]*(?:[,\]#]|$))"
    r"|(?P<commas>\[(?=[^\]]{0,200}\d,\d)\s*[+-]?\d+(?:,\d+)?(?:,\s+[+-]?\d+(?:,\d+)?)+,?\s*\])"
    rf"|(?P<deep>(?:\.[ \t]*{_PART}[ \t]*){{16}})",  # on which tomllib would spend minutes
    re.MULTILINE | re.IGNORECASE,
)
# "C:\temp\new.toml" is valid TOML, with a tab and a line break in it.
_WINDOWS_PATH = re.compile(r'"(?:[A-Za-z]:|\.\.?)\\[^\\].*|"[^\\]*(?:\\[^\\"]+)+\.(?i:toml|txt|pzb|csv|uf2)"')


class SlipError(Exception):
    """Where the reading stopped, and why if that is known."""

    def __init__(self, line: int, column: int = 0, cause: str = "") -> None:
        self.line, self.column, self.cause = line, column, cause


class Typed(NamedTuple):
    """A value as it stands in the file."""

    address: Address
    key: str  # empty within brackets or braces
    source: str
    before: str  # all the text up to it


class Document:
    def __init__(self, text: str) -> None:
        self.rows = text.split("\n")
        self._text = self._mended = text
        self._places = functools.cache(self._places_up_to)

    def parse(self) -> dict[str, Any]:
        self._mended = _TOKEN.sub(self._mend, self._text)
        try:
            return tomllib.loads(self._mended)
        except ValueError as error:
            at = re.search(r"line (\d+), column (\d+)\)$", str(error))
            raise SlipError(*(map(int, at.groups()) if at else (len(self.rows), len(self.rows[-1])))) from None

    def _mend(self, token: re.Match[str]) -> str:
        """Decimal commas, .5 and TRUE in TOML's own spelling."""
        source = token["value"] or token["item"] or ""
        if token["deep"]:
            raise RecursionError
        if _WINDOWS_PATH.fullmatch(token[0]):
            return "?"  # at which tomllib stops
        if source.lower() in ("true", "false"):
            return token[0].lower()
        if token["commas"]:
            mend = re.sub(r"(?<=\d),(?=\d)", ".", " ".join(token[0].split()))
            cause = _("in a list, a comma parts the values. For fractions write: {mend}", mend=mend)
        elif not source:
            return token[0]
        else:
            try:
                number = numbers.read(source)
                as_typed = loads(f"a = {source}") or re.match(r"[+-]?0\d", source)  # 08 may be a text
                return token[0] if as_typed else token[0].replace(source, repr(number))
            except numbers.UnclearNumberError as error:
                cause = str(error)
            except numbers.NumberError:
                return token[0]
        raise SlipError(token.string.count("\n", 0, token.start()) + 1, cause=cause)

    def above(self, line: int) -> str:
        return "".join(f"{row}\n" for row in self._mended.split("\n")[: line - 1])

    def _places_up_to(self, line: int) -> set[Address]:
        return {folded(address) for address, _value in walk(loads_start(self.above(line + 1)))}

    def line_of(self, place: Sequence[str | int], last: int | None = None) -> int:
        """The line that brings the place in, or as much of it as is written. 0 if nothing is."""
        last, place = len(self.rows) if last is None else last, folded(place)
        while place and place not in self._places(last):
            place = place[:-1]
        return bisect.bisect_left(range(last), True, key=lambda line: place in self._places(line)) if place else 0

    def value_at(self, line: int, column: int) -> Typed | None:
        row = self.rows[line - 1]
        if (pair := _PAIR.match(row)) and not pair[2].startswith(("[", "{")):
            key, start, source = pair[1], pair.start(2), pair[2]
        else:
            start = len(re.sub(r"(?<=[\[,=])[^\[,=]*$|^[^\[,=]*$", "", row[:1000][:column]))
            key, source = "", re.split(r", |[\]}#]|,$", row[start:])[0]
        before = self.above(line) + _TOKEN.sub(self._mend, row[:start])
        found = [address for address, value in walk(loads_start(f'{before}"\\u0000"')) if value == "\0"]
        return Typed(found[-1], key, source.strip(), before) if found else None


def loads(text: str) -> dict[str, Any] | None:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError):
        return None


def loads_start(text: str) -> dict[str, Any] | None:
    """Of a file's beginning, which may end within a list, braces or a long text."""
    ends = ("", "]", "}", "}]", "]]", "]}", "}]}", '"""', "'''", '"""]')
    return next((data for end in ends if (data := loads(text + end)) is not None), None)


def walk(value: Any, address: Address = ()) -> Iterator[tuple[Address, Any]]:
    yield address, value
    if isinstance(value, dict | list):
        for part, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from walk(inner, (*address, part))


def folded(address: Sequence[str | int]) -> Address:
    """As the models spell it."""
    return tuple(part.lower().replace("-", "_") if isinstance(part, str) else part for part in address)


def heading(address: Address) -> str:
    return ".".join(part for part in address if isinstance(part, str))
