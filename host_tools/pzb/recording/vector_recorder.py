"""Records vectors with the firmware's recorder, on a simulated flash."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pzb.link.connection import Connection
from pzb.link.transports import SimulatedTransport
from pzb.recording.download import download
from pzb.recording.simulated import SimulatedFlash
from pzb.userfiles import files
from pzb.vectors import runner
from pzb.vectors.model import Vector
from pzb_firmware.link import messages
from pzb_firmware.link.reply import Reply
from pzb_firmware.link.session import Board
from pzb_firmware.recorder import layout
from pzb_firmware.recorder.recorder import Recorder
from pzb_firmware.rules.unit import Unit


class VectorRecorder(Board):
    """Each vector that is run on `connection` becomes a trip."""

    def __init__(self, flash: SimulatedFlash | None = None) -> None:
        super().__init__()
        self._recorder = Recorder(flash or SimulatedFlash(), 0)
        self._transport = SimulatedTransport(self)
        self.connection = Connection(self._transport)

    def finish(self) -> bytes:
        """The file's content."""
        self.connection.end()
        return download(self.connection.request).content

    def mode_changed(self, host_lost: bool) -> None:
        drive = self._transport.session.drive
        self._recorder.attach(drive.unit if drive else None, layout.FROM_VECTOR)
        if drive:
            drive.unit.data.memory_locked = drive.unit.data.memory_read = False  # vectors know nothing of each other
            drive.observer = self._observe
            self._observe(drive.unit)
        self._store()

    def answer(self, kind: int, values: list[int], reply: Reply) -> bool:
        if kind == messages.RECORDER:
            self._recorder.describe(reply)
            return True
        return kind == messages.FETCH and self._recorder.fetch(values[0], values[1], reply)

    def _observe(self, unit: Unit) -> None:
        self._recorder.tracker.observe(unit)
        self._store()

    def _store(self) -> None:
        recorder = self._recorder
        while recorder.write() or recorder.tracker.waiting():
            recorder.serve(True)
        recorder.serve(True)


@contextmanager
def recording_to(path: Path) -> Iterator[Connection]:
    recorder = VectorRecorder()
    yield recorder.connection
    files.write(path, recorder.finish())


def record_vector(vector: Vector) -> bytes:
    """The recording of a vector's run in simulation. Its expectations do not matter."""
    recorder = VectorRecorder()
    runner.run(vector, recorder.connection)
    return recorder.finish()
