"""A route as the board has it: tables that the host has worked out with the cab's own line and LZB centre.

The file is a header like the configuration, a line feed, and the cells of all tables. Each `pzb flash` makes it anew
from the lesson, so only the firmware that came with it ever reads it.

Four of the tables have rows of a place in mm, the stages in which the row counts, and two values. They are in order of
place, and end with a row at NOWHERE. A stage is the number of cues that are done.

    magnets    its place    its bit, and the speed in ckmh up to which a trap is disarmed
    signals    its place    its lamps, and the speed in km/h that it names
    stretches  the end      the beginning, and whether the end is announced
    outlooks   holds up to  the target's place or -1, and the line speed | the target's speed << 9, in km/h
"""

import binascii
from array import array

from ..board import config as configuration
from ..compat import TYPE_CHECKING, const, micropython, ptr32
from ..heap import startup_only

if TYPE_CHECKING:
    from io import BufferedIOBase

NOWHERE = const(1 << 29)
ROW_CELLS = const(4)
# The cells of a cue, which is a lesson's step.
CUE_PAST_MM = const(0)
CUE_LATEST_MM = const(1)  # there it is over, done or not
CUE_LEAST_CKMH = const(2)
CUE_MOST_CKMH = const(3)
CUE_FLAGS = const(4)  # a mask, and then how its bits must be
CUE_LAMPS = const(6)  # likewise
CUE_KEYS = const(8)
CUE_STEPS = const(9)  # for so long
CUE_ORDER = const(10)  # what the centre sends once it is over, or 0
CUE_CELLS = const(11)
BRAKE_FLAG = const(1 << 29)  # counts among a cue's flags
# A cell of the demonstration: from which step on, then 4 bits each for power and brake in tens of per cent, and keys.
DEMO_STEP_SHIFT = const(12)


@micropython.viper
def find(cells: ptr32, row: int, at_mm: int, stage: int) -> int:
    """The first row from this one on that lies beyond the place, and counts in that stage."""
    while cells[row] <= at_mm or stage < cells[row + 1] & 0xFF or stage > cells[row + 1] >> 8:
        row += int(ROW_CELLS)
    return row


class Plan:
    @startup_only
    def __init__(self, file: "BufferedIOBase") -> None:
        """Raises ValueError if it is damaged."""
        header = configuration.decode(file.readline() + file.readline()[:-1])
        self.cells = array("i", range(header["cells"]))
        file.readinto(self.cells)
        if binascii.crc32(self.cells) != header["crc"]:
            raise ValueError("wrong checksum")
        self.vehicle = header["vehicle"]  # what it changes in the board file
        self.cold: bool = header["cold"]
        self.top_kmh: int = header["top_kmh"]
        self.digits: bool = header["digits"]  # the board can show a distance
        self.first_order: int = header["first_order"]
        self.start_mm, self.goal_mm, self.end_mm = header["places_mm"]  # a stand beyond the goal ends a trip
        self.magnets, self.signals, self.stretches, self.outlooks, self.cues, self.demo = header["tables"]
