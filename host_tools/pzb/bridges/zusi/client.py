"""What both Zusi bridges share: the greeting, and the cab after each message."""

import re

from pzb.bridges.bridge import Bridge, Say, ServerError
from pzb.bridges.zusi import protocol
from pzb.bridges.zusi.cab import Cab
from pzb.bridges.zusi.codec import Node, Reader
from pzb.language import Message, _

_GREETING_MS = 5000

_VERSION = Message("Zusi has version {version}.")
_SYSTEM = Message("Train protection in Zusi: {system}")


class Client(Bridge):
    INSTRUMENTS: tuple[int, ...] = ()  # besides those that both bridges need
    UNREACHABLE = Message(
        "No Zusi 3 at {address} ({reason}). Check that the simulator runs with its TCP server started, that address "
        "and port are right, and that the firewall of its computer lets them through."
    )
    SERVER_LOST = Message("The link to Zusi is lost. Trying again.")

    def __init__(self, say: Say) -> None:
        super().__init__(say)
        self.cab = Cab()
        self.version: tuple[int, ...] = ()  # Zusi's; empty if it names none
        self._reader = Reader()
        self._greeting_ms = 0

    def server_opened(self) -> None:
        self._reader = Reader()
        self._greeting_ms = 0
        self.outbox += protocol.hello()

    def server_lost(self) -> None:
        super().server_lost()
        self.cab = Cab(trains=self.cab.trains + 1)
        self.status = None
        self.speed_kmh = 0

    def receive(self, data: bytes, elapsed_ms: int) -> None:
        for message in self._reader.feed(data):
            if message.id == protocol.CONNECTION and _accepted(message.find(protocol.ACK_HELLO), 3):
                self._greeted(message.find(protocol.ACK_HELLO)[0].text(1) or "")
            elif message.id == protocol.DESK:
                self.online |= _accepted(message.find(protocol.ACK_NEEDED_DATA), 1)
                before, self.cab = self.cab, self.cab.after(message)
                if self.cab.system != before.system:
                    self.say(_SYSTEM.filled(system=self.cab.system))
                self._cab_changed()
        self.speed_kmh = self.cab.speed_kmh
        if not self.online:
            self._greeting_ms += elapsed_ms
            if self._greeting_ms >= _GREETING_MS:
                raise ServerError(_("no answer in Zusi 3's protocol"))

    def _greeted(self, version: str) -> None:
        self.version = tuple(map(int, re.findall(r"[0-9]{1,5}", version)[:4]))
        if self.version:
            self.say(_VERSION.filled(version=".".join(map(str, self.version))))
        self.outbox += protocol.needed_data(self.INSTRUMENTS)

    def _cab_changed(self) -> None:
        """Called for every message, so that no influence and no short key press is merged away."""


def _accepted(answers: list[Node], verdict: int) -> bool:
    if any(answer.whole(verdict) != 0 for answer in answers):
        raise ServerError(_("Zusi has refused this client"))
    return bool(answers)
