"""Expanders, pixels, reverser, spares and gauges: the real drivers on a simulated board."""

import pytest

from pzb.bench import FULL_DESK
from pzb.link import about
from pzb.link.connection import Setup
from pzb.units.status import LAMP_BITS
from pzb_firmware.link import messages as m
from pzb_firmware.recorder import layout
from pzb_firmware.rules import inputs, outputs
from support.desk import SimulatedBoard

PIPE, CYLINDER, BUZZER = 8, 6, 16


@pytest.fixture
def board():
    board = SimulatedBoard(FULL_DESK)
    board.hardware.wiring = lambda: inputs.BRAKE_ACTING * board.braking
    return board


def controls(board, **contacts):
    for name, active in contacts.items():
        board.parts.set_input(f"inputs.{name}", active)
    board.run(0.1)
    return board.vehicle.sensors.controls & ~inputs.BRAKE_ACTING


def test_the_reverser_is_at_zero_unless_exactly_one_contact_says_otherwise(board):
    positions = [controls(board, direction_v=v, direction_r=r) for v, r in ((0, 0), (1, 0), (0, 1), (1, 1))]
    assert positions == [inputs.DIRECTION_0, 0, inputs.DIRECTION_R, inputs.DIRECTION_0]


def test_keys_on_an_expander_count_in_their_own_polarity(board):
    grounded = board.parts.expanders["expanders.keys"].grounded
    assert controls(board, direction_v=True) == 0 and "A2" in grounded
    assert controls(board, wt=True, bt=True) == inputs.KEY_WT | inputs.KEY_BT and "A2" not in grounded


def test_a_lost_expander_holds_no_key_and_brakes(board):
    controls(board, direction_v=True, wt=True)
    assert not board.braking
    chip = board.parts.expanders["expanders.keys"]
    chip.connected = False
    assert (controls(board) & inputs.KEYS, board.braking) == (0, True)
    connection = board.connect()
    reading = connection.desk.read()
    assert (connection.status().code, connection.hello().reason) == ("S1", "inputs-lost")
    assert (reading.inputs_lost, reading.brake, about.ask(connection).silent_parts) == (True, 1, 2)
    chip.power_up()
    chip.connected = True
    assert (controls(board, wt=False), board.braking) == (0, True)


def test_a_lost_expander_also_brakes_the_unit_of_a_host(board):
    controls(board, direction_v=True)
    connection = board.connect()
    connection.begin(m.MODE_DESK, Setup(speed_kmh=30))
    assert not connection.run(20, 167, 30).brake
    board.parts.expanders["expanders.keys"].connected = False
    board.run(0.1)
    assert connection.run(20, 167, 30).brake


def test_one_spoilt_message_brakes_no_train(board):
    controls(board, direction_v=True, bt=True)
    board.parts.jammed = True
    board.run(0.02)
    board.parts.jammed = False
    for _ in range(10):
        board.run(0.02)
        assert board.vehicle.sensors.controls == inputs.KEY_BT and not board.braking


def test_an_expander_with_only_spares_is_lost_without_a_brake(board):
    board.parts.set_input("spare.keys.doors", True)
    controls(board, direction_v=True)
    connection = board.connect()
    board.parts.expanders["expanders.small"].connected = False
    board.run(0.1)
    connection.desk.read()
    assert (connection.desk.read().spare_keys, board.braking) == (set(), False)
    assert about.ask(connection).silent_parts == 32


@pytest.mark.parametrize("name", ["doors", "sand", "whistle"])
def test_a_tap_on_a_spare_key_waits_for_the_host(board, name):
    desk = board.connect().desk
    for down in (True, False):
        board.parts.set_input(f"spare.keys.{name}", down)
        board.run(0.08)
    assert (desk.read().spare_keys, desk.read().spare_keys) == ({name}, set())


def test_each_output_lights_alone_and_goes_dark_with_its_host(board):
    connection = board.connect()
    connection.begin(m.MODE_MANUAL)

    def on(_reply):
        board.run(0.1)
        return board.parts.on

    assert on(connection.set_outputs(horn=outputs.HORN_ON)) == {"horn.pin"}
    assert on(connection.set_outputs(LAMP_BITS["EL"])) == {"lamps.el"}
    assert board.parts.pixels[0] == bytes((7, 0, 63))  # green, red and blue, at a quarter
    assert on(connection.set_outputs()) == set()
    for name in ("doors", "sand"):
        assert on(connection.desk.show(spare={name, "unknown"})) == {f"spare.lamps.{name}"}
    for name in m.SIGNAL_LAMP_NAMES:
        assert on(connection.desk.show(signal={name})) == {f"signal.{name}"}
    connection.desk.show(signal={"red"}, blinking={"green"})
    assert {len(on(None)) for _ in range(10)} == {1, 2} and board.parts.pixels[1] == bytes((0, 63, 0))
    board.run(0.6)
    assert not any(name.startswith("signal") for name in board.parts.on)


def test_the_sifa_sounds_its_own_buzzer_and_not_the_horn(board):
    controls(board, direction_v=True)
    connection = board.connect()
    connection.begin(m.MODE_LIVE, Setup(connection.identity.settings, speed_kmh=30))
    assert board.parts.duties[BUZZER] == 100  # it is inverted
    for _ in range(30):
        status = connection.run(100, 833, 30)
    board.run(0.1)
    assert (status.horn, board.parts.duties[BUZZER], "horn.pin" in board.parts.on) == ("on", 50, False)
    connection.run(20, 167, 30, influences=inputs.MAGNET_2000)
    board.run(0.1)
    assert (board.parts.duties[BUZZER], "horn.pin" in board.parts.on) == (50, True)


def bars(board):
    duties = board.parts.duties
    return pytest.approx((duties[PIPE] / 8.6, (2400 - duties[CYLINDER] * 200) / 180), abs=0.03)


@pytest.mark.slow
def test_the_gauges_follow_lever_and_forced_brake_unless_a_host_sets_them(board):
    controls(board, direction_v=True)
    board.run(5)
    assert bars(board) == (5, 0)
    board.parts.set_lever("brake", 1)
    board.run(5)
    assert bars(board) == (3.5, 3.8)
    board.connect().desk.show(cylinder_bar=1.5)
    board.run(0.1)
    assert bars(board) == (3.5, 1.5)
    board.parts.set_lever("brake", 0)
    board.pass_magnet(inputs.MAGNET_2000)
    board.run(5)
    assert bars(board) == (0, 3.8)


def test_a_board_that_senses_no_train_shows_that_it_supervises_nothing():
    board = SimulatedBoard("pico-cab")
    board.parts.set_input("inputs.direction_v", True)
    connection = board.connect()
    for _round in range(2):
        pictures = set()
        for _ in range(10):
            board.run(0.1)
            pictures.add((board.pins.lit, board.braking, board.pins.sounding))
        assert pictures == {(0, True, False), (outputs.LAMP_1000, True, False)}
        connection.begin(m.MODE_DESK, Setup())
        connection.run(20, 0, 0)
        board.run(0.1)
        assert (board.pins.lit, board.braking) == (outputs.LAMP_85, False)
        board.run(1.6)
    assert (connection.hello().reason, board.log.reasons) == ("no-train", [])
    assert board.vehicle.recorder.tracker._state[layout.REASON] == 0


@pytest.mark.parametrize("name", ["pico", "pico-lzb"])
def test_a_board_without_extras_has_no_desk(name):
    assert SimulatedBoard(name).connect().desk is None
