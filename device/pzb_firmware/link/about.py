"""What a board of any role tells about itself: what it runs on, and its board file."""

import io

from ..compat import TYPE_CHECKING, const
from . import messages as m

if TYPE_CHECKING:
    from typing import Protocol

    from .reply import Reply

    class Part(Protocol):
        silent: bool


MODEL_OTHER = const(0)
MODEL_PICO = const(1)
MODEL_PICO_W = const(2)
PART_PANEL = const(1 << 0)
PART_EXPANDER = const(1 << 1)
PART_VZIEL = const(1 << 2)
PART_DISTANCE = const(1 << 3)

_PIECE_BYTES = const(60)
_FROM_END = const(2)


class About:
    def __init__(self) -> None:
        self.system: tuple[int, ...] = (0, 0, 0, MODEL_OTHER, 0)  # MicroPython's version, the model, the clock in MHz
        self.board_file: io.BufferedIOBase = io.BytesIO()  # as stored; it stays open, since the loop cannot open a file
        self._piece = bytearray(_PIECE_BYTES)
        self.parts: list[tuple[int, Part]] = []  # those on a bus, which can tell that they get no answer

    def answer(self, kind: int, values: "list[int]", reply: "Reply") -> None:
        if kind == m.CONFIG:
            (offset,) = values
            self.board_file.seek(offset)
            reply.add_bytes(self._piece, self.board_file.readinto(self._piece))
            return
        for value in self.system:
            reply.add(value)
        silent = 0
        for bit, part in self.parts:
            if part.silent:
                silent |= bit
        reply.add(silent)
        reply.add(self.board_file.seek(0, _FROM_END))
