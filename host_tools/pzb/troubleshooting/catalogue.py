"""The cases of each unit, loaded from the TOML files beside this module."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import Any

from pzb import units
from pzb.errors import InputError, shorten, suggest
from pzb.language import Text, _

_OF_UNIT = {name: units.describe(name).fault_table for name in units.NAMES}
UNITS = tuple(dict.fromkeys(_OF_UNIT.values()))  # the tables; units may share one
TABLES = {name: name for name in UNITS} | _OF_UNIT  # by the name of the table or of a unit


@dataclass(frozen=True)
class Step:
    text: Text
    details: tuple[Text, ...]
    lines: tuple[str, ...]  # of a vector that carries it out; none if it is only looking or telling


@dataclass(frozen=True)
class Stage:
    """One remedy. The next stage applies only if this one did not help."""

    codes: tuple[str, ...]  # of its measures and consequences, in the rulebook's order
    when: Text | None
    meanwhile: tuple[Text, ...]  # in force before anything is tried
    steps: tuple[Step, ...]
    question: Text | None  # where "Did that help?" does not fit
    consequences: tuple[Text, ...]


@dataclass(frozen=True)
class Case:
    unit: str
    id: str  # unique within the unit, and never changed
    code: str | None  # as the unit shows it, such as S2
    title: Text
    source: str
    notes: tuple[Text, ...]
    reading: Text | None  # set where the rulebook is illegible, silent or at odds: says what is ours
    stages: tuple[Stage, ...]
    keywords: str


@dataclass(frozen=True)
class Table:
    name: str
    about: Text
    cases: tuple[Case, ...]


def cases(unit: str) -> tuple[Case, ...]:
    """Every case of a unit, in menu order."""
    return table(unit).cases


def find(unit: str, code_or_id: str) -> Case | None:
    """The case with this code or id, in any letter case."""
    wanted = code_or_id.strip().lower()
    return next((case for case in cases(unit) if wanted in (case.id, (case.code or case.id).lower())), None)


@cache
def table(unit: str) -> Table:
    if unit not in TABLES:
        raise InputError(_("There is no unit {unit}. {hint}", unit=shorten(unit), hint=suggest(unit, UNITS)))
    unit = TABLES[unit]
    data = read_data(unit)
    return Table(data["name"], Text(**data["about"]), tuple(_case(unit, row, data) for row in data["cases"]))


def read_data(name: str) -> dict[str, Any]:
    return tomllib.loads((resources.files(__package__) / f"{name}.toml").read_text(encoding="utf-8"))


def _case(unit: str, row: dict[str, Any], data: dict[str, Any]) -> Case:
    return Case(
        unit=unit,
        id=row["id"],
        code=row.get("code"),
        title=Text(**row["title"]),
        source=f"Ril {data['ril']} {row['paragraph']}",
        notes=tuple(Text(**data["phrases"][name]) for name in row.get("notes", ())),
        reading=Text(**row["reading"]) if "reading" in row else None,
        stages=tuple(_stage(cell, data) for cell in row["stages"]),
        keywords=row.get("keywords", ""),
    )


def _stage(cell: dict[str, str], data: dict[str, Any]) -> Stage:
    codes = tuple(cell["do"].split())
    meanwhile: list[Text] = []
    consequences: list[Text] = []
    steps = []
    for code in codes:
        if measure := data["measures"].get(code):
            text, *details = (Text(de, en) for de, en in zip(measure["de"], measure["en"], strict=True))
            steps.append(Step(text, tuple(details), tuple(filter(None, measure["lines"].split("; ")))))
        else:
            effect = data["consequences"][code]
            (meanwhile if effect.get("at_once") else consequences).append(Text(effect["de"], effect["en"]))
    when, question = (Text(**data["phrases"][cell[key]]) if key in cell else None for key in ("when", "ask"))
    return Stage(codes, when, tuple(meanwhile), tuple(steps), question, tuple(consequences))
