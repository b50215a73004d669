"""A bridge between a stand-in and a unit, with no socket and in simulated time."""

from pzb.language import Language
from pzb.link.transports import SimulatedTransport
from pzb.targets import Connection

TICK_MS = 20


class Bench:
    def __init__(self, make_bridge, stand_in, board=None):
        self.said = []
        self.bridge = make_bridge(self._say)
        self.stand_in = stand_in
        self.board = board
        self.linked = False
        self.plug_unit()
        self.link()
        self.run(0.1)

    @property
    def status(self):
        return self.bridge.status

    def sayings(self, part):
        return [line for line in self.said if part in line]

    def plug_unit(self):
        self.connection = self.board.connect() if self.board else Connection(SimulatedTransport())
        self.bridge.unit_opened(self.connection)

    def pull_unit(self):
        self.connection = None
        self.bridge.unit_lost()

    def link(self):
        self.linked = True
        self.stand_in.connected()
        self.bridge.outbox.clear()
        self.bridge.server_opened()

    def unlink(self):
        self.linked = False
        self.bridge.server_lost()

    def run(self, duration_s=TICK_MS / 1000):
        for _ in range(round(duration_s * 1000 / TICK_MS)):
            self.stand_in.advance(TICK_MS)
            if self.linked:
                self.bridge.receive(self.stand_in.take(), TICK_MS)
            if self.connection:
                self.bridge.drive(self.connection, TICK_MS)
            if self.linked:
                self.stand_in.hear(bytes(self.bridge.outbox))
                self.bridge.outbox.clear()

    def _say(self, text):
        assert "{" not in text.de and text.de != text.en
        self.said.append(text(Language.EN))
