"""A second vehicle magnet, a coil that comes off, and the brake pipe's sensor, on a simulated board."""

from array import array

import pytest

from pzb import boardfile
from pzb.errors import InputError
from pzb_firmware.board import reasons
from pzb_firmware.rules.inputs import CAB_2, DIRECTION_R, MAGNET_2000
from support.desk import SimulatedBoard
from support.optional_sensors import LEFT, PIPE, board_file, counts

each_form = pytest.mark.parametrize("base", LEFT)


def heard(board, side):
    connection = board.connect()
    connection.levels()
    setattr(board.hardware, side, MAGNET_2000)
    board.run(0.04)
    setattr(board.hardware, side, 0)
    board.run(0.04)
    return connection.levels().influences


@each_form
@pytest.mark.parametrize(
    ("controls", "active", "other"),
    [(CAB_2, "over_left", "over"), (DIRECTION_R, "over_left", "over"), (CAB_2 | DIRECTION_R, "over", "over_left")],
)
def test_only_the_magnet_on_the_right_in_the_direction_of_travel_is_heard(tmp_path, base, controls, active, other):
    board = SimulatedBoard(board_file(tmp_path, base, LEFT[base]))
    assert heard(board, "over_left") == 0
    board.hardware.controls = controls
    board.run(0.2)
    assert (heard(board, other), heard(board, active)) == (0, MAGNET_2000)
    assert board.log.reasons == []


@each_form
@pytest.mark.parametrize("left", [0, MAGNET_2000])
def test_a_change_of_sides_drops_what_lay_under_the_one_and_finds_what_lies_under_the_other(tmp_path, base, left):
    board = SimulatedBoard(board_file(tmp_path, base, LEFT[base]))
    board.hardware.over, board.hardware.over_left = MAGNET_2000, left
    board.run(0.1)
    connection = board.connect()
    assert connection.levels().influences == MAGNET_2000
    board.hardware.controls = CAB_2
    board.run(0.2)
    levels = connection.levels()
    assert (levels.influences, levels.present) == (left, left)


@each_form
def test_powered_up_in_cab_2_it_ignores_a_magnet_under_the_right_side(tmp_path, base):
    board = SimulatedBoard(board_file(tmp_path, base, LEFT[base]), run_s=0)
    board.hardware.controls, board.hardware.over = CAB_2, MAGNET_2000
    board.vehicle.sensors.controls = CAB_2  # as read at power-up
    board.vehicle.sensors._debouncer.__init__(CAB_2)
    board.run(0.3)
    assert not board.braking


@pytest.mark.parametrize(("option", "reason"), [("resting_current = true", "coil-open"), ("", "none")])
def test_a_coil_that_comes_off_brakes(tmp_path, option, reason):
    board = SimulatedBoard(board_file(tmp_path, magnets=option))
    assert not board.braking
    board.hardware.block = array("H", [150] * 32)  # an amplifier that gets only within 0.12 V of its rail
    board.run(0.2)
    assert (board.braking, board.connect().hello().reason) == (bool(option), reason)


@pytest.fixture
def piped(tmp_path):
    board = SimulatedBoard(board_file(tmp_path, more=PIPE), run_s=0)
    board.hardware.adc.slow_counts = counts(5)
    board.run(0.2)
    return board


@pytest.mark.parametrize("bar", [0, 2.8, 3.2, 5, 10])
def test_the_pressure_is_what_the_sensor_reads(piped, bar):
    piped.hardware.adc.slow_counts = counts(bar)
    piped.run(0.1)
    assert piped.vehicle.unit.shows.pipe_mbar == pytest.approx(bar * 1000, abs=20)
    assert piped.log.reasons == []


def test_neither_noise_nor_one_bad_reading_moves_it(piped):
    before = piped.vehicle.unit.shows.pipe_mbar
    for reading in (counts(5) + 12, 0, counts(5) - 12, 4095, counts(5)):
        piped.hardware.adc.slow_counts = reading
        piped.run(0.04)
        assert (piped.vehicle.unit.shows.pipe_mbar, piped.braking) == (before, False)


@pytest.mark.parametrize("reading", [-1, 0, 150, 4000])
def test_a_broken_sensor_is_a_fault(piped, reading):
    piped.hardware.adc.slow_counts = reading
    piped.run(0.3)
    connection = piped.connect()
    assert (piped.braking, connection.status().code, connection.hello().reason) == (True, "S2", "pipe-sensor")
    assert len(piped.log.reasons) == 1


def test_a_later_failure_does_not_turn_the_sensor_s_fault_into_the_relay_s(piped):
    piped.hardware.adc.slow_counts = 0
    piped.run(0.3)
    piped.hardware.adc.slow_counts = counts(5)
    piped.hardware.timebase.stall(600)
    piped.run(0.5)
    assert [reasons.NAMES[reason] for reason in piped.log.reasons] == ["samples-lost", "pipe-sensor"]


@pytest.mark.parametrize(
    ("base", "magnets", "more", "message"),
    [
        ("pico", "left_pin = 22", "", "cannot measure"),
        ("pico", "left_contact_500 = 22", "", "does not use this key"),
        ("pico-layout", "left_contact_500 = 22", "", "left_contact_1000.*needs this key"),
        ("pico-resonant", "resting_current = true", "", "does not use this key"),
        ("pico", "left_pin = 28", PIPE, "already used"),
        ("pico", "", PIPE + "zero_volts = 0", "between 0.2 and 3.1 V"),
        ("pico", "", PIPE + "full_volts = 4.5", "behind the divider"),
        ("pico", "", PIPE + "full_volts = 1", "1 V above"),
    ],
)
def test_what_cannot_work_is_refused(tmp_path, base, magnets, more, message):
    with pytest.raises(InputError, match=message):
        boardfile.load(board_file(tmp_path, base, magnets, more))


def test_a_left_magnet_needs_a_switch_that_chooses_it(tmp_path):
    path = tmp_path / "board.toml"
    path.write_text(boardfile.locate("pico").read_text("utf-8").replace("pin = 26", "pin = 26\nleft_pin = 27"))
    with pytest.raises(InputError, match="direction_r or cab_2"):
        boardfile.load(str(path))
