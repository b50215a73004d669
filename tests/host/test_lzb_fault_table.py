"""`pzb troubleshoot` and the unit agree: each remedy, done step by step, has the consequence that it names."""

import pytest

from pzb import targets, testing, troubleshooting, units
from pzb.cab.course.lessonfile import Lesson
from pzb.cab.course.run import Run
from pzb.troubleshooting.catalogue import read_data

CASES = troubleshooting.cases("lzb80")
GUIDED = "device lzb80; lzb enter 160; lzb target 100 in 3000 m; speed 40"

# What shows the fault, and what shows that it is over while the train is still guided.
SYMPTOMS = {
    "brake-all-dark": ("expect brake on; expect lamp B off; expect lamp UE off; expect vsoll none", None),
    "only-ue-lit": ("expect lamp UE on; expect lamp B off; expect vziel none; expect brake off", "expect vziel 100"),
    "ue-dark": ("expect lamp UE off; expect vsoll 160", None),
    "main-switch-trips": ("expect cause switched-off", None),
    "befehl-40-blinks": ("expect lamp B40 blink", "expect lamp B40 off"),
    "keys-dead": ("lzb order V40; press FT; expect lamp V40 blink", "press FT; expect lamp V40 on"),
    "horn-silent": ("hold WT; expect horn off; release WT", "speed 167; expect lamp G blink; speed 40"),
    "b-dark": ("expect lamp B off; expect lamp UE on", "expect lamp B on"),
    "other-lamp-failed": ("lzb order EL; expect lamp EL off", "expect lamp EL on"),
    "fault-switch-dead": ("speed 0; switch lzb-fault on; expect lamp UE on", None),
}
MEASURES = {code: measure["lines"] for code, measure in read_data("lzb")["measures"].items()}
UNPROTECTED = "switch direction V; speed 50; magnet 2000; drive 300 m; expect brake off; expect vsoll none"
CONSEQUENCES = {
    "A": "press BT; speed 40; drive 300 m; expect brake off; expect vsoll none; magnet 2000; expect cause magnet-2000",
    "B": UNPROTECTED,
    "C": "drive 300 m; expect brake off; expect state guided",
    "D": UNPROTECTED,
    "E": "",
}


def test_every_row_can_be_injected_by_its_id():
    assert [case.id for case in CASES] == list(units.describe("lzb80").faults) == list(SYMPTOMS)


@pytest.mark.parametrize(
    ("case", "stage"), [(c, s) for c in CASES for s in c.stages], ids=lambda x: getattr(x, "id", "")
)
def test_each_remedy_has_its_consequence(case, stage):
    symptom, mended = SYMPTOMS[case.id]
    last = stage is case.stages[-1]
    lines = [GUIDED, "inject lasting" if last else "", f"inject {case.id}", symptom]
    # The last remedy is reached only after the others have failed.
    codes = [code for done in (case.stages if last else [stage]) for code in done.codes if code in MEASURES]
    if ("3" in codes and "4" not in codes[codes.index("3") :]) or stage.codes[:2] == ("3", "B"):
        assert any("bypass" in note.en for note in case.notes)  # without power the unit brakes
        codes.append("5")
    lines += [MEASURES[code] for code in codes]
    consequences = [code for code in stage.codes if code in CONSEQUENCES]
    if "D" in consequences and "A" in consequences:  # A's order is still needed, but no magnet acts
        consequences.remove("A")
        lines.append("press BT")
    if consequences in ([], ["C"]) and stage.codes != ("1", "7", "13"):  # a mere inspection mends nothing
        lines.append(mended)
    lines += [CONSEQUENCES[code] for code in consequences]
    text = "\n".join(lines).replace("; ", "\n")
    assert testing.replay_text(text).problems == [], text


@pytest.mark.parametrize("case", ["brake-all-dark", "main-switch-trips"])
def test_in_the_cab_a_restart_mends_a_fault_that_the_teacher_has_not_taken_back(case):
    with targets.connect("sim") as sim:
        run = Run(sim, Lesson.model_validate({"title": "Test", "route": {"length_m": 5000}}), "lzb80")
        run.set_fault(case, True)
        run.step()
        assert (run.vehicle.brakes, run.vehicle.shown.lamp("B")) == (True, "off")
        run.vehicle.set_switch("main", "off")
        for _ in range(100):
            run.step()
        run.vehicle.set_switch("main", "on")
        run.step()
        assert (run.vehicle.brakes, run.vehicle.shown.lamp("B")) == (False, "on")
