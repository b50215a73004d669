"""The supported Python interface, for test scripts. Every other module is internal and may change.

Its texts are English on every computer.

>>> from pzb.testing import replay_text
>>> replay_text("speed 50\\nmagnet 2000\\nexpect brake on").passed
True
"""

from pathlib import Path
from typing import NamedTuple

from pzb import targets
from pzb.errors import InputError, LinkError
from pzb.language import Language, speaking
from pzb.vectors import parser, runner
from pzb.vectors.model import Vector

__all__ = ["InputError", "LinkError", "Outcome", "replay", "replay_text"]


class Outcome(NamedTuple):
    passed: bool
    problems: list[str]  # as `pzb replay` prints them in English


def replay(path: str | Path, *, on: str = "sim", signal: bool = False) -> Outcome:
    """Run a vector file on a target of `pzb replay`. Raises InputError for a wrong line, LinkError for no board."""
    with speaking(Language.EN):
        return _run(parser.load(Path(path)), on, signal)


def replay_text(text: str, *, on: str = "sim", signal: bool = False) -> Outcome:
    """As `replay`, for a vector in a string."""
    with speaking(Language.EN):
        return _run(parser.parse(text, "<text>"), on, signal)


def _run(vector: Vector, on: str, signal: bool) -> Outcome:
    with targets.connect(on) as connection:
        result = runner.run(vector, connection, signal=signal)
    return Outcome(result.passed, result.problems)
