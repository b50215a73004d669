"""Numbers as people type them, in vectors, TOML files and options alike."""

import re

from pzb.errors import shorten
from pzb.language import _

_NUMBER = re.compile(r"[+-]?(?:[0-9]{1,12}(?:[.,][0-9]{0,18})?|[.,][0-9]{1,18})(?:[eE][+-]?[0-9])?")
_UNCLEAR = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"([+-]?[1-9][0-9]{0,2}([.,'’ ])[0-9]{3}(?:\2[0-9]{3}){0,3})(?:(?!\2)[.,]([0-9]{1,18}))?")
_PYTHON_GROUPS = re.compile(r"(?<=[0-9])_(?=[0-9])")


class NumberError(ValueError):
    """Why a text is not taken as a number, and the mend."""


class UnclearNumberError(NumberError):
    """It is a number, but has marks that could mean two things."""


def read(text: str, largest: float = float("inf")) -> float:
    """A number with a decimal point or comma.

    1.250 is a fraction in English and thousands in German, so it is refused, unless thousands would exceed `largest`.
    """
    word = _PYTHON_GROUPS.sub("", text.strip().replace("−", "-"))
    if thousands := as_thousands(word, largest):
        raise UnclearNumberError(
            _(
                "'{number}' could be a fraction or thousands. Write {thousands} or {fraction}.",
                number=word,
                thousands=thousands,
                fraction=word + "0",
            )
        )
    if _NUMBER.fullmatch(word):
        return float(word.replace(",", "."))
    if plain := without_groups(word):
        raise UnclearNumberError(
            _("'{number}' has marks between its thousands. Write {plain}.", number=word, plain=plain)
        )
    raise NumberError(_("{text} is not a number. Write one such as 20 or 2.5, without a unit.", text=shorten(text)))


def as_thousands(word: str, largest: float) -> str | None:
    """1250 for 1.250, if that may be meant."""
    thousands = re.sub("[.,]", "", word)
    return thousands if _UNCLEAR.fullmatch(word) and abs(int(thousands)) <= largest else None


def without_groups(word: str) -> str | None:
    """1.250,5 and 1 250 as they are to be written."""
    grouped = _GROUPED.fullmatch(word)
    return written(float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")) if grouped else None


def written(value: float) -> str:
    """In a form that `read` takes back, for hints."""
    text = f"{value:.9f}".rstrip("0").rstrip(".")
    return text + "0" if _UNCLEAR.fullmatch(text) else text
