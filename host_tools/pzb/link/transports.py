"""How a request reaches the firmware's session: by a call, or as frames over a stream of bytes."""

import binascii
import itertools
import time
from array import array
from collections.abc import Sequence
from contextlib import suppress
from typing import Protocol

from pzb.errors import LinkError
from pzb.language import _
from pzb_firmware.link import frames, messages
from pzb_firmware.link.session import Board, HostSession

_ATTEMPTS = 3
_MOST_HEARD_BYTES = 16384  # twice the longest reply


class Transport(Protocol):
    name: str

    def exchange(self, kind: int, values: Sequence[int]) -> list[int]:
        """The whole reply, with its header. The bytes of any data lines follow its fields."""

    def close(self) -> None: ...


class Stream(Protocol):
    def write(self, data: bytes) -> None: ...

    def read(self) -> bytes:
        """What has arrived, after a short wait at most. Raises LinkError if the other side is gone."""

    def close(self) -> None: ...


def encode(fields: Sequence[int]) -> bytes:
    """One frame, without the padding that only a board needs."""
    out = bytearray(frames.MOST_BYTES)
    length = frames.encode(array("i", fields), len(fields), out)
    return bytes(out[:length]).rstrip() + b"\n"


class SimulatedTransport:
    name = "sim"

    def __init__(self, board: Board | None = None) -> None:
        self.session = HostSession(board or Board())
        self._sequence = itertools.cycle(range(16))
        self._request = array("i", [0] * frames.MOST_FIELDS)

    def exchange(self, kind: int, values: Sequence[int]) -> list[int]:
        fields = array("i", (messages.PROTOCOL_VERSION, kind, next(self._sequence), *values))
        self._request[: len(fields)] = fields
        self.session.handle(self._request, len(fields))
        reply = self.session.reply
        return reply.fields[: reply.count].tolist()

    def close(self) -> None:
        pass


class FramedTransport:
    def __init__(self, stream: Stream, name: str, patience_s: float = 20.0) -> None:
        """`patience_s` is how long each of a few attempts waits for the reply."""
        self.name = name
        self._stream = stream
        self._patience_s = patience_s
        self._receiver = frames.Receiver()
        self._sequence = itertools.cycle(range(1, 256))
        self._answered = False
        self._heard = b""

    def exchange(self, kind: int, values: Sequence[int]) -> list[int]:
        sequence = next(self._sequence)
        frame = encode((messages.PROTOCOL_VERSION, kind, sequence, *values))
        for _attempt in range(_ATTEMPTS):
            self._heard = b""
            self._stream.write(frame)
            deadline = time.monotonic() + self._patience_s
            while time.monotonic() < deadline:
                if reply := self._find_reply(self._stream.read(), kind, sequence):
                    self._answered = True
                    return [*reply, *self._data()] if reply[1] == messages.BLOCK else reply
                # A REPL echoes the request, but for its newline. The firmware's reply to a HELLO is longer.
                if kind == messages.HELLO and frame.rstrip() in self._heard:
                    raise LinkError(
                        _(
                            "{port}: MicroPython answers, but the PZB firmware is not running. If Thonny or mpremote "
                            "has stopped it, plug the board in again or run `mpremote reset`. If it is new, "
                            "run: pzb flash",
                            port=self.name,
                        )
                    )
        if self._answered:
            raise LinkError(
                _("{port}: the board has stopped answering. Check the cable, then run: pzb status", port=self.name)
            )
        raise LinkError(
            _(
                "{port}: no PZB firmware answers. If Thonny or mpremote has stopped it, unplug the board "
                "and plug it in again. If it is new, run: pzb flash",
                port=self.name,
            )
        )

    def _data(self) -> bytes:
        """A damaged line is left out, which the reply's CRC will show."""
        data = b""
        for line in self._heard.rpartition(b"$")[0].rpartition(b"$")[2].split():
            if line.startswith(b"#"):
                with suppress(binascii.Error):
                    data += binascii.a2b_base64(line[1:])
        return data

    def _find_reply(self, data: bytes, kind: int, sequence: int) -> list[int] | None:
        receiver = self._receiver
        self._heard = (self._heard + data)[-_MOST_HEARD_BYTES:]
        for byte in data:
            if receiver.take(byte) == frames.FRAME:
                reply = receiver.fields[: receiver.count()].tolist()
                is_echo = reply == [messages.PROTOCOL_VERSION, messages.HELLO, sequence]
                if reply[1:3] in ([kind, sequence], [messages.REFUSED, sequence]) and not is_echo:
                    return reply
        return None

    def close(self) -> None:
        self._stream.close()
