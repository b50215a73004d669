"""Holes and outlines of the parts, in mm from each one's centre, seen from above with y downwards."""

import math
from collections.abc import Iterable
from typing import NamedTuple

Point = tuple[float, float]
Line = tuple[Point, ...]


class Pad(NamedTuple):
    x: float
    y: float
    drill: float
    size: float


class Footprint(NamedTuple):
    name: str
    pads: tuple[Pad, ...]  # numbered from 1
    outline: tuple[Line, ...]
    room: tuple[float, float, float, float]  # left, top, right, bottom: what no other part may enter
    polarised: bool = True  # pad 1 is then square


def rectangle(left: float, top: float, right: float, bottom: float) -> Line:
    return (left, top), (right, top), (right, bottom), (left, bottom), (left, top)


def arc(radius: float, start_deg: int = 0, end_deg: int = 360) -> Line:
    angles = map(math.radians, range(start_deg, end_deg + 1, 15))
    return tuple((radius * math.cos(angle), radius * math.sin(angle)) for angle in angles)


def _made(name: str, pads: Iterable[Pad], *outline: Line, polarised: bool = True) -> Footprint:
    pads = tuple(pads)
    corners = [(pad.x + way * pad.size / 2, pad.y + way * pad.size / 2) for pad in pads for way in (-1, 1)]
    xs, ys = zip(*corners, *(point for line in outline for point in line), strict=True)
    return Footprint(name, pads, outline, (min(xs) - 0.2, min(ys) - 0.2, max(xs) + 0.2, max(ys) + 0.2), polarised)


def _row(count: int, pitch: float, drill: float = 0.9, size: float = 1.7, y: float = 0) -> list[Pad]:
    return [Pad((index - (count - 1) / 2) * pitch, y, drill, size) for index in range(count)]


def _body(width: float, depth: float) -> Line:
    return rectangle(-width / 2, -depth / 2, width / 2, depth / 2)


