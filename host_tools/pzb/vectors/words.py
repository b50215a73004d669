"""The words of one line of a vector, read in turn, with errors that say what belongs there."""

import math
import re
from collections.abc import Iterable

from pzb.errors import shorten as shorten
from pzb.errors import suggest
from pzb.language import _
from pzb.userfiles import numbers

SECONDS = {"s": 1.0, "ms": 0.001, "min": 60.0, "h": 3600.0, "sec": 1.0}
METRES = {"m": 1.0, "km": 1000.0}
FASTEST_KMH = 400
HIGHEST_BAR = 10

_GLUED_UNIT = re.compile(r"(?<![\w.,-])([0-9.,]*[0-9])(km/h|kmh|hz|bar|ms|min|km|m/s[2²]|sec|s|m|h)(?!\S)")
_SMALL_UNITS = ("m", "ms")  # counted in thousands; before a larger unit, 1.250 is a fraction


class LineError(Exception):
    """What is wrong with a line, and the mend."""


def to_number(word: str, what: str, largest: float = FASTEST_KMH) -> float:
    """`what`, here and below, is in the language in force, with its article: _("a speed")."""
    try:
        if not word.startswith(("+", "-", "−")):
            return numbers.read(word, largest)
    except numbers.UnclearNumberError as error:
        raise LineError(str(error)) from None
    except numbers.NumberError:
        pass
    raise LineError(
        _("{word} is not {what}. Write a number without a sign, such as 20 or 2.5.", word=shorten(word), what=what)
    )


class Words:
    def __init__(self, line: str) -> None:
        text = line.partition("#")[0].lower().replace("–", "-").replace("…", "..")
        self._words = _GLUED_UNIT.sub(r"\1 \2", text).split()[::-1]

    def __bool__(self) -> bool:
        return bool(self._words)

    def peek(self) -> str:
        return self._words[-1] if self._words else ""

    def word(self, what: str) -> str:
        if not self._words:
            raise LineError(_("the line ends too early. Add {what}.", what=what))
        return self._words.pop()

    def rest(self) -> str:
        words, self._words = self._words, []
        return " ".join(reversed(words))

    def skip(self, *optional: str) -> None:
        if self.peek() in optional:
            self._words.pop()

    def choice(self, what: str, choices: Iterable[str]) -> str:
        """One of the choices, in its own spelling."""
        by_lower = {choice.lower(): choice for choice in choices}
        word = self.word(f"{what}: {', '.join(by_lower.values())}")
        if word not in by_lower:
            raise LineError(
                _("{word} is not {what}. {hint}", word=shorten(word), what=what, hint=suggest(word, by_lower.values()))
            )
        return by_lower[word]

    def number(self, what: str, largest: float) -> float:
        value = to_number(self.word(what), what, largest)
        if value > largest:
            raise LineError(
                _(
                    "{value:g} is too much for {what}. The limit is {largest:g}.",
                    value=value,
                    what=what,
                    largest=largest,
                )
            )
        return value

    def whole(self, what: str, largest: int) -> int:
        value = self.number(what, largest)
        if not value.is_integer():
            raise LineError(_("{value:g} is not {what}. Write a whole number.", value=value, what=what))
        return int(value)

    def speed_kmh(self) -> float:
        speed_kmh = self.number(_("a speed in km/h"), FASTEST_KMH)
        self.skip("km/h", "kmh")
        return speed_kmh

    def quantity(self, what: str, units: dict[str, float]) -> float:
        """A number with its unit, in seconds or metres."""
        word = self.word(_("{what}, such as 20 {units}", what=what, units=next(iter(units))))
        if re.fullmatch("[0-9]{3}", self.peek()):
            word += " " + self.word(what)  # 1 250 m, for the hint
        value = to_number(word, what, math.inf if self.peek() in _SMALL_UNITS else 0)
        return value * units[self.choice(_("a unit of time") if "s" in units else _("a unit of distance"), units)]

    def end(self) -> None:
        if rest := self.rest():
            raise LineError(_("{rest} is left over. Remove it, or put # before a comment.", rest=shorten(rest)))
