"""What an eye can see and an ear can hear, read from the pins and from the chips on them."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from pzb.boardfile import Board
from pzb.boardfile.keys import use_of
from pzb.boardfile.pins import COLOURS, PIXELS, Role, Wire
from pzb.cab.rehearsal.controls import pins_of
from pzb.cab.simulation.view import Json, both
from pzb.emulator import meters
from pzb.emulator.parts import Parts
from pzb.emulator.pico import Pico
from pzb.language import Message, Text

_UNNAMED_COLOURS = {"lamps.s": "red", "lamps.g": "red", "lamps.pzb": "blue", "lamps.recorder": "green"}
_KINDS = {"signal": "signal", "horn": "sounder", "sifa_buzzer": "sounder"}
_DIGITS = {"vziel": Message("Digits for Vziel"), "distance": Message("Digits for the distance")}


class Indicator(NamedTuple):
    about: Json
    read: Callable[[], object]


def indicators_of(board: Board, pico: Pico, parts: Parts) -> dict[str, Indicator]:
    return dict(_indicators(board, pico, parts))


def _about(kind: str, label: Text, pins: str, **more: object) -> Json:
    return {"kind": kind, "label": both(label), "pins": pins, **more}


def _indicators(board: Board, pico: Pico, parts: Parts) -> Iterator[tuple[str, Indicator]]:
    waves = {name for name, _pin, _hz in board.waves()}
    for wire in board.wires():
        name, section = wire.name, wire.name.partition(".")[0]
        about = partial(_about, label=use_of(name), pins=pins_of(wire))
        if needle := board.needles().get(section):
            unit = "km/h" if needle.MARKS == "marks_kmh" else "bar"
            points_at = partial(meters.points_at, pico, wire, needle)
            yield name, Indicator(about("needle", most=needle.marks[-1], unit=unit), points_at)
        elif section == "brake":
            yield name, Indicator(about("relay"), partial(pico.is_high, int(wire.pin)))
        elif wire.role is Role.OUTPUT and section != "magnets":
            read: Callable[[], object] = partial(parts.is_on, name)
            if name in waves:
                read = partial(meters.sounds, pico, wire)
            elif wire.part == PIXELS and board.ws2812:
                read = partial(_pixel, parts, wire, board.ws2812.order)
            yield name, Indicator(about(_KINDS.get(section, "lamp"), colour=_colour(name)), read)
    for key, label in _DIGITS.items():
        if address := getattr(board.digits, key, None):
            text = partial(getattr, getattr(parts, key), "text")
            yield f"digits.{key}", Indicator(_about("digits", label, f"I²C {address:#x}"), text)


def _colour(name: str) -> str:
    """The one that the pin table tells to fit."""
    named = re.search(rf", ({'|'.join(COLOURS)})$", use_of(name).en)
    return named[1] if named else _UNNAMED_COLOURS.get(name, "white")


def _pixel(parts: Parts, wire: Wire, order: str) -> str | bool:
    """Its hue at full brightness, since a quarter of it is dull on a screen."""
    if not parts.is_on(wire.name):
        return False
    sent = parts.pixels[int(wire.line)]
    return "#" + bytes(sent[order.index(part)] * 255 // max(sent) for part in "rgb").hex()
