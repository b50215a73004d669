"""Writes a circuit as KiCad's board, footprints and project."""

import itertools
import json
import math
from collections.abc import Iterator

from pcb.circuit import Box, Circuit, Legend, Part
from pcb.footprints import PICO, RESISTOR, Footprint, Point, rectangle
from pcb.router import VIA_DRILL_MM, VIA_MM, Track, Via
from pcb.schematic import identity

_COPPER = ("F.Cu", "B.Cu")
_LAYERS = {37: "F.SilkS", 38: "B.Mask", 39: "F.Mask", 44: "Edge.Cuts", 47: "F.CrtYd", 49: "F.Fab"}
_REFERENCE_MM = 1.0
# Cheap board houses make 0.15 mm tracks and gaps and 0.3 mm holes. These limits leave a margin over that.
_RULES = {
    "min_clearance": 0.2,
    "min_track_width": 0.2,
    "min_copper_edge_clearance": 0.5,
    "min_through_hole_diameter": 0.4,
    "min_via_diameter": 0.8,
    "min_via_annular_width": 0.2,
    "min_hole_to_hole": 0.5,
    "min_hole_clearance": 0.3,
}


def project() -> str:
    settings = {
        "board": {"design_settings": {"rules": _RULES}},
        "net_settings": {
            "classes": [{"name": "Default", "clearance": 0.2, "track_width": 0.3}],
            "meta": {"version": 2},
        },
        "meta": {"version": 1},
    }
    return json.dumps(settings, indent=2) + "\n"


def _xy(point: Point) -> str:
    return f"{round(point[0], 4) + 0:g} {round(point[1], 4) + 0:g}"


def _font(size_mm: float, layer: str) -> str:
    return f'(layer "{layer}") (effects (font (size {size_mm} {size_mm}) (thickness {size_mm * 0.15:.2f})))'


def _silk(footprint: Footprint) -> Iterator[tuple[Point, Point]]:
    """The outline, but for where it would run over a pad."""

    def clear(point: Point) -> bool:
        return all(max(abs(point[0] - pad.x), abs(point[1] - pad.y)) > pad.size / 2 + 0.2 for pad in footprint.pads)

    for (x1, y1), (x2, y2) in (pair for line in footprint.outline for pair in itertools.pairwise(line)):
        count = math.ceil(math.hypot(x2 - x1, y2 - y1) / 0.1)
        points = [(x1 + (x2 - x1) * step / count, y1 + (y2 - y1) * step / count) for step in range(count + 1)]
        for run in (list(run) for is_clear, run in itertools.groupby(points, clear) if is_clear):
            if len(run) > 1:
                yield run[0], run[-1]


def footprint(part: Part, nets: dict[str, int] | None = None, label: Point = (0, 0)) -> str:
    """On the board, or without `nets` as the library has it."""
    shape = part.kind.footprint
    turn = part.turn_deg if nets else 0
    along = turn + (90 if shape.room[3] - shape.room[1] > 1.5 * (shape.room[2] - shape.room[0]) else 0)
    # A pupil finds a resistor's value printed where it goes.
    value_layer = "F.SilkS" if shape == RESISTOR else "F.Fab"
    hidden = "hide " * (not part.kind.model or shape == PICO)  # what needs no name to be known
    back = (
        part._replace(x=0, y=0, turn_deg=-turn % 360).place(label[0] - part.x, label[1] - part.y) if nets else (0, -3)
    )
    lines = [
        f'(footprint "{"pzb:" * bool(nets)}{shape.name}" (version 20211014) (layer "F.Cu") (attr through_hole)',
        f'(at {_xy((part.x, part.y))} {turn}) (path "/{identity(part.reference)}")' if nets else "",
        f'(fp_text reference "{part.reference if nets else "REF**"}" (at {_xy(back)} 0) '
        f"{_font(_REFERENCE_MM, 'F.SilkS' if shape.outline else 'F.Fab')})",
        f'(fp_text value "{part.kind.value}" (at 0 0 {along % 180}) {hidden}{_font(1, value_layer)})',
    ]
    lines += [f'(fp_line (start {_xy(a)}) (end {_xy(b)}) (layer "F.SilkS") (width 0.15))' for a, b in _silk(shape)]
    for a, b in itertools.pairwise(rectangle(*shape.room)):
        lines.append(f'(fp_line (start {_xy(a)}) (end {_xy(b)}) (layer "F.CrtYd") (width 0.05))')
    for pin, pad in zip(part.pins(), shape.pads, strict=True):
        net = f' (net {nets[pin.net]} "/{pin.net}")' if nets and pin.net else ""
        lines.append(
            f'(pad "{pin.number}" thru_hole {"rect" if pin.square else "circle"} (at {_xy(pad[:2])} {turn}) '
            f"(size {pad.size:g} {pad.size:g}) (drill {pad.drill:g}) (layers *.Cu *.Mask){net})"
        )
    return "\n  ".join(filter(None, lines)) + ")\n"


