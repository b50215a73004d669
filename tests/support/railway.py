"""Layouts and a bench for the bridge to a model railway. In the examples, step 64 is 250 mm/s, or 78.3 km/h."""

from functools import partial

from pzb.bridges.railway import layout
from pzb.bridges.railway.protection import Protection
from pzb.language import Language
from pzb.link.transports import SimulatedTransport
from pzb.targets import Connection
from support.bridge_bench import TICK_MS, Bench

WT, FT, BT = 5, 6, 7
CLUB = """
scale = 87
[station]
address = "127.0.0.1"
[keys]
wt = "F5"
ft = "F6"

[[locomotives]]
address = 3
name = "218 <b>"
speed_mm_s = { 126 = 504 }

[[locomotives]]
address = 1234
speed_mm_s = { 126 = 252 }
unit = { device = "ebicab500", category = "M" }
keys = { wt = "F1", ft = "F2" }
"""


def changed(text, *changes):
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return text


def magnet(sensor, hz=2000, armed="always", more=""):
    return f'\n[[magnets]]\nsensor = "{sensor}"\nhz = {hz}\narmed = "{armed}"\n{more}\n'


def loaded(folder, driver_type, text):
    (folder / "layout.toml").write_text(text)
    return layout.load(folder / "layout.toml", driver_type)


class Railway(Bench):
    """Every train has a unit, and `logged` has what only the terminal gets."""

    def __init__(self, plan, station):
        self.logged = []
        self._further = {}
        super().__init__(partial(Protection, plan, log=lambda text: self.logged.append(text(Language.EN))), station)
        self.trains = self.bridge.trains
        self._further = {train: Connection(SimulatedTransport()) for train in self.trains[1:]}
        for train, connection in self._further.items():
            train.unit_opened(connection)
        self.run(0.6)

    def run(self, duration_s=TICK_MS / 1000):
        for _ in range(round(duration_s * 1000 / TICK_MS)):
            super().run()
            for train, connection in self._further.items():
                train.drive(connection, TICK_MS)
