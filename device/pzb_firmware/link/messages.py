"""The messages of the USB protocol. docs/reference/protocol.md describes each."""

from ..compat import const
from ..rules.settings import DEVICES

PROTOCOL_VERSION = const(1)
HEADER_FIELDS = const(3)  # version, kind, sequence; the same in every version

REFUSED = const(0)
HELLO = const(1)
STATUS = const(2)
BEGIN = const(3)
RUN = const(4)
END = const(5)
PANEL = const(6)
THUMBWHEELS = const(7)
DATA = const(8)
CLOCK = const(9)
READOUT = const(10)
OUTPUTS = const(11)
GENERATE = const(12)
LEVELS = const(13)
COUNTERS = const(14)
RECORDER = const(15)
FETCH = const(16)
BATCH = const(17)
STRIDE = const(18)
BLOCK = const(19)
CENTRE = const(20)
SOURCE = const(21)
ENTRIES = const(22)
PIPE = const(23)
ABOUT = const(28)
CONFIG = const(29)
DESK = const(30)

WRONG_VERSION = const(1)
UNKNOWN_KIND = const(2)
BAD_VALUE = const(3)
NOT_NOW = const(4)
NO_MEMORY = const(5)

ROLE_VEHICLE = const(0)
ROLE_TRACK = const(1)
ROLE_HALTED = const(2)
ROLE_SIMULATED = const(3)

MODE_OWN = const(0)  # no host: the board's own unit, inputs and outputs
MODE_LOCK_STEP = const(1)  # the host drives a fresh unit, and the relay holds the brake on
MODE_LIVE = const(2)  # the same, but lamps, horn and relay follow that unit
MODE_DESK = const(3)  # live, and the board's keys and switches count too
MODE_PINS = const(4)  # a fresh unit on the board's own inputs and outputs, for a test jig
MODE_MANUAL = const(5)  # no unit: the host sets the outputs
HOST_TIMEOUT_MS = const(1500)

SIGNAL_NONE = const(0)
SIGNAL_TONE = const(1)
SIGNAL_DIP = const(2)

ENTRIES_NEXT = const(0)
ENTRIES_BEGIN = const(1)
ENTRIES_END = const(2)

SHOW_VALUES = const(1)  # DESK's first field; 0 only reads
SHOW_DUTIES = const(2)
SIGNAL_LAMP_NAMES = ("red", "yellow", "green", "distant_yellow", "distant_green")  # by bit number
MOST_SPARES = const(24)

LONGEST_STRIDE_MS = const(10_000)  # at a stand; on the move, as for RUN

_SETTINGS = (len(DEVICES) - 1, 99, 999, 99, 999, 400, 600_000, 1, 999, 1, 999, 400, 2000, 1, 1)  # as in Settings
# The largest value of each field of a request. Fields that are left out are 0; further ones are ignored.
LARGEST = {
    HELLO: (),
    STATUS: (),
    BEGIN: (MODE_MANUAL, 1, 40_000, SIGNAL_DIP, 10_000) + _SETTINGS,
    RUN: (1000, 200_000, 40_000, 0x1FF, 0x1FF, 0xFFFFFF, 0x3FFFFF),
    END: (),
    PANEL: (19,),
    THUMBWHEELS: (999_999,),
    DATA: (99, 999, 999, 400),
    CLOCK: (9999_12_31, 86_399_999),
    READOUT: (),
    OUTPUTS: (0x1FFFF, 0x1FFFF, 0x1FFFF, 2, 3, 15, 40_000, 999, 99_999, 40_000),
    GENERATE: (8000, 8000, 7),
    LEVELS: (),
    COUNTERS: (1,),
    RECORDER: (),
    FETCH: (256, 31),
    BATCH: (),
    STRIDE: (LONGEST_STRIDE_MS, 200_000, 40_000),
    BLOCK: (255,),
    SOURCE: (),
    ENTRIES: (ENTRIES_END,),
    CENTRE: (12, 400, 100_000_000),
    PIPE: (10_000,),
    ABOUT: (),
    CONFIG: (0xFFFF,),
    DESK: (SHOW_DUTIES, 31, 31, 0xFFFFFF, 0xFFFFFF, 16_001, 16_001, 1),
}
BATCHED = (STRIDE, RUN, PANEL, THUMBWHEELS, DATA, CLOCK, READOUT, CENTRE, PIPE)

COUNTER_NAMES = ("cycles", "busy_us", "overruns", "worst_late_us", "longest_frame_us")
