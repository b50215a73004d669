"""The messages that a desk (Fahrpult) sends to Zusi, and the ids that both directions share."""

from pzb.bridges.zusi.codec import Node, word
from pzb_firmware import VERSION
from pzb_firmware.rules import inputs

USUAL_PORT = 1436

CONNECTION = 1
ACK_HELLO = 2
DESK = 2
ACK_NEEDED_DATA = 4
DATA_FTD = 0x0A  # the cab's instruments
DATA_OPERATION = 0x0B  # what the driver does
DATA_PROG = 0x0C
_HELLO = 1
_NEEDED_DATA = 3
_INPUT = 0x010A

SPEED = 0x01
PIPE, CYLINDER = 0x02, 0x03
CLOCK = 0x23
SIFA = 0x64
TRAIN_PROTECTION = 0x65
DOORS = 0x66
INDUSI_SETTINGS = 2
INDUSI_STATE = 3
NEW_TRAIN = 5

KEY_DOWN_COMMANDS = {inputs.KEY_WT: 0x33, inputs.KEY_FT: 0x35, inputs.KEY_BT: 0x37}  # the next number is its release
SWITCH_SETTINGS = {inputs.MAIN_OFF: 0x07, inputs.FAULT_SWITCH: 0x08, inputs.COCK_CLOSED: 0x0A}
# A desk also sends these. The shadow takes no notice of them.
DESK_KEYS = KEY_DOWN_COMMANDS | {inputs.KEY_SIFA: 0x39}
DESK_SWITCHES = SWITCH_SETTINGS | {inputs.LZB_FAULT_SWITCH: 0x09}
# By the usual names of spare keys: the group, and the command for pressing it.
SPARE_KEYS = {
    "sand": (0x09, 0x2F),
    "doors": (0x0A, 0x3B),
    "doors_left": (0x0A, 0x3D),
    "doors_right": (0x0A, 0x3F),
    "doors_close": (0x0A, 0x41),
    "light": (0x0B, 0x43),
    "whistle": (0x0C, 0x45),
    "bell": (0x0D, 0x47),
    "fan": (0x0E, 0x49),
    "breaker_on": (0x11, 0x4F),
    "breaker_off": (0x11, 0x51),
    "pantograph_up": (0x2B, 0x53),
    "pantograph_down": (0x2B, 0x55),
}
SPARE_LAMPS = {"breaker": 0x13, "wheel_slip": 0x1B, "track_brake": 0x1D, "high_braking": 0x20, "parking_brake": 0x56}
DOOR_LAMPS = {"doors_left": 0x08, "doors_right": 0x09, "doors": 0x0D}  # within DOORS
DESK_INSTRUMENTS = (PIPE, CYLINDER, DOORS, *SPARE_LAMPS.values())
SWITCH_OPERATED = 1
_SWITCH_NORMAL = 2

_PROTOCOL_VERSION = 2
_LEVER_GROUPS = {"power": 0x01, "brake": 0x04, "reverser": 0x07}
_GROUP_TRAIN_PROTECTION = 0x0F
_GROUP_SIFA = 0x10
_ACTION_DOWN = 1
_ACTION_UP = 2
_ACTION_ABSOLUTE = 7


def hello() -> bytes:
    values = (word(_PROTOCOL_VERSION), word(DESK), b"pzb", ".".join(map(str, VERSION)).encode())
    return Node(CONNECTION, children=[Node(_HELLO, list(enumerate(values, 1)))]).encode()


def needed_data(further: tuple[int, ...] = ()) -> bytes:
    instruments = Node(DATA_FTD, [(1, word(number)) for number in (SPEED, CLOCK, TRAIN_PROTECTION, SIFA, *further)])
    return _from_desk(_NEEDED_DATA, instruments, Node(DATA_OPERATION), Node(DATA_PROG, [(1, word(NEW_TRAIN))]))


def key(control: int, down: bool) -> bytes:
    group = _GROUP_SIFA if control == inputs.KEY_SIFA else _GROUP_TRAIN_PROTECTION
    return command(group, DESK_KEYS[control], down)


def command(group: int, pressing: int, down: bool) -> bytes:
    return _operation(group, pressing + (not down), _ACTION_DOWN if down else _ACTION_UP, down)


def lever(name: str, notch: int) -> bytes:
    return _operation(_LEVER_GROUPS[name], 0, _ACTION_ABSOLUTE, notch)


def switch(control: int, operated: bool) -> bytes:
    setting = (DESK_SWITCHES[control], bytes([SWITCH_OPERATED if operated else _SWITCH_NORMAL]))
    return _from_desk(_INPUT, Node(2, children=[Node(INDUSI_SETTINGS, [setting])]))


def _operation(*values: int) -> bytes:
    """Group, command, action and notch."""
    return _from_desk(_INPUT, Node(1, list(enumerate(map(word, values), 1))))


def _from_desk(command: int, *children: Node) -> bytes:
    return Node(DESK, children=[Node(command, children=list(children))]).encode()
