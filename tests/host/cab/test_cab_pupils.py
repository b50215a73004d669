"""Every lesson with pupils who see only the page: obedient, dawdling, idle, and with each typical mistake."""

import re

import pytest

from pzb.cab.course import library
from pzb.cab.simulation.faults import FAULTS
from support.pupil import Pupil

pytestmark = pytest.mark.slow

ALL = library.built_in()
LESSONS = {name: lesson for name, lesson in ALL.items() if lesson.steps}

NO_WT = {r"(?i)press WT": "look"}
NO_FT = {r"(?i)press FT": "look"}
NO_BT = {r"(?i)(hold|press) BT": "look"}
NO_STOP = {r"(?i)\bstop (as|within|straight)|to a stand": "look"}
PAST_1000 = "after the 1000 Hz magnet the limit was"
PAST_500 = "after the 500 Hz magnet the limit was"


def takes(right, wrong):
    return {rf"\b{right} km/h": f"{wrong} km/h"}


# What the pupil makes of the instructions, and words that the verdict must then have.
MISTAKES = [
    ("acknowledge", NO_WT, "WT was due within 4 s .* distant signal"),
    ("acknowledge", takes(85, 105), PAST_1000),
    ("prepare-i60r", {"08 150": "08 130", "Set the digits to 08.*": r"\g<0> Press “Enter”."}, "BRH 130 were entered"),
    ("prepare-i60r", {"Start the function test.*": "Move off"}, "Step 2 was still not done"),
    ("prepare-ebicab", {"Watch: .*": "Move off"}, "function test .* must stand"),
    ("start-programme", takes(45, 60), "start programme allowed 45 km/h"),
    ("stop-at-red", NO_STOP, "Signal A meant stop"),
    ("stop-at-red", takes(45, 64), PAST_500),
    ("signal-clears", NO_FT, "Step 3 was still not done"),
    ("signal-clears", takes(70, 100), PAST_1000),
    ("wrongful-release", NO_FT, "Step 2 was still not done"),
    ("restrictive", takes(25, 40), "restrictive supervision allowed"),
    ("overlaid", {"Press WT again|Press WT .Wachsam": "look"}, "WT was due .* distant signal"),
    ("overlaid", NO_WT, "WT was due .* warning board"),
    ("befehl-40", NO_BT, "allowed to pass, but .* held BT"),
    ("speed-trap", takes(110, 130), "speed trap checks for 110 km/h, but the train ran at 12"),
    ("speed-trap", NO_WT, "Step 1 was still not done"),
    ("category-o", takes("(130|85)", 170), PAST_1000),
    ("category-m", takes(70, 85), PAST_1000),
    ("category-u", takes(25, 48), PAST_500 + " 40"),
    ("i60m", NO_STOP, "Step 2 was still not done"),
    ("i60m", takes(5, 20), "I60M checks for 10 km/h"),
    ("pzb90", NO_STOP, "Step 2 was still not done"),
    ("ks-signals", NO_WT, "WT was due"),
    ("ks-speed", takes(60, 80), "line allows 60 km/h here"),
    ("shunting-signal", NO_STOP, "Signal Ls1 meant stop"),
    ("shunting-signal", {"Pass without BT,": "Hold BT,"}, "BT was held down at Ls1"),
    ("ne-2", NO_WT, "WT was due .* Ne 2"),
    ("ne-1", NO_STOP, "Ne 1 meant stop"),
    ("ne-1", NO_BT, "allowed to pass, but .* held BT"),
    ("bue-0", NO_WT, "WT was due .* crossing signal"),
    ("bue-0", NO_STOP, "unsecured level crossing BÜ without stopping"),
    ("bue-0", {"walking pace, 5": "40"}, "Only 5 km/h were allowed"),
    ("test-magnet", NO_BT, "test magnet is always armed"),
    ("lzb-entry", takes(160, 180), "line allows 160 km/h here"),
    ("lzb-target", {"under the pointer|Brake at once": "calm"}, "Vsoll was"),
    ("lzb-stop", {".*last 50 m.*": "Keep to 135 km/h", "Brake at once": ""}, "Vsoll was"),
    ("lzb-end", NO_FT, "ENDE blinked for 10 s"),
    ("lzb-failure", NO_FT, "Ü blinked for 10 s"),
    ("lzb-orders", takes(40, 60) | {"Brake at once": ""}, "Vsoll was 40"),
    ("sifa", {"Let go of the pedal briefly.*": ""}, "Sifa wants its pedal"),
    ("fault-restart", {".*start the function test.*": "Move off"}, "Only 5 km/h"),
    ("fault-isolate", {"40 to 50": "60 to 70"}, "Only 50 km/h were allowed"),
    ("fault-over-magnet", {".*Brake to a stand": "Set the fault switch to “In service”"}, "only be moved at a stand"),
    ("fault-lzb-display", {"fallback screen": ""}, "Step 2 was still not done"),
    ("fault-lzb-cut-out", {"and only that": "and the fault switch to “Cut out”"}, "with the PZB cut out"),
    ("real-schaeftlarn", takes(45, 55), PAST_500),
    ("real-remscheid", {"It is time to leave.*": "Move off"}, "Signal N2 meant stop"),
    ("real-niederlahnstein", takes(40, 58), "line allows 40 km/h"),
    ("real-gladbeck", takes(70, 90), PAST_1000),
    ("cab-change", {"Enter the train data again.*|Press “ZDE”": "Move off"}, "Step 5 was still not done"),
    ("cab-change", takes(45, 60), "start programme allowed 45 km/h"),
    ("breakers", NO_STOP, "Step 2 was still not done"),
    ("brake-pipe", {"Watch the gauge.*": "Move off"}, "function test .* must stand"),
    ("three-minutes", NO_STOP, "Signal B meant stop"),
    ("pzb-traps", takes(25, 40), "restrictive supervision allowed"),
    ("lzb-run", NO_FT, "ENDE blinked for 10 s"),
]


