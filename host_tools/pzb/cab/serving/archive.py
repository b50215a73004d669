"""The folder of a teacher's classes, and the thread that writes the present one, so that a slow disk stops no train."""

from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from pzb.cab.serving import journal
from pzb.cab.serving.journal import Content, Entry, Journal
from pzb.cab.simulation.view import Json
from pzb.errors import InputError, reason
from pzb.language import _


class Archive:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._writer = ThreadPoolExecutor(1, "class journal")
        self._writing: Future[None] | None = None
        self.failure = ""  # why the latest write failed
        self._begin(Journal(journal.new_path(folder)))

    @property
    def path(self) -> Path:
        return self._journal.path

    def view(self) -> Json:
        return {"path": str(self.path), "name": self.path.stem, "earlier": list(self._earlier), "failure": self.failure}

    def keep(self, entries: list[Entry], wait: bool = False) -> None:
        """Without `wait`, it does nothing while the disk is still busy."""
        if wait or not self._writing or self._writing.done():
            self._writing = self._writer.submit(self._write, self._journal, entries)
        if wait:
            self._writing.result()

    def resume(self, name: str) -> Content:
        if name not in self._earlier:
            raise InputError(_("That class is no longer there."))
        content = journal.read(self._earlier[name])
        self._begin(Journal(self._earlier[name], content.damaged))
        return content

    def delete(self, name: str) -> bool:
        """Returns whether it was the present class. A new one then begins."""
        present = name == self.path.stem
        if path := self.path if present else self._earlier.get(name):
            try:
                self._writer.submit(journal.delete, path).result()
            except OSError as error:
                raise InputError(_("{path}: cannot be deleted ({reason}).", path=path, reason=reason(error))) from None
        self._begin(Journal(journal.new_path(self._folder)) if present else self._journal)
        return present

    def _begin(self, present: Journal) -> None:
        self._journal = present
        self._earlier = {path.stem: path for path in journal.found_in(self._folder) if path != present.path}

    def _write(self, into: Journal, entries: list[Entry]) -> None:
        try:
            into.write(entries)
            self.failure = ""
        except OSError as error:
            self.failure = reason(error)
