"""A capture of Zusi's messages, and what its replay makes of it."""

import contextlib
from pathlib import Path
from types import SimpleNamespace

import pytest
from pyzusi3 import messages as zusi

from pzb.bridges import capture
from support.stand_ins import Server, Simulator

SAMPLE = Path(__file__).with_name("zusi-capture-version-1.txt")


def captured(path, flags=1, frame_s=0.125, keys=True):
    """A distant signal is acknowledged at 72 km/h; 100 m on, red lights for no reason."""
    simulator = Simulator()
    line = contextlib.nullcontext(SimpleNamespace(read=simulator.take))
    with capture.recording(path, "zusi", lambda: line, print) as open_line, open_line() as tapped:
        simulator.tell(zusi.ACK_HELLO("3.5.0.0", "0", 0))
        simulator.tell(zusi.ACK_NEEDED_DATA(0))
        simulator.drive(72)
        simulator.indusi(lm_o="AN")
        tapped.read()
        for _ in range(flags):
            simulator.indusi(beeinflussung_1000hz=1)
            simulator.drive(72, frame_s, frame_s)
        for command in ("PZBWachsam_Down", "PZBWachsam_Up") * keys:
            simulator.operate(command)
        simulator.indusi(lm_o="BLINKEND", lm_1000hz="AN")
        simulator.drive(72, 5 - flags * frame_s, frame_s)
        simulator.indusi(lm_500hz="AN")
        simulator.drive(72, 1, frame_s)
        tapped.read()
    return path


def test_the_sample_of_version_1_replays(pzb, tmp_path):
    outcome = pzb("bridge", "zusi", "--replay", SAMPLE, "--log", tmp_path / "log.csv")
    assert outcome.status == 0
    assert "100 m, 72 km/h, lamp 500: ours off, Zusi's on" in outcome.out
    assert "Each influence flag is one magnet: holds" in outcome.out
    assert "The clock moves with every frame: holds" in outcome.out
    assert "Keys and reverser are reported: not shown by this drive. Key presses: 1." in outcome.out
    assert len((tmp_path / "log.csv").read_text().splitlines()) == 2


@pytest.mark.parametrize(
    ("zusis_way", "refuted"),
    [({"flags": 2}, "Each influence flag"), ({"frame_s": 1}, "The clock"), ({"keys": False}, "Keys and reverser")],
)
def test_a_zusi_that_breaks_an_assumption_is_found_out(pzb, tmp_path, zusis_way, refuted):
    outcome = pzb("bridge", "zusi", "--replay", captured(tmp_path / "drive.txt", **zusis_way))
    (line,) = (line for line in outcome.out.splitlines() if "does NOT hold" in line)
    assert line.startswith(refuted)


def test_a_refused_greeting_is_captured(pzb, tmp_path):
    path = tmp_path / "drive.txt"
    with Server(Simulator(verdict=1)) as server:
        assert pzb("bridge", "zusi", server.address, "--record", path).status == 3
    assert [entry.kind for entry in capture.load(path, "zusi")][:3] == ["open", "pzb", "zusi"]
    outcome = pzb("bridge", "zusi", "--replay", path)
    assert (outcome.status, "refused this client" in outcome.err) == (2, True)


def test_a_full_capture_ends_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(capture, "LIMIT_BYTES", 1000)
    assert [entry.kind for entry in capture.load(captured(tmp_path / "drive.txt"), "zusi")] == ["open", "zusi"]


@pytest.mark.parametrize(
    ("content", "advice"),
    [("speed 50", "not a capture"), ("pzb zusi capture 1\n5 open\n9 zusi 0a0", ":3: this line is damaged")],
)
def test_another_file_is_refused(pzb, tmp_path, content, advice):
    (tmp_path / "other.txt").write_text(content)
    outcome = pzb("bridge", "zusi", "--replay", tmp_path / "other.txt")
    assert (outcome.status, advice in outcome.err) == (2, True)
