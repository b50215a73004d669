"""The part of DCC-EX's native protocol that the bridge speaks."""

import re
from typing import NamedTuple

USUAL_PORT = 2560
TOP_STEP = 126
HIGHEST_ADDRESS = 10239
HIGHEST_ID = 32767
HIGHEST_FUNCTION = 28

ASK_STATUS = b"<s>"  # version, track power, turnouts and sensors
ASK_STATES = {"sensor": b"<Q>", "turnout": b"<T>", "output": b"<Z>"}

_LONGEST_BYTES = 256
_FRAME = re.compile(rb"<([^<>]{1,%d})>" % _LONGEST_BYTES)


class Locomotive(NamedTuple):
    address: int
    step: int  # 0 also for an emergency stop
    forward: bool
    functions: int  # a bit for each, from F0


class Thing(NamedTuple):
    kind: str  # a key of ASK_STATES
    id: int

    def __str__(self) -> str:
        return f"{self.kind} {self.id}"


class State(NamedTuple):
    thing: Thing
    on: bool  # active, thrown or on


class Power(NamedTuple):
    on: bool  # on any track


Report = Locomotive | State | Power


def ask_locomotive(address: int) -> bytes:
    return b"<t %d>" % address


def emergency_stop(address: int, forward: bool) -> bytes:
    """Unlike speed 0, it overrides the momentum of station and decoder."""
    return b"<t %d -1 %d>" % (address, forward)


def function_off(address: int, function: int) -> bytes:
    return b"<F %d %d 0>" % (address, function)


class Reader:
    """Finds reports in a stream that is cut anywhere, and skips everything else."""

    def __init__(self) -> None:
        self._rest = b""

    def feed(self, data: bytes) -> list[Report]:
        data = self._rest + data
        self._rest = data[data.rfind(b">") + 1 :][-_LONGEST_BYTES - 1 :]
        reports = (_parse(frame.decode("ascii", "replace")) for frame in _FRAME.findall(data))
        return [report for report in reports if report is not None]


def _parse(frame: str) -> Report | None:
    opcode, words = frame[0], frame[1:].split()
    match opcode, [int(word) if re.fullmatch(r"-?\d+", word) else word for word in words]:
        case "l", [int(address), int(), int(speed), int(functions), *_] if 0 <= speed <= 255:
            return Locomotive(address, max((speed & 0x7F) - 1, 0), speed >= 0x80, functions)
        case "Q" | "q", [int(number)]:
            return State(Thing("sensor", number), opcode == "Q")
        case "H" | "Y", [int(number), *_, int(state)]:  # a listing puts the definition in between
            return State(Thing("turnout" if opcode == "H" else "output", number), state != 0)
        case "p", [0]:
            return Power(False)
        case "p", [1, *_]:
            return Power(True)
    return None
