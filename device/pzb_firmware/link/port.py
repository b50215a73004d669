"""Moves frames between a console and a session, in pieces small enough never to delay supervision."""

from ..compat import TYPE_CHECKING, const
from . import frames
from .session import HostSession

if TYPE_CHECKING:
    from typing import Protocol

    class Console(Protocol):
        def read(self) -> int:
            """A byte, or -1 if none is waiting."""

        def write(self, buffer: bytearray, offset: int) -> bool:
            """Send one chunk, if that can be done without waiting."""


_QUIET_TURNS = const(8)  # as the scheduler spaces them, 0.1 s


class Port:
    def __init__(self, console: "Console", session: HostSession) -> None:
        self._read = console.read
        self._write = console.write
        self._session = session
        self._receiver = frames.Receiver()
        self._out = bytearray(frames.MOST_BYTES)
        self._sent = self._length = 0
        self._owes_reply = False
        self._idle_turns = 0

    def work(self) -> bool:
        """Do one piece of work; False if there was none. Raises KeyboardInterrupt for Ctrl-C."""
        if self._sent < self._length:
            if self._write(self._out, self._sent):
                self._sent += frames.CHUNK_BYTES
                return True
        elif self._owes_reply:
            self._prepare()
            return True
        byte = self._read()
        if byte < 0:
            if self._idle_turns < _QUIET_TURNS:
                self._idle_turns += 1
                if self._idle_turns == _QUIET_TURNS:
                    self._receiver.fall_quiet()
            return False
        self._idle_turns = 0
        receiver = self._receiver
        outcome = receiver.take_some(byte, self._read)
        if outcome == frames.FRAME:
            self._session.accept(receiver.fields, receiver.count())
            self._owes_reply = True
            self._length = 0  # what a host left unread of the last reply is dropped
        elif outcome == frames.INTERRUPT:
            raise KeyboardInterrupt
        return True

    def _prepare(self) -> None:
        """Nothing is read before the session is done, because it works on the receiver's fields."""
        if self._session.proceed():
            return
        reply = self._session.reply
        self._sent = 0
        if reply.lines:
            self._length = frames.encode_line(reply.next_line(), self._out)
        else:
            self._length = frames.encode(reply.fields, reply.count, self._out)
            self._owes_reply = False
