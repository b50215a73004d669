"""A board that drives a route by itself, as visitors treat it, and held to the browser cab."""

import random
import subprocess

import pytest

from pzb import boardfile, resources, route, targets
from pzb.cab.course.demo import DemoDriver
from pzb.cab.course.run import Run
from pzb.link.connection import Setup
from pzb.recording import download, trips
from pzb.recording.simulated import SimulatedFlash
from pzb.route import cues
from pzb.targets import unix_port
from pzb_firmware.board import config as configuration
from pzb_firmware.link import messages
from pzb_firmware.recorder import layout
from pzb_firmware.route.exhibition import DEMONSTRATING, DRIVEN, WAITING
from pzb_firmware.rules import inputs, outputs
from pzb_firmware.rules.inputs import KEY_BT, KEY_FT, KEY_WT
from support.desk import SimulatedBoard

SHIPPED = ("three-minutes", "pzb-traps", "lzb-run")
SHORT = """
title = "Short"
[route]
length_m = 1500
[[route.signals]]
name = "A"
at_m = 1300
distant_m = 1280
"""
DIGITS = "[i2c]\nsda = 20\nscl = 21\n[digits]\nvziel = 0x70\ndistance = 0x71\n"


class Desk(SimulatedBoard):
    def __init__(self, route, board="pico-cab", **options):
        super().__init__(board, route=route, run_s=0.4, **options)
        self.exhibition = self.vehicle.exhibition
        self.journey = self.exhibition.journey
        self.shows = self.vehicle.unit.shows

    @property
    def speed_kmh(self):
        return self.journey.train.speed_ckmh / 100

    @property
    def signal(self):
        return {name.removeprefix("signal.") for name in self.parts.on if name.startswith("signal.")}

    def levers(self, power=0, brake=0):
        self.parts.set_lever("power", power)
        self.parts.set_lever("brake", brake)

    def until(self, done, most_s):
        end_s = self.time_s + most_s
        while not done():
            assert self.time_s < end_s
            self.run(0.1)

    def hurry(self, controls=0):
        """One step of the train, without the scheduler and the drivers."""
        exhibition = self.exhibition
        exhibition._job, exhibition._due_ms = 0, 100
        for job in range(len(exhibition._jobs)):
            exhibition.work()
            exhibition.step(0 if job else 100, controls)


@pytest.fixture
def short(tmp_path):
    (tmp_path / "short.toml").write_text(SHORT)
    return tmp_path / "short.toml"


def with_digits(tmp_path):
    text = (resources.BOARDS / "pico-cab.toml").read_text("utf-8")
    text = text.replace("green = 20\n", "").replace("distant_yellow = 21\n", "")
    (tmp_path / "board.toml").write_text(text + DIGITS, "utf-8")
    return tmp_path / "board.toml"


def moving(route, **options):
    desk = Desk(route, **options)
    desk.levers(power=1)
    desk.run(2)
    assert desk.speed_kmh > 4
    return desk


def test_the_power_lever_alone_gets_a_visitor_going_with_the_reverser_at_0_and_no_start_programme(short):
    desk = moving(short)
    assert desk.vehicle.sensors.controls & inputs.DIRECTION_0
    assert (desk.shows.lamps_on, desk.shows.lamps_blink, desk.shows.limit_ckmh) == (outputs.LAMP_85, 0, 16_500)
    assert desk.parts.duties[8] == pytest.approx(desk.speed_kmh / 200 * 86, abs=0.5)


def test_a_cold_lesson_begins_with_the_start_programme():
    assert moving("start-programme").shows.limit_ckmh == 4500


def test_no_switch_strands_a_visitor(short):
    desk = moving(short)
    desk.hardware.controls = inputs.DIRECTION_R | inputs.MAIN_OFF | inputs.FAULT_SWITCH | inputs.COCK_CLOSED
    desk.run(1)
    assert not desk.braking and desk.speed_kmh > 8 and desk.shows.lamps_on == outputs.LAMP_85


def test_levers_that_were_left_open_count_only_once_they_move(short):
    desk = Desk(short)
    desk.levers(power=0.5, brake=1)
    desk.run(0.1)
    desk.exhibition.start_over()
    desk.run(2)
    assert (desk.exhibition.state, desk.speed_kmh) == (WAITING, 0)
    desk.levers(power=0.7, brake=1)
    desk.run(2)
    assert desk.speed_kmh > 3
    desk.levers(power=0.7, brake=0.9)
    desk.until(lambda: not desk.speed_kmh, 3)


