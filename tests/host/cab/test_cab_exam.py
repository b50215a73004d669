"""The exam: a lawful driver passes it, each mistake lands on the sheet, and the page gets no help."""

import json
import os
from xml.etree import ElementTree

import pytest

from pzb.cab.course import exam, library, sheet
from pzb.cab.course.lessonfile import Lesson
from pzb.cab.page.live import Live
from pzb.cab.serving.results import Record
from pzb_firmware.rules.outputs import CAUSE_NAMES
from support.driver import LawfulDriver

SEEDS = int(os.environ.get("PZB_EXAM_SEEDS", "2"))  # a run takes a second
LESSONS = library.built_in()


def cab_for(name, device=None):
    cab = Live.own(LESSONS, None)
    send(cab, type="load", lesson=name, mode="drive", device=device)
    return cab


def send(cab, **message):
    cab.receive(1, json.dumps(message))


def sheet_of(cab, language="en"):
    return json.loads(cab.ask("sheet", {"lang": language})().content)


def written(**route):
    """A short exam, as a teacher could write it."""
    start = {"category": "O", "speed_kmh": 60}
    steps = [{"hint": "Drive", "until": {"past_m": 1500}}]
    route = {"length_m": 2000, "speed_kmh": 80} | route
    lesson = Lesson.model_validate({"title": "Mine", "exam": True, "start": start, "route": route, "steps": steps})
    cab = Live.own({"mine": lesson}, None)
    return cab, LawfulDriver(cab.session.run)


def kinds(cab):
    return [one.cause if one.kind == "brake" else one.kind for one in cab.session.run.referee.mistakes]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["", "lzb-"])
@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_lawful_driver_passes(kind, seed):
    cab = cab_for(f"exam/{kind}{seed}", ("i60r", "ebicab500", "lzb80")[seed % 3])
    run = cab.session.run
    assert LawfulDriver(run).drive().passed, run.referee.mistakes
    assert run.brakes == []
    assert any(point.vsoll_kmh for point in run.trace.points) == bool(kind)
    assert sheet_of(cab)["mistakes"] == []


def test_a_seed_gives_its_own_route_in_every_release_and_letter_case():
    route = exam.lesson_for("exam/Klasse7b").route
    assert route == exam.lesson_for("exam/KLASSE7B").route
    assert [(signal.name, signal.at_m, signal.aspect) for signal in route.signals] == [
        ("N1", 250, "proceed"),
        ("A", 2150, "slow"),
        ("B", 5150, "proceed"),
        ("C", 6550, "stop"),
        ("Z", 8050, "stop"),
    ]


def test_seeds_differ_and_bring_every_task():
    routes = [exam.lesson_for(f"exam/{seed}").route for seed in range(300)]
    assert len({repr(route) for route in routes}) > 295
    assert {signal.system for route in routes for signal in route.signals} == {"hv", "ks"}
    for kind in ("restrictions", "crossings", "boards"):
        assert 100 < sum(bool(getattr(route, kind)) for route in routes) < 200


@pytest.mark.parametrize("name", ["exam/", "exam/a b", "exam/" + "1" * 13, "exam/../x", "exam/ſ", "exam/1\n"])
def test_a_name_that_is_no_seed_loads_nothing(name):
    assert cab_for(name).session.lesson_name == "acknowledge"


def test_the_page_gets_no_help_and_cannot_change_the_line():
    cab = cab_for("exam/Klasse7b")
    run = cab.session.run
    LawfulDriver(run).drive(until=lambda: run.train.position_m > 200)
    send(cab, type="signal", name="Z", aspect="proceed")
    send(cab, type="fault", case="lamp-missing-at-magnet", present=True)
    send(cab, type="pace", factor=0.25)
    scene, state, trace = cab.snapshot
    assert run.vehicle.status.limit_kmh == 45
    assert (state["advice"], state["unit"]["limit_kmh"], state["permitted_kmh"]) == (None, None, None)
    assert (scene["magnets"], scene["lesson"]["hints"], state["profile"]) == ([], [], [])
    assert {point.limit_kmh for point in trace} == {None}
    assert (state["aspects"]["Z"], state["faults"], state["pace"]) == ("stop", [], 1)
    assert (sheet_of(cab), cab.session.lesson_name) == (None, "exam/klasse7b")


def test_a_missed_wt_counts_once_with_its_brake_and_also_where_no_magnet_lies():
    slow = {"at_m": 1100, "length_m": 100, "speed_kmh": 70}
    for magnet, expected in ((True, "vigilance"), (False, "wt")):
        cab, driver = written(restrictions=[slow | {"magnet": magnet}])
        driver.forgets = {"WT"}
        verdict = driver.drive()
        assert (verdict.passed, kinds(cab), cab.session.run.referee.done) == (False, [expected], 1)
        (row,) = sheet_of(cab, "de")["mistakes"]
        assert ("binnen 2,5 s" in row["rule"], row["source"], row["brake"]) == (True, "Ril 483.0114, 4.3 (1)", magnet)


def test_each_spell_of_speeding_counts_once_and_is_numbered_on_the_chart():
    boards = [{"at_m": at_m, "length_m": 200, "speed_kmh": 40, "warning_m": 0} for at_m in (300, 900)]
    cab, _ = written(restrictions=boards)
    record = Record("1")
    while not cab.session.run.referee.verdict:
        cab.session.run.step()
    record.observe(cab.session)
    page = sheet_of(cab)
    assert [row["place_m"] for row in page["mistakes"]] == pytest.approx([300, 900], abs=2)
    assert {"1", "2"} <= {text.text for text in ElementTree.fromstring(page["chart"]).findall(".//{*}text")}
    assert (record.attempts[0].result, [one.kind for one in record.attempts[0].mistakes]) == ("failed", ["speed"] * 2)


@pytest.mark.parametrize(("clears", "mistakes"), [(True, []), (False, ["release"])])
def test_ft_is_a_mistake_while_the_signal_shows_stop(clears, mistakes):
    cab, driver = written(signals=[{"name": "A", "at_m": 1100}])
    run = cab.session.run
    driver.drive(until=lambda: run.train.position_m > 820)
    run.line.aspects["A"] = "proceed" if clears else "stop"
    run.vehicle.set_key("FT", True)
    run.step()
    assert "freed" in run.vehicle.status.flags
    assert kinds(cab) == mistakes


def test_passing_a_signal_at_stop_ends_the_exam_and_stops_the_train():
    cab, _ = written(signals=[{"name": "A", "at_m": 100, "distant_m": 0, "magnet_500_m": 0}])
    send(cab, type="pause", paused=False)
    for _ in range(250):
        cab.session.tick()
    assert (kinds(cab), cab.session.run.train.speed_kmh) == (["signal"], 0)
    assert "The exam ends here" in sheet_of(cab)["reason"]


def test_cutting_the_pzb_out_does_not_help():
    cab = cab_for("exam/1")
    run = cab.session.run
    run.vehicle.set_switch("fault", "on")
    LawfulDriver(run).drive(until=lambda: run.train.position_m > 120)
    assert kinds(cab) == ["unit"]


def test_every_cause_of_a_brake_has_its_rule():
    assert set(CAUSE_NAMES[1:]) <= set(sheet.RULES)
