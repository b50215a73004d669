"""The page's one instruction, and verdicts that name the true cause: cases in which a pupil was once misled."""

import json
import re

import pytest

from pzb.cab.course import library
from pzb.cab.course.lessonfile import Lesson
from support.pupil import Pupil

LESSONS = library.built_in()


def free(device="i60r", speed_kmh=0, **route):
    lesson = {"title": "Free", "start": {"speed_kmh": speed_kmh}, "route": {"length_m": 5000} | route}
    return Pupil({"mine": Lesson.model_validate(lesson)}, "mine", device)


def at_step(name, number, device=None):
    pupil = Pupil(LESSONS, name, device, reaction_s=1)
    pupil.obey(lambda state: state["done"] >= number - 1)
    return pupil


def tap(pupil, key):
    pupil.press(key)
    pupil.wait(0.6)


def panel(pupil, keys):
    for key in keys.split():
        pupil.send("panel", key=key)
    pupil.wait(0.1)
    return pupil.told


@pytest.mark.parametrize("device", ["i60r", "ebicab500"])
def test_a_brake_released_on_the_move_must_still_end_in_a_stand(device):
    pupil = free(device, 50, signals=[{"name": "A", "at_m": 1010}])
    while not (pupil.state["unit"]["brake"] and "ft-releases" in pupil.state["unit"]["flags"]):
        pupil.wait(0.5)
    assert "Wait for the train to stop" in pupil.told
    tap(pupil, "FT")
    assert (pupil.state["unit"]["brake"], pupil.told) == (False, "Brake to a stand.")
    pupil.obey(lambda state: not state["speed_kmh"])
    assert [brake.cause for brake in pupil.cab.session.run.brakes] == ["vigilance"]


def test_so_it_must_in_the_lesson_that_asks_for_that_brake():
    pupil = at_step("pzb90", 4, "ebicab500")
    pupil.obey(lambda state: "ft-releases" in state["unit"]["flags"])
    tap(pupil, "FT")
    assert pupil.told == "Brake to a stand."
    assert pupil.obey()["passed"]


@pytest.mark.parametrize(
    ("route", "words"),
    [
        ({"traps": [{"at_m": 10, "speed_kmh": 40}]}, "speed trap checks for 40 km/h, but the train ran at 50"),
        ({"traps": [{"at_m": 10, "speed_kmh": 40, "hz": 1000}]}, "magnet at the speed trap"),
        ({"test_magnets": [{"at_m": 10}]}, "test magnet is always armed"),
        ({"boards": [{"kind": "ne1", "at_m": 10}]}, "Ne 1 meant stop"),
        ({"crossings": [{"name": "BÜ", "at_m": 710}]}, "magnet at the crossing signal"),
    ],
)
def test_a_brake_is_explained_by_what_its_magnet_is_there_for(route, words):
    pupil = free(speed_kmh=50, **route)
    pupil.wait(6)
    assert words in pupil.meaning


def test_an_injected_influence_is_not_taken_for_a_signal():
    pupil = free(speed_kmh=50)
    pupil.send("fault", case="brake-repeated", present=True)
    pupil.send("fault", case="brake-repeated", present=False)
    assert "came from the fault, not from a signal" in pupil.meaning


@pytest.mark.parametrize(("name", "step"), [("fault-restart", 4), ("fault-isolate", 4), ("fault-isolate", 5)])
def test_nothing_says_to_switch_on_while_the_step_wants_it_off(name, step):
    pupil = at_step(name, step)
    assert (pupil.told, pupil.state["advice"]["step"]) == (LESSONS[name].steps[step - 1].hint.en, True)
    assert "main switch on" not in pupil.told + pupil.meaning


def test_lost_train_data_are_entered_key_by_key():
    pupil = at_step("fault-restart", 5)
    pupil.wait(30)
    assert pupil.obey()["passed"]
    assert "Set the digits to 08 150" in " ".join(told for _, told in pupil.heard)


@pytest.mark.parametrize(
    ("name", "case"), [("fault-over-magnet", "over-2000-hz"), ("fault-lzb-display", "only-ue-lit")]
)
def test_a_lessons_own_fault_stays_blames_nobody_and_points_to_the_unit(name, case):
    pupil = at_step(name, 2)
    pupil.send("fault", case=case, present=False)
    pupil.wait(0.2)
    assert (pupil.state["lesson_faults"], pupil.state["advice"]["panel"]) == ([case], True)
    assert pupil.state["advice"]["switch"] == LESSONS[name].steps[1].until.switch[0].names[0]
    assert pupil.obey()["passed"]
    assert not [meaning for meaning, _ in pupil.heard if "should have" in meaning]


def test_only_one_figure_is_given_where_the_signal_allows_less_than_the_unit():
    pupil = at_step("real-niederlahnstein", 2)
    assert re.findall(r"(\d+) km/h", pupil.meaning + pupil.told) == ["40"]


def test_a_hint_gives_way_to_a_supervision_that_has_turned_restrictive():
    pupil = at_step("acknowledge", 3)
    pupil.dawdle(20)
    assert "drive on" in pupil.told
    pupil.obey(lambda state: state["speed_kmh"] > 5)
    assert pupil.told == "Stay below 45 km/h."


def test_the_emergency_stop_waits_until_the_train_has_stopped_gaining_speed():
    pupil = at_step("lzb-orders", 4)
    pupil.misreads = {"Hold 60 to 80": "Speed up to 100"}
    pupil.obey(lambda state: state["speed_kmh"] > 100)
    assert pupil.state["unit"]["lamps"]["H"] == "off"


