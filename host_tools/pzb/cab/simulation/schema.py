"""How a field of a lesson, a route or an input says what it takes, in the standard library's types alone.

A field is declared once, on a dataclass. `lessonfile` derives the checks of a teacher's file from that declaration.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from pzb.language import Text


@dataclass(frozen=True)
class Range:
    ge: float | None = None
    gt: float | None = None
    le: float | None = None

    def holds(self, value: float) -> bool:
        return (
            (self.ge is None or value >= self.ge)
            and (self.gt is None or value > self.gt)
            and (self.le is None or value <= self.le)
        )


@dataclass(frozen=True)
class Length:
    """Of a list, or of a text without the blanks around it."""

    most: int
    least: int = 0


@dataclass(frozen=True, eq=False)
class OneOf:
    """A word in any letter case. A wrong one is answered with the likeliest choice."""

    what: Text
    choices: Collection[str]


@dataclass(frozen=True)
class Written:
    """A line of text in the file, which `read` turns into the value, or refuses with a `LineError`."""

    read: Callable[[str], object]


class OneOrMore:
    """A list, of which a single member may be written without brackets."""


class MistakeError(ValueError):
    """For `__post_init__` to blame one key, given relative to its own table."""

    def __init__(self, place: Sequence[str | int], message: str) -> None:
        super().__init__(message)
        self.place = place


@dataclass(frozen=True)
class Table:
    """A table of a lesson file. It holds only what can be pickled, which is how it gets into an exported site."""

    @classmethod
    def prepare(cls, written: object) -> object:
        """Sees what the file says before its keys are checked, and may rewrite it or raise ValueError."""
        return written
