"""What an export adds for the builder's page. None of it is fetched by someone who only drives."""

import importlib.util
import json
from pathlib import Path

from pzb import boardfile, resources, units
from pzb.boardfile import Board, pintable
from pzb.cab.serving import assets
from pzb.errors import require_extra
from pzb.image import micropython
from pzb.image.micropython import Runtime
from pzb.language import Language, Message, speaking
from pzb.userfiles import templates

FOLDER = "static/builder/"
# The build guide's drawings: the board that each was drawn for, and the wires that it shows.
DRAWINGS = {
    "first-evening": ("pico", ("lamps.", "inputs.")),
    "input-stage": ("pico", ("magnets.pin",)),
    "horn": ("pico", ("horn.",)),
    "relay": ("pico-desk", ("brake.relay", "inputs.brake_acting")),
    "wheel-sensor": ("pico", ("wheel.",)),
    "layout-contact": ("pico-layout", ("magnets.",)),
    "carriers": ("pico-resonant", ("magnets.carrier",)),
    "desk": ("pico-desk", ("panel.", "inputs.")),
    "needle": ("pico-lzb", ("speedometer.", "vsoll.")),
    "lzb-lamps": ("pico-lzb", ("lamps.",)),
    "lzb-digits": ("pico-lzb", ("i2c.", "inputs.sifa", "inputs.lzb_fault_switch")),
}
_LICENCE = Message(
    "firmware.bin contains MicroPython {version}, under the MIT licence, with the libraries of its RP2040 port. "
    "Source and licence texts: https://github.com/micropython/micropython"
)


def micropython_for(given: Path | None) -> Runtime | None:
    """Nothing is downloaded for it, since most sites are for a class that has no boards."""
    if given:
        require_extra("build", "littlefs")
    elif not (micropython.is_cached() and importlib.util.find_spec("littlefs")):
        return None
    return micropython.load(given)


def build(runtime: Runtime | None) -> dict[str, bytes]:
    boards = {name: boardfile.load(name) for name in boardfile.builtin()}
    files = {f"{name}.svg": (resources.DRAWINGS / f"circuit-{name}.svg").read_bytes() for name in DRAWINGS}
    about = {
        "boards": {name: None if board.track else board.vehicle.device for name, board in boards.items()},
        "descriptions": {name: _in_both(board.description) for name, board in boards.items()},
        "units": {name: units.describe(name).title for name in units.NAMES},
        "micropython": runtime and runtime.version,
        "header": pintable.HEADER,
        "drawings": _drawings(boards),
    }
    files["about.js"] = f"export default {json.dumps(about)};\n".encode()
    files["german.js"] = assets.catalogue(of_builder=True).encode()
    if runtime:
        from pzb.cab.site.builder import images

        files["firmware.bin"] = images.pack(runtime, boards)
        files["licences.txt"] = "\n\n".join(_LICENCE.filled(version=runtime.version)).encode("utf-8-sig")
    return {FOLDER + name: content for name, content in files.items()}


def _in_both(description: str) -> dict[str, str]:
    with speaking(Language.DE):
        return {"de": templates.translated(description), "en": description}


def _drawings(boards: dict[str, Board]) -> dict[str, str]:
    """By wire and pin, so that no board is shown a drawing in which that wire goes elsewhere."""
    found: dict[str, str] = {}
    for drawing, (board, wires) in DRAWINGS.items():
        for wire in boards[board].wires():
            if wire.name.startswith(wires):
                found.setdefault(f"{wire.name}={wire.pin}", drawing)
    return found
