"""The Python of the builder's page, on a simulated board whose time passes only while the page waits."""

import base64
import gzip
import json
import pickle
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import pytest

from pzb import boardfile, selftest
from pzb.cab.course import library
from pzb.cab.site import worker
from pzb.cab.site.builder import files, port, walk
from pzb.cab.site.builder.station import Station
from pzb.image import firmware, micropython, uf2
from pzb.recording import trips
from pzb_firmware.rules.inputs import KEY_WT, MAGNET_2000
from support.boards import content_of
from support.desk import SimulatedBoard

FULL_DESK = Path(boardfile.__file__).parents[1] / "bench" / "full-desk.toml"
DESCRIBE = """
def describe(board):
    levers = [(dict(lever), lever.codes()) for _name, lever in board.levers.fitted()] if board.levers else []
    needles = [(needle.marks, needle.hz) for needle in board.needles().values()]
    wires = [(wire.name, wire.pin, wire.invert, wire.role.name, board.chip_of(wire)) for wire in board.wires()]
    return [board.config(), wires, levers, needles]
"""


class Tab:
    """Stands for worker.js. `user` is asked for a message whenever Python listens."""

    def __init__(self, board, user=lambda tab: None, folder=""):
        self.board, self.user, self.hidden, self.told, self.step = board, user, False, [], None
        self.station = Station(str(folder), self, lambda kept: kept)

    def run(self, job, language="en", **fields):
        return json.loads(self.station.run(json.dumps({"job": job, "language": language, **fields})))

    def write(self, text):
        self.board.write(text.encode("latin-1"))

    def read(self, duration_s):
        return self.board.read().decode("latin-1")

    def listen(self, duration_s):
        message = self.user(self)
        return json.dumps(message) if message else ""

    def tell(self, news):
        self.told.append(json.loads(news))
        self.step = self.told[-1].get("step", self.step)

    def is_hidden(self):
        return self.hidden

    def answer(self, word):
        return self.step and self.step["answers"] and {"step": self.step["number"], "answer": word}

    def asks(self, words):
        return bool(self.step) and words in " ".join(self.step["texts"])

    @property
    def verdicts(self):
        return [news["verdict"] for news in self.told if "verdict" in news]


@pytest.mark.slow
def test_without_pydantic_every_board_reads_as_with_it():
    boards = [boardfile.load(name) for name in (*boardfile.builtin(), str(FULL_DESK))]
    script = f"""
import json, sys
from pzb.cab.site.builder import unchecked
unchecked.install()
from pzb.boardfile import Board
from pzb.cab.site.builder import drive, readout, walk
{DESCRIBE}
assert Board.__mro__[-2].__module__ == unchecked.__name__
print(json.dumps([describe(Board.model_validate(config)) for config in json.load(sys.stdin)]))
"""
    stored = json.dumps([board.config() for board in boards])
    printed = subprocess.run([sys.executable, "-c", script], input=stored, capture_output=True, text=True)
    names = {}
    exec(DESCRIBE, names)
    assert printed.stderr == ""
    assert json.loads(printed.stdout) == json.loads(json.dumps([names["describe"](board) for board in boards]))


@pytest.mark.slow
def test_a_patched_image_has_the_files_that_pzb_build_gives(tmp_path):
    runtime = micropython.load(None)
    line, _newline, image = gzip.decompress(files.build(runtime)["static/builder/firmware.bin"]).partition(b"\n")
    patches = json.loads(line)
    assert list(patches) == list(boardfile.builtin())
    for name, unit in (("pico", "i60m"), ("desk-interface", "lzb80"), ("pico-track", "")):
        patched = bytearray(image)
        for offset, page in patches[name][unit]:
            patched[offset : offset + 256] = base64.b64decode(page)
        (tmp_path / "pzb.uf2").write_bytes(patched)
        flash = uf2.read(tmp_path / "pzb.uf2")
        wanted = firmware.files_for(boardfile.load(name).with_device(unit or None))
        assert flash.startswith(runtime.program)
        assert {path: content_of(flash, path) for path in wanted} == wanted


def test_every_part_of_the_walk_has_its_wires():
    assert set(walk.SECTIONS) == set(selftest.WALK)


