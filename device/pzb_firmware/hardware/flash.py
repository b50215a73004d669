"""The blocks of the flash chip that are reserved for the recorder, reached past the file system."""

from array import array

import rp2

from ..compat import const
from ..heap import startup_only
from ..recorder import block_map, layout

_BLOCK_COUNT = const(4)
_BLOCK_ERASE = const(6)


def _read_file(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            content: bytes = file.read(layout.FILE_BYTES)
        return content
    except OSError:
        return b""


class ReservedFlash:
    """Without a sound map it has no blocks."""

    @startup_only
    def __init__(self) -> None:
        self._device = rp2.Flash()
        self.store_id, numbers = block_map.decode(_read_file(layout.MAP_PATH))
        self._numbers = array("H", numbers)
        self.blocks = len(self._numbers)
        if self.blocks and max(self._numbers) >= (self._device.ioctl(_BLOCK_COUNT, 0) or 0):
            self.blocks = 0  # rp2.Flash checks no bounds

    def read(self, block: int, offset: int, buffer: bytearray) -> None:
        self._device.readblocks(self._numbers[block], buffer, offset)

    def program(self, block: int, offset: int, page: bytearray) -> None:
        self._device.writeblocks(self._numbers[block], page, offset)  # given an offset, it does not erase

    def erase(self, block: int) -> None:
        self._device.ioctl(_BLOCK_ERASE, self._numbers[block])

    def owns(self, block: int) -> bool:
        raw = bytearray(layout.FILE_BYTES)
        self.read(block, 0, raw)
        return _read_file(layout.block_path(block)) == raw
