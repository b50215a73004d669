"""Walks through TOML as people type it. tomllib forgets how and where a value was written, and stops at a slip."""

import json
import re
import tomllib
from typing import Any, NamedTuple

from pzb.language import _
from pzb.userfiles import numbers

Address = tuple[str | int, ...]  # keys as they are typed, and indices

# Atomic groups, since Python before 3.11.5 (Debian 12 has 3.11.2) matches a possessive repeat of a group wrongly.
_GAP = re.compile(r"(?>(?:\s+|#.*)*)")
_SPACE = re.compile(r"[ \t]*")
_PART = r"""[A-Za-z0-9_-]+|"[^"\n]*"|'[^'\n]*'"""
_KEY = rf"(?:{_PART})(?>(?:[ \t]*\.[ \t]*(?:{_PART})){{0,15}})"
_ASSIGNMENT = re.compile(rf"({_KEY})[ \t]*=[ \t]*")
_HEADER = re.compile(rf"(?:\[\[[ \t]*({_KEY})[ \t]*\]\]|\[[ \t]*({_KEY})[ \t]*\])(?=[ \t]*(?:#|$))", re.MULTILINE)
_LONG_STRING = re.compile(r'"""(?>(?:[^"\\]+|\\.|"(?!""))*)"{3,5}' + r"|'''.*?'{3,5}", re.DOTALL)
_STRING = r""""(?>(?:[^"\\\n]+|\\.)*)"|'[^'\n]*'"""
QUOTES = "\"'„“”‚‘’«»"
# A value ends at its line's end; in a list or an inline table also at a comma, but a decimal one is followed by no key.
_VALUE = re.compile(rf"(?:{_STRING})(?=[ \t]*(?:#|$))|[{QUOTES}].*[{QUOTES}](?=[ \t]*(?:#|$))|[^#\n]*", re.MULTILINE)
_IN_LIST = re.compile(rf"{_STRING}|[^,\]#\n]*")
_IN_TABLE = re.compile(rf"{_STRING}|(?>(?:[^,}}#\n]+|,(?=[0-9])(?!{_KEY}[ \t]*=))*)")
_COMMAS_OF_BOTH_KINDS = re.compile(r"\[\s*[+-]?\d+(?:,\d+)?(?>(?:,\s+[+-]?\d+(?:,\d+)?)+),?\s*\]")
# "C:\temp\new.toml" is valid TOML, with a tab and a line break in it.
_WINDOWS_PATH = re.compile(r'"(?:[A-Za-z]:|\.\.?)\\[^\\].*|"[^\\]*(?:\\[^\\"]+)+\.(?i:toml|txt|pzb|csv|uf2)"')
_MOST_VALUES = 20_000


class Typed(NamedTuple):
    """A value as it stands in the file."""

    line: int
    key: str  # empty in a list
    source: str


class FormError(Exception):
    """A slip after which the rest cannot be read."""

    def __init__(self, line: int, message: str, repeated: Address = ()) -> None:
        super().__init__(message)
        self.line = line
        self.repeated = repeated  # the section, if its heading is there twice


def parse_value(source: str) -> Any:
    """None, which TOML does not have, if it is no value."""
    try:
        return tomllib.loads(f"value = {source}")["value"]
    except (ValueError, RecursionError):
        return None


def heading(address: Address) -> str:
    return ".".join(part for part in address if isinstance(part, str))


