"""On a board, the package's modules lie in one file, which is mounted as a read-only file system.

littlefs takes 6 ms to look up a path, and an import needs three or four of them. As single files,
the modules would take most of a second to load.

The file begins with a line that gives the length of its index. That has two words for each path: its CRC-32, which
takes less heap than the path, and its offset behind the index, or -1 for a folder.
"""

import binascii
import io
import struct

import vfs
from micropython import const

TYPE_CHECKING = const(0)  # compat lies in the bundle
if TYPE_CHECKING:
    from collections.abc import Callable

_MOUNT_POINT = "/pzb"  # short, since the path of each module stays on the heap
_FOLDER = const(0x4000)
_FILE = const(0x8000)
_ENOENT = const(2)
_GET_BUFFER_SIZE = const(11)
_READ_BYTES = const(240)

on_load: "Callable[[], None] | None" = None  # called as each module begins to load


class _Module(io.IOBase):
    """The bundle from its present position. A module says itself where it ends, and is read before it runs.

    Reading each into memory first would leave the heap in pieces.
    """

    def readinto(self, buffer: bytearray) -> int:
        assert _bundle.file
        return int(_bundle.file.readinto(buffer))

    def ioctl(self, request: int, argument: int) -> int:
        return _READ_BYTES if request == _GET_BUFFER_SIZE else 0


class _Bundle:
    def __init__(self) -> None:
        self.path = ""
        self.file: io.BufferedReader | None = None
        self._index = b""

    def close(self) -> None:
        """The open file and the index take 2 KB. The next import opens it again."""
        if self.file:
            self.file.close()
        self.file = None
        self._index = b""

    def mount(self, readonly: bool, mkfs: bool) -> None:
        pass

    def ilistdir(self, path: str) -> object:
        return iter(())  # so that tools which walk the board's files find nothing to copy

    def stat(self, path: str) -> "tuple[int, ...]":
        return (_FOLDER if self._offset(path) < 0 else _FILE, 0, 0, 0, 0, 0, 0, 0, 0, 0)

    def open(self, path: str, mode: str) -> _Module:
        if on_load:
            on_load()
        offset = self._offset(path)
        assert self.file
        self.file.seek(self._start + offset)
        return _Module()

    def _offset(self, path: str) -> int:
        if not self._index:
            self.file = file = open(self.path, "rb")  # noqa: SIM115
            self._index = file.read(int(file.readline().decode()))
            self._start = file.tell()
        start = self._index.find(struct.pack("<I", binascii.crc32(path.encode())))
        if start < 0:
            raise OSError(_ENOENT)
        offset: int = struct.unpack_from("<i", self._index, start + 4)[0]
        return offset


_bundle = _Bundle()
close = _bundle.close


def mount(folder: str) -> str:
    """Returns the path from which the modules can be imported."""
    _bundle.path = folder + "/modules.bin"
    vfs.mount(_bundle, _MOUNT_POINT)
    return _MOUNT_POINT
