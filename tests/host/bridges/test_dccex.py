"""The DCC-EX bridge in simulated time. In the example layout, step 64 is 250 mm/s, or 78.3 km/h."""

from functools import partial
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pzb.bridges.bridge import ServerError
from pzb.bridges.dccex import protocol
from pzb.bridges.dccex.protocol import Locomotive, Power, State, Thing
from pzb.bridges.dccex.station import Station as Dccex
from pzb.bridges.railway import layout
from pzb.bridges.railway.protection import Protection
from pzb_firmware.rules.inputs import CAB_LOCKED, KEY_BT, KEY_FT, KEY_WT
from pzb_firmware.rules.outputs import LAMP_1000
from support.bridge_bench import Bench
from support.desk import SimulatedBoard
from support.stand_ins import CommandStation

WT, FT, BT = 5, 6, 7
AT_1000, AT_500, AT_2000 = 11, 12, 13
SIGNAL = 101
STREAM = (
    b'<* LCD3:Ready *>\n<iDCC-EX V-5.6.0 / MEGA / X G-0>\n<@ 0 2 "PWR On">\n<p1 MAIN>\n<p0 B>\n<p0>\n<X>\n'
    b"<l 3 0 193 32>\n<l 3 -1 128 0>\n<l 10239 0 1 0>\n<l 3 0 127 0>\n<Q 11>\n<q 11>\n<Q 11 22 1>\n<H 5 1>\n"
    b'<H 6 DCC 1 2 0>\n<Y 7 40 1 0>\n<Y 7 1>\n<l 3 0 x 0>\n<l 3 0 999 0>\n<jT 5 T "a>b">\n\xff\xfe<l 3 0<Q 12>'
)
REPORTS = [
    *(Power(True), Power(False), Locomotive(3, 64, True, 32), Locomotive(3, 0, True, 0)),
    *(Locomotive(10239, 0, False, 0), Locomotive(3, 126, False, 0)),
    *(State(Thing("sensor", 11), True), State(Thing("sensor", 11), False)),
    *(State(Thing("turnout", 5), True), State(Thing("turnout", 6), False)),
    *(State(Thing("output", 7), False), State(Thing("output", 7), True), State(Thing("sensor", 12), True)),
]


@pytest.fixture
def station():
    return CommandStation()


@pytest.fixture
def start(station, tmp_path):
    def start(*changes, step=64, board=None):
        text = Dccex.EXAMPLE.read_text()
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "layout.toml").write_text(text)
        bench = Bench(partial(Protection, layout.load(tmp_path / "layout.toml", Dccex, bool(board))), station, board)
        station.throttle(step)
        bench.run(0.1)
        return bench

    return start


def runs_again(bench, station):
    station.throttle(20)
    bench.run(0.6)
    return station.step() == 20


@given(st.lists(st.integers(0, len(STREAM))))
def test_reports_are_found_wherever_the_stream_is_cut(cuts):
    reader, cuts = protocol.Reader(), [0, *sorted(cuts), len(STREAM)]
    assert [r for at, end in pairwise(cuts) for r in reader.feed(STREAM[at:end])] == REPORTS


@given(st.binary(max_size=600))
def test_noise_costs_no_later_report(noise):
    reader = protocol.Reader()
    reader.feed(noise)
    assert reader.feed(b"<Q 11>")[-1] == State(Thing("sensor", 11), True)


@pytest.mark.parametrize(("step", "speed_kmh"), [(0, 0), (1, 2.51), (48, 57.16), (64, 78.3), (126, 159.73)])
def test_speed_comes_from_calibration_and_scale(start, step, speed_kmh):
    assert start(step=step).status.speed_kmh == speed_kmh


def test_red_signal_stops_this_locomotive_alone_and_keeps_its_direction(start, station):
    bench = start(('"forward"', '"both"'))
    station.throttle(64, forward=False)
    station.throttle(50, address=4)
    station.axle(AT_2000)
    bench.run()
    assert (bench.status.cause, station.speed_bytes[3], station.step(4)) == ("magnet-2000", 1, 50)
    assert len(bench.sayings("A 2000 Hz magnet means stop, but the train reached it at 78.3 km/h")) == 1


def test_locomotive_is_held_until_ft_releases(start, station):
    bench = start()
    station.axle(AT_2000)
    bench.run(1)
    station.function(FT)  # before the forced brake's 7 s are over
    bench.run(8)
    station.throttle(90)
    bench.run()
    assert station.step() == 0
    assert len(bench.sayings("was given speed step 90 before the release")) == 1
    station.function(FT)
    bench.run(0.1)
    assert runs_again(bench, station)
    assert bench.sayings("The brake is released")


