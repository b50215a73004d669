"""The part of DCC-EX's native protocol that the bridge speaks."""

import re

from pzb.bridges.railway.reports import Locomotive, Named, Power, Report, State, Thing

USUAL_PORT = 2560
HIGHEST_ID = 32767
OLDEST_VERSION = (4, 1, 1)  # the first that answers <t CAB>

ASK_STATUS = b"<s>"  # version, track power, turnouts and sensors
ASK_STATES = {"sensor": b"<Q>", "turnout": b"<T>", "output": b"<Z>"}
STOP_ALL = b"<!>"

_LONGEST_BYTES = 256
_FRAME = re.compile(rb"<([^<>]{1,%d})>" % _LONGEST_BYTES)


def ask_locomotive(address: int) -> bytes:
    return b"<t %d>" % address


def drive(address: int, step: int, forward: bool) -> bytes:
    return b"<t %d %d %d>" % (address, step, forward)


def emergency_stop(address: int, forward: bool) -> bytes:
    """Unlike speed 0, it overrides the momentum of station and decoder."""
    return drive(address, -1, forward)


def function(address: int, number: int, on: bool) -> bytes:
    return b"<F %d %d %d>" % (address, number, on)


class Reader:
    """Finds reports in a stream that is cut anywhere, and skips everything else."""

    def __init__(self) -> None:
        self._rest = b""
        self._live_tracks: set[str] = set()
        self.version: tuple[int, ...] | None = None

    def feed(self, data: bytes) -> list[Report]:
        data = self._rest + data
        self._rest = data[data.rfind(b">") + 1 :][-_LONGEST_BYTES - 1 :]
        return [report for frame in _FRAME.findall(data) for report in self._parse(frame.decode("ascii", "replace"))]

    def _parse(self, frame: str) -> list[Report]:
        opcode, words = frame[0], frame[1:].split()
        match opcode, [int(word) if re.fullmatch(r"-?\d+", word) else word for word in words]:
            case "l", [int(address), int(), int(speed), int(functions), *_] if 0 <= speed <= 255:
                code = speed & 0x7F
                return [Locomotive(address, max(code - 1, 0), speed >= 0x80, functions, emergency=code == 1)]
            case "Q" | "q", [int(number)]:
                return [State(Thing("sensor", number), opcode == "Q")]
            case "H" | "Y", [int(number), *_, int(state)]:  # a listing puts the definition in between
                return [State(Thing("turnout" if opcode == "H" else "output", number), state != 0)]
            case "K", [int(block), int(address)]:  # from the manual's EXRAIL recipe, which tells only of entering
                return [Named(Thing("sensor", block), address, inside) for inside in (True, False)]
            case "p", [0 | 1 as on]:
                return self._power(bool(on), "MAIN")
            case "p", [0 | 1 as on, str(track)]:
                return self._power(bool(on), track)
            case "i", _ if version := re.match(r"iDCC-EX V-(\d+)\.(\d+)\.(\d+)", frame):
                self.version = tuple(map(int, version.groups()))
        return []

    def _power(self, on: bool, track: str) -> list[Report]:
        """Trains run while any track but the programming track is live.

        Newer stations first list their tracks by letter. All then sum up, and say PROG if that one is live.
        """
        if track == "PROG":
            return [Power(len(self._live_tracks) > 1)] if on else []
        if len(track) > 1:
            return [Power(on)]
        came_on = on and track not in self._live_tracks
        self._live_tracks = self._live_tracks | {track} if on else self._live_tracks - {track}
        return [Power(True)] if came_on else []
