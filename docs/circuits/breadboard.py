"""The first evening on a breadboard, hole by hole. A hole is its row's letter, or a rail, and its column."""

from collections.abc import Iterator
from typing import NamedTuple

import parts
from cab_drawings import LAMPS

from pzb import boardfile
from pzb.boardfile import pintable

Hole = tuple[str, int]
_ROWS = {"3V3": 0, "AGND": 1, "j": 3, "i": 4, "h": 5, "g": 6, "f": 7, "e": 10, "d": 11, "c": 12, "b": 13, "a": 14}
_ROWS |= {"GND": 16}
_RAILS = {"3V3": "#d02020", "AGND": "#2050d0", "GND": "#2050d0"}
_WIRES = ("#e07000", "#008080", "#8030c0", "#806030")


class Piece(NamedTuple):
    reference: str  # empty for a wire; a diode's anode is at `start`
    start: Hole
    end: Hole
    name: str = ""
    colour: str = "#202020"
    lane: float | None = None  # the height at which a long wire runs


def beside(pin: int | str, outermost: bool = True) -> Hole:
    """A free hole at a pin of the Pico, which lies in rows c and h with its USB socket on the left."""
    place = pintable.place_of(pin) or 0
    return ("a", place) if place <= 20 else ("j" if outermost else "i", 41 - place)


def pieces() -> Iterator[Piece]:
    pins = {f"{section}.{name}": number for section, name, number in boardfile.load("pico").pins()}
    for rail, colour in _RAILS.items():
        yield Piece("", beside(rail), (rail, beside(rail)[1]), colour=colour)
    yield Piece("", beside(pins["magnets.pin"], outermost=False), ("i", 21), colour="#808000")
    yield Piece("C3", ("j", 21), ("AGND", 21))
    yield Piece("R5", ("f", 21), ("f", 25))
    yield Piece("R3", ("j", 25), ("3V3", 24))
    yield Piece("D1", ("i", 25), ("3V3", 27))
    yield Piece("", ("g", 25), ("g", 29))
    yield Piece("R4", ("j", 29), ("AGND", 30))
    yield Piece("D2", ("AGND", 33), ("i", 29))
    yield Piece("", ("f", 29), ("f", 33))
    yield Piece("C2", ("j", 33), ("AGND", 36))
    yield Piece("R2", ("g", 33), ("g", 37))
    yield Piece("C1", ("i", 37), ("i", 39))
    lamps = [(f"lamps.{key}", key.upper(), colour) for key, _name, colour in LAMPS] + [("brake.relay", "", "#20b040")]
    for index, (key, name, colour) in enumerate(lamps):
        column, above = 22 + 3 * index, key == "brake.relay"
        lane = -1.6 if above else 18.8 + 0.5 * index
        yield Piece("", beside(pins[key]), ("e" if above else "a", column), colour=_WIRES[index % 4], lane=lane)
        yield Piece("R1", ("cd"[index % 2], column), ("cd"[index % 2], column + 4))
        yield Piece("LED1", ("a", column + 4), ("GND", column + 4), name, colour)
    for index, key in enumerate(("wt", "ft", "bt", "pt")):
        column = 47 + 4 * index
        yield Piece("", beside(pins[f"inputs.{key}"]), ("a", column), colour=_WIRES[index], lane=22 + 0.5 * index)
        yield Piece("S1", ("e", column), ("e", column + 2), key.upper())
        yield Piece("", ("a", column + 2), ("GND", column + 2))


def _text(x: float, y: float, words: object, size: float = 0.7, colour: str = "black", turn: int = 0) -> str:
    place = f"translate({x:g} {y:g}) rotate({turn}) scale({size / 10:g})"
    return f'<text transform="{place}" y="3.5" font-size="10" fill="{colour}">{words}</text>'


