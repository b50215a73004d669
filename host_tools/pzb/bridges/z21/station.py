"""When to ask a Z21 for what. Any datagram can be lost or repeated, so every question and order bears repeating."""

import itertools
from collections.abc import Collection
from functools import partial
from pathlib import Path

from pzb.bridges import lines
from pzb.bridges.bridge import ServerError
from pzb.bridges.railway.dialect import OCCUPANCY, Dialect, Kind
from pzb.bridges.railway.driver import Driver
from pzb.bridges.railway.reports import Locomotive, Report, Thing
from pzb.bridges.z21 import protocol
from pzb.language import Message, _

_QUESTIONS_PER_POLL = 24
_POLLS_PER_LOCONET_LISTING = 20
_ON_LOCONET = ("loconet", "lissy")


class Station(Driver):
    DIALECT = Dialect(
        "Z21",
        protocol.USUAL_PORT,
        has_usb=False,
        kinds={
            "rbus": Kind(range(1, 2 * protocol.MODULES_PER_GROUP + 1), OCCUPANCY),
            "can": Kind(range(65536), OCCUPANCY, names_trains=True),
            "loconet": Kind(range(1, 4097), OCCUPANCY, names_trains=True),
            "lissy": Kind(range(1, 4096), OCCUPANCY, names_trains=True),
            "turnout": Kind(range(1, 2049), {"red": True, "green": False, "thrown": True, "closed": False}),
            "signal": Kind(range(1, 2044), {}),
        },
        sensor_examples='"rbus 1.3", "can 1.3", "loconet 17", "lissy 5"',
        condition_examples='"turnout 101 red", "signal 7 shows 0", "rbus 2.1 active"',
    )
    EXAMPLE = Path(__file__).with_name("example.toml")
    UNREACHABLE = Message(
        "No Z21 at {address} ({reason}). Check that it is on, that its address is right, and that this computer is "
        "on its network and may use UDP there."
    )
    SURVEYED = (Thing.at_input("rbus", 1, 1), Thing.at_input("rbus", 11, 1), Thing("can", 0), Thing("loconet", 1))

    def __init__(
        self, place: lines.Address | str, outbox: bytearray, addresses: Collection[int], things: Collection[Thing]
    ) -> None:
        super().__init__(place, outbox, addresses, things)
        self._subscription = protocol.subscribe({thing.kind for thing in things})
        self._loconet = b"".join({protocol.ask_state(thing) for thing in things if thing.kind in _ON_LOCONET})
        questions = sorted({protocol.ask_state(thing) for thing in things if thing.kind not in _ON_LOCONET})
        self._questions = itertools.cycle(questions)
        self._questions_per_poll = min(len(questions), _QUESTIONS_PER_POLL)
        self._reader = protocol.Reader()
        self._stopping: set[int] = set()
        self._polls = 0

    @property
    def open_line(self) -> lines.OpenLine:
        assert isinstance(self.place, lines.Address)
        return partial(lines.udp, self.place, protocol.split)

    def opened(self) -> None:
        super().opened()
        self._reader = protocol.Reader()
        self._polls = 0

    def stop(self, address: int) -> None:
        """The newer order leaves the locomotive with its throttle. Where one try does not do, the older one joins."""
        new = (self._reader.firmware or 0) >= protocol.STOPS_ONE_FROM
        if new:
            self.outbox += protocol.stop_one(address)
        if address in self.latest and (address in self._stopping or not new):
            self.outbox += self.stop_order(address)
        self.outbox += protocol.ask_locomotive(address)
        self._stopping.add(address)

    def stop_order(self, address: int) -> bytes:
        return protocol.stop_by_step(self.latest[address])

    def drive(self, address: int, step: int, forward: bool) -> None:
        self.outbox += protocol.drive(address, step, forward, self.latest[address].steps)

    def stop_all(self) -> None:
        self.outbox += protocol.STOP_ALL

    def function(self, address: int, function: int, on: bool) -> None:
        self.outbox += protocol.function(address, function, on)

    def leave(self) -> None:
        self.outbox += protocol.LOG_OFF

    def _decode(self, data: bytes) -> list[Report]:
        reports = self._reader.feed(data)
        if self._reader.locked:
            raise ServerError(_("this z21 start takes no orders from the network until it is unlocked"))
        self._stopping -= {report.address for report in reports if isinstance(report, Locomotive) and report.emergency}
        return reports

    def _ask(self, at_stand: bool) -> None:
        # The subscription is never answered, and a restart forgets it.
        self.outbox += self._subscription + protocol.ASK_STATUS
        if not self.answered or self._reader.firmware is None:
            self.outbox += protocol.ASK_FIRMWARE + protocol.ASK_LOCK
        self.outbox += b"".join(itertools.islice(self._questions, self._questions_per_poll))
        if not self._polls or (at_stand and not self._polls % _POLLS_PER_LOCONET_LISTING):
            self.outbox += self._loconet  # every module answers for every input, which keeps that bus busy
        # Detectors answer late, and one that is occupied from the start must be known before a train counts as running.
        if self._polls:
            self.outbox += b"".join(map(protocol.ask_locomotive, self.addresses))
        self._polls += 1
