"""Frames on the wire: `$1,2,7f*CRC` and a newline, every number in hexadecimal.

They are plain text because the USB console is shared with the REPL, whose control bytes must stay free.
A `$` always starts a new frame, so a receiver finds its way back after any garbage.
Bulk data go ahead of their reply, as lines of `#` and base64.
"""

from array import array

from ..compat import TYPE_CHECKING, const, micropython, ptr8, ptr32

if TYPE_CHECKING:
    from collections.abc import Callable

MOST_FIELDS = const(48)
# Every frame is padded to whole chunks. See Console.write for why.
CHUNK_BYTES = const(64)
MOST_BYTES = const(448)
LINE_DATA_BYTES = const(256)

NOTHING = const(0)
FRAME = const(1)
INTERRUPT = const(2)

_PHASE = const(0)
_COUNT = const(1)
_VALUE = const(2)
_DIGITS = const(3)
_CRC = const(4)
_QUIET = const(0)
_GARBAGE = const(1)
_IN_FIELDS = const(2)
_IN_CRC = const(3)
_BYTES_A_TURN = const(6)
_BASE64 = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"


@micropython.viper
def _crc(crc: int, byte: int) -> int:
    """One byte of CRC-16/CCITT-FALSE."""
    mixed = (crc >> 8) ^ byte
    mixed ^= mixed >> 4
    return ((crc << 8) ^ (mixed << 12) ^ (mixed << 5) ^ mixed) & 0xFFFF


@micropython.viper
def _take(state: ptr32, fields: ptr32, byte: int) -> int:
    phase = state[_PHASE]
    if byte == 0x24:  # $
        state[_PHASE] = _IN_FIELDS
        state[_COUNT] = 0
        state[_VALUE] = 0
        state[_DIGITS] = 0
        state[_CRC] = 0xFFFF
        return NOTHING
    if phase == _QUIET:
        if byte == 0x03:
            return INTERRUPT
        if byte == 0x0A or byte == 0x0D or byte == 0x02:  # Thonny sends Ctrl-B as well
            return NOTHING
    state[_PHASE] = _GARBAGE
    if phase < _IN_FIELDS:
        return NOTHING

    if phase == _IN_FIELDS and byte != 0x2A:
        state[_CRC] = int(_crc(state[_CRC], byte))
    digit = -1
    if byte >= 0x30 and byte <= 0x39:
        digit = byte - 0x30
    elif (byte | 0x20) >= 0x61 and (byte | 0x20) <= 0x66:
        digit = (byte | 0x20) - 0x57
    if digit >= 0:
        if state[_VALUE] >> 26 == 0:
            state[_VALUE] = state[_VALUE] << 4 | digit
            state[_DIGITS] = 1
            state[_PHASE] = phase
    elif state[_DIGITS] == 0:
        pass
    elif phase == _IN_CRC:
        if (byte == 0x0A or byte == 0x0D) and state[_VALUE] == state[_CRC]:
            state[_PHASE] = _QUIET
            return FRAME
    elif (byte == 0x2C or byte == 0x2A) and state[_COUNT] < MOST_FIELDS:
        fields[state[_COUNT]] = state[_VALUE]
        state[_COUNT] = state[_COUNT] + 1
        state[_VALUE] = 0
        state[_DIGITS] = 0
        state[_PHASE] = _IN_CRC if byte == 0x2A else _IN_FIELDS
    return NOTHING


@micropython.viper
def _take_some(byte: int, read, state: ptr32, fields: ptr32) -> int:  # type: ignore[no-untyped-def]  # noqa: ANN001
    left = _BYTES_A_TURN
    while byte >= 0:
        outcome = int(_take(state, fields, byte))
        left -= 1
        if outcome or not left:
            return outcome
        byte = int(read())
    return NOTHING


@micropython.viper
def encode(fields: ptr32, count: int, out: ptr8) -> int:
    """Write a frame of values below 2**30 into MOST_BYTES; returns its padded length."""
    out[0] = 0x24
    length = 1
    crc = 0xFFFF
    index = 0
    while index <= count:
        value = fields[index] if index < count else crc
        start = length
        if index:
            out[length] = 0x2C if index < count else 0x2A
            length += 1
        shift = 0
        while shift < 28 and value >> shift > 15:
            shift += 4
        while shift >= 0:
            digit = value >> shift & 15
            out[length] = digit + 0x30 if digit < 10 else digit + 0x57
            length += 1
            shift -= 4
        while start < length:
            # As _crc: calling it for each byte would cost more than all the rest.
            mixed = (crc >> 8) ^ out[start]
            mixed ^= mixed >> 4
            crc = ((crc << 8) ^ (mixed << 12) ^ (mixed << 5) ^ mixed) & 0xFFFF
            start += 1
        index += 1
    out[length] = 0x0A
    length += 1
    while length & (CHUNK_BYTES - 1):
        out[length] = 0x0A
        length += 1
    return length


@micropython.viper
def _encode_line(data: ptr8, out: ptr8, symbols: ptr8) -> int:
    out[0] = 0x23  # #
    length = 1
    index = 0
    while index < LINE_DATA_BYTES:
        group = data[index] << 16
        if index + 2 < LINE_DATA_BYTES:
            group |= data[index + 1] << 8 | data[index + 2]
        out[length] = symbols[group >> 18]
        out[length + 1] = symbols[group >> 12 & 63]
        out[length + 2] = symbols[group >> 6 & 63]
        out[length + 3] = symbols[group & 63]
        length += 4
        index += 3
    out[length - 2] = 0x3D  # =, since the last group has one byte
    out[length - 1] = 0x3D
    while length & (CHUNK_BYTES - 1):
        out[length] = 0x0A
        length += 1
    return length


def encode_line(data: bytearray, out: bytearray) -> int:
    """Write LINE_DATA_BYTES as a line; returns its padded length."""
    return _encode_line(data, out, _BASE64)  # type: ignore[arg-type]


@micropython.viper
def line_crc(data: ptr8, crc: int) -> int:
    """As _crc, over the data of a line."""
    for index in range(LINE_DATA_BYTES):
        mixed = (crc >> 8) ^ data[index]
        mixed ^= mixed >> 4
        crc = ((crc << 8) ^ (mixed << 12) ^ (mixed << 5) ^ mixed) & 0xFFFF
    return crc


class Receiver:
    """Ctrl-C counts only on a quiet line, so that garbage cannot stop the supervision."""

    def __init__(self) -> None:
        self.fields = array("i", [0] * MOST_FIELDS)
        self._state = array("i", [0] * 5)

    def take(self, byte: int) -> int:
        """Returns FRAME when `fields` holds `count()` checked values, until the next byte."""
        return _take(self._state, self.fields, byte)

    def take_some(self, byte: int, read: "Callable[[], int]") -> int:
        """As `take`, for this byte and a few more from a console."""
        return _take_some(byte, read, self._state, self.fields)

    def count(self) -> int:
        return self._state[_COUNT]

    def fall_quiet(self) -> None:
        self._state[_PHASE] = _QUIET