def test_each_step_shows_its_wire_and_a_crossed_lamp_is_named():
    def user(tab):
        if tab.asks("only this lit") and len(tab.verdicts) == 1:
            assert [wire["key"] for wire in tab.step["wires"]] == ["lamps.55=10"]
            return tab.answer("70")
        if tab.asks("Press and hold"):
            assert [(wire["key"], wire["leg"]) for wire in tab.step["wires"]] == [("inputs.wt=4", 6)]
            tab.board.hardware.controls = KEY_WT
            return None
        if tab.asks("Let go"):
            tab.board.hardware.controls = 0
            return {"stop": True}
        return tab.answer("s")

    tab = Tab(SimulatedBoard(), user)
    result = tab.run("selftest")
    assert (result["finished"], "1 failed" in result["summary"], tab.verdicts[1]["kind"]) == (False, True, "fail")
    assert "Crossed wires" in tab.verdicts[1]["text"]


def test_an_answer_to_an_earlier_step_does_not_pull_the_relay_in():
    def user(tab):
        if not tab.asks("WARNING"):
            return tab.answer("s")
        assert tab.board.braking
        late.append({"step": tab.step["number"] - 2, "answer": "y"})
        return late[-1] if len(late) < 5 else {"stop": True}

    late = []
    Tab(SimulatedBoard(), user).run("selftest")
    assert len(late) == 5


def test_a_hidden_tab_keeps_its_test_until_the_relay_is_pulled_in():
    def user(tab):
        tab.hidden = True
        released.append(not tab.board.braking)
        return tab.answer("y" if tab.asks("WARNING") else "s")

    released = []
    tab = Tab(SimulatedBoard(), user)
    assert "hidden" in tab.run("selftest")["error"]
    assert len(tab.verdicts) > 5
    for _second in range(3):
        tab.board.run(1)
        assert tab.board.braking


@pytest.mark.slow
@pytest.mark.parametrize("trouble", ["hidden", "throttled"])
def test_a_tab_that_is_not_attended_ends_the_drive_with_the_brake_on(trouble, tmp_path, monkeypatch):
    def user(tab):
        clock.append(clock[-1] + 0.05)
        released.append(not tab.board.braking)
        if len(clock) == 40:
            tab.hidden = trouble == "hidden"
            clock[-1] += trouble == "throttled"
        assert len(clock) <= 40

    clock, released = [0.0], []
    monkeypatch.setattr(time, "monotonic", lambda: clock[-1])
    (tmp_path / worker.LESSONS_FILE).write_bytes(pickle.dumps((library.built_in(), None)))
    tab = Tab(SimulatedBoard(), user, tmp_path)
    assert tab.run("drive") == {"error": str(port.UnattendedError())}
    assert released[-1]
    for _tenth in range(40):
        tab.board.run(0.1)
        assert tab.board.braking


@pytest.mark.slow
def test_a_trip_is_read_out_and_drawn():
    board = SimulatedBoard()
    board.hardware.speed_ckmh = 3600
    board.run(10)
    board.pass_magnet(MAGNET_2000)
    board.run(1)
    board.hardware.speed_ckmh = 0
    board.run(5)
    tab = Tab(board)
    recording = tab.run("download", "de")
    assert len(trips.parse(base64.b64decode(recording["content"])).trips) == len(recording["trips"])
    trip = tab.run("trip", "de", number=recording["chosen"])
    assert ("2000" in trip["events"], ">2000<" in trip["chart"], "Zwangsbremsung" in trip["chart"]) == (True,) * 3


def test_a_pulled_cable_is_told_plainly(monkeypatch):
    tab = Tab(SimulatedBoard())
    monkeypatch.setattr(tab, "read", lambda duration_s: False)
    assert "Check the cable" in tab.run("hello")["error"]


def test_the_drawings_are_installed_with_the_tools():
    project = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text("utf-8"))
    shipped = project["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    assert {f"docs/images/circuit-{name}.svg" for name in files.DRAWINGS} <= set(shipped)


@pytest.mark.slow
@pytest.mark.parametrize("board", ["pico", "pico-desk", "pico-lzb", "trainer", FULL_DESK])
def test_the_whole_walk_has_a_text_and_a_wire_at_every_step(board):
    tab = Tab(SimulatedBoard(board), lambda tab: tab.answer("s"))
    assert tab.run("selftest", "de")["finished"]
    steps = [news["step"] for news in tab.told if news.get("step", {}).get("answers")]
    assert len(steps) > 10
    assert [step for step in steps if not (step["texts"] and step["wires"])] == []
