"""Users' TOML files, checked against a model, with errors that name the place and the mend."""

import copy
import difflib
import functools
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from pzb.errors import InputError, shorten, suggest
from pzb.language import _
from pzb.userfiles import files, numbers, tomlhints
from pzb.userfiles.tomltext import Address, Document, FormError, heading, parse_value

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
        folded = {}
        for key, value in table.items():
            name = _folded(key)
            if name in folded:
                raise ValueError(_("'{key}' is given twice. Remove one.", key=name))
            leaves = _fields(cls).get(name, [])
            choices = [leaf for leaf in leaves if isinstance(leaf, str)]
            if isinstance(value, str) and choices:
                value = next((choice for choice in choices if choice.lower() == value.strip().lower()), value)
            elif _takes_only_numbers(leaves):
                value = _unquoted(value, (name,))
            folded[name] = value
        return folded


class PlaceError(ValueError):
    """For a validator to blame one key, given relative to its own section."""

    def __init__(self, place: Place, message: str) -> None:
        super().__init__(message)
        self.place = place


_Model = TypeVar("_Model", bound=Section)


def load(path: Path, model: type[_Model]) -> _Model:
    path = files.find(path)
    try:
        document = Document(files.read_text(path, LIMIT_BYTES))
    except RecursionError:
        raise InputError(_("{path}: brackets are nested too deeply. Is it the right file?", path=path)) from None
    except FormError as error:
        message = str(error)
        if error.repeated and list in _leaves_at(model, error.repeated):
            message = _("each of several entries is headed [[{name}]].", name=heading(error.repeated))
        raise InputError(f"{path}:{error.line}: {_('not valid TOML')}: {message}") from None
    problems = [_describe_slip(path, document, model, address) for address in document.slips[:_MOST_ERRORS]]
    if not problems:
        try:
            return model.model_validate(document.data)
        except ValidationError as error:
            problems = [_describe(path, document, model, detail) for detail in error.errors()[:_MOST_ERRORS]]
    raise InputError("\n".join(problems))


def _folded(key: str) -> str:
    return key.lower().replace("-", "_")


def _place_of(address: Place) -> Address:
    return tuple(_folded(part) if isinstance(part, str) else part for part in address)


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


def _describe_slip(path: Path, document: Document, model: type[Section], address: Address) -> str:
    typed = document.values[address]
    if unclear := tomlhints.unclear_number(typed.source):
        return f"{path}:{typed.line}: {unclear}"
    mend = _mend(document, model, address)
    if not mend:
        detail = _objection(document, model, address, typed.source)
        mend = _finding(model, detail) if detail else _("{value} cannot be read.", value=shorten(typed.source))
    return f"{path}:{typed.line}: {_('not valid TOML')}: {mend}"


def _mend(document: Document, model: type[Section], address: Address) -> str | None:
    """The first reading of a value that the model takes, so that following the hint leads to no other error."""
    typed = document.values[address]
    for cause, source in tomlhints.readings(typed.source, heading(address)) if typed.source else ():
        value = parse_value(source)
        if value is not None and not _objection(document, model, address, value):
            mend = f"{typed.key} = {source}" if typed.key else source
            return cause if len(mend) > _LONGEST_MEND else _("{cause} Write: {mend}", cause=cause, mend=mend)
    return None


def _objection(document: Document, model: type[Section], address: Address, value: Any) -> ErrorDetails | None:
    """What the model would have against this value at that address."""
    table: Any = copy.copy(document.data)
    data = table
    for part in address[:-1]:
        table[part] = copy.copy(table[part])
        table = table[part]
    table[address[-1]] = value
    try:
        model.model_validate(data)
    except ValidationError as error:
        place = _place_of(address)
        concerned = (detail for detail in error.errors() if _place_of(detail["loc"])[: len(place)] == place)
        return next((detail for detail in concerned if detail["type"] != "extra_forbidden"), None)
    return None


def _describe(path: Path, document: Document, model: type[Section], detail: ErrorDetails) -> str:
    cause = detail.get("ctx", {}).get("error")
    place = (*detail["loc"], *(cause.place if isinstance(cause, PlaceError) else ()))
    addresses = {_place_of(address): address for address in document.lines}
    written = (addresses.get(_place_of(place[:depth])) for depth in range(len(place), 0, -1))
    address = next(filter(None, written), ())
    message = None
    if detail["type"] in _WRONG_TYPE and address in document.values and len(address) == len(place):
        message = _mend(document, model, address) or tomlhints.unclear_number(document.values[address].source)
    name = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")
    where = f"{path}:{document.lines[address]}" if address else str(path)
    return ": ".join(filter(None, (where, name, message or _finding(model, detail))))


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
    return _("{value} does not fit. {demand}", value=f"{detail['input']!r:.60}", demand=tomlhints.demand(detail))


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
    """The types and fixed choices in an annotation, with `list` if it is one."""
    leaves = [leaf for argument in get_args(annotation) for leaf in _leaves(argument)] or [annotation]
    return [list, *leaves] if get_origin(annotation) is list else leaves


@functools.cache
def _fields(model: type[Section]) -> dict[str, list[Any]]:
    return {field.alias or name: _leaves(field.annotation) for name, field in model.model_fields.items()}


def _leaves_at(model: type[Section], place: Place) -> list[Any]:
    leaves: list[Any] = [model]
    for part in _place_of(place):
        if isinstance(part, str) and (section := next(filter(_is_section, leaves), None)):
            leaves = _fields(section).get(part, [])
    return leaves


def _all_places(model: type[Section], outer: tuple[type[Section], ...] = ()) -> Iterator[Address]:
    for key, leaves in _fields(model).items():
        yield (key,)
        for section in filter(_is_section, leaves):
            if section not in outer:
                yield from ((key, *inner) for inner in _all_places(section, (*outer, model)))