def _box(x: float, y: float, width: float, height: float, colour: str) -> str:
    corner = f'x="{x - width / 2:g}" y="{y - height / 2:g}"'
    return f'<rect {corner} width="{width:g}" height="{height:g}" rx="0.2" fill="{colour}"/>'


def _dot(x: float, y: float, radius: float, colour: str) -> str:
    return f'<circle cx="{x:g}" cy="{y:g}" r="{radius}" fill="{colour}" stroke="#555" stroke-width="0.04"/>'


def _drawn(piece: Piece) -> Iterator[str]:
    (x1, y1), (x2, y2) = ((column, _ROWS[row]) for row, column in (piece.start, piece.end))
    x, y, kind = (x1 + x2) / 2, (y1 + y2) / 2, piece.reference.rstrip("0123456789")
    way = f"{x1},{y1} {x2},{y2}" if piece.lane is None else f"{x1},{y1} {x1},{piece.lane} {x2},{piece.lane} {x2},{y2}"
    stroke = 'stroke="#777" stroke-width="0.12"' if kind else f'stroke="{piece.colour}" stroke-width="0.22"'
    yield f'<polyline points="{way}" fill="none" {stroke}/>'
    yield from (_dot(*end, 0.22, "#777" if kind else piece.colour) for end in ((x1, y1), (x2, y2)))
    if kind == "S":
        yield from (_box(x, 8.5, 2.6, 3.2, "#333"), _dot(x, 8.5, 0.9, "#ddd"), _text(x, 8.5, piece.name))
    elif kind == "LED":
        yield from (_dot(x, y, 0.7, piece.colour), _text(x + 0.5, y1 - 0.4, "+"), _text(x, 17.6, piece.name))
    elif kind:
        if kind == "D":
            yield _dot(x + (x2 - x1) * 0.27, y + (y2 - y1) * 0.27, 0.3, "black")
        yield _box(x, y, 1.3, 0.85, {"R": "#e8c890", "C": "#ff9080", "D": "#ffb060"}[kind])
        yield _text(x, y, piece.reference, 0.65)


def svg() -> str:
    shapes = [_box(31.5, 11, 70, 29, "white"), _box(31.5, 8, 65, 18, "#f0eee6"), _box(31.5, 8.5, 65, 0.8, "#d8d5c8")]
    for row, y in _ROWS.items():
        shapes.append(_text(-1.6, y, row, colour=_RAILS.get(row, "#555")))
        holes = 'stroke="#999" stroke-width="0.3" stroke-dasharray="0.3 0.7"'
        shapes.append(f'<path d="M0.85 {y}H63.2" {holes}/>')
    shapes += [_text(column, 2.1, column, 0.55, "#555") for column in (1, 10, 15, 45, 50, 55, 60)]
    shapes += [_box(10.5, 8.5, 20, 8, "#1c7a3c"), _box(1, 8.5, 2.4, 2.6, "#bbb"), _text(1, 8.5, "USB")]
    for place, name in enumerate(pintable.HEADER, 1):
        x, y, inwards = (place, 12, -1) if place <= 20 else (41 - place, 5, 1)
        shapes += [_dot(x, y, 0.42, "#e8c840"), _text(x, y, place, 0.5)]
        shapes.append(_text(x, y + 1.4 * inwards, name if isinstance(name, str) else f"GP{name}", 0.55, "white", -90))
    shapes += [shape for piece in pieces() for shape in _drawn(piece)]
    shapes += [_dot(39, 7, 0.3, "#c000c0"), _text(39, 8.3, "IN", 0.8, "#c000c0")]
    values = [f"{name} {parts.printed(name)}" for name in ("R1", "R2", "R3", "R4", "R5", "C1", "C2", "C3", "D1", "D2")]
    shapes.append(_text(31, 24.7, " · ".join(values) + " · ● Ring", 0.8))
    head = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="-3.5 -2.5 68 28" width="1360" height="560"'
    return f'{head} font-family="sans-serif" text-anchor="middle">\n' + "\n".join(shapes) + "\n</svg>\n"
