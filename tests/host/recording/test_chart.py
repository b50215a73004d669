"""pzb chart"""

import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from pzb.charts import Axis, Options, render_vector
from pzb.charts.series import Series
from pzb.language import Language
from pzb.recording import record_vector, trips
from pzb.vectors import parser

SAMPLE = Path(__file__).with_name("version-1.pzblog")
EXAMPLES = Path(__file__).parents[2] / "vectors" / "examples"


def texts(content):
    return " ".join("".join(text.itertext()) for text in ElementTree.fromstring(content).findall(".//{*}text"))


def series(text, over, **window):
    trip = trips.parse(record_vector(parser.parse(text, "v"))).trips[0]
    return Series(trip, Options("", Language.EN, over, **window))


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("PDF", b"%PDF")])
def test_the_suffix_chooses_the_format(pzb, tmp_path, suffix, start):
    assert pzb("chart", EXAMPLES / "stop-at-red-signal.pzb", "-o", tmp_path / f"a.{suffix}").status == 0
    assert (tmp_path / f"a.{suffix}").read_bytes().startswith(start)


def test_a_recordings_chart_explains_its_brake_and_keeps_the_title_as_text(pzb, tmp_path):
    title = "<b>$x^$ & Söhne"
    assert pzb("chart", SAMPLE, "-o", tmp_path / "a.svg", "--lang", "de", "--title", title).status == 0
    shown = texts((tmp_path / "a.svg").read_bytes())
    for wanted in (title, "Zug 4711", "Weg (m)", "1000 Hz", "WT", "Zwangsbremsung", "früher oder stärker bremsen"):
        assert wanted in shown


def test_the_i60m_gets_a_strip_and_threads_get_the_same_picture():
    vector = parser.load(EXAMPLES / "i60m-time-check.pzb")
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: render_vector(vector, ".svg", Language.EN), range(2))
    assert first == second
    assert all(pen in texts(first) for pen in ("500 Hz", "2000 Hz", "BT", "Lamp yellow"))


@pytest.mark.parametrize("after", ["", "drive 8 km"], ids=["short-distance memory", "ring"])
def test_the_lines_are_the_rulebooks_curve_and_the_vectors_speed(after):
    drawn = series(f"speed 120\nwait 10 s\nmagnet 1000\npress WT\nspeed 80 in 20 s\nwait 10 s\n{after}", Axis.TIME)
    assert np.interp([9, 12.5, 22.75, 33, 40], *drawn.limit()) == pytest.approx([165, 165, 125, 85, 85], abs=0.2)
    assert np.interp([10.5, 20.5, 30.5, 35], *drawn.speed()) == pytest.approx([120, 100, 80, 80], abs=0.5)
    assert drawn.magnets(2) == [10]


def test_braking_is_a_parabola_over_distance():
    drawn = series("speed 40\nspeed 0 over 60 m\nspeed 100 in 30 s\ndrive 8 km", Axis.DISTANCE, end=100)
    assert np.interp([30, 45], *drawn.speed()) == pytest.approx([40 / math.sqrt(2), 20], abs=0.5)
    assert max(drawn.speed()[0]) < 200


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((SAMPLE, "-o", "a.jpg"), ".svg, .png or .pdf"),
        ((SAMPLE, "-o", "a.svg", "--from", 5000), "runs from 0 to"),
        ((SAMPLE, "-o", "a.svg", "--to", "nan"), "runs from 0 to"),
        ((SAMPLE, "-o", "a.svg", "--trip", 3), "from 1 to 2"),
        ((__file__, "-o", "a.svg"), "test_chart.py:1:"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(pzb, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    status, _, err = pzb("chart", *arguments)
    assert (status, message in err, list(tmp_path.iterdir())) == (2, True, [])
