"""A circuit's parts list, and its netlist for ngspice."""

import csv
import io

from pcb.circuit import Circuit
from pcb.kinds import Item

# A fifth of a cheap board house's price for five, with postage, by the board's area.
_BOARD_EUROS = 1.0
_BOARD_EUROS_A_DM2 = 2.0


def parts_list(circuit: Circuit) -> str:
    bare = f"Bare board / Leiterplatte {circuit.width_mm} × {circuit.height_mm} mm, 2 × 35 µm"
    euros = _BOARD_EUROS + _BOARD_EUROS_A_DM2 * circuit.width_mm * circuit.height_mm / 1e4
    uses: dict[Item, list[str]] = {Item(bare, "", f"{circuit.name}-gerber.zip", euros): [""]}
    for part in circuit.parts:
        for item in filter(None, (part.kind.item, *part.kind.extras)):
            uses.setdefault(item, []).append(part.reference)
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(
        ("references", "part", "maker", "part_number", "for_1", "for_10", "estimate_eur_1", "estimate_eur_10")
    )
    total = 0.0
    for item, references in sorted(uses.items(), key=lambda use: use[1][0].rstrip("0123456789")):
        count = len(references)
        total += count * item.euros
        prices = (f"{boards * count * item.euros:.2f}" for boards in (1, 10))
        table.writerow((" ".join(dict.fromkeys(references)), *item[:3], count, 10 * count, *prices))
    table.writerow(("", "Total, estimated / Summe, geschätzt", "", "", "", "", f"{total:.2f}", f"{10 * total:.2f}"))
    return text.getvalue()


def netlist(circuit: Circuit) -> str:
    """A node for each pad, in their order. Terminals and keys are comments: a test bench puts its own there."""
    lines = [f"* pzb {circuit.name}, with the models of tools/pcb/models.inc. GND is ngspice's node 0."]
    for part in circuit.parts:
        nodes = " ".join(pin.net or f"open_{part.reference}_{pin.number}" for pin in part.pins())
        lines.append(f"{'X' if part.kind.model else '*X'}{part.reference} {nodes} {part.kind.model}".rstrip())
    return "\n".join(lines) + "\n"
