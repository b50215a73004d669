"""The desk's levers drive a locomotive on the layout. In the examples, the top step is 160 km/h."""

from functools import partial

import pytest

from pzb.bridges.dccex.station import Station as DccEx
from pzb.bridges.railway.protection import Protection
from pzb.bridges.z21.station import Station as Z21Driver
from pzb.errors import InputError
from support.bridge_bench import Bench
from support.lever_desk import SWITCHES_ON_AN_EXPANDER, LeverDesk
from support.railway import changed, loaded
from support.stand_ins import CommandStation
from support.z21 import CODES_OF_28, Z21

FUNCTIONS = ("axle_gap_mm", 'functions = { pfeife = "F2" }\naxle_gap_mm')


def start(folder, driver=DccEx, station=None, changes=(FUNCTIONS,)):
    plan = loaded(folder, driver, changed(driver.EXAMPLE.read_text(), *changes))
    station = station or (CommandStation() if driver is DccEx else Z21())
    bench = Bench(partial(Protection, plan), station, LeverDesk(folder))
    bench.run(0.8)
    return bench


def running(bench, power=1, duration_s=1.5):
    bench.board.levers(power=power)
    bench.run(duration_s)
    assert step(bench) > 0
    return bench


def step(bench):
    return max((bench.stand_in.speed_bytes.get(3, 0) & 0x7F) - 1, 0)


def forward(bench):
    return bench.stand_in.speed_bytes[3] >= 128


@pytest.fixture(params=[DccEx, pytest.param(Z21Driver, marks=pytest.mark.slow)])
def bench(request, tmp_path):
    return start(tmp_path, request.param)


@pytest.mark.slow
def test_it_gathers_speed_coasts_and_brakes_as_a_train_does(bench):
    running(bench, duration_s=4)
    assert bench.bridge.speed_kmh == pytest.approx(13, abs=1.5)  # 1 m/s², built up in 0.6 s
    bench.board.levers(power=0)
    bench.run(1)
    coasting = step(bench)
    bench.run(0.5)
    assert (step(bench), forward(bench)) == (coasting, True)
    bench.board.levers(brake=1)
    bench.run(1.5)
    assert 0 < step(bench) < coasting
    bench.run(2.5)
    assert (step(bench), bench.sayings("stopped")) == (0, [])


def test_the_reverser_counts_at_a_stand_and_0_gives_no_power(bench):
    bench.board.hold(direction_0=True)
    bench.run(0.2)
    bench.board.levers(power=1)
    bench.run(1)
    assert step(bench) == 0
    bench.board.hold(direction_0=False, direction_r=True)
    running(bench)
    bench.board.hold(direction_r=False)
    bench.run(0.5)
    assert (step(bench) > 0, forward(bench)) == (True, False)


@pytest.mark.slow
def test_a_reverser_on_a_lost_expander_does_not_send_it_forward_after_ft(tmp_path):
    board = LeverDesk(tmp_path, SWITCHES_ON_AN_EXPANDER)
    board.parts.set_input("inputs.direction_r", True)
    bench = Bench(partial(Protection, loaded(tmp_path, DccEx, DccEx.EXAMPLE.read_text())), CommandStation(), board)
    board.parts.expanders["expander"].connected = False
    bench.run(7.5)
    board.hold(ft=True)
    bench.run(0.5)
    board.levers(power=1)
    bench.run(1.5)
    assert (bench.status.brake, step(bench)) == (False, 0)


def test_a_spare_key_is_a_function_key_that_a_lost_board_lets_go(bench):
    bench.board.hold(Pfeife=True, kettle=True)
    running(bench)
    assert bench.stand_in.functions[3] == 0b100
    bench.pull_unit()
    bench.run(0.1)
    assert (step(bench), bench.stand_in.functions[3]) == (0, 0)


@pytest.mark.parametrize("other", [{"step": 60}, {"step": 0}, {"step": 2, "forward": False}])
def test_another_throttle_ends_with_a_stand_until_the_lever_has_been_at_zero(bench, other):
    running(bench).stand_in.throttle(**other)
    bench.run(1)
    assert (step(bench), len(bench.sayings("Another throttle"))) == (0, 1)
    bench.board.levers(power=0)
    bench.run(0.3)
    running(bench)


def test_a_locomotive_that_runs_already_is_stopped_and_an_open_lever_does_not_start_it(tmp_path):
    station = CommandStation()
    station.throttle(40)
    board = LeverDesk(tmp_path)
    board.levers(power=1)
    board.run(0.2)
    bench = Bench(partial(Protection, loaded(tmp_path, DccEx, DccEx.EXAMPLE.read_text())), station, board)
    bench.run(1.5)
    assert step(bench) == 0


def test_a_forced_brake_stops_it(tmp_path):
    bench = running(start(tmp_path))
    bench.stand_in.axle(13)
    bench.run(0.1)
    assert (bench.status.cause, step(bench)) == ("magnet-2000", 0)
    bench.run(1)
    assert (step(bench), bench.sayings("Another throttle")) == (0, [])


def test_it_gathers_no_speed_on_a_dead_track(bench):
    running(bench).stand_in.power(False)
    bench.run(0.5)
    bench.stand_in.power(True)
    bench.run(1)
    assert step(bench) == 0


@pytest.mark.slow
def test_lost_orders_are_repeated_and_a_station_that_takes_none_is_told_to_stop(tmp_path):
    bench = start(tmp_path, Z21Driver)
    bench.stand_in.drop_command = lambda command: command[4:5] == b"\xe4"
    bench.board.hold(Pfeife=True)
    bench.board.levers(power=1)
    bench.run(1)
    bench.board.levers(power=0)
    bench.run(0.8)
    bench.stand_in.drop_command = lambda command: False
    bench.run(0.4)
    assert (step(bench) > 0, bench.stand_in.functions[3]) == (True, 0b100)
    bench.stand_in.drop_command = lambda command: command[4:5] == b"\xe4"
    bench.board.levers(brake=1)
    bench.run(2.8)
    assert (step(bench), len(bench.sayings("does not pass"))) == (0, 1)


@pytest.mark.slow
def test_a_decoder_with_28_steps_keeps_them(tmp_path):
    station = Z21()
    station.throttle(0, steps=28)
    bench = start(tmp_path, Z21Driver, station)
    bench.board.levers(power=1)
    bench.run(4)
    assert (station.steps[3], station.speed_bytes[3]) == (28, 128 + CODES_OF_28[1])  # 13 km/h: step 11 of 126, 2 of 28


def test_levers_can_be_left_out_for_a_throttle_in_the_hand(tmp_path):
    bench = start(tmp_path, changes=[FUNCTIONS, ("axle_gap_mm", "levers = false\naxle_gap_mm")])
    bench.stand_in.throttle(40)
    bench.board.hold(Pfeife=True)
    bench.board.levers(brake=1)
    bench.run(0.5)
    assert (step(bench), bench.stand_in.functions[3], bench.bridge.stop_orders()) == (40, 0b100, b"")


def test_a_function_for_a_key_that_the_board_lacks_is_named(tmp_path):
    assert start(tmp_path, changes=[FUNCTIONS, ("pfeife", "sand")]).sayings("'sand', but the board has no such")


@pytest.mark.parametrize(("function", "advice"), [("F5", "already wt of locomotive 3"), ("F29", '"F0" to "F28"')])
def test_a_wrong_function_is_refused(tmp_path, function, advice):
    with pytest.raises(InputError, match=f"functions.pfeife.*{advice}"):
        start(tmp_path, changes=[FUNCTIONS, ('"F2"', f'"{function}"')])
