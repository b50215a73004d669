"""Which of a locomotive's names is which part of the desk: the names that we know, and a user's profile."""

import re
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Annotated, Any, Generic, NamedTuple, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from pzb.errors import shorten, suggest
from pzb.language import _
from pzb.userfiles import tomlfile
from pzb.userfiles.tomlfile import PlaceError, Section

NEEDLES = ("speed_kmh", "vsoll_kmh", "vziel_kmh", "distance_m", "pipe_bar", "cylinder_bar")
_FLAGS = ("horn", "sifa_horn", "brake", "sifa_brake", "lzb_brake", "lzb_guides")
_PZB_STATE = ("mode", "active", "after_500", "after_1000", "after_2000", "awaits_wt", "restrictive")
# Tools that inspect Train Sim World show its names with these in front.
_ROOT = re.compile(r"^(CurrentDrivableActor|CurrentFormation/\d+|DriverInput)(/|(?=\.))", re.IGNORECASE)


class _Named(Section):
    name: Annotated[str, Field(min_length=1, max_length=200), AfterValidator(lambda name: _ROOT.sub("", name.strip()))]

    def among(self, names: Sequence[str]) -> list[str]:
        """Reading a function runs it, so no wildcard stands for one."""
        pattern = self.name.lower()
        function = pattern.partition(".function.")[2]
        return [
            name
            for name in names
            if fnmatchcase(name.lower(), pattern) and name.lower().partition(".function.")[2] == function
        ]


class Reading(_Named):
    member: str = ""  # of a value that has several
    equals: float | None = None
    times: float = 1


class Control(_Named):
    """What is left out comes from the game."""

    rest: float | None = None
    full: float | None = None
    back: float | None = None  # the reverser's R, or the braking end of a combined lever


_Entry = TypeVar("_Entry", bound=_Named)


def _listed(table: Any) -> Any:
    """A part takes a name, a table, or a list of either."""
    if not isinstance(table, dict):
        return table
    return {
        part.lower(): [
            entry if isinstance(entry, dict) else {"name": entry}
            for entry in (entries if isinstance(entries, list) else [entries])
        ]
        for part, entries in table.items()
    }


def _known_values(table: dict[str, list[Reading]]) -> dict[str, list[Reading]]:
    known = NEEDLES + _FLAGS + _PZB_STATE
    if unknown := next((part for part in table if part not in known), None):
        raise PlaceError(
            [unknown], _("there is no value {name}.", name=shorten(unknown)) + " " + suggest(unknown, known)
        )
    return table


_Readings = Annotated[dict[str, list[Reading]], BeforeValidator(_listed)]


class Names(Section):
    lamps: _Readings = Field({})
    blinking: _Readings = Field({})
    opposed: _Readings = Field({})  # blinking in turn with the others
    values: Annotated[_Readings, AfterValidator(_known_values)] = Field({})
    controls: Annotated[dict[str, list[Control]], BeforeValidator(_listed)] = Field({})

    def readings(self) -> Iterator[Reading]:
        for table in (self.lamps, self.blinking, self.opposed, self.values):
            for entries in table.values():
                yield from entries


class Profile(Names):
    locomotives: dict[str, Names] = Field({})  # each for those whose name holds its key

    def layers(self, locomotive: str | None = None) -> list[Names]:
        """The most particular first. Without a locomotive, all of them."""
        fitting = (key for key in self.locomotives if locomotive is None or key.lower() in locomotive.lower())
        return [*(self.locomotives[key] for key in fitting), self]


class Match(NamedTuple, Generic[_Entry]):
    entry: _Entry
    names: list[str]


def match(tables: Sequence[dict[str, list[_Entry]]], names: Sequence[str]) -> dict[str, Match[_Entry]]:
    """For each part, the first entry that the locomotive has. An empty list leaves the part out."""
    matches: dict[str, Match[_Entry] | None] = {}
    for table in tables:
        for part, entries in table.items():
            found = next((Match(entry, entry.among(names)) for entry in entries if entry.among(names)), None)
            if found or not entries:
                matches.setdefault(part, found)
    return {part: found for part, found in matches.items() if found}


def load(path: Path) -> Profile:
    return tomlfile.load(path, Profile)