def _two_rows(count: int, apart: float, drill: float) -> list[Pad]:
    """Lying, with pin 1 at the lower left and the numbers running anticlockwise."""
    return [*_row(count // 2, 2.54, drill, 1.6, apart / 2), *reversed(_row(count // 2, 2.54, drill, 1.6, -apart / 2))]


def dip(count: int) -> Footprint:
    end = count * 0.635 + 0.2
    notch = ((-end, -1), (-end + 1.2, -1), (-end + 1.2, 1), (-end, 1))
    return _made(f"DIP-{count}", _two_rows(count, 7.62, 0.9), _body(2 * end, 5), notch)


def _diode(name: str, pitch: float, length: float, diameter: float, drill: float) -> Footprint:
    ring = ((0.7 - length / 2, -diameter / 2), (0.7 - length / 2, diameter / 2))
    return _made(name, _row(2, pitch, drill, drill + 0.9), _body(length, diameter), ring)


def _round(name: str, pitch: float, diameter: float, drill: float) -> Footprint:
    """Pad 1 is plus."""
    x, y = -pitch / 2, -diameter / 4 - 0.4
    plus = ((x - 0.5, y), (x + 0.5, y), (x, y), (x, y - 0.5), (x, y + 0.5))
    return _made(name, _row(2, pitch, drill, drill + 0.7), arc(diameter / 2), plus)


def terminal(poles: int) -> Footprint:
    """The wires enter from below. Blocks stand side by side with no gap."""
    half = poles * 2.54
    openings = (rectangle(pad.x - 1.3, 3, pad.x + 1.3, 4.6) for pad in _row(poles, 5.08))
    body = rectangle(0.25 - half, -5.2, half - 0.25, 4.6)
    return _made(f"Terminal-{poles}", _row(poles, 5.08, 1.3, 2.6), body, *openings)


def _key(name: str, width: float, across: float, down: float, drill: float, *pegs: Pad) -> Footprint:
    """Only pads 1 and 4 are wired: diagonal legs lie on the two sides of the contact however a maker pairs them."""
    pads = [*_row(2, across, drill, drill + 0.9, -down / 2), *_row(2, across, drill, drill + 0.9, down / 2)]
    return _made(name, [*pads, *pegs], _body(width, width), arc(width * 0.29), polarised=False)


RESISTOR = _made("Resistor", _row(2, 10.16), _body(6.8, 2.4), polarised=False)
SMALL_DIODE = _diode("Diode", 10.16, 5.2, 2.4, 1.0)
LARGE_DIODE = _diode("Diode-large", 15.24, 9.5, 5.4, 1.4)
FILM = _made("Capacitor", _row(2, 5.0), _body(7.2, 3.6), polarised=False)
SMALL_CAN = _round("Electrolytic-5", 2.0, 5.2, 0.8)
LARGE_CAN = _round("Electrolytic-10", 5.0, 10.2, 0.9)
BUZZER = _round("Buzzer", 7.6, 12.2, 1.0)
LED = _made("LED", _row(2, 2.54), (*arc(3, -150, 150), arc(3, -150, -150)[0]))  # flat at the cathode, pad 1
TO_92 = _made("TO-92", _row(3, 2.54, 0.8, 1.5), (*arc(2.6, -225, 45), arc(2.6, -225, -225)[0]))  # flat face below
TO_220 = _made("TO-220", _row(3, 2.54, 1.1, 1.9), rectangle(-5.1, -3.2, 5.1, 1.4), ((-5.1, -1.9), (5.1, -1.9)))
REGULATOR = _made("Regulator", _row(3, 2.54, 1.0), rectangle(-5.9, -5.6, 5.9, 2.1))
NETWORK = _made("SIP-9", _row(9, 2.54), _body(23, 2.6), ((-8.89, -1.3), (-8.89, 1.3)))
HEADER = _made("Header-3", _row(3, 2.54, 1.0), _body(7.8, 2.7))
PICO = _made("Pico", _two_rows(40, 17.78, 1.0), _body(51, 21), rectangle(-25.5, -4, -20.5, 4))  # USB at the left
# The legs 1, 4, 6, 8, 9, 11, 13 and 16 of a DIP-16.
RELAY_LEGS = (1, 4, 6, 8, 9, 11, 13, 16)
RELAY = _made("Relay", (dip(16).pads[leg - 1] for leg in RELAY_LEGS), _body(20.6, 10.2), ((-9.2, -1.5), (-9.2, 1.5)))
# The third hole takes its peg.
FUSE_HOLDER = _made("Fuse-holder", [*_row(2, 22.5, 1.4, 3), Pad(0, 0, 2.7, 3.4)], _body(25, 9.8), polarised=False)
POLYFUSE = _made("Polyfuse", _row(2, 5.1, 1.0, 1.9), _body(11.8, 3.2), polarised=False)
# It stands on two pegs, 9 mm apart, unless they have holes.
LARGE_KEY = _key("Key-12", 12, 12.5, 5, 1.3, Pad(0, -4.5, 1.9, 2.4), Pad(0, 4.5, 1.9, 2.4))
SMALL_KEY = _key("Key-6", 6, 6.5, 4.5, 1.1)
TOGGLE = _made("Toggle", _row(3, 4.7, 1.9, 2.9), _body(13, 7), polarised=False)
# The shaft is at the centre, and pads 4 and 5 hold the case.
POTENTIOMETER = _made(
    "Potentiometer", [*_row(3, 2.5, 1.0, 1.8, 7), *_row(2, 8.8, 2.2, 3.4)], rectangle(-4.9, -5.5, 4.9, 5.5), arc(2.3)
)
# Sleeve, tip and ring. The plug enters from above.
JACK = _made(
    "Jack",
    (Pad(0, -5.8, 2, 2.8), Pad(2, -3.4, 2, 2.8), Pad(2, 2.1, 2, 2.8)),
    rectangle(-4.1, -7, 4.1, 7),
    polarised=False,
)
HOLE = _made("Hole", (Pad(0, 0, 3.2, 5.6),), polarised=False)
