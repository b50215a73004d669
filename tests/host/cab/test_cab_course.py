"""Chapters, the signals beyond H/V, and the real runs."""

import json
import re
import tomllib
from pathlib import Path

import pytest

from pzb.cab.course import demo, library
from pzb.cab.course.lessonfile import Lesson
from pzb.cab.page import picture
from pzb.cab.page.live import Live
from pzb.cab.serving.results import Record
from pzb.cab.simulation.line import Line

LESSONS = library.built_in()
RECORDED = Path(__file__).parents[2] / "vectors/recorded"
# The vector of each real run, and its forced brakes with their seconds in the report.
REAL = {
    "real-schaeftlarn": ("schaeftlarn-2022-approach", {"speed-500": 48}),
    "real-remscheid": ("remscheid-2016", {"magnet-2000": 19}),
    "real-niederlahnstein": ("niederlahnstein-2020", {}),
    "real-gladbeck": ("gladbeck-2013", {"speed-1000": 24}),
}


def lesson_of(**keys):
    return Lesson.model_validate({"title": "Test", "route": {"length_m": 5000}} | keys)


def line_of(**route):
    return Line(lesson_of(route={"length_m": 5000} | route).route)


def armed(line):
    return [(magnet.at_m, magnet.hz) for magnet in line.magnets if line.armed(magnet, 0)]


def test_the_released_lessons_keep_their_names_and_numbers():
    released = (
        "free-drive acknowledge prepare-i60r prepare-ebicab start-programme stop-at-red signal-clears wrongful-release "
        "restrictive overlaid befehl-40 speed-trap category-o category-m category-u i60m pzb90"
    )
    assert list(LESSONS)[:17] == released.split()


def test_a_chapter_runs_to_the_next_and_a_teachers_do_not_run_into_ours():
    steps = [{"hint": "Go", "until": {"past_m": 1}}]
    own = {"own/a": lesson_of(steps=steps), "own/b": lesson_of(chapter="Mine", steps=steps), "own/c": lesson_of()}
    chapters = {entry["name"]: entry["chapter"]["en"] for entry in picture.contents(own | LESSONS)}
    assert [chapters[name] for name in own] == ["Your own lessons", "Mine", "Mine"]
    assert [chapters[name] for name in ("free-drive", "stop-at-red")] == ["Without a task", "The basics"]
    assert list(chapters.values()).count("LZB and Sifa") >= 6


@pytest.mark.parametrize(("first", "hz", "warnings"), [("proceed", [1000], [1000]), ("stop", [2000], [])])
def test_a_combined_signal_has_one_frequency_at_a_time(first, hz, warnings):
    a = {"name": "A", "at_m": 1000, "aspect": first, "distant_m": 0, "system": "Ks"}
    line = line_of(signals=[a, {"name": "B", "at_m": 2000, "system": "ks"}])
    assert [magnet[1] for magnet in armed(line) if magnet[0] == 1000] == hz
    assert line.warnings() == warnings


@pytest.mark.parametrize(("speed_kmh", "magnet", "wt"), [(70, True, True), (90, False, True), (100, False, False)])
def test_an_announced_speed_decides_on_the_magnet_and_on_wt(speed_kmh, magnet, wt):
    line = line_of(signals=[{"name": "A", "at_m": 1500, "aspect": "slow", "slow_kmh": speed_kmh}])
    assert (bool(armed(line)), bool(line.warnings()), line.permitted_kmh(1500)) == (magnet, wt, speed_kmh)


def test_boards_are_always_armed_and_the_smaller_signals_only_at_stop():
    line = line_of(
        boards=[{"kind": "Ne 2", "at_m": 100}, {"kind": "ne1", "at_m": 200}],
        test_magnets=[{"at_m": 300}],
        shunting_signals=[{"name": "Ls", "at_m": 400}],
        crossings=[{"name": "BÜ", "at_m": 1200}],
    )
    always = [(100, 1000), (200, 2000), (300, 2000)]
    assert (armed(line), sorted(line.warnings())) == ([*always, (400, 2000), (500, 1000)], [100, 500])
    line.aspects.update({"Ls": "proceed", "BÜ": "proceed"})
    assert (armed(line), line.warnings(), line.stops()) == (always, [100], [(200, "Ne 1")])


def test_every_replay_is_a_real_run_with_its_credit():
    assert {name for name, lesson in LESSONS.items() if lesson.replay} == set(REAL)
    for name, (vector, _) in REAL.items():
        lines = (RECORDED / f"{vector}.pzb").read_text("utf-8").splitlines()
        recorded = [line for line in lines if line and not line.startswith(("#", "expect"))]
        assert LESSONS[name].replay.vector.splitlines() == recorded
        assert re.search(r"BEU.*Az\. \S+-3323", LESSONS[name].source.de)


@pytest.mark.parametrize("name", REAL)
def test_a_replay_brakes_as_recorded_whatever_the_desk_does_and_blames_nobody(name):
    cab, record = Live.own(LESSONS, None), Record("1")
    cab.receive(1, json.dumps({"type": "load", "lesson": name, "mode": "replay"}))
    session, said = cab.session, set()
    while not cab.snapshot.state["replay"]["over"]:
        cab.receive(1, '{"type": "lever", "name": "brake", "percent": 100}')
        cab.receive(1, '{"type": "key", "name": "BT", "down": true}')
        for _ in range(10):
            session.tick()
        said.add(cab.snapshot.state["advice"]["meaning"]["en"])
    run, state = session.run, cab.snapshot.state
    record.observe(session)
    assert {brake.cause: brake.sample.time_s for brake in run.brakes} == pytest.approx(REAL[name][1], abs=1)
    for place_m, hz in run.influences:
        assert any(magnet.hz == hz and abs(magnet.at_m - place_m) < 2 for magnet in run.line.magnets)
    assert state["replay"]["notes"] == len(LESSONS[name].replay.notes)
    assert (state["verdict"], record.attempts) == (None, [])
    assert not [text for text in said if "driver" in text]


@pytest.mark.parametrize("name", ["stop-at-red", "i60m", "start-programme"])
def test_a_run_saved_from_the_cab_can_be_a_lessons_replay(name):
    driven = Live.own(LESSONS, None, name).session.run
    demo.rehearse(driven)
    replay = {"vector": driven.vehicle.transcript.text(), "at_m": driven.lesson.start.at_m}
    session = Live.own({"mine": lesson_of(replay=replay, devices=driven.device)}, None).session
    session.load("mine", "replay")
    while not session.replayer.over:
        session.tick()
    assert [hz for _, hz in session.run.influences] == [hz for _, hz in driven.influences]
    assert session.run.train.position_m == pytest.approx(driven.train.position_m, abs=5)
    assert [brake.cause for brake in session.run.brakes] == [brake.cause for brake in driven.brakes]


def test_the_manuals_replay_is_in_order():
    docs = Path(__file__).parents[3] / "docs/reference"
    example = re.search(r"```text\n(\[replay\].*?)```", (docs / "lessons.md").read_text("utf-8"), re.S)[1]
    session = Live.own({"mine": lesson_of(**tomllib.loads(example))}, None).session
    session.load("mine", "replay")
    while not session.replayer.over:
        session.tick()
    assert [brake.cause for brake in session.run.brakes] == ["vigilance"]
