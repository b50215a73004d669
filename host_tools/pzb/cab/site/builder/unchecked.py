"""Stands in for pydantic in a browser, which has none, so that the self-test gets the tools' own `Board`.

It only reads. What a board stores has passed every check before it was flashed, and carries a checksum.
"""

import inspect
import sys
from collections.abc import Iterator
from types import ModuleType, UnionType
from typing import Annotated, Any, ClassVar, NamedTuple, Self, Union, get_args, get_origin

_LACKING = ("pydantic", "pydantic_core", "tomlkit", "tomlkit.exceptions", "tomlkit.items")


class _Inert:
    """A validator, or any other name that is imported and never put to work."""

    def __init__(self, *arguments: object, **options: object) -> None:
        pass

    def __call__(self, decorated: object) -> object:
        return decorated


class _Field(NamedTuple):
    annotation: Any
    default: Any
    alias: str | None

    @property
    def metadata(self) -> tuple[Any, ...]:
        return getattr(self.annotation, "__metadata__", ())

    def rebuild_annotation(self) -> Any:
        return self.annotation


class _Model:
    model_config: ClassVar[dict[str, Any]] = {}
    model_fields: ClassVar[dict[str, _Field]] = {}

    def __init_subclass__(cls) -> None:
        alias_of = cls.model_config.get("alias_generator", lambda name: None)
        cls.model_fields = cls.model_fields | {
            name: _Field(annotation, vars(cls).get(name), alias_of(name))
            for name, annotation in inspect.get_annotations(cls).items()
            if not name.isupper()  # a constant of the class
        }

    def __init__(self, /, **table: Any) -> None:
        for name, field in self.model_fields.items():
            key = field.alias or name
            setattr(self, name, _read(field.annotation, table[key]) if key in table else field.default)

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        return ((name, getattr(self, name)) for name in self.model_fields)

    @classmethod
    def model_validate(cls, table: dict[str, Any]) -> Self:
        return cls(**table)


def _read(annotation: Any, value: Any) -> Any:
    from pzb.boardfile.pins import WireTable

    while get_origin(annotation) in (Annotated, Union, UnionType):  # None comes last in a union
        annotation = get_args(annotation)[0]
    if isinstance(value, list):
        return [_read(get_args(annotation)[0], item) for item in value]
    if not isinstance(value, dict):
        return value
    if get_origin(annotation) is dict:
        return {key: _read(get_args(annotation)[1], item) for key, item in value.items()}
    return annotation(**value) if issubclass(annotation, _Model) else WireTable(value)


class _Library(ModuleType):
    BaseModel = _Model
    ConfigDict = dict

    @staticmethod
    def Field(default: Any = None, **limits: object) -> Any:  # noqa: N802
        return default

    def __getattr__(self, name: str) -> type[_Inert]:
        if name.startswith("__"):
            raise AttributeError(name)
        return _Inert


def install() -> None:
    """Before `pzb.boardfile` is imported."""
    sys.modules.update({name: _Library(name) for name in _LACKING})
