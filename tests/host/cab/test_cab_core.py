"""The core of the cab stands alone, and its edge lets only sound values in."""

import json
import pickle
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from pzb.cab.course import library
from pzb.cab.course.lessonfile import Lesson
from pzb.cab.page import inputs
from pzb.cab.page.live import Live
from pzb.cab.serving import assets

ALONE = """
import pickle, sys
before = set(sys.modules)
from pzb.cab.page import answers, live
cab = live.Live.own(pickle.load(sys.stdin.buffer), None)
cab.receive(1, '{"type": "load", "lesson": "acknowledge", "mode": "demo"}')
while not cab.snapshot.state["verdict"]:
    cab.advance(cab.due_s)
assert cab.snapshot.state["verdict"]["passed"]
assert all(cab.ask(name, {})().content for name in answers.QUESTIONS)
print(sorted({name.partition(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names))
"""


@pytest.fixture(scope="module")
def lessons():
    return library.built_in()


def test_a_lesson_is_driven_and_every_question_answered_with_the_standard_library_alone(lessons):
    process = subprocess.run([sys.executable, "-c", ALONE], input=pickle.dumps(lessons), capture_output=True)
    assert (process.stderr.decode(), process.stdout.decode().strip()) == ("", "['pzb', 'pzb_firmware']")


@pytest.mark.parametrize(
    "message",
    [
        "[]",
        "7",
        '{"type": ["key"]}',
        '{"type": "key", "name": "WT"}',
        '{"type": "key", "name": "WT", "down": 1}',
        '{"type": "key", "name": ["WT"], "down": true}',
        '{"type": "key", "name": "WT", "down": true, "more": 1}',
        '{"type": "lever", "name": "power", "percent": true}',
        '{"type": "lever", "name": "power", "percent": 50.5}',
        '{"type": "pace", "factor": Infinity}',
        '{"type": "load", "lesson": "acknowledge", "device": "etcs"}',
        "[" * 2000,
    ],
    ids=lambda message: message[:60],
)
def test_an_input_of_the_wrong_shape_is_refused(message):
    with pytest.raises(ValueError):
        inputs.parse(message)


def test_a_cab_keeps_time_but_does_not_jump_after_a_gap(lessons):
    cab = Live.own(lessons, None, "free-drive")
    for now_s in (100, 100.25, 100.55):
        cab.advance(now_s)
    assert cab.snapshot.state["time_s"] == 0.6
    cab.advance(200)
    assert cab.snapshot.state["time_s"] == 0.7


def test_ones_own_cab_waits_for_its_page_with_the_keys_up(lessons):
    cab = Live.own(lessons, None, "acknowledge")
    cab.join(1)
    cab.receive(1, json.dumps({"type": "key", "name": "BT", "down": True}))
    cab.leave(1)
    state = cab.snapshot.state
    assert (state["paused"], state["speed_kmh"], state["brake"], state["unit"]["keys"]) == (True, 100, 0, [])


def test_the_sketch_shows_the_influence_and_the_brake_and_keeps_a_title_as_text():
    title = "<script>&\x01"
    route = {"length_m": 1500, "signals": [{"name": "<A>", "at_m": 1100}]}
    lesson = Lesson.model_validate({"title": title, "start": {"speed_kmh": 80}, "route": route})
    cab = Live.own({"mine": lesson}, None)
    for _ in range(400):
        cab.session.run.step()
    picture = ElementTree.fromstring(cab.ask("sketch.svg", {"lang": "de"})().content)
    texts = [text.text for text in picture.findall(".//{*}text")]
    assert {"<script>&  · I60R", "1000", "Zwangsbremsung"} <= set(texts)
    ticks = {text.text: float(text.get("x")) for text in picture.findall("{*}text")}
    assert ticks["1000"] == pytest.approx(ticks["100 m"], abs=6)
    assert ticks["150 m"] < float(picture.findall("{*}rect")[1].get("x")) < ticks["200 m"]  # 4 s at 80 km/h


def test_the_page_gets_the_german_of_its_own_texts_only(tmp_path, monkeypatch):
    (tmp_path / "one.js").write_text('_("Forced " + "brake")')
    monkeypatch.setattr(assets, "STATIC", tmp_path)
    german = json.loads(assets.catalogue.__wrapped__().removeprefix("export default").rstrip(";\n"))
    assert german["Forced brake"] == "Zwangsbremsung"
    assert "Supervised speed" not in german


def test_the_cab_reaches_its_session_only_through_the_link_and_by_relative_addresses():
    """Or it would work with the server, but not in an exported site or a watched cab."""
    links = ("socket-link.js", "worker.js", "offline.js", "join.js", "teacher-results.js")
    links += ("firmware.js",)  # the builder's page exists only in a site, and fetches a file of it
    for file in assets.stored().values():
        text = file.read_text("utf-8")
        assert not re.search(r"[\"`(]/static/", text), file.name
        assert file.name in links or not re.search(r"\b(fetch|WebSocket)\(", text), file.name
