"""A circuit board as data: its parts with their nets and places, and what is printed and poured."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from pcb import kinds
from pcb.footprints import Line, Pad, Point
from pcb.kinds import Kind

GRID_MM = 0.635
SIGNAL_MM, SUPPLY_MM, LOAD_MM, FEED_MM = 0.3, 0.7, 1.3, 2.4  # the tracks' widths
FRONT, BACK = 0, 1
Box = tuple[float, float, float, float]


class Pin(NamedTuple):
    number: int
    name: str
    net: str  # empty if it is not connected
    pad: Pad  # on the board
    square: bool


class Part(NamedTuple):
    reference: str
    kind: Kind
    nets: dict[str, str]  # by the pin's name
    x: float
    y: float
    turn_deg: int  # anticlockwise
    stage: str

    def place(self, x: float, y: float) -> Point:
        for _ in range(self.turn_deg // 90):
            x, y = y, -x
        return round(self.x + x, 4), round(self.y + y, 4)

    def pins(self) -> Iterator[Pin]:
        footprint = self.kind.footprint
        for number, name, pad in zip(self.kind.numbers, self.kind.pins, footprint.pads, strict=True):
            placed = Pad(*self.place(pad.x, pad.y), pad.drill, pad.size)
            yield Pin(number, name, self.nets.get(name, ""), placed, footprint.polarised and number == 1)

    def room(self) -> Box:
        left, top, right, bottom = self.kind.footprint.room
        (x1, y1), (x2, y2) = self.place(left, top), self.place(right, bottom)
        return min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2)


class Legend(NamedTuple):
    text: str
    x: float
    y: float
    size_mm: float = 1.2


class Pour(NamedTuple):
    net: str
    layer: int
    corners: Line
    carries: bool  # it carries the net's current in place of tracks, so other tracks avoid it


@dataclass
class Circuit:
    name: str
    width_mm: float
    height_mm: float
    widths_mm: dict[str, float] = field(default_factory=dict)  # of the nets that are no signals
    parts: list[Part] = field(default_factory=list)
    legends: list[Legend] = field(default_factory=list)
    pours: list[Pour] = field(default_factory=list)
    stage: str = ""  # the heading in the schematic of the parts that are added next
    _counts: Counter[str] = field(default_factory=Counter)

    def add(self, letters: str, kind: Kind, at: tuple[float, ...], *nets: str, **named: str) -> Part:
        """`at` is x, y and perhaps a turn. Nets go to the pins in their order, or by name."""
        assert set(named) <= set(kind.pins), named
        self._counts[letters] += 1
        x, y = (round(round(value / GRID_MM) * GRID_MM, 3) for value in at[:2])
        wired = dict(zip(kind.pins, nets, strict=False)) | named
        part = Part(f"{letters}{self._counts[letters]}", kind, wired, x, y, int(sum(at[2:])), self.stage)
        self.parts.append(part)
        return part

    def resistor(self, value: str, at: tuple[float, ...], first: str, second: str) -> None:
        self.add("R", kinds.resistor(value), at, first, second)

    def write(self, text: str, x: float, y: float, size_mm: float = 1.2) -> None:
        self.legends.append(Legend(text, x, y, size_mm))

    def terminal(self, at: tuple[float, ...], *poles: tuple[str, str]) -> None:
        """Each pole is a net and the legend that is printed behind it."""
        part = self.add("X", kinds.terminal(len(poles)), at, *(net for net, _ in poles))
        for (_, text), pad in zip(poles, part.kind.footprint.pads, strict=True):
            self.write(text, *part.place(pad.x, -7.8 if part.turn_deg % 180 else -6.5), 1.1)

    def holes(self, *places: Point) -> None:
        self.stage = "Mounting holes"
        for place in places:
            self.add("H", kinds.HOLE, place)

    def nets(self) -> dict[str, list[Pin]]:
        nets: dict[str, list[Pin]] = {}
        for pin in (pin for part in self.parts for pin in part.pins() if pin.net):
            nets.setdefault(pin.net, []).append(pin)
        return dict(sorted(nets.items()))


def brake_relay(circuit: Circuit, supply: str, x: float, y: float) -> None:
    """Both boards have it, with its terminal at the top edge at `x` and its driver from `y` down."""
    circuit.stage = "Brake relay: energised while the train may run"
    circuit.widths_mm |= dict.fromkeys(("COM", "FUSED", "NO", "NC"), LOAD_MM) | {"COIL": SUPPLY_MM}
    circuit.resistor("1K", (x - 5, y), "RELAY", "RELAY_B")
    circuit.resistor("10K", (x - 5, y + 3.8), "RELAY_B", "GND")
    circuit.add("Q", kinds.BC337, (x + 7, y + 2), C="COIL", B="RELAY_B", E="GND")
    circuit.add("D", kinds.D_1N4148, (x - 13.3, y - 7.6, 90), K=supply, A="COIL")
    contacts = {"COM2": "FUSED", "NO2": "NO", "NC2": "NC", "COM1": "GND", "NC1": "BRAKE_ACTING"}
    circuit.add("K", kinds.RELAY, (x, y - 7.6), COIL1=supply, COIL2="COIL", **contacts)
    circuit.add("F", kinds.POLYFUSE, (x - 10.8, 7, 90), "FUSED", "COM")
    circuit.terminal((x, 5.7, 180), ("NO", "NO"), ("NC", "NC"), ("COM", "COM"))
