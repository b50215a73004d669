"""The desk for Train Simulator Classic, against its stand-in."""

from functools import partial
from pathlib import Path

import pytest

from pzb.bridges.mirror.polling import Poller, encode
from pzb.bridges.tsc import game as tsc
from pzb.errors import InputError
from support import games
from support.bridge_bench import Bench
from support.lever_desk import LeverDesk

SAMPLE = Path(__file__).with_name("tsc-capture-version-1.txt")


@pytest.fixture
def board(tmp_path):
    return LeverDesk(tmp_path)


@pytest.fixture
def dll():
    return games.RailDriver(games.tsc_101())


def start(dll, board=None):
    bench = Bench(partial(tsc.Desk, device=None, own=None), games.Polled(partial(tsc.Game, dll)), board)
    bench.run(0.2)
    return bench


def test_lamps_needles_horn_and_relay_follow(dll, board):
    bench = start(dll, board)
    dll.show(PZB_85=1, PZB_500Hz=1, PZB_1000Hz_Control=900, SpeedometerKPH=34.25, LZB_Distance=1200)
    bench.run(0.4)
    assert (board.pins.lit, board.braking, board.pressures_bar) == (0b010100, False, pytest.approx((5, 0), abs=0.05))
    assert (bench.status.speed_kmh, bench.status.vsoll_kmh, bench.status.distance_m) == (34.25, None, 1200)
    dll.show(PZB_Emergency=1, PZB_Warning=1)
    bench.run(0.1)
    assert (board.braking, board.pins.sounding) == (True, True)


def test_keys_and_levers_go_to_the_controls_that_the_script_reads(dll, board):
    bench = start(dll, board)
    board.hold(wt=True, ft=True, sifa=True, Pfeife=True, direction_r=True)
    board.levers(power=0.5, brake=1)
    bench.run(0.4)
    keys = dict.fromkeys(("CMD_Acknowledge", "CMD_Free", "SifaReset", "Horn"), 1)
    assert dict(dll.written) == keys | {"VirtualThrottle": 0.5, "VirtualBrake": 1, "Reverser": -1}
    bench.bridge.end()
    bench.stand_in.hear(bytes(bench.bridge.outbox))
    bench.stand_in.poller.obey()
    assert dict(dll.written) == dict.fromkeys(keys, 0) | {"VirtualThrottle": 0, "VirtualBrake": 1, "Reverser": -1}


def test_another_makers_locomotive_is_matched_anew(dll, board):
    bench = start(dll, board)
    dll.name = "Bär.:.ÖBB.:.1144\x1b[2J".encode("cp1252")
    dll.controls = [["Cmd_Wachsam", 0, 0, 1], ["PZB LM Betrieb", 2, 0, 3], ["ThrottleAndBrake", 0.5, 0, 1]]
    board.hold(wt=True)
    board.levers(power=0.5)
    bench.run(0.4)
    assert (board.pins.lit, dict(dll.written)) == (0b010, {"Cmd_Wachsam": 1, "ThrottleAndBrake": 0.75})
    assert bench.sayings("Locomotive: Bär / ÖBB / 1144[2J")


def test_a_game_whose_clock_stands_darkens_the_desk_until_it_goes_on(dll):
    dll.show(PZB_85=1)
    bench = start(dll)
    bench.run(4)
    assert bench.status.lamp("85") == "on"
    dll.running = False
    bench.run(3.1)
    assert bench.status is None
    dll.running = True
    bench.run(1.2)
    assert (bench.status.lamp("85"), len(bench.sayings("Found in [lamps]"))) == ("on", 1)


def test_a_quick_press_lasts_a_round_and_a_lever_skips_to_its_last_position(dll):
    poller = Poller(tsc.Game(dll))
    for control, value, held in (
        ("Regulator", 0.1, None),
        ("Regulator", 0.2, None),
        ("Horn", 1, True),
        ("Horn", 0, False),
    ):
        poller.write(encode(control=control, value=value, held=held))
    poller.ask()
    assert dll.written == [("Regulator", 0.2), ("Horn", 1)]
    poller.ask()
    assert dll.written[2:] == [("Horn", 0)]


def test_the_dll_is_found_in_a_second_library(tmp_path):
    with pytest.raises(InputError, match="--dll"):
        tsc.find_in(tmp_path)
    path = tmp_path / "Spiele ä" / "steamapps" / "common" / "RailWorks" / "plugins" / "RailDriver64.dll"
    path.parent.mkdir(parents=True)
    path.touch()
    (tmp_path / "steamapps").mkdir()
    listing = (
        f'"libraryfolders"\n{{\n"0"\n{{\n"path"\t\t"X:\\\\Gone"\n}}\n"1"\n{{\n"path"\t\t"{tmp_path}/Spiele ä"\n}}\n}}'
    )
    (tmp_path / "steamapps" / "libraryfolders.vdf").write_text(listing, "utf-8")
    assert tsc.find_in(tmp_path) == path


def test_a_file_that_is_no_dll_is_refused(pzb):
    outcome = pzb("bridge", "tsc", "--dll", SAMPLE)
    assert (outcome.status, "needs RailDriver64.dll" in outcome.err) == (2, True)


def test_the_sample_of_version_1_replays(pzb):
    outcome = pzb("bridge", "tsc", "--replay", SAMPLE)
    assert (outcome.status, "34 km/h. Lit: 85. Blinking: -." in outcome.out) == (0, True)
