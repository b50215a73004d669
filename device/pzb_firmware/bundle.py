"""On a board, the package's modules lie in one file, which is mounted as a read-only file system.

littlefs takes 6 ms to look up a path, and an import needs three or four of them. As single files,
the modules would take most of a second to load.

The file begins with a line that gives the length of its index. The index is JSON, and gives each path
its offset and length behind the index; a folder has none.
"""

import io
import json

import vfs

_MOUNT_POINT = "/pzb-modules"
_FOLDER = 0x4000
_FILE = 0x8000
_ENOENT = 2


class _Bundle:
    def __init__(self, path: str) -> None:
        self._file = open(path, "rb")  # noqa: SIM115 - it stays open for imports that come later
        self._index: dict[str, list[int]] = json.loads(self._file.read(int(self._file.readline().decode())))
        self._start = self._file.tell()

    def mount(self, readonly: bool, mkfs: bool) -> None:
        pass

    def ilistdir(self, path: str) -> object:
        return iter(())  # so that tools which walk the board's files find nothing to copy

    def stat(self, path: str) -> "tuple[int, ...]":
        if path not in self._index:
            raise OSError(_ENOENT)
        return (_FILE if self._index[path] else _FOLDER, 0, 0, 0, 0, 0, 0, 0, 0, 0)

    def open(self, path: str, mode: str) -> io.BytesIO:
        offset, length = self._index[path]
        self._file.seek(self._start + offset)
        return io.BytesIO(self._file.read(length))


def mount(folder: str) -> str:
    """Returns the path from which the modules can be imported."""
    vfs.mount(_Bundle(folder + "/modules.bin"), _MOUNT_POINT)
    return _MOUNT_POINT
