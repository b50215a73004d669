"""The cab driven from a simulated desk's pins, through the firmware's real protocol."""

import pytest

from pzb.cab.course import library
from pzb.cab.page import inputs, picture
from pzb.cab.page.session import Session
from pzb.language import Text
from pzb_firmware.rules.inputs import KEY_FT, KEY_WT
from support.desk import SimulatedBoard

LESSONS = library.built_in()


class Cab:
    def __init__(self, lesson, forward=True, power=0, brake=0):
        self.board = SimulatedBoard("pico-cab")
        self.board.parts.set_input("inputs.direction_v", forward)
        self.board.parts.set_lever("power", power)
        self.board.parts.set_lever("brake", brake)
        self.board.run(0.3)
        self.session = Session(self.board.connect(), LESSONS, lesson)
        self.tick(2)

    def __getitem__(self, name):
        return picture.state_of(self.session)[name]

    @property
    def note(self):
        return (self["note"] or {"en": ""})["en"]

    @property
    def signal(self):
        return {name.removeprefix("signal.") for name in self.board.parts.on if name.startswith("signal.")}

    def tick(self, count):
        for _ in range(count):
            self.session.tick()

    def until(self, condition):
        for _ in range(2000):
            if condition(self.session.run):
                return
            self.session.tick()
        raise AssertionError("the condition never came true")

    def lever(self, name, position):
        self.board.parts.set_lever(name, position)
        self.board.run(0.3)
        self.tick(2)

    def forward(self, closed):
        self.board.parts.set_input("inputs.direction_v", closed)
        self.tick(4)

    def tap(self, key):
        self.board.press(key, 0.06)  # all between two ticks
        self.tick(4)


def test_the_levers_drive_and_the_pages_follow():
    cab = Cab("free-drive")
    cab.lever("power", 0.5)
    cab.tick(30)
    assert (cab["power"], cab["brake"], cab["speed_kmh"] > 3) == (pytest.approx(50, abs=1), 0, True)
    cab.lever("brake", 1)
    cab.until(lambda run: not run.train.speed_ckmh)
    assert "brake released" in cab.note


def test_a_lever_that_was_left_open_gives_no_power():
    cab = Cab("free-drive", power=1)
    cab.lever("power", 0.7)
    assert (cab["power"], "back to zero" in cab.note) == (0, True)
    cab.lever("power", 0)
    cab.lever("power", 1)
    assert (cab["power"], cab.note) == (100, "")


def test_after_a_forced_brake_power_returns_only_through_zero():
    cab = Cab("free-drive")
    cab.session.run.train.position_m = 890  # the distant signal is at 900 m
    cab.lever("power", 1)
    cab.until(lambda run: run.vehicle.status.cause == "vigilance")
    cab.until(lambda run: not run.train.speed_ckmh)
    assert (cab.board.parts.duties[9], cab["pipe_bar"] < 3.5) == (pytest.approx(8.6 * cab["pipe_bar"], abs=3), True)
    cab.tick(100)
    cab.tap(KEY_FT)
    cab.tick(30)
    assert (cab.board.braking, cab["speed_kmh"], "back to zero" in cab.note) == (False, 0, True)
    cab.lever("power", 0)
    cab.lever("power", 1)
    cab.until(lambda run: run.train.speed_ckmh)


def test_a_broken_wire_brakes_whatever_the_page_asks():
    cab = Cab("free-drive")
    cab.lever("power", 1)
    cab.board.parts.pins.set_analog(27, 4095)
    cab.tick(10)
    cab.session.apply(1, inputs.Lever("lever", "power", 100))
    cab.tick(1)
    assert (cab["power"], cab["brake"], "wire is broken" in cab.note) == (0, 100, True)
    cab.lever("power", 1)
    cab.tick(10)
    assert (cab["power"], cab["brake"], "back to zero" in cab.note) == (0, 0, True)


def test_whoever_moved_a_lever_last_drives():
    cab = Cab("free-drive")
    cab.lever("power", 0.5)
    cab.session.apply(1, inputs.Lever("lever", "brake", 40))
    cab.lever("power", 0.52)
    assert (cab["power"], cab["brake"]) == (0, 40)
    cab.lever("power", 0)
    cab.lever("power", 1)
    assert (cab["power"], cab["brake"]) == (100, 0)


