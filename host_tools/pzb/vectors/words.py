"""The words of one line of a vector, read in turn, with errors that say what belongs there."""

import re
from collections.abc import Iterable

from pzb.errors import suggest

SECONDS = {"s": 1.0, "ms": 0.001, "min": 60.0, "h": 3600.0, "sec": 1.0}
METRES = {"m": 1.0, "km": 1000.0}
FASTEST_KMH = 400

_NUMBER = re.compile(r"[0-9]{1,9}(?:[.,][0-9]{1,9})?|[.,][0-9]{1,9}")
_GLUED_UNIT = re.compile(r"(?<![\w.,-])([0-9.,]*[0-9])(km/h|kmh|hz|ms|min|km|m/s[2²]|sec|s|m|h)(?!\S)")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


class LineError(Exception):
    """What is wrong with a line, and the mend."""


def shorten(word: str) -> str:
    return repr(word if len(word) <= 40 else word[:40] + "…")


def to_number(word: str, what: str) -> float:
    if not _NUMBER.fullmatch(word):
        raise LineError(f"{shorten(word)} is not {what}. Write a number without a sign, such as 20 or 2.5.")
    return float(word.replace(",", "."))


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
            raise LineError(f"the line ends too early. Add {what}.")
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
            raise LineError(f"{shorten(word)} is not {what}. {suggest(word, by_lower.values())}")
        return by_lower[word]

    def number(self, what: str, largest: float) -> float:
        value = to_number(self.word(what), what)
        if value > largest:
            raise LineError(f"{value:g} is too much for {what}. The limit is {largest:g}.")
        return value

    def whole(self, what: str, largest: int) -> int:
        value = self.number(what, largest)
        if not value.is_integer():
            raise LineError(f"{value:g} is not {what}. Write a whole number.")
        return int(value)

    def speed_kmh(self) -> float:
        speed_kmh = self.number("a speed in km/h", FASTEST_KMH)
        self.skip("km/h", "kmh")
        return speed_kmh

    def quantity(self, what: str, units: dict[str, float]) -> float:
        """A number with its unit, in seconds or metres."""
        word = self.word(f"{what}, such as 20 {next(iter(units))}")
        value = to_number(word, what)
        unit = self.choice(f"a unit of {what.removeprefix('a ')}", units)
        if unit in ("m", "ms") and _THOUSANDS.fullmatch(word):
            raise LineError(f"'{word} {unit}' could be a fraction or thousands. Write {value * 1000:.0f} or {word}0.")
        return value * units[unit]

    def end(self) -> None:
        if self._words:
            raise LineError(f"{shorten(self.rest())} is left over. Remove it, or put # before a comment.")
