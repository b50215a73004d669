"""What a board of any role tells about itself: what it runs on, and its board file."""

from ..compat import TYPE_CHECKING, const, micropython, ptr8, ptr32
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


@micropython.viper
def _pack(fields: ptr32, content: ptr8, start: int, end: int) -> int:
    """Three bytes to a field, the first lowest, behind the header. Returns the count of fields."""
    count = m.HEADER_FIELDS
    while start < end:
        value = 0
        shift = 0
        while shift < 24 and start < end:
            value |= content[start] << shift
            shift += 8
            start += 1
        fields[count] = value
        count += 1
    return count


class About:
    def __init__(self) -> None:
        self.system: tuple[int, ...] = (0, 0, 0, MODEL_OTHER, 0)  # MicroPython's version, the model, the clock in MHz
        self.board_file = b""  # as stored; kept in memory, since the loop cannot open a file
        self.parts: list[tuple[int, Part]] = []  # those on a bus, which can tell that they get no answer

    def answer(self, kind: int, values: "list[int]", reply: "Reply") -> None:
        if kind == m.CONFIG:
            (offset,) = values
            end = min(offset + _PIECE_BYTES, len(self.board_file))
            reply.count = _pack(reply.fields, self.board_file, offset, end)  # type: ignore[arg-type]
            return
        for value in self.system:
            reply.add(value)
        silent = 0
        for bit, part in self.parts:
            if part.silent:
                silent |= bit
        reply.add(silent)
        reply.add(len(self.board_file))
