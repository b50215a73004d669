"""What an LZB centre can say. A host or a route plays the centre: the cable loop's telegrams are not decoded."""

from ...compat import const

ENTER = const(0)  # with the line speed
LINE = const(1)  # with the line speed
TARGET = const(2)  # with its speed and distance
CLEAR = const(3)
END = const(4)  # with its distance
FAIL = const(5)
NO_ORDER = const(6)
E40 = const(7)
V40 = const(8)
EMERGENCY = const(9)
MAIN_SWITCH_OFF = const(10)
LOWER_PANTOGRAPH = const(11)
GAP = const(12)  # with its length. Like FAIL it is no message, but tells that none arrives
NAMES = (
    "enter",
    "line",
    "target",
    "clear",
    "end",
    "fail",
    "none",
    "E40",
    "V40",
    "emergency",
    "EL",
    "pantograph",
    "gap",
)
