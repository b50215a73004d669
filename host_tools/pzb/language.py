"""German or English: the choice, and texts in both."""

import locale
import os
from enum import StrEnum
from typing import Annotated, NamedTuple

import typer


class Language(StrEnum):
    DE = "de"
    EN = "en"


class Text(NamedTuple):
    de: str
    en: str

    def __call__(self, language: Language, **values: object) -> str:
        """The text in one language, with its {fields} filled in."""
        text = self.de if language is Language.DE else self.en
        return text.format(**values) if values else text


LanguageOption = Annotated[
    Language | None,
    typer.Option("--lang", case_sensitive=False, help="de or en. Default: the system's language."),
]


def choose(language: Language | None) -> Language:
    """The language asked for, else the system's."""
    if language is not None:
        return language
    settings = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    system = next(filter(None, settings), None) or locale.getlocale()[0] or ""
    return Language.DE if system.lower().startswith(("de", "german")) else Language.EN


def number(value: float, language: Language, decimals: int = 0) -> str:
    text = f"{value:.{decimals}f}"
    return text.replace(".", ",") if language is Language.DE else text