def test_stop_is_repeated_until_it_gets_through(start, station):
    bench = start()
    station.drop_command = lambda command: "-1" in command
    station.axle(AT_2000)
    bench.run(1)
    assert station.step() == 64
    station.drop_command = lambda command: False
    bench.run(0.2)
    assert station.step() == 0


def test_speeding_up_is_found_although_its_broadcast_was_lost(start, station):
    bench = start()
    station.axle(AT_2000)
    bench.run(1)
    station.throttle(90)
    station.messages.clear()
    bench.run(0.54)
    assert station.step() == 0


@pytest.mark.parametrize(("device", "window_s"), [("i60r", 4), ("ebicab500", 2.5), ("i60m", 4)])
def test_missed_wt_stops_after_the_units_window(start, station, device, window_s):
    bench = start(('device = "i60r"', f'device = "{device}"'), ('category = "O"', 'category = "U"'))
    station.axle(AT_1000)
    bench.run(window_s - 0.1)
    assert station.step() == 64
    bench.run(0.2)
    assert (station.step(), bench.status.cause) == (0, "vigilance")


def test_1250_m_are_shortened_by_scale_and_distance_factor(start, station):
    bench = start()
    station.axle(AT_1000)
    station.function(WT)
    bench.run(14.2)  # 1250 m / 87 / 4 at 250 mm/s take 14.37 s
    assert bench.status.lamp("85") == "blink"
    assert station.functions[3] == 0
    bench.run(0.3)
    assert (bench.status.lamp("85"), station.step()) == ("on", 64)


def test_nothing_moves_without_track_power_even_if_its_return_is_not_heard(start, station):
    bench = start()
    station.power(False)
    bench.run(5)
    assert bench.status.speed_kmh == 0
    station.powered = True
    bench.run(2.1)
    assert bench.status.speed_kmh == 78.3


@pytest.mark.parametrize(("step", "gaps_s"), [(64, [0.02, 0.02, 0.1, 0.9, 0.1]), (8, [0.02, 1, 8, 1, 8])])
def test_bounce_and_axles_make_one_influence(start, station, step, gaps_s):
    bench = start(step=step)
    station.function(WT)
    for gap_s in gaps_s:
        station.axle(AT_1000)
        bench.run(gap_s)
    assert len(bench.sayings("Vorsignal a")) == 1
    assert station.step() == step


def test_next_lap_is_another_influence(start, station):
    bench = start()
    for _ in range(2):
        station.axle(AT_1000)
        station.function(WT)
        bench.run(2.4)
    assert len(bench.sayings("1000 Hz at 78 km/h: Vorsignal a")) == 2


def test_signal_that_falls_behind_the_locomotive_does_not_catch_its_train(start, station):
    bench = start()
    station.turnout(SIGNAL, True)
    station.axle(AT_2000)
    station.turnout(SIGNAL, False)
    for _ in range(10):
        station.axle(AT_2000)
        bench.run(0.5)
    assert station.step() == 64


@pytest.mark.parametrize(("on", "step"), [(True, 0), (False, 64)])
@pytest.mark.parametrize(
    ("armed", "table"),
    [("sensor 20 active", "sensors"), ("turnout 20 thrown", "turnouts"), ("output 20 on", "outputs")],
)
def test_arming_state_is_learnt_without_a_broadcast(start, station, armed, table, on, step):
    getattr(station, table)[20] = not on
    bench = start(("turnout 101 closed", armed), step=64 if table == "outputs" else 0)
    getattr(station, table)[20] = on
    bench.run(2.1)
    station.throttle(64)
    station.axle(AT_2000)
    bench.run()
    assert station.step() == step


def test_unknown_signal_is_reported_and_shows_stop(start, station):
    bench = start(("turnout 101 closed", "turnout 7 thrown"), ("sensor = 12", "sensor = 99"))
    bench.run(11)
    assert len(bench.sayings("does not report: sensor 99, turnout 7.")) == 1
    station.axle(AT_2000)
    bench.run()
    assert station.step() == 0


def test_magnet_for_the_other_direction_does_nothing(start, station):
    bench = start()
    station.throttle(64, forward=False)
    station.axle(AT_2000)
    bench.run(1)
    assert station.step() == 64