class Document:
    """`data` has a value that is not valid TOML as its text, and `slips` has its address."""

    def __init__(self, text: str) -> None:
        self.lines: dict[Address, int] = {}
        self.values: dict[Address, Typed] = {}
        self.slips: list[Address] = []
        self._text = text
        self._at = self._copied = self._counted = 0
        self._line = 1
        self._mended: list[str] = []
        self._lengths: dict[Address, int] = {}  # of the lists of sections
        self._headed: set[Address] = set()
        section: Address = ()
        while self._take(_GAP) and self._at < len(text):
            if text[self._at] == "[":
                section = self._header()
            else:
                self._pair(section, _VALUE)
        try:
            self.data = tomllib.loads("".join(self._mended) + text[self._copied :])
        except ValueError as error:
            line = re.search(r"at line (\d+)", str(error))
            raise FormError(int(line[1]) if line else self._here(), _general_hint()) from None

    def _take(self, pattern: re.Pattern[str]) -> Any:
        if found := pattern.match(self._text, self._at):
            self._at = found.end()
        return found

    def _skip(self, mark: str) -> bool:
        found = self._text.startswith(mark, self._at)
        self._at += found
        return found

    def _here(self) -> int:
        self._line += self._text.count("\n", self._counted, self._at)
        self._counted = self._at
        return self._line

    def _rest_of_line(self) -> str:
        return self._text[self._at : self._at + 200].partition("\n")[0].partition("#")[0].strip()

    def _header(self) -> Address:
        line = self._here()
        if not (found := self._take(_HEADER)):
            typed = self._rest_of_line()
            name = ".".join(re.findall(r"[\w-]+", typed.partition("]")[0]))
            mend = f"[[{name}]]" if "[[" in typed or "]]" in typed else f"[{name}]"
            raise FormError(line, _("a heading stands alone on its line, in brackets. Write: {mend}", mend=mend))
        *parents, last = _parts(found[1] or found[2])
        address: Address = ()
        for part in parents:
            address += (part,)
            self.lines.setdefault(address, line)
            if address in self._lengths:
                address += (self._lengths[address] - 1,)
        address += (last,)
        if address in self._headed and not (found[1] and address in self._lengths):
            message = _(
                "[{name}] is there already, in line {line}. Move these keys there, and remove this heading.",
                name=heading(address),
                line=self.lines[address],
            )
            raise FormError(line, message, address)
        self._refuse_repeat(address, line)
        self._headed.add(address)
        self.lines.setdefault(address, line)
        if found[1]:
            self._lengths[address] = self._lengths.get(address, 0) + 1
            address += (self._lengths[address] - 1,)
        self.lines[address] = min(line, self.lines.get(address, line)) if found[1] else line
        return address

    def _pair(self, table: Address, pattern: re.Pattern[str]) -> None:
        line = self._here()
        if not (found := self._take(_ASSIGNMENT)):
            raise FormError(line, _hint_for_line(self._rest_of_line()))
        address = table
        for part in _parts(found[1]):
            address += (part,)
            self._refuse_repeat(address, line, table)
            self.lines.setdefault(address, line)
        self._value(address, found[1], pattern)

    def _refuse_repeat(self, address: Address, line: int, table: Address = ()) -> None:
        if address not in self.values:
            return
        message = _(
            "'{key}' is given twice, here and in line {line}. Remove one.", key=address[-1], line=self.lines[address]
        )
        if table[:-1] in self._lengths:
            message += " " + _("If a new entry begins here, put [[{name}]] above it.", name=heading(table))
        raise FormError(line, message)

    def _value(self, address: Address, key: str, pattern: re.Pattern[str]) -> None:
        line, start = self._here(), self._at
        if len(self.values) == _MOST_VALUES:
            raise FormError(line, _("more than the limit of {most} values. Is it the right file?", most=_MOST_VALUES))
        self.lines[address] = line
        self.values[address] = Typed(line, key, "")
        if self._text.startswith("[", start):
            self._list(address)
        elif self._skip("{"):
            self._inline_table(address)
        elif not self._take(_LONG_STRING):
            source = self._take(pattern)[0].rstrip()
            if not source:
                raise FormError(line, _("a value is missing. Add it, or remove the line."))
            self.values[address] = Typed(line, key, source)
            mended = _mended(source)
            if mended is None:
                self.slips.append(address)
                mended = json.dumps(source, ensure_ascii=False)
            self._mended += (self._text[self._copied : start], mended)
            self._copied = start + len(source)

    def _list(self, address: Address) -> None:
        line = self._here()
        if (unclear := _COMMAS_OF_BOTH_KINDS.match(self._text, self._at)) and re.search(r"\d,\d", unclear[0]):
            mend = re.sub(r"(?<=\d),(?=\d)", ".", " ".join(unclear[0].split()))
            raise FormError(line, _("in a list, a comma parts the values. For fractions write: {mend}", mend=mend))
        self._skip("[")
        index = 0
        while self._take(_GAP) and not self._skip("]"):
            if self._at == len(self._text) or _ASSIGNMENT.match(self._text, self._at):
                raise FormError(line, _("this list is not closed. Add ] after its last value."))
            self._value((*address, index), "", _IN_LIST)
            last_line = self._here()
            index += 1
            self._take(_GAP)
            if not self._skip(",") and not self._text.startswith("]", self._at):
                if self._text[self._at : self._at + 1] in "[" or _ASSIGNMENT.match(self._text, self._at):
                    raise FormError(line, _("this list is not closed. Add ] after its last value."))
                raise FormError(last_line, _("a comma is missing between two values of this list. Add it."))

    def _inline_table(self, address: Address) -> None:
        line = self._here()
        self._take(_SPACE)
        if self._skip("}"):
            return
        while _ASSIGNMENT.match(self._text, self._at):
            self._pair(address, _IN_TABLE)
            self._take(_SPACE)
            if self._skip("}"):
                return
            if not self._skip(","):
                break
            self._take(_SPACE)
        mend = "{ a = 1, b = 2 }"
        raise FormError(line, _("braces close on their line, and have commas only between pairs: {mend}", mend=mend))


def _parts(key: str) -> list[str]:
    return [(parse_value(part) or "") if part[0] in "\"'" else part for part in re.findall(_PART, key)]


def _mended(source: str) -> str | None:
    """The value in valid TOML, or None if that would take a guess."""
    if source.lower() in ("true", "false"):
        return source.lower()
    try:
        number = numbers.read(source)
    except numbers.UnclearNumberError:
        return None
    except numbers.NumberError:
        return None if parse_value(source) is None or _WINDOWS_PATH.fullmatch(source) else source
    if parse_value(source) is not None:
        return source
    return None if re.match(r"[+-]?0\d", source) else repr(number)


def _hint_for_line(typed: str) -> str:
    if typed.startswith(("//", ";", "--")):
        return _("a comment begins with #. Write: {mend}", mend="# " + typed.lstrip("/;- "))
    if spaced := re.fullmatch(r"([\w. -]+?) *(=.*)", typed, re.ASCII):
        return _("a key has no spaces. Write: {mend}", mend=f"{'_'.join(spaced[1].split())} {spaced[2]}")
    if pair := re.fullmatch(r"""([\w.-]+)(?: *: *| +(?=[\d"'\[]))([^=]+)""", typed, re.ASCII):
        return _("an equals sign belongs between a key and its value. Write: {mend}", mend=f"{pair[1]} = {pair[2]}")
    if foreign := re.match(r"([\w. -]+?) *=", typed):
        return _("a key with such letters needs quotes. Write: {mend}", mend=f'"{foreign[1]}"{typed[foreign.end(1) :]}')
    return _general_hint()


def _general_hint() -> str:
    return _('write key = value, with text in straight "quotes", or put # before a comment.')
