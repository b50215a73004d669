import csv
import doctest
import socket
import time
from xml.etree import ElementTree

import pytest

from pzb import resources, testing
from support.desk import SimulatedBoard, serving

GOOD = "speed 50\nmagnet 2000\nexpect brake on\n"
BAD = "speed 72\nwait 4.9 s\nexpect lamp 85 blink\nexpect limit 100\n"


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def test_the_examples_pass(pzb):
    status, out, _ = pzb("replay", resources.EXAMPLES)
    assert (status, out.splitlines()[-1]) == (0, "6 passed, 0 failed")


def test_a_failure_says_where_when_and_what(pzb, write):
    path = write("bad.pzb", BAD)
    status, out, _ = pzb("replay", path)
    assert status == 1
    assert f"{path}:3: at 5.00 s, 100.0 m, 72.0 km/h: expected lamp 85 blink, saw on" in out
    assert "expected limit 100, saw 165" in out


@pytest.mark.parametrize("text", ["", "speed 10\nwait 1 s"])
def test_a_vector_without_an_expectation_does_not_pass(pzb, write, text):
    status, out, _ = pzb("replay", write("empty.pzb", text))
    assert (status, "no expectation" in out) == (1, True)


def test_a_wrong_line_stops_everything_before_it_runs(pzb, write, tmp_path):
    write("a.pzb", GOOD)
    write("B.PZB", "magnit 500")
    status, out, err = pzb("replay", tmp_path)
    assert (status, out) == (2, "")
    assert "B.PZB:1: 'magnit' is not a step. Did you mean 'magnet'?" in err


def test_junit_has_a_case_for_each_vector(pzb, write, tmp_path):
    pzb("replay", write("good.pzb", GOOD), write("bad&.pzb", BAD), "--junit", tmp_path / "new" / "out.xml")
    suite = ElementTree.parse(tmp_path / "new" / "out.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert [case.find("failure") is None for case in suite] == [True, False]


def test_the_trace_has_a_row_for_each_instant(pzb, write, tmp_path):
    pzb("replay", write("a.pzb", "speed 36\nwait 0.2 s\nmagnet 2000\nexpect brake on"), "--trace", tmp_path / "t.csv")
    assert [row[:6] for row in csv.reader((tmp_path / "t.csv").read_text().splitlines())] == [
        ["time_s", "distance_m", "speed_kmh", "limit_kmh", "brake", "cause"],
        ["0.0", "0.0", "36.0", "165.0", "0", "none"],
        ["0.1", "1.0", "36.0", "165.0", "0", "none"],
        ["0.2", "2.0", "36.0", "165.0", "1", "magnet-2000"],
        ["0.3", "3.0", "36.0", "165.0", "1", "magnet-2000"],
    ]


def test_several_vectors_get_a_trace_each(pzb, write, tmp_path):
    pzb("replay", write("a.pzb", GOOD), write("b.pzb", GOOD), "--trace", tmp_path / "t.csv")
    assert sorted(path.name for path in tmp_path.glob("*.csv")) == ["t-a.csv", "t-b.csv"]


@pytest.mark.parametrize("option", ["--trace", "--junit"])
def test_a_report_never_overwrites_a_vector(pzb, write, option):
    path = write("a.pzb", GOOD)
    assert pzb("replay", path, option, path).status == 2
    assert path.read_text() == GOOD


def test_a_report_that_cannot_be_written_says_why(pzb, write, tmp_path):
    path = write("a.pzb", GOOD)
    assert "a.pzb is a file and not a folder" in pzb("replay", path, "--junit", path / "x.xml").err
    assert "it is a folder" in pzb("replay", path, "--junit", tmp_path).err


def test_a_recording_is_not_taken_for_a_vector(pzb, write):
    assert "--to-vector" in pzb("replay", write("a.PZBLOG", "")).err


def test_realtime_takes_the_true_time_and_moves_the_relay(pzb, write):
    board = SimulatedBoard()
    drive, relay = board.pins.drive, []
    board.pins.drive = lambda paths, *rest: (relay.append(paths), drive(paths, *rest))
    with serving(board) as url:
        start = time.monotonic()
        status = pzb("replay", write("a.pzb", "wait 0.5 s\n" + GOOD + "wait 0.4 s"), "--on", url, "--realtime").status
        assert (status, time.monotonic() - start >= 1) == (0, True)
    changes = [now for before, now in zip(relay, relay[1:], strict=False) if now != before]  # noqa: RUF007
    assert changes[:3] == [3, 0, 3]  # held while the session begins, released, and the vector's forced brake


def test_all_boards_go_on_past_a_dead_one_and_are_reported_by_serial_number(pzb, write, tmp_path, monkeypatch):
    monkeypatch.setattr("serial.tools.list_ports.comports", list)
    with socket.socket() as unused, serving(SimulatedBoard(serial=0xB)) as b, serving(SimulatedBoard(serial=0xA)) as a:
        unused.bind(("127.0.0.1", 0))
        monkeypatch.setenv("PZB_PORTS", f"{b},socket://127.0.0.1:{unused.getsockname()[1]},{a}")
        status, out, _ = pzb("replay", write("a.pzb", GOOD), "--on", "all", "--junit", tmp_path / "out.xml")
    assert status == 3
    assert out.index("000000000000000a") < out.index("000000000000000b") < out.index("ERROR: Nothing answers")
    assert [suite.get("errors") for suite in ElementTree.parse(tmp_path / "out.xml").getroot()] == ["0", "1", "0"]


def test_the_python_interface(write):
    assert doctest.testmod(testing) == (0, 2)
    assert testing.replay(write("a.pzb", GOOD), signal=True) == (True, [])
    assert len(testing.replay_text(BAD).problems) == 2
    with pytest.raises(testing.InputError):
        testing.replay_text("sped 5")
