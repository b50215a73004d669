"""The part of Roco's Z21 LAN protocol that the bridge speaks."""

import operator
import struct
from collections.abc import Iterator
from functools import reduce

from pzb.bridges.railway.reports import INPUTS_PER_MODULE, TOP_STEP, Locomotive, Named, Power, Report, State, Thing

USUAL_PORT = 21105
MODULES_PER_GROUP = 10
STOPS_ONE_FROM = 0x0143  # the firmware, in BCD, that has LAN_X_SET_LOCO_E_STOP

_CODE, _LOGOFF, _XBUS, _FLAGS, _RBUS, _GET_RBUS, _LOCONET, _CAN = 0x18, 0x30, 0x40, 0x50, 0x80, 0x81, 0xA4, 0xC4
_DRIVING_AND_SWITCHING = 0x1
_BROADCASTS = {"rbus": 0x2, "can": 0x80000, "loconet": 0x8000000, "lissy": 0x8000000}
_STEPS_REPORTED = {0: 14, 1: 28, 2: 28}  # any other: 126
_STEPS_ORDERED = {14: 0x10, 28: 0x12, TOP_STEP: 0x13}
_NO_TRAIN_RUNS = 0x01 | 0x02 | 0x04 | 0x20  # emergency stop, track off, short circuit, programming
_SIGNAL_OFFSET = 3  # RCN-213: the first extended accessory has the raw address 4
_ADDRESS_BITS = 0x3FFF


def _message(header: int, data: bytes = b"") -> bytes:
    return struct.pack("<HH", 4 + len(data), header) + data


def _xbus(*data: int) -> bytes:
    return _message(_XBUS, bytes([*data, reduce(operator.xor, data)]))


def _address(address: int) -> tuple[int, int]:
    return address >> 8 | (0xC0 if address >= 128 else 0), address & 0xFF


ASK_LOCK = _message(_CODE)
ASK_FIRMWARE = _xbus(0xF1, 0x0A)
ASK_STATUS = _xbus(0x21, 0x24)
ASK_CAN = _message(_CAN, struct.pack("<BH", 0, 0xD000))
# Digitrax and Blücher answer the first. Uhlenbrock answers the second, at its usual report address 1017.
ASK_LOCONET = b"".join(_message(_LOCONET, struct.pack("<BH", *way)) for way in ((0x80, 0), (0x81, 1016)))
STOP_ALL = _xbus(0x80)
LOG_OFF = _message(_LOGOFF)


def subscribe(kinds: set[str]) -> bytes:
    flags = reduce(operator.or_, (_BROADCASTS.get(kind, 0) for kind in kinds), _DRIVING_AND_SWITCHING)
    return _message(_FLAGS, struct.pack("<I", flags))


def ask_locomotive(address: int) -> bytes:
    """This also subscribes to it."""
    return _xbus(0xE3, 0xF0, *_address(address))


