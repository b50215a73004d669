"""The last few reasons for a failure, in a text file that outlasts a restart. The latest is first."""

from ..compat import const
from ..heap import startup_only
from . import reasons

PATH = "pzb-faults.txt"
_KEPT = const(4)
_DETAIL_CHARACTERS = const(100)  # keeps the file inside its directory entry, where a write needs no erase


class FaultLog:
    @startup_only
    def __init__(self, path: str = PATH) -> None:
        self._path = path
        try:
            with open(path) as file:
                lines = file.read(1024).split("\n")
        except (OSError, UnicodeError):
            lines = []
        names = reasons.WORDS.split()
        self._lines = [line for line in lines if line.split(" ")[0] in names][:_KEPT]
        self.reasons = [names.index(line.split(" ")[0]) for line in self._lines]

    def add(self, reason: int, detail: str = "") -> None:
        try:
            self._add(reason, detail)
        except (OSError, MemoryError):
            pass  # a full file system or heap must not hide the failure that is being reported, or add another

    def _add(self, reason: int, detail: str) -> None:
        line = (reasons.WORDS.split()[reason] + " " + detail.replace("\n", " ")[:_DETAIL_CHARACTERS]).strip()
        if self._lines and self._lines[0] == line:
            return  # or each visit by mpremote would push out a reason that matters
        self._lines.insert(0, line)
        self.reasons.insert(0, reason)
        del self._lines[_KEPT:], self.reasons[_KEPT:]
        content = "\n".join(self._lines) + "\n"
        with open(self._path, "w") as file:
            file.write(content)
