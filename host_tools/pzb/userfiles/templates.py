"""The board and layout files that come with pzb, with their prose in the language in force."""

import re
from pathlib import Path

from pzb.language import look_up

CONTEXT = "template"  # of that prose in the catalogue
# A description, or what follows a line's last "# ", so that a key which is commented out stays as it is.
_PROSE = re.compile(r'(?<=^description = ").+(?="$)|(?<=# )[^#\n]+$', re.MULTILINE)


def prose(path: Path) -> list[str]:
    """What the catalogue must hold for one file."""
    return _PROSE.findall(path.read_text("utf-8"))


def translated(english: str) -> str:
    return look_up(english, CONTEXT)


def content(path: Path) -> bytes:
    """The file as a user gets it to edit."""
    return _PROSE.sub(lambda found: translated(found[0]), path.read_text("utf-8")).encode()
