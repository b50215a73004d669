"""German or English: the choice, and the program's texts from the gettext catalogue.

The source holds the English. `tools/catalogue.py` finds every literal given to `_`, `ngettext` or `Message`.
Only the standard library is used here, so that this also runs in a browser.
"""

import functools
import gettext
import importlib
import locale
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple, Self

GERMAN_CATALOGUE = Path(__file__).with_name("locale") / "de" / "LC_MESSAGES" / "pzb.mo"
_WINDOWS_GERMAN = 0x07  # the low ten bits of a language identifier; the others name the country


class Language(StrEnum):
    DE = "de"
    EN = "en"


class Text(NamedTuple):
    """A text in both languages. Lessons and fault tables bring their own; the program's are `Message`s."""

    de: str
    en: str

    def __call__(self, language: Language | None = None, /, **values: object) -> str:
        """The text in one language, with its {fields} filled in. A value that is a Text follows that language."""
        german = choose(language) is Language.DE
        text = self.de if german else self.en
        if values:
            text = text.format(**{key: v(language) if isinstance(v, Text) else v for key, v in values.items()})
        if german and _remembered:
            english = {key: in_english(v) if isinstance(v, str) else v for key, v in values.items()}
            _remembered[-1][text] = self(Language.EN, **english)
        return text

    def filled(self, **values: object) -> "Text":
        """Both languages with their fields filled in, for a reader whose language is not yet known."""
        return Text(self(Language.DE, **values), self(Language.EN, **values))


class Message(Text):
    """A text from the catalogue. `context` tells apart two that are alike in English only."""

    __slots__ = ()

    def __new__(cls, english: str, context: str | None = None) -> Self:
        catalogue = german_catalogue()
        return cls._make((catalogue.pgettext(context, english) if context else catalogue.gettext(english), english))

    def __reduce__(self) -> tuple[type[Text], tuple[str, str]]:
        return Text, (self.de, self.en)  # a copy must not take the German for the English


def _(english: str, /, **values: object) -> str:
    """A text from the catalogue in the language in force, with its {fields} filled in."""
    return Message(english)(**values)


def ngettext(singular: str, plural: str, count: int, /, **values: object) -> str:
    """As `_`, in the form that fits the count, which also fills the field {count}."""
    german = german_catalogue().ngettext(singular, plural, count)
    return Text(german, singular if count == 1 else plural)(**{"count": count, **values})


def look_up(english: str, context: str | None = None) -> str:
    """As `_`, for a text that reaches the catalogue by another way than as a literal here."""
    return Message(english, context)()


@functools.cache
def german_catalogue() -> gettext.GNUTranslations:
    with GERMAN_CATALOGUE.open("rb") as file:
        return gettext.GNUTranslations(file)


_of_program: Language | None = None
_of_reader: ContextVar[Language | None] = ContextVar("language", default=None)
_remembered: list[dict[str, str]] = []  # the English of each German text that has been made


def use(language: Language | None) -> None:
    """Set the whole program's language, or with None leave it to the system."""
    global _of_program
    _of_program = language


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """Another language for this thread or task alone, as when a server answers one reader."""
    token = _of_reader.set(language)
    try:
        yield
    finally:
        _of_reader.reset(token)


@contextmanager
def remembering() -> Iterator[None]:
    """Within it `in_english` works, for a report that scripts read while the terminal speaks German."""
    _remembered.append({})
    try:
        yield
    finally:
        _remembered.pop()


def in_english(text: str) -> str:
    """A text as it would have been made in English. Of a text that was pieced together, whole phrases are found."""
    english = _remembered[-1] if _remembered else {}
    if text in english:
        return english[text]
    if " " in text:
        for phrase in sorted((phrase for phrase in english if phrase in text and " " in phrase), key=len, reverse=True):
            text = text.replace(phrase, english[phrase])
    return text


def current() -> Language:
    return _of_reader.get() or _of_program or _of_system()


def choose(language: Language | None) -> Language:
    """The language asked for, else the one in force."""
    return current() if language is None else language


def _of_system() -> Language:
    name = next(filter(None, map(os.environ.get, ("PZB_LANG", "LC_ALL", "LC_MESSAGES", "LANG"))), None)
    if name is None and sys.platform == "win32":
        # Windows sets none of these, and its locale gives the formats, not the language of its menus.
        identifier = importlib.import_module("ctypes").windll.kernel32.GetUserDefaultUILanguage()
        return Language.DE if identifier & 0x3FF == _WINDOWS_GERMAN else Language.EN
    return named(name or locale.getlocale()[0] or "")


def named(name: str) -> Language:
    """By a variable's value or a locale."""
    return Language.DE if name.strip().lower().startswith(("de", "german")) else Language.EN


def number(value: float, language: Language | None = None, decimals: int = 0) -> str:
    text = f"{value:.{decimals}f}"
    return Text(text.replace(".", ","), text)(language)
