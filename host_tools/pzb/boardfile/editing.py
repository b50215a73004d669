"""Writes new figures into a user's board file, and leaves the rest as it was typed."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Table

from pzb.boardfile import Board
from pzb.boardfile.pins import folded
from pzb.errors import InputError
from pzb.language import _
from pzb.userfiles import files, tomlfile
from pzb.userfiles.tomltext import Document, SlipError

_COMMENT = re.compile(r"""^(?:[^#"'\n]|"[^"\n]*"|'[^'\n]*')*(#.*)$""", re.MULTILINE)

Figures = Mapping[tuple[str, ...], Mapping[str, Any]]  # by the place of their table. None removes a key


def section_text(place: Sequence[str], figures: Mapping[str, Any]) -> str:
    """To paste by hand."""
    rows = (f"{key} = {_source(value)}\n" for key, value in figures.items() if value is not None)
    return f"[{'.'.join(place)}]\n{''.join(rows)}"


def write(path: Path, figures: Figures) -> None:
    """Raises InputError, with the file untouched, if the result would be no valid board file."""
    text = files.read_text(path, tomlfile.LIMIT_BYTES)
    try:
        edited = _edited(text, figures)
        Board.model_validate(Document(edited).parse())
    except (SlipError, TOMLKitError, ValueError, LookupError):
        raise InputError(_("{path}: these figures do not fit the file, so it is left as it is.", path=path)) from None
    on_windows = b"\r" in files.read_bytes(path, tomlfile.LIMIT_BYTES)
    files.revise(path, edited.replace("\n", "\r\n") if on_windows else edited)


def _edited(text: str, figures: Figures) -> str:
    typed = Document(text)
    typed.parse()
    strict = typed.above(len(typed.rows) + 1)[:-1]  # without decimal commas and the like, row for row
    document = tomlkit.parse(strict)
    for place, values in figures.items():
        _update(document, place, values)
    as_typed = dict(zip(strict.split("\n"), typed.rows, strict=True))
    rows = [as_typed.get(row, row) for row in tomlkit.dumps(document).split("\n")]
    kept = "\n".join(rows)
    orphans = [comment for comment in _COMMENT.findall(text) if comment not in kept]  # of a key that has gone
    first_change = next((at for at, pair in enumerate(zip(rows, typed.rows, strict=False)) if len(set(pair)) > 1), 0)
    return "\n".join([*rows[:first_change], *orphans, *rows[first_change:]])


def _update(table: Any, place: Sequence[str], values: Mapping[str, Any]) -> None:
    for name in place:
        key = {folded(key): key for key in table}[name]
        if not isinstance(table[key], dict):  # a lever that is given as its pin alone
            table[key] = tomlkit.value(f"{{ pin = {table[key].as_string()} }}")
        table = table[key]
    spellings = {folded(key): key for key in table}
    body = table.value.body if isinstance(table, Table) else []
    following: list[Any] = []  # comments above the next heading, behind which a new key must not go
    while body and body[-1][0] is None:
        following.insert(0, body.pop())
    for name, value in values.items():
        if value is None:
            table.pop(spellings.get(name, name), None)
        else:
            table[spellings.get(name, name)] = tomlkit.value(_source(value))
    body += following


def _source(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_source, value))}]"
    return f"{value:g}" if isinstance(value, float) else tomlkit.item(value).as_string()
