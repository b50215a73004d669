"""The simulated drive's edge: checks a lesson file against the fields of `lesson`, and hands over plain objects."""

import dataclasses
import operator
from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, Union, cast, get_args, get_origin, get_type_hints

import pydantic

from pzb.cab.course import lesson
from pzb.cab.simulation import schema
from pzb.errors import suggest
from pzb.language import _
from pzb.userfiles import tomlfile
from pzb.vectors.words import LineError

_LONGEST_LINE = 200


def load(path: Path) -> lesson.Lesson:
    return cast(lesson.Lesson, tomlfile.load(path, Lesson))


def _model(table: type[schema.Table]) -> type[tomlfile.Section]:
    """A model that takes what the table's fields declare, and whose validation gives the table itself."""

    def prepare(written: object) -> object:
        return table.prepare(written)

    def build(checked: Any) -> Any:
        try:
            return table(**{name: getattr(checked, name) for name in checked.model_fields_set})
        except schema.MistakeError as error:
            raise tomlfile.PlaceError(error.place, str(error)) from None

    hints = get_type_hints(table, include_extras=True)
    fields: dict[str, Any] = {
        # What a file leaves out is not passed on, so the table's own default applies.
        field.name: (_annotation(hints[field.name]), ... if field.default is field.default_factory else None)
        for field in dataclasses.fields(table)
    }
    validators: dict[str, Any] = {
        "prepare": pydantic.model_validator(mode="before")(prepare),
        "build": pydantic.model_validator(mode="after")(build),
    }
    return pydantic.create_model(table.__name__, __base__=tomlfile.Section, __validators__=validators, **fields)


def _annotation(hint: Any) -> Any:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is Annotated:
        base, *marks = arguments
        return Annotated[(_annotation(base), *(_check(base, mark) for mark in marks))]
    if origin in (Union, UnionType):
        return reduce(operator.or_, map(_annotation, arguments))
    if origin in (Sequence, Mapping):
        return cast(Any, list if origin is Sequence else dict)[tuple(map(_annotation, arguments))]
    return _model(hint) if isinstance(hint, type) and issubclass(hint, schema.Table) else hint


def _check(base: Any, mark: object) -> object:
    match mark:
        case schema.Range():
            return pydantic.Field(ge=mark.ge, gt=mark.gt, le=mark.le, strict=True)
        case schema.Length() if base is str:
            return pydantic.StringConstraints(strip_whitespace=True, min_length=mark.least, max_length=mark.most)
        case schema.Length():
            return pydantic.Field(min_length=mark.least, max_length=mark.most)
        case schema.OneOf():
            return pydantic.AfterValidator(partial(_one_of, mark))
        case schema.Written():
            return pydantic.PlainValidator(partial(_line, mark.read))
    assert mark is schema.OneOrMore, mark
    return pydantic.BeforeValidator(lambda value: value if isinstance(value, list) else [value])


def _one_of(mark: schema.OneOf, word: str) -> str:
    if word.strip().lower() not in mark.choices:
        mend = suggest(word, mark.choices)
        raise ValueError(_("{word!r:.40} is not {what}. {mend}", word=word, what=mark.what, mend=mend))
    return word.strip().lower()


def _line(read: Callable[[str], object], line: object) -> object:
    if not isinstance(line, str) or len(line) > _LONGEST_LINE:
        raise ValueError(_('write a text in "quotes" of up to {most} characters.', most=_LONGEST_LINE))
    try:
        return read(line)
    except LineError as error:
        raise ValueError(str(error)) from None


Lesson = _model(lesson.Lesson)
