"""A schemdraw drawing on a grid, whose labels come from parts.py and the board files."""

import re
from itertools import pairwise
from typing import Any, Literal

import parts
import schemdraw
from schemdraw import elements

from pzb import boardfile
from pzb.boardfile import pintable

Point = tuple[float, float]
Align = Literal["left", "center", "right"]
_TEXT_DROP = 0.2  # centres text that stands on its baseline
_SYMBOLS = {"R": "ResistorIEC", "C": "Capacitor", "L": "Inductor", "D": "Diode", "S": "Switch", "LED": "LED"}


def pin(board: str, key: str) -> str:
    """Such as "GP17 (22)": the GP number that the board file gives, and the physical pin."""
    number = next(number for section, name, number in boardfile.load(board).pins() if f"{section}.{name}" == key)
    return f"GP{number} ({pintable.place_of(number)})"


def supply(name: str) -> str:
    return f"{'5 V' if name == 'VBUS' else name} ({pintable.place_of(name)})"


class Sheet:
    def __init__(self) -> None:
        self._drawing = schemdraw.Drawing(canvas="svg", show=False, fontsize=12, font="sans-serif", bgcolor="white")
        self._corners: list[Point] = []

    def place(self, symbol: str, at: Point, **options: Any) -> Any:
        return self._drawing.add(getattr(elements, symbol)(**options).at(at).theta(0))

    def text(self, at: Point, words: str, align: Align = "center") -> None:
        self._drawing.add(
            elements.Label().at((at[0], at[1] - _TEXT_DROP)).theta(0).label(words, loc="center", ofst=0, halign=align)
        )
        # Fonts differ between viewers, so leave more room than schemdraw does.
        width = 0.21 * max(map(len, words.split("\n")))
        left = at[0] - width * {"left": 0, "center": 0.5, "right": 1}[align]
        self._corners += [(left, at[1]), (left + width, at[1])]

    def symbol(self, name: str, start: Point, end: Point) -> None:
        self._drawing.add(getattr(elements, name)().endpoints(start, end))

    def part(self, reference: str, start: Point, end: Point, symbol: str = "", left: bool = False) -> None:
        """A part with two leads, labelled above or beside. A diode's anode is at `start`."""
        self.symbol(symbol or _SYMBOLS[reference.rstrip("0123456789")], start, end)
        x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        if start[1] == end[1]:
            self.text((x, y + 0.7), self.name(reference, " "))
        else:
            self.text((x - 0.5 if left else x + 0.5, y), self.name(reference), "right" if left else "left")

    def name(self, reference: str, between: str = "\n") -> str:
        return f"{reference}{between}{parts.printed(reference)}".strip()

    def wire(self, *points: Point) -> None:
        for start, end in pairwise(points):
            self.symbol("Line", start, end)

    def dots(self, *points: Point) -> None:
        for point in points:
            self.place("Dot", point)

    def ground(self, at: Point, name: str = "") -> None:
        self.place("Ground", at)
        if name:
            self.text((at[0] + 0.4, at[1] - 0.5), supply(name), "left")

    def rail(self, at: Point, words: str) -> None:
        self.place("Vdd", at)
        self.text((at[0], at[1] + 0.85), words)

    def terminal(self, at: Point, words: str, right: bool = False) -> None:
        self.place("Dot", at, open=True)
        self.text((at[0] + (0.25 if right else -0.25), at[1]), words, "left" if right else "right")

    def box(self, corner: Point, opposite: Point, words: str = "") -> None:
        self.wire(corner, (opposite[0], corner[1]), opposite, (corner[0], opposite[1]), corner)
        if words:
            self.text(((corner[0] + opposite[0]) / 2, (corner[1] + opposite[1]) / 2), words)

    def low_side(self, reference: str, x: float, y: float) -> None:
        """An NPN transistor: base at (x - 1, y), collector at (x, y + 1), emitter grounded at (x, y - 1)."""
        transistor = self.place("BjtNpn", (x - 0.75, y))
        self.wire((x - 1, y), (x - 0.75, y))
        self.wire(transistor.collector, (x, y + 1))
        self.wire(transistor.emitter, (x, y - 1))
        self.ground((x, y - 1))
        self.text((x + 0.3, y), self.name(reference), "left")

    def svg(self) -> str:
        for corner in self._corners:
            self.place("Dot", corner, radius=0.001).color("white")
        self._drawing.config(margin=0.5)
        head, _, body = self._drawing.get_imagedata("svg").decode().partition(">")
        body = re.sub(r' dominant-baseline="\w+"', "", body)  # only some viewers obey it
        # A real shape, since not every viewer paints a background style.
        x, y, width, height = head.partition('viewBox="')[2].partition('"')[0].split()
        return f'{head}><rect x="{x}" y="{y}" width="{width}" height="{height}" fill="white"/>{body}\n'