def test_a_broken_lever_stops_the_train_and_power_returns_only_through_zero(short):
    desk = moving(short)
    desk.parts.pins.set_analog(27, 0)
    desk.until(lambda: not desk.speed_kmh, 3)
    desk.levers(power=1)
    desk.run(1)
    assert not desk.speed_kmh


@pytest.mark.slow
def test_a_missed_wt_brakes_to_a_stand_and_the_trip_goes_on_after_ft_and_zero(short):
    desk = moving(short)
    assert desk.signal <= {"distant_yellow"}
    desk.until(lambda: desk.journey.at_mm > 20_000, 6)
    desk.run(3.8)
    assert desk.signal == {"red"} and not desk.braking
    desk.until(lambda: desk.braking, 0.4)
    desk.until(lambda: not desk.speed_kmh, 10)
    desk.press(KEY_FT)
    desk.run(1)
    assert not desk.braking and not desk.speed_kmh
    for power in (0, 1):
        desk.levers(power)
        desk.run(1)
    assert desk.speed_kmh and desk.journey.at_mm > 90_000


@pytest.mark.slow
@pytest.mark.parametrize("device", ["i60r", "i60m", "ebicab500", "lzb80"])
def test_a_visitor_who_never_finds_ft_gets_a_new_start_and_the_trip_is_recorded(short, device):
    desk = moving(short, device=device)
    fresh = desk.shows.lamps_on, desk.shows.limit_ckmh, desk.shows.flags
    desk.until(lambda: desk.braking and not desk.speed_kmh, 25)
    for second in range(29):
        desk.levers(power=second % 2)
        desk.run(1)
    assert desk.braking
    desk.until(lambda: desk.exhibition.state == WAITING, 2)
    desk.run(1)
    assert (desk.shows.lamps_on, desk.shows.limit_ckmh, desk.shows.flags) == fresh
    assert (desk.journey.at_mm, desk.braking, desk.pins.sounding) == (0, False, False)
    (trip,) = recorded(desk)
    assert [entry.influences for entry in trip.entries if entry.influences] == [inputs.MAGNET_1000]
    assert "vigilance" in {entry.status.cause for entry in trip.entries}


def recorded(desk):
    return trips.parse(download.download(desk.connect().request).content).trips


@pytest.mark.slow
def test_a_new_start_leaves_nothing_of_the_lzb():
    desk = Desk("lzb-entry")
    desk.levers(power=1)
    desk.run(0.2)
    while not desk.shows.flags & outputs.FLAG_GUIDED:
        desk.hurry()
    desk.exhibition.start_over()
    desk.run(0.4)
    assert (desk.shows.lamps_on, desk.shows.lamps_blink) == (outputs.LAMP_85 | outputs.LAMP_B, 0)


@pytest.mark.slow
def test_left_alone_it_demonstrates_in_silence_and_unrecorded_until_a_lever_moves(short):
    desk = Desk(short)
    desk.run(29)
    assert desk.exhibition.state == WAITING
    while desk.time_s < 42:
        desk.run(0.1)
        assert not (desk.pins.sounding or desk.braking)
    assert desk.exhibition.state == DEMONSTRATING and desk.shows.lamps_on & outputs.LAMP_1000
    assert not recorded(desk)
    desk.levers(power=1)
    desk.run(1.5)
    assert desk.exhibition.state == DRIVEN and desk.speed_kmh and desk.journey.at_mm < 1000


@pytest.mark.slow
def test_digits_count_down_to_the_signal_and_without_them_it_blinks_when_near(tmp_path):
    desk = moving("acknowledge", board=with_digits(tmp_path))
    lesson = route.load("acknowledge").lesson
    signal = lesson.route.signals[0]
    assert int(desk.parts.numbers[1]) == pytest.approx(signal.at_m - signal.distant_m - lesson.start.at_m, abs=3)
    desk, seen = moving("three-minutes"), set()
    for _tenth in range(10):
        desk.run(0.1)
        seen.add(frozenset(desk.signal))
    assert seen == {frozenset(), frozenset({"green"})}


