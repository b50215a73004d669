"""Version 1 of the stored format: where things are, and how an entry is written."""

import struct

from ..compat import const, micropython, ptr8, ptr32

FORMAT = const(1)
PAGE_BYTES = const(256)
BLOCK_PAGES = const(16)
BLOCK_BYTES = const(4096)
SECTION_BYTES = const(1024)  # each begins with a key entry, so that damage cannot reach further
HEADER_BYTES = const(16)  # of a block; the other sections leave as many blank
MARK_BYTES = const(8)
SHORT_BLOCKS = const(2)  # the first ones; the others are the ring
MOST_BLOCKS = const(256)

# The fields of an entry, the busiest first. All are below 2**30.
TIME_MS = const(0)
DISTANCE_DM = const(1)
SPEED_CKMH = const(2)
LIMIT_CKMH = const(3)
CONTROLS = const(4)
BRAKE = const(5)  # paths, cause << 2, code << 7
MAGNETS = const(6)  # influences, over << 3, and one of the two forms below
LAMPS = const(7)  # on, blinking << 9
FLAGS = const(8)
TROUBLES = const(9)
TRAIN_DATA = const(10)  # BRA * 1000 + BRH
DRIVER = const(11)
TRAIN = const(12)
CREW_CHANGES = const(13)
REASON = const(14)
DATE = const(15)
CLOCK_OFFSET_MS = const(16)
POWER_UP = const(17)
TRIP = const(18)  # origin, count << 2
VEHICLE = const(19)
UNIT = const(20)  # device, thumbwheels << 2, feedback << 3, top speed << 4, class << 13, true device << 23, Sifa << 27
# and the EBI Cab's older software << 28
SUBSTITUTE_DATA = const(21)
BRAKE_TIME_MS = const(22)
LOST = const(23)
FIELDS = const(24)
WRAP_MASK = const((1 << 29) - 1)  # of the fields that count up

# LZB and Sifa live in bits of MAGNETS that the first release ignores. An ordinary entry has there the further
# lamps on << 6 and blinking << 14, and the true cause << 22 if BRAKE holds a stand-in.
# A note repeats the ordinary entry that follows it, but has there NOTE, its kind << 26 and its value << 6.
NOTE = const(1 << 29)
NOTE_TRAIN = const(0)  # ZL << 9, VMZ
NOTE_DECELERATION = const(1)  # in mm/s²
NOTE_DISTANCE = const(2)  # of the next note's message, in dm
NOTE_MESSAGE = const(3)  # of the centre: what << 9, speed in km/h
NOTE_DISTANCE_REST = const(4)  # in mm
NOTE_PIPE = const(5)  # in mbar; without one, the pipe is full

FROM_POWER_UP = const(0)
FROM_HANDBACK = const(1)
FROM_DESK = const(2)
FROM_VECTOR = const(3)

# A cursor holds the last entry's fields, and then these.
_CRC = const(24)
POSITION = const(25)
NEEDS_KEY = const(26)
CURSOR_CELLS = const(27)
KEY_BIT = const(2)  # of an entry's mask. Bit 0 stays clear, so that no entry begins like blank flash

# What a block of the ring holds.
DIRTY = const(0)
BLANK = const(1)
USED = const(2)
UNMARKED = const(3)

FOLDER = "pzb-recorder"
MAP_PATH = FOLDER + "/map"
FOLDER_FILES = const(32)  # littlefs slows down with the square of a folder's size
FILE_BYTES = const(1024)  # too long to be kept in the directory, so the file gets a block of its own


def block_path(index: int) -> str:
    return f"{FOLDER}/{index // FOLDER_FILES}/{index % FOLDER_FILES}"


def put_mark(page: bytearray, index: int, store_id: int) -> None:
    """What tells a block of the recorder from one of the file system."""
    struct.pack_into("<BBBBI", page, 0, 0x50, 0x5A, FORMAT, index, store_id)


def put_sequence(page: bytearray, sequence: int) -> None:
    """With its complement: a write or an erase that is cut short moves bits one way only, so it always shows."""
    struct.pack_into("<ii", page, MARK_BYTES, sequence, ~sequence)


@micropython.viper
def classify(header: ptr8, index: int, store_id: int) -> int:
    """DIRTY, BLANK or UNMARKED, or the complement of a used block's sequence number, which is negative."""
    if header[0] != 0x50 or header[1] != 0x5A or header[2] != FORMAT or header[3] != index:
        return UNMARKED
    sequence = 0
    ones = 0xFF
    differing = 0xFF
    for byte in range(4):
        if header[4 + byte] != store_id >> 8 * byte & 0xFF:
            return UNMARKED
        value = header[MARK_BYTES + byte]
        sequence |= value << 8 * byte
        ones &= value & header[MARK_BYTES + 4 + byte]
        differing &= value ^ header[MARK_BYTES + 4 + byte]
    if differing == 0xFF and header[MARK_BYTES + 3] < 2:
        return -1 - sequence
    return BLANK if ones == 0xFF else DIRTY


@micropython.viper
def append(entry: ptr32, cursor: ptr32, out: ptr8, end: int) -> int:
    """Write what has changed since the last entry. Returns 0, with `out` as it was, if it would pass `end`."""
    key = cursor[NEEDS_KEY]
    mask = KEY_BIT if key else 0
    for field in range(1, FIELDS):
        if entry[field] != (0 if key else cursor[field]):
            mask |= 2 << field
    start = cursor[POSITION]
    position = start
    crc = 0xFFFF if key else cursor[_CRC]  # chained, so that a missing entry shows too
    field = -1
    value = mask
    while field < FIELDS:
        more = 1
        while more:
            if position + 3 > end:
                while start < position:
                    out[start] = 0xFF
                    start += 1
                return 0
            more = value >> 7
            byte = value & 0x7F | 0x80 if more else value
            value = more
            out[position] = byte
            position += 1
            mixed = (crc >> 8) ^ byte
            mixed ^= mixed >> 4
            crc = ((crc << 8) ^ (mixed << 12) ^ (mixed << 5) ^ mixed) & 0xFFFF
        field += 1
        while field > 0 and field < FIELDS and mask >> field & 2 == 0:
            field += 1
        if field < FIELDS:
            change = entry[field] if key else entry[field] - cursor[field]
            value = change << 1 if change >= 0 else ((0 - change) << 1) - 1
    out[position] = crc >> 8
    out[position + 1] = crc & 0xFF
    for field in range(FIELDS):
        cursor[field] = entry[field]
    cursor[_CRC] = crc
    cursor[POSITION] = position + 2
    cursor[NEEDS_KEY] = 0
    return 1


@micropython.viper
def blank_out(buffer: ptr8, start: int, end: int) -> int:
    while start < end:
        buffer[start] = 0xFF
        start += 1
    return 0
