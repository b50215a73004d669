"""Makes the files in boards/trainer/ and boards/desk-interface/. It needs Debian's packages kicad and gerbv.

python3 start.py python tools/make_pcb.py [trainer|desk-interface]
"""

import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from pcb import desk, layout, orders, router, schematic, trainer
from pcb.circuit import Circuit

BOARDS = Path(__file__).resolve().parents[1] / "boards"
CIRCUITS = {circuit.name: circuit for circuit in (trainer.circuit(), desk.circuit())}
_TABLE = '({}_lib_table (lib (name "pzb") (type "KiCad") (uri "${{KIPRJMOD}}/pzb.{}") (options "") (descr "")))\n'
# Each picture's ground, and its layers from the top down.
_PICTURES = {
    "picture": (
        "#14501e",
        {".drl": "#101010", ".gto": "#ffffff", ".gts": "#d4af37", ".gtl": "#1f7a2e", ".gm1": "#000000"},
    ),
    "assembly": (
        "#ffffff",
        {".gbr": "#0040c0", ".gto": "#000000", ".gts": "#d8d8d8", ".gm1": "#000000"},
    ),
}


def in_kicad(*arguments: str | Path) -> None:
    subprocess.run(["/usr/bin/python3", "-P", Path(__file__).with_name("pcb") / "in_kicad.py", *arguments], check=True)


def violations(board: Path) -> list[str]:
    """What KiCad's design rule check finds, warnings and unconnected pads included."""
    with tempfile.TemporaryDirectory() as folder:
        in_kicad("check", board, Path(folder, "report"))
        return Path(folder, "report").read_text("utf-8").split("\n[")[1:]


def texts(circuit: Circuit) -> dict[str, str]:
    """The files that need no KiCad to make."""
    return {
        f"{circuit.name}.kicad_pro": layout.project(),
        f"{circuit.name}.kicad_sch": schematic.sheet(circuit),
        f"{circuit.name}.cir": orders.netlist(circuit),
        "parts.csv": "\ufeff" + orders.parts_list(circuit),  # the mark by which Excel knows UTF-8
        "pzb.kicad_sym": f"(kicad_symbol_lib (version 20211014) (generator pzb)\n{schematic.library(circuit)})\n",
        "sym-lib-table": _TABLE.format("sym", "kicad_sym"),
        "fp-lib-table": _TABLE.format("fp", "pretty"),
    } | {f"pzb.pretty/{part.kind.footprint.name}.kicad_mod": layout.footprint(part) for part in circuit.parts}


def make(circuit: Circuit) -> list[str]:
    home = BOARDS / circuit.name
    board = home / f"{circuit.name}.kicad_pcb"
    (home / "pzb.pretty").mkdir(parents=True, exist_ok=True)
    for name, text in (texts(circuit) | {board.name: layout.board(circuit, *router.route(circuit))}).items():
        (home / name).write_text(text, "utf-8", newline="\n")
    with tempfile.TemporaryDirectory() as folder:
        in_kicad("plot", board, folder)
        plots = {path.suffix: path for path in sorted(Path(folder).iterdir())}
        with zipfile.ZipFile(home / f"{circuit.name}-gerber.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for path in (path for path in plots.values() if path.suffix != ".gbr"):  # that one is for assembly alone
                archive.write(path, path.name)
        for name, (ground, layers) in _PICTURES.items():
            colours = [f"--foreground={colour}ff" for colour in layers.values()]
            options = ["--export=png", "--antialias", "--dpi=250", "--border=1", f"--background={ground}", *colours]
            command = ["gerbv", *options, f"--output={home / name}.png", *(str(plots[suffix]) for suffix in layers)]
            subprocess.run(command, check=True, capture_output=True)
    home.joinpath(f"{circuit.name}.kicad_prl").unlink(missing_ok=True)
    return violations(board)


if __name__ == "__main__":
    found = [finding for name in sys.argv[1:] or CIRCUITS for finding in make(CIRCUITS[name])]
    sys.exit("\n".join(found) or 0)
