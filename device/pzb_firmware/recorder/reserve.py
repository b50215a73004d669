"""Reserves the recorder's blocks in littlefs, with a file for each. `pzb build` and `pzb flash` run this.

A file of one block holds no pointer, and littlefs neither moves nor checks its data, so the firmware may
rewrite that block directly.
"""

import os

from ..compat import TYPE_CHECKING, const
from . import block_map, layout
from .sparing import SparingDevice

if TYPE_CHECKING:
    from typing import Any

_OTHER_BLOCKS = const(71)  # for the firmware, its growth and the user's own files
_LEAST_SPARE_BLOCKS = const(12)
_FEWEST_BLOCKS = const(24)
_IS_FOLDER = const(0x4000)


class Volume:
    """The mounted file system of a board, and its block device."""

    def __init__(self, device: "Any") -> None:
        self._device = device
        self.blocks = os.statvfs("/")[2]

    def hurry(self, on: bool) -> None:
        """Mount it anew: with whole blocks cached and no needless writes, or as MicroPython does at power-up."""
        import vfs

        littlefs: Any = vfs.VfsLfs2  # the stubs take it for abstract
        if on:
            device = SparingDevice(self._device)
            files = littlefs(device, readsize=1024, progsize=layout.PAGE_BYTES, lookahead=64, mtime=False)
        else:
            files = littlefs(self._device, progsize=layout.PAGE_BYTES)
        vfs.umount("/")
        vfs.mount(files, "/")

    def free_blocks(self) -> int:
        return os.statvfs("/")[3]

    def raw(self, number: int, size: int) -> bytes:
        buffer = bytearray(size)
        self._device.readblocks(number, buffer, 0)
        return bytes(buffer)

    def read(self, path: str) -> bytes:
        with open(path, "rb") as file:
            content: bytes = file.read(layout.BLOCK_BYTES)
        return content

    def write(self, path: str, content: bytes) -> None:
        with open(path, "wb") as file:
            file.write(content)

    def make_folder(self, path: str) -> None:
        os.mkdir(path)

    def names(self, path: str) -> "list[str]":
        return os.listdir(path)

    def remove(self, path: str) -> None:
        if os.stat(path)[0] & _IS_FOLDER:
            for name in os.listdir(path):
                self.remove(path + "/" + name)
            os.rmdir(path)
        else:
            os.remove(path)


def provide(volume: Volume) -> str:
    """Returns `kept`, `created`, `replaced` (it was broken) or `no-room`."""
    existed = layout.FOLDER in volume.names("/")
    if existed:
        if _intact(volume):
            return "kept"
        try:
            volume.remove(layout.MAP_PATH)  # first, so that it never lists a block that is free
        except OSError:
            pass
        volume.remove(layout.FOLDER)
    room = min(volume.blocks - _OTHER_BLOCKS, volume.free_blocks() - _LEAST_SPARE_BLOCKS)
    count = min(room - 2 * (room // layout.FOLDER_FILES + 2) - 1, layout.MOST_BLOCKS)  # a folder takes two
    if count < _FEWEST_BLOCKS:
        return "no-room"
    volume.hurry(True)
    try:
        _create(volume, count)
    finally:
        volume.hurry(False)
    return "replaced" if existed else "created"


def _intact(volume: Volume) -> bool:
    try:
        store_id, numbers = block_map.decode(volume.read(layout.MAP_PATH))
        names: list[str] = []
        for index, number in enumerate(numbers):
            folder, _, name = layout.block_path(index).rpartition("/")
            if name == "0":
                names = volume.names(folder)
            if name not in names or number >= volume.blocks:
                return False
            marked = layout.classify(bytearray(volume.raw(number, layout.HEADER_BYTES)), index, store_id)
            if marked == layout.UNMARKED and volume.read(folder + "/" + name) != volume.raw(number, layout.FILE_BYTES):
                return False
    except OSError:
        return False
    return len(numbers) > 0


def _marks(volume: Volume) -> "list[tuple[int, int, int]]":
    """The store's id, the index in it and the number in the file system of each block that bears a mark."""
    headers = [volume.raw(number, layout.MARK_BYTES) for number in range(volume.blocks)]
    return [(int.from_bytes(h[4:], "little"), h[3], number) for number, h in enumerate(headers) if h[:2] == b"PZ"]


def _create(volume: Volume, count: int) -> None:
    taken = {mark[0] for mark in _marks(volume)}  # free blocks still bear the marks of earlier stores
    store_id = min(number for number in range(1, len(taken) + 2) if number not in taken)
    content = bytearray(b"\xff" * layout.FILE_BYTES)
    volume.make_folder(layout.FOLDER)
    for index in range(count):
        path = layout.block_path(index)
        if index % layout.FOLDER_FILES == 0:
            volume.make_folder(path.rpartition("/")[0])
        layout.put_mark(content, index, store_id)
        volume.write(path, bytes(content))
    found = sorted(mark for mark in _marks(volume) if mark[0] == store_id)
    if [mark[1] for mark in found] != list(range(count)):
        raise OSError("the recorder's blocks cannot be found")
    volume.write(layout.MAP_PATH, block_map.encode(store_id, [mark[2] for mark in found]))
