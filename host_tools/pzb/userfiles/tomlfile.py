"""Users' TOML files, checked against a model, with errors that name the place and the mend."""

import difflib
import functools
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from pzb.errors import InputError, shorten, suggest
from pzb.language import _
from pzb.userfiles import files, numbers, tomlhints
from pzb.userfiles.tomltext import Address, Document, SlipError, Typed, folded, heading, loads, loads_start, walk

LIMIT_BYTES = 256 * 1024
_MOST_ERRORS = 10
_LONGEST_MEND = 300
_WRONG_TYPE = ("int_type", "int_parsing", "float_type", "float_parsing", "bool_parsing", "string_type", "literal_error")

Place = Sequence[str | int]


class Section(BaseModel):
    """Base of every file model. Keys and fixed choices are read in any letter case, and numbers in quotes too."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _as_typed(cls, table: Any) -> Any:
        if not isinstance(table, dict):
            return table
        checked = {}
        for key, value in table.items():
            name = str(folded([key])[0])
            if name in checked:
                raise ValueError(_("'{key}' is given twice. Remove one.", key=name))
            leaves = _fields(cls).get(name, [])
            choices = [leaf for leaf in leaves if isinstance(leaf, str)]
            if isinstance(value, str) and choices:
                value = next((choice for choice in choices if choice.lower() == value.strip().lower()), value)
            elif _takes_only_numbers(leaves):
                value = _unquoted(value, (name,))
            checked[name] = value
        return checked


class PlaceError(ValueError):
    """For a validator to blame one key, given relative to its own section."""

    def __init__(self, place: Place, message: str) -> None:
        super().__init__(message)
        self.place = place


_Model = TypeVar("_Model", bound=Section)


def load(path: Path, model: type[_Model]) -> _Model:
    path = files.find(path)
    document = Document(files.read_text(path, LIMIT_BYTES))
    try:
        return model.model_validate(document.parse())
    except RecursionError:
        raise InputError(_("{path}: brackets are nested too deeply. Is it the right file?", path=path)) from None
    except SlipError as slip:
        line, message = (slip.line, slip.cause) if slip.cause else _describe_slip(document, model, slip)
        raise InputError(f"{path}:{line}: {message if slip.cause else _('not valid TOML') + ': ' + message}") from None
    except ValidationError as error:
        problems = [_describe(path, document, model, detail) for detail in error.errors()[:_MOST_ERRORS]]
        raise InputError("\n".join(problems)) from None


def _takes_only_numbers(leaves: list[Any]) -> bool:
    numeric = any(leaf is int or leaf is float or type(leaf) is int for leaf in leaves)
    return numeric and not any(leaf is str or isinstance(leaf, str) or _is_section(leaf) for leaf in leaves)


def _unquoted(value: Any, place: Address) -> Any:
    if isinstance(value, list):
        return [_unquoted(item, (*place, index)) for index, item in enumerate(value)]
    if isinstance(value, dict):
        return {key: _unquoted(item, (*place, key)) for key, item in value.items()}
    if not isinstance(value, str):
        return value
    try:
        number = numbers.read(value)
    except numbers.UnclearNumberError as error:
        raise PlaceError(place, str(error)) from None
    except numbers.NumberError:
        return value  # its own validator may know it, such as "GP4"
    return int(number) if number.is_integer() else number


def _describe_slip(document: Document, model: type[Section], slip: SlipError) -> tuple[int, str]:
    """All above the slip is valid, so its own line tells what is wrong."""
    line, row, above = slip.line, document.rows[slip.line - 1], document.above(slip.line)
    if loads(above) is None and (begun := loads(above + "]")):
        if re.match(r"\s*(?:\[|#|$|[\w.-]+\s*=)", row):
            opened = [address for address, value in walk(begun) if isinstance(value, list)][-1]
            return document.line_of(opened, line - 1), _("this list is not closed. Add ] after its last value.")
        if loads_start(f"{above},{row}\n"):
            return above.rstrip().count("\n") + 1, _("a comma is missing between two values of this list. Add it.")
    elif loads_start(row + "\n") and not loads_start(f"{above}{row}\n"):
        return line, _repeat(document, model, line)
    typed = document.value_at(line, slip.column)
    is_to_blame = typed and ("\\" in typed.source or not loads(f"a = {typed.source}"))
    if typed and is_to_blame and (mend := _mend(model, typed)):
        return line, mend
    if not (typed and typed.key):
        return line, tomlhints.for_line(row)
    if not typed.source:
        return line, _("a value is missing. Add it, or remove the line.")
    detail = _objection(model, typed, tomlhints.quoted(typed.source))
    return line, _finding(model, detail) if detail else _("{value} cannot be read.", value=shorten(typed.source))


def _repeat(document: Document, model: type[Section], line: int) -> str:
    """For a line that is valid alone."""
    row = document.rows[line - 1]
    alone = loads(row.partition("=")[0] + "= 0") or loads_start(row + "\n")
    name = [address for address, _value in walk(alone) if 0 not in address][-1]
    if row.lstrip().startswith("["):
        if list in _leaves_at(model, name):
            return _("each of several entries is headed [[{name}]].", name=heading(name))
        return _(
            "[{name}] is there already, in line {line}. Move these keys there, and remove this heading.",
            name=heading(name),
            line=document.line_of(name, line - 1),
        )
    marked = walk(loads(document.above(line) + '"\\u0000" = 0'))
    table = next((address[:-1] for address, _value in marked if "\0" in address), ())
    first = document.line_of(table + name, line - 1)
    message = _("'{key}' is given twice, here and in line {line}. Remove one.", key=name[-1], line=first)
    if table and isinstance(table[-1], int):
        message += " " + _("If a new entry begins here, put [[{name}]] above it.", name=heading(table))
    return message


def _mend(model: type[Section], typed: Typed) -> str | None:
    """The first reading of a value that the model takes, so that following the hint leads to no other error."""
    if unclear := tomlhints.unclear_number(typed.source):
        return unclear
    for cause, source in tomlhints.readings(typed.source, heading(typed.address)):
        if loads_start(typed.before + source) and not _objection(model, typed, source):
            mend = f"{typed.key} = {source}" if typed.key else source
            return cause if len(mend) > _LONGEST_MEND else _("{cause} Write: {mend}", cause=cause, mend=mend)
    return None


def _objection(model: type[Section], typed: Typed, source: str) -> ErrorDetails | None:
    """What the model would have against this value in the place of the typed one."""
    try:
        model.model_validate(loads_start(typed.before + source))
    except ValidationError as error:
        place = folded(typed.address)
        concerned = (detail for detail in error.errors() if folded(detail["loc"])[: len(place)] == place)
        return next((detail for detail in concerned if detail["type"] != "extra_forbidden"), None)
    return None


def _describe(path: Path, document: Document, model: type[Section], detail: ErrorDetails) -> str:
    cause = detail.get("ctx", {}).get("error")
    place = (*detail["loc"], *(cause.place if isinstance(cause, PlaceError) else ()))
    line, message = document.line_of(place), None
    if line and detail["type"] in _WRONG_TYPE:
        typed = document.value_at(line, document.rows[line - 1].rfind(str(detail["input"])))
        message = _mend(model, typed) if typed and folded(typed.address) == folded(place) else None
    name = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")
    return ": ".join(filter(None, (f"{path}:{line}" if line else str(path), name, message or _finding(model, detail))))


def _finding(model: type[Section], detail: ErrorDetails) -> str:
    place, kind = detail["loc"], detail["type"]
    if (cause := detail.get("ctx", {}).get("error")) is not None:
        return str(cause)
    if kind == "extra_forbidden":
        return _("unknown key. {hint}", hint=_home_of(model, place))
    if kind == "missing":
        return _("this key is missing. Add it.")
    if kind in ("model_type", "dict_type"):
        name = f"[{heading(place)}]" if place and isinstance(place[-1], int) else heading(place)
        return _("this must be one section, headed [{name}]. Is this the right kind of file?", name=name)
    if kind in ("list_type", "tuple_type"):
        if any(map(_is_section, _leaves_at(model, place))):
            return _("each entry is a section headed [[{name}]], even a single one.", name=heading(place))
        return _("this must be a list. Put its values in [brackets].")
    return _("{value} does not fit. {demand}", value=_shown(detail["input"]), demand=tomlhints.demand(detail))


def _shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return _("a list of {count}", count=len(value)) if isinstance(value, list) else _("this section")
    return shorten(value) if isinstance(value, str) else f"{value!s:.40}".lower()


def _home_of(model: type[Section], place: Address) -> str:
    """A key that is spelt right, but unknown here, stands under the wrong heading."""
    key = str(place[-1])
    here = list(_fields(next(filter(_is_section, _leaves_at(model, place[:-1])), model)))
    homes = [home for home in _all_places(model) if home[-1] == key]
    if len(homes) != 1 or difflib.get_close_matches(key, here, cutoff=0.8):
        return suggest(key, here)
    (home,) = homes
    if any(map(_is_section, _leaves_at(model, home))) and len(home) > 1:
        return _("Its heading is {heading}.", heading=_bracketed(model, home))
    if len(home) == 1:
        return _("It belongs at the top of the file, above the first heading.")
    return _("It belongs under {heading}.", heading=_bracketed(model, home[:-1]))


def _bracketed(model: type[Section], place: Address) -> str:
    return f"[[{heading(place)}]]" if list in _leaves_at(model, place) else f"[{heading(place)}]"


def _is_section(leaf: Any) -> bool:
    return isinstance(leaf, type) and issubclass(leaf, Section)


def _leaves(annotation: Any) -> list[Any]:
    """The types and fixed choices in an annotation, with `list` or `dict` if it is one."""
    leaves = [leaf for argument in get_args(annotation) for leaf in _leaves(argument)] or [annotation]
    return [get_origin(annotation), *leaves] if get_origin(annotation) in (list, dict) else leaves


@functools.cache
def _fields(model: type[Section]) -> dict[str, list[Any]]:
    return {field.alias or name: _leaves(field.annotation) for name, field in model.model_fields.items()}


def _leaves_at(model: type[Section], place: Place) -> list[Any]:
    leaves: list[Any] = [model]
    for part in folded(place):
        if dict in leaves:  # this part is a name of the user's
            leaves = leaves[leaves.index(dict) + 1 :]
        elif isinstance(part, str) and (section := next(filter(_is_section, leaves), None)):
            leaves = _fields(section).get(part, [])
    return leaves


def _all_places(model: type[Section], outer: tuple[type[Section], ...] = ()) -> Iterator[Address]:
    for key, leaves in _fields(model).items():
        yield (key,)
        for section in filter(_is_section, leaves):
            if section not in outer:
                yield from ((key, *inner) for inner in _all_places(section, (*outer, model)))
