"""The lines of a demonstration drive. They read like a vector's, but the train has to be driven to each speed."""

from typing import NamedTuple

from pzb.language import _
from pzb.vectors.parser import KEYS, PANEL_KEYS, PRESS_S, SWITCHES
from pzb.vectors.words import METRES, SECONDS, Words

_VERBS = ("speed", "stop", "at", "wait", "press", "hold", "release", "switch", "panel")


class Order(NamedTuple):
    verb: str
    amount: float = 0.0  # km/h, metres or seconds
    names: tuple[str, ...] = ()


def read(words: Words) -> Order:
    verb = words.choice(_("a line of a demonstration"), _VERBS)
    match verb:
        case "speed" if words.peek() == "vsoll":
            return Order(words.word("vsoll"))
        case "speed":
            return Order(verb, words.speed_kmh())
        case "stop" | "at":
            words.skip("at")
            return Order(verb, words.quantity(_("a distance"), METRES))
        case "wait":
            return Order(verb, words.quantity(_("a time"), SECONDS))
        case "switch":
            name = words.choice(_("a switch"), SWITCHES)
            return Order(verb, names=(name, words.choice(_("a position of '{name}'", name=name), SWITCHES[name])))
        case "panel":
            return Order(verb, names=_panel_keys(words))
    key = words.choice(_("a key"), KEYS)
    return Order(verb, words.quantity(_("a time"), SECONDS) if words and verb == "press" else PRESS_S, (key,))


def _panel_keys(words: Words) -> tuple[str, ...]:
    keys: list[str] = []
    while words or not keys:
        if words.peek().isascii() and words.peek().isdigit():
            keys.extend(words.word(_("digits")))
        else:
            keys.append(words.choice(_("a digit or a panel key"), PANEL_KEYS))
    return tuple(keys)