def test_a_wrong_key_on_the_data_entry_unit_strands_nobody():
    pupil = at_step("prepare-i60r", 5)
    assert panel(pupil, "enter") == "On the data entry unit, press “Select”."
    assert "Display test" in panel(pupil, "select select")
    assert "Move the dot to ZUGART" in panel(pupil, "plus " * 9 + "select left")
    assert "“Select”" in panel(pupil, "plus")
    assert pupil.obey()["passed"]


def test_the_instruction_follows_the_display_through_a_wrong_digit_and_a_timeout():
    pupil = at_step("prepare-ebicab", 5)
    assert "Wait" in panel(pupil, "data")
    pupil.wait(4)
    assert [panel(pupil, keys) for keys in ("8", "7", "left")] == [
        "Type 1 5 0.",
        "A digit is wrong: press “Back”.",
        "Type 1 5 0.",
    ]
    assert "press “Home”" in panel(pupil, "1 3 0 enter")
    panel(pupil, "home data")
    pupil.wait(4)
    assert "WT within 20 s" in panel(pupil, "8 1 5 0 enter")
    pupil.wait(21)
    assert pupil.told == "Press “ZDE”."
    assert pupil.obey()["passed"]


def test_a_unit_with_thumbwheels_gets_its_own_instructions():
    pupil = Pupil(LESSONS, "prepare-i60r")
    pupil.cab.session._connection.identity.settings.thumbwheels = 1
    pupil.send("load", lesson="prepare-i60r", mode="drive")
    pupil.obey(lambda state: "thumbwheels" in state["advice"]["action"]["en"])
    assert pupil.told == "Set the thumbwheels to 000021, and press “Enter”."
    pupil.send("thumbwheels", value=21)
    assert panel(pupil, "enter") == "Move the dot to ZUGART with “Select”."
    assert "thumbwheels to 080150" in panel(pupil, "select")
    pupil.send("thumbwheels", value=80150)
    assert "ZUG-NR" in panel(pupil, "enter")


def test_the_end_of_the_line_brings_a_verdict():
    pupil = at_step("start-programme", 4)
    pupil.send("lever", name="power", percent=0)
    pupil.wait(120)
    assert pupil.state["verdict"]["reason"]["en"] == "The line ended before step 4 was done."


def test_a_train_that_stands_in_the_sifa_lesson_is_told_to_move():
    pupil = at_step("sifa", 2)
    pupil.dawdle(9)
    assert "drive on" in pupil.told


def test_nobody_is_told_to_drive_on_at_a_stop_that_bars_the_step():
    route = {"length_m": 900, "signals": [{"name": "A", "at_m": 100, "distant_m": 0, "magnet_500_m": 0}]}
    lesson = {"title": "Mine", "route": route, "steps": [{"hint": "Go", "until": {"past_m": 500}}]}
    pupil = Pupil({"mine": Lesson.model_validate(lesson)}, "mine")
    pupil.wait(9)
    assert pupil.told == "Choose “Restart”."


def test_the_restart_that_is_shown_mends_s1():
    pupil = free()
    pupil.send("fault", case="power-or-core-fault", present=True)
    pupil.obey(lambda state: not state["task"])
    assert "Keep the main switch off for 10 s." in [told for _, told in pupil.heard]
    assert (pupil.state["faults"], pupil.state["unit"]["lamps"]["85"]) == ([], "on")


def test_a_remedy_that_will_not_help_is_said_not_to():
    pupil = free()
    pupil.send("fault", case="brake-stuck", present=True)
    assert "Only remedy 2 of its row helps" in pupil.meaning


@pytest.mark.parametrize(("device", "case"), [("i60r", "blue-lamp-dark"), ("ebicab500", "display-failed")])
def test_lamps_that_a_fault_keeps_dark_are_not_called_lit(device, case):
    steps = [{"hint": "Look", "until": {"for_s": 99}, "faults": case}]
    lesson = Lesson.model_validate({"title": "Mine", "devices": device, "route": {"length_m": 900}, "steps": steps})
    pupil = Pupil({"mine": lesson}, "mine")
    pupil.wait(1)
    assert pupil.meaning == "A fault keeps lamps dark that should be lit."


def test_a_fault_that_is_taken_back_ends_the_lesson_without_a_failure():
    pupil = Pupil(LESSONS, "acknowledge")
    pupil.send("fault", case="keys-dead", present=True)
    pupil.wait(25)
    assert (pupil.state["unit"]["cause"], pupil.state["verdict"]) == ("vigilance", None)
    pupil.send("fault", case="keys-dead", present=False)
    assert (pupil.state["verdict"]["result"], pupil.cab.session.run.own_brakes) == ("fault-removed", [])


def exam(**route):
    steps = [{"hint": "Drive", "until": {"past_m": 500}}]
    lesson = {"title": "Mine", "exam": True, "route": {"length_m": 2000} | route, "steps": steps}
    pupil = Pupil({"mine": Lesson.model_validate(lesson)}, "mine")
    return pupil, pupil.cab.session


def test_the_exam_sheet_gives_the_highest_speed_of_a_spell():
    pupil, session = exam(speed_kmh=60)
    pupil.send("lever", name="power", percent=100)
    while session.run.train.speed_kmh < 76:
        session.tick()
    pupil.send("lever", name="brake", percent=50)
    while not session.run.referee.verdict:
        session.tick()
    (row,) = json.loads(pupil.cab.ask("sheet", {"lang": "en"})().content)["mistakes"]
    assert "allows 60 km/h here, but the train ran at 76 km/h" in row["what"]


def test_an_exam_does_not_wait_for_ever_in_silence():
    pupil, _ = exam()
    for _ in range(310):
        pupil.cab.advance(pupil.cab.due_s)
    assert "asks why you stand" in pupil.state["note"]["en"]
