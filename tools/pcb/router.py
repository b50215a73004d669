"""Lays the tracks on a grid. Nets that want the same place bid for it, round after round, until none does.

Nothing rests on this being right: KiCad's rule check and the Gerber files are what the tests judge.
"""

import functools
import heapq
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.path import Path

from pcb.circuit import GRID_MM, SIGNAL_MM, Circuit, Pin
from pcb.footprints import Point

VIA_MM, VIA_DRILL_MM = 0.9, 0.45
_GAP_MM = 0.27  # a little over the rule, since only points of the grid are looked at
_EDGE_MM = 0.8
_VIA_COST = 14
_POUR_COST = 5
_MOST_ROUNDS = 60
_WAYS = ((1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1))
_TURNS = ((0, 0), (1, 1), (-1, 1), (2, 8), (-2, 8))  # eighths of a circle, and their cost
_ANY_WAY = tuple((turn, 0) for turn in range(8))
_SHARED = "*"


class Track(NamedTuple):
    net: str
    layer: int
    start: Point
    end: Point
    width_mm: float


class Via(NamedTuple):
    net: str
    at: Point


class _Router:
    """A cell is one number for layer, row and column. Each map exists once for each width that must fit there."""

    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._nets = circuit.nets()
        self._columns = int(circuit.width_mm / GRID_MM) + 1
        self._sheet = self._columns * (int(circuit.height_mm / GRID_MM) + 1)
        cells = range(2 * self._sheet)
        self._widths = {SIGNAL_MM, VIA_MM, *circuit.widths_mm.values()}
        self._owner = {width: [self._edge(cell, width) for cell in cells] for width in self._widths}
        self._claims = {width: [0] * len(cells) for width in self._widths}
        self._disputes = [0.0] * len(cells)
        self._poured = [""] * len(cells)
        self.paths: dict[str, list[list[int]]] = {}
        for pin in (pin for part in circuit.parts for pin in part.pins()):
            for width, owner in self._owner.items():
                for cell in self._near(pin, width / 2 + _GAP_MM):
                    mine = pin.net and owner[cell] in ("", pin.net) and width != VIA_MM
                    owner[cell] = pin.net if mine else _SHARED
        for pour in (pour for pour in circuit.pours if pour.carries):
            inside = Path(pour.corners).contains_points([self.point(cell) for cell in range(self._sheet)])
            for cell in itertools.compress(range(self._sheet), inside):
                self._poured[pour.layer * self._sheet + cell] = pour.net

    def point(self, cell: int) -> Point:
        row, column = divmod(cell % self._sheet, self._columns)
        return round(column * GRID_MM, 3), round(row * GRID_MM, 3)

    def layer(self, cell: int) -> int:
        return cell // self._sheet

    def width(self, net: str) -> float:
        return self._circuit.widths_mm.get(net, SIGNAL_MM)

    def _edge(self, cell: int, width: float) -> str:
        x, y = self.point(cell)
        room = min(x, y, self._circuit.width_mm - x, self._circuit.height_mm - y)
        return _SHARED if room < _EDGE_MM + width / 2 else ""

    def _ends(self, pin: Pin) -> tuple[int, int]:
        cell = round(pin.pad.y / GRID_MM) * self._columns + round(pin.pad.x / GRID_MM)
        return cell, cell + self._sheet

    def _near(self, pin: Pin, gap_mm: float) -> Iterator[int]:
        half = pin.pad.size / 2
        for offset in self._disc(half * 1.5 + gap_mm + GRID_MM):
            cell = (self._ends(pin)[0] + offset) % self._sheet
            x, y = self.point(cell)
            dx, dy = abs(x - pin.pad.x), abs(y - pin.pad.y)
            if (math.hypot(max(dx - half, 0), max(dy - half, 0)) if pin.square else math.hypot(dx, dy) - half) < gap_mm:
                yield from (cell, cell + self._sheet)

    @functools.cache  # noqa: B019
    def _disc(self, radius_mm: float) -> list[int]:
        steps = range(-int(radius_mm / GRID_MM), int(radius_mm / GRID_MM) + 1)
        return [dy * self._columns + dx for dx in steps for dy in steps if math.hypot(dx, dy) * GRID_MM < radius_mm]

    def _copper(self, net: str) -> set[tuple[int, float]]:
        """The cells that its tracks and vias cover, with their widths. A diagonal also takes the two that it cuts."""
        copper = set()
        for path in self.paths.get(net, ()):
            copper.add((path[0], self.width(net)))
            for one, other in itertools.pairwise(path):
                copper.add((other, self.width(net)))
                if self.layer(one) != self.layer(other):
                    copper |= {(one, VIA_MM), (other, VIA_MM)}
                elif across := (other - one + 1) % self._columns - 1:
                    copper |= {(one + across, self.width(net)), (other - across, self.width(net))}
        return copper

    def _claim(self, net: str, change: int) -> None:
        copper = self._copper(net)
        for width, claims in self._claims.items():
            for cell in {cell + near for cell, own in copper for near in self._disc((own + width) / 2 + _GAP_MM)}:
                claims[cell % len(claims)] += change

    def run(self) -> None:
        waiting = sorted(self._nets, key=lambda net: (-self.width(net), len(self._nets[net])))
        for number in range(_MOST_ROUNDS):
            for net in waiting:
                self._claim(net, -1)
                self.paths[net] = self._join(net, price=0.6 * 1.5**number)
                self._claim(net, 1)
            waiting = []
            for net in self._nets:
                if disputed := [cell for cell, width in self._copper(net) if self._claims[width][cell] > 1]:
                    waiting.append(net)
                    for cell in disputed:
                        self._disputes[cell] += 0.4
            if not waiting:
                return
        raise SystemExit(f"{self._circuit.name}: no way was found for {', '.join(waiting)}. Give them more room.")

    def _join(self, net: str, price: float) -> list[list[int]]:
        pins = self._nets[net]
        joined = [pin for pin in pins if any(self._poured[cell] == net for cell in self._ends(pin))] or pins[:1]
        left = [pin for pin in pins if pin not in joined]
        tree = {cell for pin in joined for cell in self._ends(pin)}
        paths = []
        while left:
            pin = min(left, key=lambda pin: min(math.dist(pin.pad[:2], other.pad[:2]) for other in joined))
            paths.append(self._search(net, tree, pin, price))
            tree |= {*paths[-1], *self._ends(pin)}
            left.remove(pin)
            joined.append(pin)
        return paths

    def _search(self, net: str, tree: set[int], pin: Pin, price: float) -> list[int]:
        """A* from what is joined already. The front prefers to run across, and the back down."""
        columns, sheet, goals = self._columns, self._sheet, self._ends(pin)
        owner, claims = self._owner[self.width(net)], self._claims[self.width(net)]
        goal_row, goal_column = divmod(goals[0], columns)

        def rest(cell: int) -> float:
            row, column = divmod(cell % sheet, columns)
            return 1.4 * math.hypot(row - goal_row, column - goal_column)

        queue = [(rest(cell), 0.0, cell, -1, -1) for cell in tree]
        heapq.heapify(queue)
        before: dict[int, int] = {}
        while queue:
            _, cost, cell, previous, way = heapq.heappop(queue)
            if cell in before:
                continue
            before[cell] = previous
            if cell in goals:
                path = [cell]
                while before[path[-1]] >= 0:
                    path.append(before[path[-1]])
                return path
            for turn, turn_cost in _ANY_WAY if way < 0 else _TURNS:
                new_way = (way + turn) % 8
                dx, dy = _WAYS[new_way]
                to = cell + dy * columns + dx
                touched = (to, cell + dx, to - dx) if dx and dy else (to,)
                if to in before or any(owner[near] not in ("", net) for near in touched):
                    continue
                step = 1.8 if dx and dy else 1 if bool(dy) == (cell >= sheet) else 1.5
                step += turn_cost + sum(price * claims[near] + self._disputes[near] for near in touched)
                step += _POUR_COST * (self._poured[to] not in ("", net))
                heapq.heappush(queue, (cost + step + rest(to), cost + step, to, cell, new_way))
            below = (cell + sheet) % (2 * sheet)
            if not self._owner[VIA_MM][cell] and owner[below] in ("", net) and self.width(net) < VIA_MM:
                step = _VIA_COST + sum(price * self._claims[VIA_MM][c] + self._disputes[c] for c in (cell, below))
                heapq.heappush(queue, (cost + step + rest(below), cost + step, below, cell, -1))
        raise SystemExit(f"{self._circuit.name}: the pad of {net} at {pin.pad[:2]} is walled in.")


def route(circuit: Circuit) -> tuple[list[Track], list[Via]]:
    router = _Router(circuit)
    router.run()
    tracks, vias = [], []
    for net, paths in sorted(router.paths.items()):
        for path in paths:
            for _, steps in itertools.groupby(itertools.pairwise(path), key=lambda step: step[1] - step[0]):
                straight = list(steps)
                start, end = straight[0][0], straight[-1][1]
                if router.layer(start) == router.layer(end):
                    tracks.append(
                        Track(net, router.layer(start), router.point(start), router.point(end), router.width(net))
                    )
                else:
                    vias.append(Via(net, router.point(start)))
    return tracks, vias
