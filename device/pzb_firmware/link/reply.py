"""The fields of a reply, in a buffer that is made once."""

from array import array

from ..compat import TYPE_CHECKING, micropython, ptr8, ptr32
from . import messages as m
from .frames import MOST_FIELDS, line_crc

if TYPE_CHECKING:
    from collections.abc import Callable


@micropython.viper
def _pack(fields: ptr32, count: int, data: ptr8, length: int) -> int:
    index = 0
    while index < length:
        value = shift = 0
        while shift < 24 and index < length:
            value |= data[index] << shift
            shift += 8
            index += 1
        fields[count] = value
        count += 1
    return count


class Reply:
    def __init__(self) -> None:
        self.fields = array("i", [0] * MOST_FIELDS)
        self.count = 0
        self.lines = 0  # of data that have yet to go ahead of it
        self._source: Callable[[], bytearray] | None = None

    def begin(self, kind: int, sequence: int) -> None:
        fields = self.fields
        fields[0] = m.PROTOCOL_VERSION
        fields[1] = kind
        fields[2] = sequence
        self.count = m.HEADER_FIELDS
        self.lines = 0

    def answers(self, kind: int, sequence: int) -> bool:
        return self.fields[2] == sequence and self.fields[1] == kind and self.count > 0

    def refuse(self, refusal: int) -> None:
        self.begin(m.REFUSED, self.fields[2])
        self.add(refusal)

    def add(self, value: int) -> None:
        self.fields[self.count] = value
        self.count += 1

    def add_bytes(self, data: bytearray, length: int) -> None:
        """Three to a field, the first lowest."""
        self.count = _pack(self.fields, self.count, data, length)

    def add_attributes(self, source: object, names: "tuple[str, ...]") -> None:
        fields = self.fields
        count = self.count
        for name in names:
            fields[count] = getattr(source, name)
            count += 1
        self.count = count

    def add_lines(self, count: int, source: "Callable[[], bytearray]") -> None:
        """Each call of `source` gives the next line's data. The reply ends with the CRC of them all."""
        self.lines = count
        self._source = source
        self.add(0xFFFF)

    def next_line(self) -> bytearray:
        assert self._source
        data = self._source()
        self.lines -= 1
        self.fields[self.count - 1] = line_crc(data, self.fields[self.count - 1])
        return data
