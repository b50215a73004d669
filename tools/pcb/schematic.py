"""Writes a circuit as KiCad's schematic and symbols: a block for each stage, and a label on each wire."""

import itertools
import uuid
from collections.abc import Iterator

from pcb.circuit import Circuit, Part
from pcb.footprints import Line, rectangle
from pcb.kinds import Kind

_STEP = 2.54
_PIN_X = 3 * _STEP  # how far from a symbol's middle its pins end
_COLUMN = 20 * _STEP
_MARGIN = 8 * _STEP
_LEADS = ((-5.08, 0), (-1.27, 0)), ((1.27, 0), (5.08, 0))
_SHAPES: dict[str, tuple[Line, ...]] = {
    "resistor": (rectangle(-2.54, -1, 2.54, 1), ((-5.08, 0), (-2.54, 0)), ((2.54, 0), (5.08, 0))),
    "fuse": (rectangle(-2.54, -1, 2.54, 1), ((-5.08, 0), (5.08, 0))),
    "capacitor": (((-5.08, 0), (-0.5, 0)), ((0.5, 0), (5.08, 0)), ((-0.5, -2), (-0.5, 2)), ((0.5, -2), (0.5, 2))),
    "diode": (*_LEADS, ((-1.27, -1.27), (-1.27, 1.27)), ((-1.27, 0), (1.27, 1.27), (1.27, -1.27), (-1.27, 0))),
}
_FONT = "(effects (font (size 1.27 1.27)){})"


def identity(name: str) -> uuid.UUID:
    """The same in every run, so that the board finds its symbols."""
    return uuid.uuid5(uuid.NAMESPACE_OID, name)


def _name(kind: Kind) -> str:
    return kind.footprint.name if len(kind.pins) == 2 or not kind.model else kind.value.replace(" ", "_")


def _rows(kind: Kind) -> int:
    return (len(kind.pins) + 1) // 2


def _pin_places(kind: Kind) -> Iterator[tuple[int, float, float]]:
    """Side, x and the way down. They run as on the package: down the left, and up the right."""
    reach = _PIN_X + _STEP * (max(map(len, kind.pins)) > 3)
    for index in range(len(kind.pins)):
        side = -1 if index < _rows(kind) else 1
        yield side, side * reach, _STEP * (index if side < 0 else len(kind.pins) - 1 - index)


def _symbol(kind: Kind, library: str = "") -> str:
    half = abs(next(_pin_places(kind))[1]) - _STEP
    shapes = _SHAPES.get(kind.symbol) or (rectangle(-half, _STEP, half, -_STEP * _rows(kind)),)
    hidden = "(pin_numbers hide) (pin_names hide)" if kind.symbol in _SHAPES else "(pin_names (offset 0.5))"
    lines = [f'(symbol "{library}{_name(kind)}" {hidden} (in_bom yes) (on_board yes) (symbol "{_name(kind)}_1_1"']
    for shape in shapes:
        points = " ".join(f"(xy {x:g} {y:g})" for x, y in shape)
        lines.append(
            f"(polyline (pts {points}) (stroke (width 0.2) (type default) (color 0 0 0 0)) (fill (type none)))"
        )
    for number, name, (side, x, down) in zip(kind.numbers, kind.pins, _pin_places(kind), strict=True):
        texts = f'(name "{name}" {_FONT.format("")}) (number "{number}" {_FONT.format("")})'
        lines.append(f"(pin passive line (at {x:g} {-down + 0:g} {90 + 90 * side}) (length {_STEP}) {texts})")
    return "\n  ".join(lines) + "))"


def library(circuit: Circuit, prefix: str = "") -> str:
    return "\n".join({_name(part.kind): _symbol(part.kind, prefix) for part in circuit.parts}.values())


def _placed(part: Part, x: float, y: float) -> Iterator[str]:
    kind = part.kind
    texts = (part.reference, kind.value, f"pzb:{kind.footprint.name}")
    yield f'(symbol (lib_id "pzb:{_name(kind)}") (at {x:g} {y:g} 0) (unit 1) (uuid {identity(part.reference)})'
    above = y - (3.3 if kind.symbol in _SHAPES else 4)
    for index, (name, text) in enumerate(zip(("Reference", "Value", "Footprint"), texts, strict=True)):
        effects = _FONT.format((" (justify right)", " (justify left)", " hide")[index])
        yield f'  (property "{name}" "{text}" (id {index}) (at {x - 1.5 + index:g} {above:g} 0) {effects})'
    yield ")"
    for pin, (side, across, down) in zip(part.pins(), _pin_places(kind), strict=True):
        start, end = f"{x + across:g} {y + down:g}", f"{x + across + side * _STEP:g} {y + down:g}"
        if pin.net:
            yield f"(wire (pts (xy {start}) (xy {end})))"
            justify = _FONT.format(f" (justify {'left' if side > 0 else 'right'} bottom)")
            yield f'(label "{pin.net}" (at {end} {90 - 90 * side}) {justify})'
        else:
            yield f"(no_connect (at {start}))"


def sheet(circuit: Circuit) -> str:
    paper, width, height, columns = ("A2", 594, 420, 4) if len(circuit.parts) < 100 else ("A1", 841, 594, 3)
    lines = [
        f'(kicad_sch (version 20211123) (generator pzb) (uuid {identity(circuit.name)}) (paper "{paper}")',
        f'(title_block (title "pzb {circuit.name}") (comment 1 "Not yet built. Equal labels are joined."))',
        f"(lib_symbols {library(circuit, 'pzb:')})",
    ]
    left, y = _MARGIN, _MARGIN
    for stage, members in itertools.groupby(circuit.parts, key=lambda part: part.stage):
        parts = list(members)
        rows = [parts[start : start + columns] for start in range(0, len(parts), columns)]
        heights = [_STEP * (max(_rows(part.kind) for part in row) + 4) for row in rows]
        if y + sum(heights) > height - 3 * _MARGIN:
            left, y = left + columns * _COLUMN + _MARGIN, _MARGIN
        assert left + columns * _COLUMN < width
        lines.append(f'(text "{stage}" (at {left:g} {y:g} 0) (effects (font (size 2.5 2.5)) (justify left bottom)))')
        y += 4 * _STEP
        for row, row_height in zip(rows, heights, strict=True):
            for column, part in enumerate(row):
                lines += _placed(part, left + (column + 0.5) * _COLUMN, y)
            y += row_height
        y += 2 * _STEP
    lines.append('(sheet_instances (path "/" (page "1"))) (symbol_instances')
    for part in circuit.parts:
        fields = f'(reference "{part.reference}") (unit 1) (value "{part.kind.value}")'
        lines.append(f'(path "/{identity(part.reference)}" {fields} (footprint "pzb:{part.kind.footprint.name}"))')
    return "\n".join(lines) + "))\n"