def _box(legend: Legend) -> Box:
    half_width, half_height = legend.size_mm * 0.48 * len(legend.text) + 0.1, legend.size_mm * 0.68
    return legend.x - half_width, legend.y - half_height, legend.x + half_width, legend.y + half_height


def _labels(circuit: Circuit) -> dict[str, Point]:
    """Each reference goes where it shows after soldering, and is nearer to its own part than to others if it can be."""
    rooms = {part.reference: part.room() for part in circuit.parts}
    taken = [*rooms.values(), *map(_box, circuit.legends)]

    def gap(one: Box, other: Box) -> float:
        return max(one[0] - other[2], other[0] - one[2], one[1] - other[3], other[1] - one[3])

    labels = {}
    for part in circuit.parts:
        left, top, right, bottom = rooms[part.reference]
        _, _, half_width, half_height = _box(Legend(part.reference, 0, 0, _REFERENCE_MM))
        xs, ys = (left + half_width, right - half_width), (top + half_height, bottom - half_height)
        beside, over = (left - half_width, right + half_width), (top - half_height, bottom + half_height)
        middle_x, middle_y = (left + right) / 2, (top + bottom) / 2
        places = [(x, middle_y) for x in beside] + [(middle_x, y) for y in over]
        places += [*itertools.product(beside, ys), *itertools.product(xs, over)]
        free = {}
        for index, place in enumerate(places):
            box = _box(Legend(part.reference, *place, _REFERENCE_MM))
            inside = min(box[0], box[1], circuit.width_mm - box[2], circuit.height_mm - box[3]) > 0.5
            if inside and all(gap(box, other) > -0.01 for other in taken):
                nearest = min(gap(box, room) for name, room in rooms.items() if name != part.reference)
                free[place] = (index < 4, min(nearest, 1.2), -index)
        if free and part.kind.footprint.outline:
            labels[part.reference] = max(free, key=free.__getitem__)
            taken.append(_box(Legend(part.reference, *labels[part.reference], _REFERENCE_MM)))
        else:  # a row of terminals has no room, but its legends name it
            labels[part.reference] = part.place(0, -3.4 if part.kind.footprint.outline else 0)
    return labels


def board(circuit: Circuit, tracks: list[Track], vias: list[Via]) -> str:
    """With its pours still empty."""
    nets = {net: number for number, net in enumerate(circuit.nets(), 1)}
    labels = _labels(circuit)
    further = " ".join(f'({number} "{name}" user)' for number, name in _LAYERS.items())
    lines = [
        '(kicad_pcb (version 20211014) (generator pzb) (general (thickness 1.6)) (paper "A4")',
        f'(layers (0 "F.Cu" signal) (31 "B.Cu" signal) {further}) (setup (pad_to_mask_clearance 0.05))',
        '(net 0 "")',
        *(f'(net {number} "/{net}")' for net, number in nets.items()),
        *(footprint(part, nets, labels[part.reference]) for part in circuit.parts),
        *(f'(gr_text "{text}" (at {_xy((x, y))}) {_font(size, "F.SilkS")})' for text, x, y, size in circuit.legends),
    ]
    for start, end in itertools.pairwise(rectangle(0, 0, circuit.width_mm, circuit.height_mm)):
        lines.append(f'(gr_line (start {_xy(start)}) (end {_xy(end)}) (layer "Edge.Cuts") (width 0.1))')
    for net, layer, start, end, width_mm in tracks:
        where = f"(start {_xy(start)}) (end {_xy(end)})"
        lines.append(f'(segment {where} (width {width_mm}) (layer "{_COPPER[layer]}") (net {nets[net]}))')
    for net, at in vias:
        size = f"(size {VIA_MM}) (drill {VIA_DRILL_MM})"
        lines.append(f'(via (at {_xy(at)}) {size} (layers "F.Cu" "B.Cu") (net {nets[net]}))')
    for net, layer, corners, carries in circuit.pours:
        points = " ".join(f"(xy {_xy(corner)})" for corner in corners)
        lines.append(
            f'(zone (net {nets[net]}) (net_name "/{net}") (layer "{_COPPER[layer]}") (hatch edge 0.5) '
            "(connect_pads (clearance 0.35)) (min_thickness 0.3) (filled_areas_thickness no) "
            f"(fill yes (thermal_gap 0.4) (thermal_bridge_width {1 if carries else 0.45})) (polygon (pts {points})))"
        )
    return "\n".join(lines) + ")\n"
