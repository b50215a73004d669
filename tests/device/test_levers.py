"""Levers as a host reads them from a simulated board."""

import pytest

from pzb.link.connection import Setup
from pzb_firmware.link import messages as m
from pzb_firmware.rules import inputs
from support.desk import SimulatedBoard

POWER, BRAKE = 27, 28
TWO = "power = { pin = 27, valid_percent = [2, 98] }\nbrake = { pin = 28, valid_percent = [2, 98] }"


class Driver:
    """At a desk whose unit a host drives, and keeps standing."""

    def __init__(self, path):
        self.board = SimulatedBoard(path)
        self.pins = self.board.parts.pins
        self.connection = self.board.connect()
        self.connection.begin(m.MODE_DESK, Setup())
        self.board.run(0.1)

    def read(self, duration_s=0.1):
        self.board.run(duration_s)
        return self.connection.desk.read()

    def turn(self, pin, percent, duration_s=0.1):
        self.pins.set_analog(pin, percent * 40.95)
        return self.read(duration_s)

    def close(self, code, duration_s=0.1):
        for pin, digit in enumerate(code):
            self.pins.set_contact(pin, digit == "1")
        return self.read(duration_s)


@pytest.fixture
def at(tmp_path):
    def sit(levers):
        (tmp_path / "mine.toml").write_text(f"[inputs]\nwt = 4\nft = 5\n[levers]\n{levers}")
        return Driver(tmp_path / "mine.toml")

    return sit


def near(*values):
    return pytest.approx(list(values), abs=0.002)


def test_without_calibration_a_tenth_is_zero_and_nine_tenths_are_full(at):
    driver = at("power = 27\nbrake = 28")
    percents = (0, 10, 30, 50, 90, 100)
    assert [driver.turn(POWER, percent).power for percent in percents] == near(0, 0, 0.25, 0.5, 1, 1)
    assert [driver.turn(BRAKE, percent).brake for percent in percents] == near(0, 0, 0.25, 0.5, 1, 1)


def test_a_lever_may_run_backwards_and_have_a_dead_zone(at):
    driver = at("power = { pin = 27, zero_percent = 80, full_percent = 20, dead_percent = 10 }")
    assert [driver.turn(POWER, percent).power for percent in (95, 71, 45, 20)] == near(0, 0, 0.5, 1)


def test_a_combined_lever_brakes_below_its_middle(at):
    driver = at("combined = 27")
    readings = [driver.turn(POWER, percent) for percent in (5, 27.5, 46, 54, 72.5, 90)]
    assert [reading.power - reading.brake for reading in readings] == near(-1, -0.5, 0, 0, 0.5, 1)
    assert not any(reading.power and reading.brake for reading in readings)


def test_a_potentiometer_snaps_to_its_notches_and_ignores_noise(at):
    notched, stepless = at("power = { pin = 27, notches_percent = [10, 30, 90] }"), at("power = 27")
    assert [notched.turn(POWER, percent).power for percent in (19, 21, 59, 61)] == near(0, 0.25, 0.25, 1)
    assert len({stepless.turn(POWER, percent).power for percent in (50, 50.15, 49.85)}) == 1


@pytest.mark.parametrize("pin", [POWER, BRAKE])
@pytest.mark.parametrize("percent", [0, 100, -1 / 40.95], ids=["ground", "supply", "no conversion"])
def test_a_broken_wire_means_no_power_and_full_brake_until_the_lever_has_been_at_zero(at, pin, percent):
    driver = at(TWO)
    assert driver.turn(POWER, 90).power == 1
    broken = driver.turn(pin, percent)
    assert (broken.power, broken.power_lever, broken.brake, broken.broken) == (0, 0, 1, True)
    mended = driver.turn(pin, 90 if pin == POWER else 10)
    assert (mended.power, mended.power_lever, mended.brake, mended.locked) == (0, 1, 0, True)
    assert (driver.turn(POWER, 10).locked, driver.turn(POWER, 90).power) == (False, 1)


def test_a_wiper_that_lifts_for_a_moment_changes_nothing(at):
    driver = at(TWO)
    driver.turn(POWER, 50)
    driver.pins.set_analog(POWER, 4095)
    driver.board.run(0.04)
    assert driver.board.parts.desk.extras.levers.power == 500
    assert driver.turn(POWER, 50).power == 0.5


@pytest.mark.parametrize(
    ("levers", "up"),
    [
        ("power = 27", False),
        ("brake = 27", True),
        ("combined = 27", False),
        ("power = { pin = 27, invert = true }", True),
    ],
)
def test_an_open_wiper_is_pulled_towards_braking(at, levers, up):
    pad_27, pull_up, pull_down = 0x4001C070, 1 << 3, 1 << 2
    assert at(levers).pins.pulls == {pad_27 + 0x2000: pull_up if up else pull_down}


def test_after_a_forced_brake_power_returns_only_through_zero(at):
    driver = at(TWO)
    driver.turn(POWER, 90)
    assert driver.connection.run(20, 0, 0, influences=inputs.MAGNET_2000).brake
    assert (driver.read().power, driver.turn(POWER, 10).locked, driver.turn(POWER, 90).power) == (0, True, 0)
    for _ in range(150):
        if not driver.connection.run(100, 0, 0, controls=inputs.KEY_FT).brake:
            break
    assert (driver.read().power, driver.board.braking) == (0, False)
    assert (driver.turn(POWER, 10).locked, driver.turn(POWER, 90).power) == (False, 1)


def test_a_lever_that_is_open_when_a_host_begins_gives_no_power(at):
    driver = at(TWO)
    driver.connection.end()
    driver.turn(POWER, 90)
    driver.connection.begin(m.MODE_DESK, Setup())
    assert (driver.read().power, driver.read().power_lever) == (0, 1)


def test_notch_contacts_hold_between_notches_and_break_after_a_second(at):
    driver = at("power = { contacts = [0, 1, 2] }")
    assert [driver.close(code).power for code in ("100", "001", "010")] == [0, 1, 0.5]
    assert driver.close("000", 0.8).power == 0.5
    assert (driver.read(0.3).power, driver.read().brake) == (0, 1)


def test_a_cam_controller_with_zero_in_the_middle(at):
    driver = at("combined = { contacts = [0, 1, 2], notches = ['100', '110', '010', '011'], zero_notch = 3 }")
    readings = [driver.close(code) for code in ("100", "110", "010", "011")]
    assert [(reading.power, reading.brake) for reading in readings] == [(0, 1), (0, 0.5), (0, 0), (1, 0)]
    driver.close("010")
    driver.pins.set_contact(2, True)  # for one cycle, as cams do on their way
    driver.board.run(0.02)
    assert driver.board.parts.desk.extras.levers.power == 0