@pytest.mark.parametrize(("standing_s", "brake"), [(2.9, True), (3.1, False)])
def test_sensor_counts_while_the_locomotive_may_coast_and_is_another_trains_afterwards(
    start, station, standing_s, brake
):
    bench = start(("# braking_s = 6", "braking_s = 0"))
    station.throttle(0)
    bench.run(standing_s)
    station.axle(AT_2000)
    bench.run()
    assert bench.status.brake == brake


def test_sensor_that_is_occupied_from_the_start_is_no_influence(start, station):
    station.throttle(64)
    station.sensors[AT_2000] = True
    start().run(3)
    assert station.step() == 64


def test_bt_is_held_as_long_as_its_function_is_on(start, station):
    bench = start(step=32)
    station.function(BT)
    bench.run(2)
    station.axle(AT_2000)
    bench.run(2)
    assert (bench.status.lamp("B40"), bench.status.controls, station.step()) == ("on", KEY_BT, 32)
    station.function(BT, False)
    bench.run()
    assert bench.status.lamp("B40") == "off"


def test_shortest_push_of_a_button_acknowledges(start, station):
    station.sensors[30] = False
    bench = start(('"F5"', '"sensor 30"'))
    station.axle(AT_1000)
    bench.run(1)
    station.axle(30)
    bench.run(4)
    assert (bench.status.lamp("1000"), bench.status.controls, station.step()) == ("on", 0, 64)


def test_function_that_was_left_on_is_no_press(start, station):
    station.functions[3] = 1 << FT | 1
    bench = start()
    assert (bench.status.controls, station.functions[3]) == (0, 1)


def test_silent_station_is_given_up_after_3_s_with_a_last_stop(start, station):
    bench = start(step=0)
    station.throttle(64)
    station.drop = lambda message: True
    bench.run(2.9)
    with pytest.raises(ServerError):
        bench.run(0.2)
    bench.unlink()
    assert b"<t 3 -1 1>" in bench.bridge.outbox


@pytest.mark.parametrize("device", ["i60r", "i60m", "ebicab500"])
@pytest.mark.parametrize(("lose", "regain"), [(Bench.unlink, Bench.link), (Bench.pull_unit, Bench.plug_unit)])
def test_after_a_lost_link_only_ft_lets_the_locomotive_go(start, station, lose, regain, device):
    bench = start(('device = "i60r"', f'device = "{device}"'), ('category = "O"', 'category = "U"'))
    lose(bench)
    bench.run()
    assert station.step() == (64 if lose is Bench.unlink else 0)
    station.function(FT)
    bench.run(10)
    assert bench.status is None
    regain(bench)
    bench.run(10)
    assert bench.status.brake
    assert not runs_again(bench, station)
    assert len(bench.sayings("Release it with FT")) == 1
    station.function(FT)
    bench.run(1)
    assert runs_again(bench, station)
    assert bench.status.category == "U"
    assert bench.status.limit_kmh == (None if device == "i60m" else 45)  # the start programme


def test_a_lost_link_does_not_bring_back_data_that_the_unit_had_dropped(start):
    board = SimulatedBoard()
    bench = start(('device = "i60r"', 'device = "ebicab500"'), board=board, step=0)
    for board.hardware.controls in (CAB_LOCKED, 0):
        board.run(0.1)
        bench.run(0.1)
    assert bench.status.category == "U"
    bench.unlink()
    bench.link()
    bench.run(1)
    assert (bench.status.category, "substitute-data" in bench.status.flags) == ("U", True)


def test_end_stops_the_locomotive_and_waits_to_hear_of_it(start, station):
    bench = start()
    bench.bridge.end()
    assert not bench.bridge.has_ended()
    station.hear(bytes(bench.bridge.outbox))
    bench.bridge.receive(station.take(), 20)
    assert bench.bridge.has_ended()
    assert station.step() == 0


def test_board_gives_the_keys_and_shows_the_lamps(start, station):
    board = SimulatedBoard()
    bench = start(board=board)
    station.axle(AT_1000)
    bench.run(0.2)
    board.press(KEY_WT)
    bench.run(0.2)
    assert board.pins.lit & LAMP_1000
    assert not board.braking
    station.axle(AT_2000)
    bench.run(0.1)
    assert board.braking
    assert station.step() == 0


def test_boards_relay_stays_dropped_while_the_station_is_lost(start):
    board = SimulatedBoard()
    bench = start(board=board)
    bench.unlink()
    board.hardware.controls = KEY_FT
    for _ in range(100):
        bench.run()
        assert board.braking
