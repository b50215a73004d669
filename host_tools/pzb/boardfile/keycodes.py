"""Keys by what is printed on them. USB sends a key's place, and the computer's layout makes the letter of it."""

import re
from string import ascii_lowercase

from pzb.errors import shorten, suggest
from pzb.language import _

_MODIFIERS = {"ctrl": 0x100, "shift": 0x200, "alt": 0x400}


def _from(first_usage: int, names: str) -> dict[str, int]:
    return {name: usage for usage, name in enumerate(names.split(), first_usage)}


_EVERYWHERE = {
    **_from(0x04, " ".join(ascii_lowercase[:-2])),
    **_from(0x1E, "1 2 3 4 5 6 7 8 9 0 enter esc backspace tab space"),
    **_from(0x36, ", ."),
    **_from(0x3A, " ".join(f"f{number}" for number in range(1, 13))),
    **_from(0x48, "pause insert home page_up delete end page_down right left down up"),
    **_from(0x54, "num_divide num_multiply num_minus num_plus num_enter"),
    **_from(0x59, " ".join(f"num_{name}" for name in [*"1234567890", "point"])),
    **_MODIFIERS,
}
LAYOUTS = {
    "de": _from(0x1C, "z y") | _from(0x2D, "ß ´ ü + #") | _from(0x33, "ö ä ^") | {"-": 0x38, "<": 0x64},
    "us": _from(0x1C, "y z") | _from(0x2D, "- = [ ] \\") | _from(0x33, "; ' `") | {"/": 0x38},
}
_OTHER_NAMES = {
    "ctrl": "strg control",
    "shift": "umschalt",
    "enter": "eingabe return",
    "esc": "escape",
    "backspace": "rücktaste",
    "space": "leertaste",
    "insert": "einfg ins",
    "home": "pos1",
    "page_up": "bildauf pgup",
    "delete": "entf del",
    "end": "ende",
    "page_down": "bildab pgdn",
    "right": "rechts",
    "left": "links",
    "down": "runter",
    "up": "hoch",
    "num_divide": "num/",
    "num_multiply": "num*",
    "num_minus": "num-",
    "num_plus": "num+",
    "num_point": "num, num.",
}
_NAMES = {name.replace("_", ""): name for name in _EVERYWHERE} | {
    other: name for name, others in _OTHER_NAMES.items() for other in others.split()
}


def code(text: str, layout: str | None) -> int:
    """Of such as "shift+num_enter": the usage, with the modifiers' bits above it. 0 for an empty text."""
    if not text.strip():
        return 0
    codes = [_single(name, layout) for name in re.split(r"(?<=[^+])\+(?=.)", text.lower().replace(" ", ""))]
    if any(each not in _MODIFIERS.values() for each in codes[:-1]):
        raise ValueError(_('only ctrl, shift and alt can go with a key, as in "shift+w".'))
    return sum(set(codes))


def _single(name: str, layout: str | None) -> int:
    if usual := _NAMES.get(re.sub(r"[_-](?=.)", "", name)):
        return _EVERYWHERE[usual]
    if layout and name in LAYOUTS[layout]:
        return LAYOUTS[layout][name]
    if not layout and any(name in keys for keys in LAYOUTS.values()):
        raise ValueError(
            _('where "{key}" lies depends on the keyboard. Add layout = "de" or "us" under [usb].', key=name)
        )
    known = [*_EVERYWHERE, *LAYOUTS.get(layout or "", ())]
    raise ValueError(_("there is no key {key}. {hint}", key=shorten(name), hint=suggest(name, known)))