def test_real_wheel_and_magnets_rest_until_a_host_takes_over_and_its_loss_means_a_new_start(short):
    desk = moving(short, board="trainer")
    desk.hardware.wiring = lambda: inputs.BRAKE_ACTING * desk.braking
    desk.pass_magnet(inputs.MAGNET_2000)
    assert not desk.braking
    desk.parts.set_input("inputs.direction_v", True)
    connection = desk.connect()
    connection.begin(messages.MODE_PINS, Setup(connection.identity.settings))
    desk.run(0.2)
    assert not desk.braking and not desk.signal
    desk.pass_magnet(inputs.MAGNET_2000)
    assert desk.braking
    desk.run(2.5)
    assert (desk.exhibition.state, desk.journey.at_mm, desk.braking) == (WAITING, 0, False)
    assert (desk.shows.lamps_on, desk.shows.lamps_blink) == (outputs.LAMP_85, 0)


def stand_at(desk, place_m, steps):
    desk.journey.at_mm = place_m * 1000
    for step in range(steps):
        desk.hurry(KEY_WT * (step == 0))
    return desk.journey.lamps


@pytest.mark.slow
def test_a_stop_that_no_step_clears_does_so_for_a_train_that_waits_and_the_last_one_ends_the_trip():
    desk = Desk("free-drive")
    red, green = (1 << messages.SIGNAL_LAMP_NAMES.index(name) for name in ("red", "green"))
    assert (stand_at(desk, 1800, 45), stand_at(desk, 1800, 10)) == (red, green)
    assert stand_at(desk, 11_500, 45) == red
    stand_at(desk, 11_500, 10)
    assert (desk.exhibition.state, desk.journey.at_mm) == (WAITING, 100_000)


def test_a_step_that_a_visitor_never_does_holds_nobody_at_red():
    desk = Desk("signal-clears")
    assert stand_at(desk, 700, 195) != stand_at(desk, 700, 10)


def in_step(desk, run, hands):
    """Both make a step. Returns what their units show."""
    desk.shows.paths = outputs.BOTH_PATHS * run.vehicle.brakes  # or a brake that ends a step apart would part them
    run.step()
    desk.hurry(hands)
    status, shows = run.vehicle.status, desk.shows
    assert desk.journey.train.speed_ckmh == run.train.speed_ckmh
    assert desk.journey.at_mm == pytest.approx(run.train.position_m * 1000, abs=1)
    return (status.limit_kmh, status.vziel_kmh, status.brake), (
        shows.limit_ckmh / 100,
        shows.vziel_kmh if shows.flags & outputs.FLAG_GUIDED and shows.lit_values & outputs.VALUE_VZIEL else None,
        shows.paths != 0,
    )


def differing_steps(pairs):
    """The longest row of them. The board's centre may take a step longer, as it sends one message at a time."""
    longest = row = 0
    for cab, board in pairs:
        row = 0 if board == (pytest.approx(cab[0], abs=0.3), *cab[1:]) else row + 1
        longest = max(longest, row)
    return longest


@pytest.mark.slow
@pytest.mark.parametrize("name", SHIPPED)
def test_the_demonstration_is_the_cabs_own_step_for_step_and_then_the_route_loops(name):
    desk = Desk(name)
    while desk.exhibition.state != DEMONSTRATING:
        desk.hurry()
    with targets.connect("sim") as connection:
        run = Run(connection, route.load(name).lesson, "i60r")
        run.vehicle.transcript.checks = False
        driver, pairs = DemoDriver(run), []
        while run.referee.step:
            driver.act()
            pairs.append(in_step(desk, run, 0))
    assert run.referee.verdict.passed and differing_steps(pairs) <= 2
    assert 150 < run.time_s < (210 if name == "three-minutes" else 480)
    for _step in range(60):
        desk.hurry()
    assert (desk.exhibition.state, desk.journey.at_mm) == (WAITING, 0)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "seed"), [("free-drive", 1), ("free-drive-lzb", 2), ("lzb-stop", 4)])
