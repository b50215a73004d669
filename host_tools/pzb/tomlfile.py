"""Users' TOML files, checked against a model, with errors that name the place and the mend."""

import re
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from pzb import files
from pzb.errors import InputError, suggest

LIMIT_BYTES = 256 * 1024
_MOST_ERRORS = 10
_DECIMAL_COMMA = re.compile(r"^([ \t]*[\w-]+[ \t]*=[ \t]*[+-]?\d+),(\d+[ \t]*(?:#.*)?)$", re.MULTILINE)
_THOUSANDS = re.compile(r"^[ \t]*[\w-]+[ \t]*=[ \t]*([1-9]\d{0,2}[,.]\d{3})[ \t]*(?:#.*)?$", re.MULTILINE)
_CAPITAL_BOOLEAN = re.compile(r"^([ \t]*[\w-]+[ \t]*=[ \t]*)(true|false)\b", re.MULTILINE | re.IGNORECASE)
_SHAPES = {
    "model_type": "this must be one section, headed [{}].",
    "list_type": "this must be a list: values in [brackets], or sections headed [[{}]].",
}

Place = Sequence[str | int]


class Section(BaseModel):
    """Base of every file model. Keys, and values from a fixed choice, are read in any letter case."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _fold_case(cls, table: Any) -> Any:
        if not isinstance(table, dict):
            return table
        folded = {}
        for key, value in table.items():
            name = key.lower().replace("-", "_")
            if name in folded:
                raise ValueError(f"'{name}' is given twice. Remove one.")
            if isinstance(value, str) and name in cls.model_fields:
                choices = (c for c in _leaves(cls.model_fields[name].annotation) if isinstance(c, str))
                value = next((c for c in choices if c.lower() == value.strip().lower()), value)
            folded[name] = value
        return folded


class PlaceError(ValueError):
    """For a validator to blame one key, given relative to its own section."""

    def __init__(self, place: Place, message: str) -> None:
        super().__init__(message)
        self.place = place


_Model = TypeVar("_Model", bound=Section)


def load(path: Path, model: type[_Model]) -> _Model:
    text = files.read_text(path, LIMIT_BYTES)
    if unclear := _THOUSANDS.search(text):
        line = text.count("\n", 0, unclear.start(1)) + 1
        raise InputError(
            f"{path}:{line}: '{unclear[1]}' could be a fraction or thousands. Write "
            f"{re.sub('[,.]', '', unclear[1])} or {unclear[1].replace(',', '.')}0."
        )
    text = _CAPITAL_BOOLEAN.sub(lambda match: match[1] + match[2].lower(), _DECIMAL_COMMA.sub(r"\1.\2", text))
    try:
        return model.model_validate(tomllib.loads(text))
    except RecursionError:
        raise InputError(f"{path}: brackets are nested too deeply. Is it the right file?") from None
    except ValidationError as error:
        problems = [_describe(path, text, model, detail) for detail in error.errors()[:_MOST_ERRORS]]
        raise InputError("\n".join(problems)) from None
    except ValueError as error:
        raise InputError(
            f'{path}: not valid TOML: {error}. Write key = value, with text in straight "quotes".'
        ) from None


def _describe(path: Path, text: str, model: type[Section], detail: ErrorDetails) -> str:
    place = list(detail["loc"])
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, PlaceError):
        place += cause.place
    if cause is not None:
        message = str(cause)
    elif detail["type"] == "extra_forbidden":
        message = f"unknown key. {suggest(str(place[-1]), _keys_at(model, place[:-1]))}"
    elif detail["type"] == "missing":
        message = "this key is missing. Add it."
    elif detail["type"] in _SHAPES and place:
        message = f"{_SHAPES[detail['type']].format(place[-1])} Is this the right kind of file?"
    else:
        message = f"{detail['input']!r:.60} does not fit. {detail['msg'].replace('Input', 'It', 1)}."
    name = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")
    line = _line_of(text, place)
    return ": ".join(filter(None, (f"{path}:{line}" if line else str(path), name, message)))


def _leaves(annotation: Any) -> list[Any]:
    return [leaf for argument in get_args(annotation) for leaf in _leaves(argument)] or [annotation]


def _keys_at(model: type[Section], place: Place) -> list[str]:
    for part in place:
        if isinstance(part, str) and part in model.model_fields:
            inner = _leaves(model.model_fields[part].annotation)
            model = next((m for m in inner if isinstance(m, type) and issubclass(m, Section)), model)
    return [field.alias or name for name, field in model.model_fields.items()]


def _line_of(text: str, place: Place) -> int | None:
    """The line of the deepest part of `place` that is written out; tomllib keeps no positions."""
    best, best_depth = None, 0
    table: list[str | int] = []
    counts: dict[tuple[str | int, ...], int] = {}
    for number, line in enumerate(text.lower().replace("-", "_").split("\n"), 1):
        if header := re.match(r"\s*(\[\[?)\s*([\w.]+)", line):
            table, parts = [], header[2].split(".")
            for depth, part in enumerate(parts, 1):
                table.append(part)
                if header[1] == "[[" and depth == len(parts):
                    counts[tuple(table)] = counts.get(tuple(table), -1) + 1
                if tuple(table) in counts:
                    table.append(counts[tuple(table)])
            found = table
        elif key := re.match(r"\s*([\w.]+)\s*=", line):
            found = [*table, *key[1].split(".")]
        else:
            continue
        if len(found) > best_depth and found == list(place[: len(found)]):
            best, best_depth = number, len(found)
    return best
