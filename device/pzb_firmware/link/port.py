"""Moves frames between a console and a session, in pieces small enough never to delay supervision."""

from ..compat import TYPE_CHECKING, const
from . import frames
from .session import Session

if TYPE_CHECKING:
    from typing import Protocol

    class Console(Protocol):
        def read(self) -> int:
            """A byte, or -1 if none is waiting."""

        def write(self, buffer: bytearray, offset: int) -> bool:
            """Send one chunk, if that can be done without waiting."""


_BYTES_A_TURN = const(4)
_QUIET_TURNS = const(10)  # of 10 ms each


class Port:
    def __init__(self, console: "Console", session: Session) -> None:
        self._console = console
        self._session = session
        self._receiver = frames.Receiver()
        self._out = bytearray(frames.MOST_BYTES)
        self._sent = self._length = 0
        self._unencoded = False
        self._idle_turns = 0

    def work(self) -> bool:
        """Do one piece of work; False if there was none. Raises KeyboardInterrupt for Ctrl-C."""
        if self._unencoded:
            self._unencoded = False
            reply = self._session.reply
            self._length = frames.encode(reply.fields, reply.count, self._out)
            self._sent = 0  # what a host left unread of the last reply is dropped
            return True
        if self._sent < self._length and self._console.write(self._out, self._sent):
            self._sent += frames.CHUNK_BYTES
            return True
        for taken in range(_BYTES_A_TURN):
            byte = self._console.read()
            if byte < 0:
                return taken > 0 or self._idle()
            self._idle_turns = 0
            outcome = self._receiver.take(byte)
            if outcome == frames.FRAME:
                self._session.handle(self._receiver.fields, self._receiver.count())
                self._unencoded = True
                break
            if outcome == frames.INTERRUPT:
                raise KeyboardInterrupt
        return True

    def _idle(self) -> bool:
        if self._idle_turns < _QUIET_TURNS:
            self._idle_turns += 1
        else:
            self._receiver.fall_quiet()
        return False
