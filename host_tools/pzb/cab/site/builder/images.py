"""Every shipped board's pzb.uf2 for every unit, as one image and a small patch for each."""

import base64
import gzip
import json
from collections.abc import Iterator, Mapping

from pzb import units
from pzb.boardfile import Board
from pzb.image import builder, firmware, uf2
from pzb.image.micropython import Runtime
from pzb_firmware.board import config as configuration


def pack(runtime: Runtime, boards: Mapping[str, Board]) -> bytes:
    """In gzip, a line of JSON and then the image. The line has, by board and unit, pairs of an offset and base64."""
    contents = firmware.files_for(next(iter(boards.values())))
    del contents[configuration.PATH]
    storage = builder.storage_with(runtime, contents)
    patches = {
        name: {unit: list(_patch(runtime, storage, board.with_device(unit or None))) for unit in units_of(board)}
        for name, board in boards.items()
    }
    image = uf2.encode({0: runtime.program, runtime.storage_offset: bytes(storage)})
    return gzip.compress(json.dumps(patches).encode() + b"\n" + image, compresslevel=6, mtime=0)


def units_of(board: Board) -> tuple[str, ...]:
    """Track equipment has none."""
    return ("",) if board.track else tuple(units.NAMES)


def _patch(runtime: Runtime, storage: bytearray, board: Board) -> Iterator[tuple[int, str]]:
    """littlefs itself adds the board file, and the pages that it changes are the patch."""
    changed = storage.copy()
    volume = builder.file_system(changed)
    with volume.open(configuration.PATH, "wb") as file:
        file.write(configuration.encode(board.config()))
    volume.unmount()
    for start in range(0, len(storage), uf2.PAGE_BYTES):
        page = slice(start, start + uf2.PAGE_BYTES)
        if changed[page] != storage[page]:
            yield uf2.offset_of(len(runtime.program) + start), base64.b64encode(changed[page]).decode()
