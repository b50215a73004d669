"""The files that go on a board."""

import binascii
import functools
import struct
import subprocess
import tempfile
from pathlib import Path, PurePosixPath

import mpy_cross

from pzb import resources
from pzb.boardfile import Board
from pzb.errors import PzbError
from pzb.image import shipped
from pzb.language import _
from pzb_firmware.board import config as configuration

MAIN = "main.py"
PACKAGE = resources.FIRMWARE.name


def files_for(board: Board) -> dict[str, bytes]:
    """By path on the board. main.py is last, so that an update cut short starts nothing."""
    stored = {configuration.PATH: configuration.encode(board.config())}
    return _compiled() | stored | {MAIN: resources.MAIN_SCRIPT.read_bytes()}


def compile_module(source: Path, name: str) -> bytes:
    """`name` is what tracebacks on the board call the file. They have no line numbers, which would take 4 KB."""
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "module.mpy"
        arguments = ("-march=armv6m", "-O3", "-s", name, "-o", str(output), str(source))
        process = mpy_cross.run(*arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        message = process.communicate()[0]
        if process.returncode:
            said = message.decode(errors="replace")
            raise PzbError(_("mpy-cross cannot compile {source}:\n{said}", source=source, said=said))
        return output.read_bytes()


@functools.cache
def _compiled() -> dict[str, bytes]:
    """The two modules that mount the bundle, and the bundle with all the others. See pzb_firmware.bundle."""
    files = {}
    places = {}
    bundle = b""
    for source in sorted(shipped.package().rglob("*.py")):
        name = PurePosixPath(source.relative_to(shipped.package()).as_posix())
        # Tracebacks get the module's name, which the board has anyway. A file name would cost heap.
        module = compile_module(source, ".".join((PACKAGE, *name.with_suffix("").parts)).removesuffix(".__init__"))
        if str(name) in ("__init__.py", "bundle.py"):
            files[f"{PACKAGE}/{name.with_suffix('.mpy')}"] = module
        else:
            places[str("/" / name.parent)] = -1
            if name.stem == "__init__":  # it has only a docstring, and MicroPython needs none
                continue
            places[str("/" / name.with_suffix(".mpy"))] = len(bundle)
            bundle += module
    index = b"".join(struct.pack("<Ii", binascii.crc32(path.encode()), place) for path, place in places.items())
    return files | {f"{PACKAGE}/modules.bin": f"{len(index)}\n".encode() + index + bundle}
