"""From the emulated Pico's lever, through its USB and the bridge, to a stand-in station's locomotive."""

from functools import partial

import pytest

from pzb.bridges.dccex.station import Station
from pzb.bridges.railway.protection import Protection
from pzb.emulator.wired import WiredPico
from support.bridge_bench import Bench
from support.railway import loaded
from support.stand_ins import CommandStation

pytestmark = pytest.mark.emulator


def test_the_levers_drive_a_locomotive_and_a_broken_wire_stops_it(tmp_path):
    pico, station = WiredPico("pico-cab"), CommandStation()
    pico.set_input("direction_r", True)
    pico.boot()
    bench = Bench(partial(Protection, loaded(tmp_path, Station, Station.EXAMPLE.read_text())), station, pico)
    bench.run(0.2)
    assert station.step() == 0
    pico.parts.set_lever("power", 1)
    bench.run(1)
    assert (station.step() > 0, station.speed_bytes[3] < 128) == (True, True)
    pico.set_analog(27, 4095)  # its ground wire
    bench.run(1.2)
    assert (station.step(), bench.sayings("stopped")) == (0, [])