def ask_state(thing: Thing) -> bytes:
    """One question may answer for many things."""
    match thing.kind:
        case "turnout":
            return _xbus(0x43, *divmod(thing.id - 1, 256))
        case "signal":
            return _xbus(0x44, *divmod(thing.id + _SIGNAL_OFFSET, 256), 0)
        case "rbus":
            return _message(_GET_RBUS, bytes([(thing.module - 1) // MODULES_PER_GROUP]))
        case "lissy":
            return _message(_LOCONET, struct.pack("<BH", 0x82, thing.id))
    return ASK_CAN if thing.kind == "can" else ASK_LOCONET


def stop_one(address: int) -> bytes:
    return _xbus(0x92, *_address(address))


def stop_by_step(locomotive: Locomotive) -> bytes:
    return _speed(locomotive.address, 1, locomotive.forward, locomotive.steps)


def drive(address: int, step: int, forward: bool, steps: int) -> bytes:
    code = (step + 3) // 2 | (step + 3) % 2 << 4 if steps == 28 else step + 1
    return _speed(address, code if step else 0, forward, steps)


def _speed(address: int, code: int, forward: bool, steps: int) -> bytes:
    """It must name the locomotive's own number of steps, because the Z21 stores the one that it is given."""
    return _xbus(0xE4, _STEPS_ORDERED[steps], *_address(address), forward << 7 | code)


def function(address: int, number: int, on: bool) -> bytes:
    return _xbus(0xE4, 0xF8, *_address(address), on << 6 | number)


def split(datagram: bytes) -> Iterator[bytes]:
    """Its whole messages, up to the first that is cut short."""
    at = 0
    while 4 <= (length := int.from_bytes(datagram[at : at + 2], "little")) <= len(datagram) - at:
        yield datagram[at : at + length]
        at += length


class Reader:
    """Finds the reports in whole messages, and skips everything else."""

    def __init__(self) -> None:
        self.firmware: int | None = None
        self.locked = False  # a z21 start that takes no orders from the network
        self._trains: dict[Thing, dict[int, set[int]]] = {}  # in each detector, by the part of its list

    def feed(self, data: bytes) -> list[Report]:
        return [report for message in split(data) for report in self._parse(message)]

    def _parse(self, message: bytes) -> list[Report]:
        header, data = int.from_bytes(message[2:4], "little"), message[4:]
        # Some servers take length and header into the checksum.
        if header == _XBUS and data and 0 in (reduce(operator.xor, data), reduce(operator.xor, message)):
            return self._xbus(list(data[:-1]))
        if header == _RBUS and len(data) > MODULES_PER_GROUP:
            return _rbus(data[0], data[1 : 1 + MODULES_PER_GROUP])
        if header == _LOCONET and len(data) >= 4:
            return self._loconet(data[0], int.from_bytes(data[1:3], "little"), int.from_bytes(data[3:5], "little"))
        if header == _CAN and len(data) >= 10:
            return self._can(*struct.unpack_from("<2xHBBHH", data))
        if header == _CODE:
            self.locked = data[:1] == b"\x01"
        return []

    def _xbus(self, data: list[int]) -> list[Report]:
        match data:
            case [0xEF, high, low, mode, speed, first, *further]:
                functions = first >> 4 & 1 | (first & 0xF) << 1 | int.from_bytes(further[:3], "little") << 5
                return [_locomotive((high << 8 | low) & _ADDRESS_BITS, mode, speed, functions)]
            case [0x43, high, low, position]:
                return [State(Thing("turnout", (high << 8 | low) + 1), {1: True, 2: False}.get(position & 3))]
            case [0x44, high, low, aspect, unknown]:
                return [State(Thing("signal", (high << 8 | low) - _SIGNAL_OFFSET), None if unknown else aspect)]
            case [0x61, 0x00 | 0x01 | 0x02 | 0x08 as news]:  # off, on, programming, short circuit
                return [Power(news == 0x01)]
            case [0x81, 0x00]:  # all trains are stopped
                return [Power(False)]
            case [0x62, 0x22, status]:
                return [Power(not status & _NO_TRAIN_RUNS)]
            case [0xF3, 0x0A, major, minor]:
                self.firmware = major << 8 | minor
        return []

    def _loconet(self, kind: int, number: int, value: int) -> list[Report]:
        """LocoNet counts from 0 what its modules count from 1. LISSY does not."""
        thing = Thing("lissy", number) if kind >= 0x10 else Thing("loconet", number + 1)
        match kind:
            case 0x01 | 0x11:
                return self._occupancy(thing, bool(value & 0xFF))
            case 0x02 | 0x03:
                return self._list(thing, value, {value} if kind == 0x02 else set())
            case 0x10:
                return [Named(thing, value, inside) for inside in (True, False)]
        return []

    def _can(self, module: int, port: int, kind: int, first: int, second: int) -> list[Report]:
        if port >= INPUTS_PER_MODULE:
            return []
        thing = Thing.at_input("can", module, port + 1)
        if kind == 0x01:
            return self._occupancy(thing, bool(first & 0x1000))
        if 0x11 <= kind <= 0x1F:
            return self._list(thing, kind, {first & _ADDRESS_BITS, second & _ADDRESS_BITS} - {0})
        return []

    def _occupancy(self, thing: Thing, occupied: bool) -> list[Report]:
        """No train is left in a free section, although the news of its leaving may have been lost."""
        gone = set() if occupied else set().union(*self._trains.pop(thing, {}).values())
        return [State(thing, occupied), *(Named(thing, address, False) for address in sorted(gone))]

    def _list(self, thing: Thing, part: int, addresses: set[int]) -> list[Report]:
        parts = self._trains.setdefault(thing, {})
        before = set().union(*parts.values())
        parts[part] = addresses
        now = set().union(*parts.values())
        return [Named(thing, address, address in now) for address in sorted(before ^ now)]


def _locomotive(address: int, mode: int, speed: int, functions: int) -> Locomotive:
    steps = _STEPS_REPORTED.get(mode & 7, TOP_STEP)
    code = speed & (0x7F if steps == TOP_STEP else 0x0F)  # 0 is the stop, 1 the emergency stop
    step = 2 * code - 3 + (speed >> 4 & 1) if steps == 28 else code - 1  # 28 steps keep their lowest bit on top
    return Locomotive(address, step if code > 1 else 0, speed >= 0x80, functions, steps, emergency=code == 1)


def _rbus(group: int, modules: bytes) -> list[Report]:
    return [
        State(Thing.at_input("rbus", module, bit + 1), bool(inputs >> bit & 1))
        for module, inputs in enumerate(modules, group * MODULES_PER_GROUP + 1)
        for bit in range(INPUTS_PER_MODULE)
    ]