@pytest.mark.parametrize(("name", "device"), [(n, d) for n, lesson in LESSONS.items() for d in lesson.devices])
def test_an_obedient_pupil_passes_and_is_never_blamed(name, device):
    pupil = Pupil(ALL, name, device, reaction_s=3 if device == LESSONS[name].devices[0] else 2)
    assert pupil.obey()["passed"], pupil.heard[-4:]
    assert not [meaning for meaning, _ in pupil.heard if "should have" in meaning]
    pupil.wait(60)
    assert (pupil.state["unit"]["brake"], pupil.state["unit"]["horn"]) == (False, "off")
    assert "The lesson is over" in pupil.told


def test_every_lesson_has_a_typical_mistake():
    assert {name for name, _, _ in MISTAKES} == set(LESSONS)


@pytest.mark.parametrize(("name", "misreads", "reason"), MISTAKES, ids=lambda x: x if x in list(ALL) else "")
def test_a_mistake_fails_for_its_reason_and_the_advice_leads_out(name, misreads, reason):
    pupil = Pupil(ALL, name, LESSONS[name].devices[0])
    pupil.misreads = misreads
    verdict = pupil.obey()
    assert verdict["result"] == "failed"
    assert re.search(reason, verdict["reason"]["en"])
    pupil.misreads = {}
    pupil.obey(lambda _: pupil.told == "Choose “Try again”.", patience_s=120)
    assert pupil.state["faults"] or not pupil.state["unit"]["brake"], pupil.heard[-3:]


@pytest.mark.parametrize("name", LESSONS)
def test_an_idle_pupil_gets_a_verdict_or_can_still_pass(name):
    pupil = Pupil(ALL, name, LESSONS[name].devices[-1])
    stood_s = 0
    while not pupil.state["verdict"] and stood_s < 80:
        assert pupil.time_s < 600
        pupil.wait(5)
        stood_s += 0 if pupil.state["speed_kmh"] else 5
    if pupil.state["verdict"]:
        assert pupil.state["verdict"]["result"] == "failed"
    else:
        assert re.search("Nothing has happened|needs it to move", pupil.meaning) or pupil.state["advice"]["panel"]
        assert pupil.obey()["passed"], pupil.heard[-4:]


@pytest.mark.parametrize("name", LESSONS)
def test_a_pupil_who_stops_to_think_in_every_step_is_led_on(name):
    pupil = Pupil(ALL, name, LESSONS[name].devices[0])
    for step in range(1, len(LESSONS[name].steps)):
        pupil.obey(lambda state, step=step: state["done"] >= step or state["verdict"], patience_s=900)
        if not pupil.state["verdict"]:
            pupil.dawdle(20)
    assert pupil.obey(patience_s=900)["passed"], (pupil.state["verdict"], pupil.heard[-4:])


SLIPS = ("direction 0", "direction R", "fault on", "cock closed", "pipe low", "brightness dark", "breaker tripped")
AT_A_STAND = ("prepare-i60r", "prepare-ebicab", "test-magnet", "befehl-40", "fault-restart", "cab-change", "brake-pipe")


@pytest.mark.parametrize("slip", SLIPS)
@pytest.mark.parametrize("name", AT_A_STAND)
def test_a_wrong_switch_leads_to_a_verdict(name, slip):
    pupil = Pupil(ALL, name, LESSONS[name].devices[0])
    pupil.obey(lambda state: state["done"] >= len(LESSONS[name].steps) // 2)
    pupil.send("switch", name=slip.split()[0], position=slip.split()[1])
    assert pupil.obey(patience_s=400)["result"] in ("passed", "failed")


FIRST = {"i60r": "acknowledge", "ebicab500": "acknowledge", "i60m": "i60m", "lzb80": "lzb-entry"}
CASES = [(device, case, False) for device, faults in FAULTS.items() for case in faults]


@pytest.mark.parametrize(("device", "case", "lasting"), CASES + [("lzb80", case, True) for case in FAULTS["lzb80"]])
def test_an_injected_fault_is_a_task_that_can_be_solved(device, case, lasting):
    pupil = Pupil(ALL, FIRST[device], device)
    pupil.wait(16 if device == "lzb80" else 1)
    pupil.send("fault", case="lasting", present=lasting)
    pupil.send("fault", case=case, present=True)
    assert pupil.meaning.startswith("Injected fault")
    assert pupil.obey()["result"] == "fault-solved"
    run = pupil.cab.session.run
    assert (run.referee.mistakes, run.own_brakes, run.injected) == ([], [], [case])
    assert not [meaning for meaning, _ in pupil.heard if "should have" in meaning]
    by_annex = (device, case) == ("ebicab500", "brake-stuck")  # whose remedy stands in annexes that we lack
    assert pupil.state["unit"]["brake"] == by_annex