@pytest.mark.slow
def test_a_lesson_is_prepared_begun_passed_and_left_from_the_desk():
    cab = Cab("acknowledge", forward=False, brake=1)
    assert "to V" in cab.note
    cab.forward(True)
    assert "Release the desk's brake" in cab.note
    cab.lever("brake", 0)
    assert (cab["waiting"], cab.note) == (True, "At the desk, WT begins the run.")
    cab.tap(KEY_WT)
    assert not cab["waiting"]
    assert "start-programme" not in cab["unit"]["flags"]
    cab.until(lambda run: "awaiting-wt" in run.vehicle.status.flags)
    cab.tap(KEY_WT)
    cab.lever("brake", 0.6)
    cab.until(lambda run: run.train.speed_kmh < 60)
    cab.lever("brake", 0)
    cab.until(lambda run: run.referee.verdict)
    cab.tap(KEY_WT)  # too soon to mean the next lesson
    cab.lever("power", 1)
    assert (cab["verdict"]["passed"], cab["power"], cab["brake"]) == (True, 0, 100)
    cab.tick(20)
    cab.tap(KEY_WT)
    assert (cab.session.lesson_name, cab["waiting"]) == ("prepare-i60r", True)


@pytest.mark.slow
def test_a_failed_lesson_begins_again_with_wt_at_a_stand():
    cab = Cab("acknowledge")
    cab.lever("power", 0.1)
    cab.until(lambda run: run.referee.verdict)
    cab.tick(20)
    cab.tap(KEY_WT)
    assert cab["verdict"]["result"] == "failed"
    cab.until(lambda run: not run.train.speed_ckmh)
    cab.tick(21)
    cab.tap(KEY_WT)
    assert (cab.session.lesson_name, cab["waiting"]) == ("acknowledge", True)


@pytest.mark.parametrize("forward", [False, True])
def test_the_direction_switch_begins_an_exam(forward):
    cab = Cab("exam/7", forward)
    cab.forward(False)
    assert cab["waiting"]
    cab.forward(True)
    cab.lever("power", 1)
    cab.until(lambda run: run.train.speed_ckmh)
    assert "start-programme" in cab["unit"]["flags"]
    assert cab.signal == {"green"}
    cab.session.run.train.position_m = 260  # the next sign is over 500 m away
    cab.tick(2)
    assert cab.signal == set()


def test_no_key_discards_an_exams_sheet():
    cab = Cab("exam/7")
    cab.tap(KEY_WT)
    cab.session.run.referee.end("signal", Text("Over.", "Aus."), 0)
    cab.tick(30)
    cab.tap(KEY_WT)
    assert cab["verdict"]


def test_a_hand_on_the_desk_ends_a_demonstration():
    cab = Cab("stop-at-red", brake=0.5)
    cab.session.load("stop-at-red", "demo")
    cab.tick(10)
    assert (cab["demo"], cab["brake"]) == (True, 0)
    cab.lever("brake", 1)
    assert (cab["demo"], cab["brake"]) == (False, 100)


@pytest.mark.parametrize(
    ("at_m", "lamps"),
    [
        (100, {"distant_yellow"}),
        (1000, {"red"}),
        (2000, {"distant_green"}),
        (3000, {"green"}),
        (8800, {"distant_green", "distant_yellow"}),
        (9000, {"green", "yellow"}),
        (11700, set()),
    ],
)
def test_the_signal_lamps_show_what_comes_next(at_m, lamps):
    cab = Cab("free-drive")
    cab.session.run.train.position_m = at_m
    cab.tick(2)
    assert cab.signal == lamps


def test_a_board_that_comes_back_gives_no_power_until_zero():
    cab = Cab("free-drive")
    cab.lever("power", 1)
    cab.session.reconnect(cab.board.connect())
    cab.tick(10)
    assert (cab["power"], cab["speed_kmh"]) == (0, 0)
