"""When to ask a DCC-EX command station for what."""

from collections.abc import Collection
from functools import partial
from pathlib import Path

from pzb.bridges import lines
from pzb.bridges.bridge import ServerError
from pzb.bridges.dccex import protocol
from pzb.bridges.railway.dialect import OCCUPANCY, Dialect, Kind
from pzb.bridges.railway.driver import POLL_MS, Driver
from pzb.bridges.railway.reports import Power, Report, Thing
from pzb.language import Message, _

_IDS = range(protocol.HIGHEST_ID + 1)
_POLLS_PER_LISTING = 4
# Opening its port resets an Arduino. Any byte then holds it in its bootloader for several seconds more.
_QUIET_MS = 2000
_BOOTLOADER_MS = 10_000
_BOOT_MS = 25_000  # it goes on to look for its WiFi


class Station(Driver):
    DIALECT = Dialect(
        "DCC-EX",
        protocol.USUAL_PORT,
        has_usb=True,
        kinds={
            "sensor": Kind(_IDS, OCCUPANCY, names_trains=True),
            "turnout": Kind(_IDS, {"closed": False, "thrown": True}),
            "output": Kind(_IDS, {"off": False, "on": True}),
        },
        sensor_examples="11",
        condition_examples='"turnout 101 closed", "sensor 20 active", "output 3 off"',
    )
    EXAMPLE = Path(__file__).with_name("example.toml")
    UNREACHABLE = Message(
        "No DCC-EX command station at {address} ({reason}). Check that it is on, that [station] in the layout file "
        "is right, and that this computer is on its network or, with USB, that no other program holds the port."
    )

    def __init__(
        self, place: lines.Address | str, outbox: bytearray, addresses: Collection[int], things: Collection[Thing]
    ) -> None:
        super().__init__(place, outbox, addresses, things)
        self._usb = self.keeps_silent_line = isinstance(place, str)
        self._kinds = {thing.kind for thing in things}
        self._reader = protocol.Reader()
        self._quiet_ms = self._polls = 0
        self._awake = self._powered = True

    @property
    def open_line(self) -> lines.OpenLine:
        if isinstance(self.place, str):
            return partial(lines.serial_port, self.place)
        return partial(lines.tcp, self.place)

    def opened(self) -> None:
        super().opened()
        self._reader = protocol.Reader()
        if self._usb:
            self._begin(_QUIET_MS, _BOOT_MS)
            self._quiet_ms, self._awake = _QUIET_MS, False
        self.poll(at_stand=False)

    def lost(self) -> None:
        super().lost()
        if self._usb:  # it may be silent because it is starting again
            self._awake, self._poll_in_ms = False, _BOOTLOADER_MS

    def receive(self, data: bytes, elapsed_ms: int) -> list[Report]:
        self._quiet_ms -= elapsed_ms
        if not self._awake and b"<" in data and self._quiet_ms <= 0:
            self._awake, self._poll_in_ms = True, min(self._poll_in_ms, POLL_MS)
        return super().receive(data, elapsed_ms)

    def stop(self, address: int) -> None:
        self._send(self.stop_order(address) + protocol.ask_locomotive(address))

    def stop_order(self, address: int) -> bytes:
        return protocol.emergency_stop(address, self.latest[address].forward if address in self.latest else True)

    def drive(self, address: int, step: int, forward: bool) -> None:
        self._send(protocol.drive(address, step, forward))

    def stop_all(self) -> None:
        self._send(protocol.STOP_ALL)

    def function(self, address: int, function: int, on: bool) -> None:
        self._send(protocol.function(address, function, on))

    def leave(self) -> None:
        """DCC-EX has no such word."""

    def _decode(self, data: bytes) -> list[Report]:
        reports = self._reader.feed(data)
        if self._reader.version and self._reader.version < protocol.OLDEST_VERSION:
            found, oldest = (".".join(map(str, each)) for each in (self._reader.version, protocol.OLDEST_VERSION))
            raise ServerError(
                _("its version {found} is too old; update it to {oldest} or later", found=found, oldest=oldest)
            )
        self._powered = next((report.on for report in reversed(reports) if isinstance(report, Power)), self._powered)
        return reports

    def _ask(self, at_stand: bool) -> None:
        """While the station lists, it does not scan its sensors. Outputs are never broadcast, so they must be."""
        self._poll_in_ms = POLL_MS if self._awake else _BOOTLOADER_MS
        self._polls += 1
        listing = at_stand and not self._polls % _POLLS_PER_LISTING
        kinds = self._kinds & {"output"}
        if not self.answered or (listing and not self._powered):
            self._send(protocol.ASK_STATUS)
        elif listing:
            kinds = self._kinds
        self._send(b"".join(protocol.ASK_STATES[kind] for kind in sorted(kinds)))
        # Last, so that a sensor which is occupied from the start is known before the locomotive counts as running.
        self._send(b"".join(map(protocol.ask_locomotive, self.addresses)))

    def _send(self, data: bytes) -> None:
        if self._quiet_ms <= 0:
            self.outbox += data
