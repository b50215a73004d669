"""The manual's tables of a board file's keys. Keys, defaults and ranges come from the model, and so do the wires' uses.

docs/reference/board-keys.toml has the other meanings, and names the sections in their order.
"""

import json
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from pzb.boardfile import Board
from pzb.boardfile.keys import USES
from pzb.language import Language, Text
from pzb.userfiles.tomlfile import Section

_SOURCE = Path(__file__).resolve().parents[1] / "docs/reference/board-keys.toml"
SECTIONS: dict[str, dict[str, Any]] = tomllib.loads(_SOURCE.read_text("utf-8"))
HEADINGS = Text("Schlüssel|Vorgabe|Bereich|Bedeutung", "Key|Default|Range|Meaning")


def fields(section: str) -> dict[str, FieldInfo]:
    """There are none in a table whose keys the user chooses."""
    model: type[Section] | None = Board
    for name in section.split("."):
        model = _model_in(model.model_fields[name].annotation) if model else None
    return {field.alias or name: field for name, field in model.model_fields.items()} if model else {}


def about(section: str, language: Language) -> str:
    return _worded(SECTIONS[section].get("about", ["", ""]), language)


def rows(section: str, language: Language) -> Iterator[tuple[str, str, str, str]]:
    """Without those that the section has `like` another. Raises KeyError for a key that has no meaning."""
    texts = SECTIONS[section]
    shared = fields(texts["like"]) if "like" in texts else {}
    for key, field in fields(section).items():
        if (key in texts or key not in shared) and not _model_in(field.annotation):
            meaning = _worded(texts[key], language) if key in texts else USES[f"{section}.{key}"](language)
            default = "" if field.is_required() or field.default in (None, {}) else f"`{_typed(key, field.default)}`"
            yield f"**`{key}`**" if field.is_required() else f"`{key}`", default, _range(field), meaning


def _typed(key: str, value: Any) -> str:
    return hex(value) if key == "address" else json.dumps(value)


def _worded(pair: list[str], language: Language) -> str:
    return pair[language is Language.DE]


def _model_in(annotation: Any) -> type[Section] | None:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)


def _range(field: FieldInfo) -> str:
    if get_origin(field.annotation) is Literal:
        return ", ".join(f'`"{choice}"`' for choice in get_args(field.annotation))
    limits = [getattr(mark, name) for mark in field.metadata for name in ("ge", "gt", "le") if hasattr(mark, name)]
    return " … ".join(map(str, limits))
