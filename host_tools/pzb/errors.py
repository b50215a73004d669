"""The failures that a user can mend, each with the exit status that it ends in."""

import difflib
import importlib.util
from collections.abc import Iterable


class PzbError(Exception):
    """Its message names the cause and the mend, and is printed without a traceback."""

    exit_status = 1


class InputError(PzbError):
    """A bad file or argument."""

    exit_status = 2


class LinkError(PzbError):
    """No board or server, or the link to it was lost."""

    exit_status = 3


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that names the likely choice, or all of them if none is close."""
    by_folded = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(word.casefold()[:80], by_folded, n=1)
    if close:
        return f"Did you mean '{by_folded[close[0]]}'?"
    return f"Use one of: {', '.join(by_folded.values())}."


def require_extra(extra: str, *modules: str) -> None:
    """Refuse with install advice unless the modules of an optional extra are present."""
    for module in modules:
        if importlib.util.find_spec(module) is None:
            raise InputError(
                f"This needs the package '{module}', which is part of the optional extra '{extra}'. "
                f'In the project\'s folder, run: pip install ".[{extra}]"'
            )