def test_a_careless_driver_meets_the_same_magnets_and_targets_as_in_the_cab(name, seed):
    """The cab's signals follow the board's stage, so that no referee ends the drive."""
    desk, chance = Desk(name), random.Random(seed)
    lesson = cues.for_desk(route.load(name).lesson)
    desk.exhibition._is_over = lambda: False
    desk.exhibition.state, visitor = DRIVEN, desk.exhibition._visitor
    visitor.watch = lambda braked: False
    with targets.connect("sim") as connection:
        run = Run(connection, lesson, "i60r")
        run.vehicle.transcript.checks = False
        run.referee.end("", None, 0)
        pairs, hands = [], 0
        while run.train.position_m < min(lesson.route.length_m - 400, 18_000) and run.time_s < 600:
            if run.steps % 30 == 0:
                visitor.power, visitor.brake = chance.choice([(100, 0), (100, 0), (37, 0), (0, 0), (0, 55)])
            if run.steps % 10 == 0:
                hands = 0 if hands else chance.choice([KEY_WT, KEY_FT, KEY_BT] if run.vehicle.brakes else [KEY_WT])
                run.vehicle.controls = hands
                run.vehicle.sense()
                desk.exhibition.step(0, hands)
            run.train.power, run.train.brake = visitor.power, visitor.brake
            pairs.append(in_step(desk, run, hands))
            for step in lesson.steps[: desk.journey.stage + 1]:
                run.line.aspects.update(step.signals)
    assert differing_steps(pairs) <= 2
    assert run.brakes and len({cab for cab, _board in pairs}) > 20


@pytest.mark.slow
def test_visitors_who_hammer_on_wt_fill_under_320_kib_an_hour_and_the_recorder_erases_between_them(short):
    flash = SimulatedFlash(32)
    for block in flash.content[6:]:
        block[layout.MARK_BYTES] = 0  # only the reserve is erased, as after the ring's first round
    desk = Desk(short, flash=flash)
    erases, erase = [], desk.flash.erase
    desk.flash.erase = lambda block: (erases.append(block), erase(block))
    ring, moving_s = desk.vehicle.recorder._ring, 0
    for trip in range(2):
        desk.levers(power=1 - trip % 2 / 2)
        desk.until(lambda: desk.exhibition.state == DRIVEN, 1)
        while desk.exhibition.state == DRIVEN:
            desk.press(KEY_WT if desk.speed_kmh else 0, 0.14)
            moving_s += 0.2 if desk.speed_kmh else 0
        desk.run(1)
    found = recorded(desk)
    written_kib = (ring._sequence - 1) * 4 + ring._offset / 1024
    assert written_kib / moving_s * 3600 < 320
    assert len(erases) == ring._sequence > 1 and ring.blank_blocks == 4
    assert len(found) == 2 and not any(entry.lost for trip in found for entry in trip.entries)


# The unit's step and the route's jobs as the scheduler has them, on stand-ins for the desk and the recorder.
LOCKED = """
from pzb_firmware.heap import heap
from pzb_firmware.route.exhibition import Exhibition
from pzb_firmware.route.plan import Plan
from pzb_firmware.rules import devices, settings
class Part:
    power = power_lever = brake = broken = wanted_cycles = 0
    wanted = [0] * 8
    def attach(self, unit, origin=0):
        pass
part, plan, chosen = Part(), Plan(open({path!r}, "rb")), settings.Settings()
part.levers, part.wanted_cycles = part, 0
chosen.device = settings.DEVICE_NAMES.index(plan.vehicle["device"])
unit = devices.create(chosen)
exhibition = Exhibition(plan, unit, part, part)
step = farthest_mm = braked = 0
heap.lock()
while exhibition.journey.at_mm >= farthest_mm:
    farthest_mm = exhibition.journey.at_mm
    exhibition.step(40, 0)
    braked |= unit.shows.paths if farthest_mm > plan.start_mm else 0
    for job in range(4):
        exhibition.work()
heap.unlock()
print(farthest_mm > plan.goal_mm, braked)
"""


@pytest.mark.slow
def test_under_micropython_with_the_heap_locked_the_demonstration_reaches_the_goal_unbraked(tmp_path):
    files = route.prepare(route.load("lzb-stop"), boardfile.load("pico-cab")).files
    (tmp_path / "plan").write_bytes(files[configuration.ROUTE_PATH])
    command = unix_port.command(LOCKED.format(path=str(tmp_path / "plan")))
    process = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert process.stdout + process.stderr == "True 0\n"
