"""The self-test and the calibration of a desk with levers, spares and expanders, by an obedient builder."""

import re
import tomllib

import pytest

from pzb import boardfile, selftest
from pzb.boardfile.keys import use_of
from pzb.doctor import board as doctor
from pzb.errors import InputError
from pzb.language import Language
from support.desk import SimulatedBoard

pytestmark = pytest.mark.slow

KEYS = """[inputs]
wt = "keys.A0"
ft = { pin = "keys.A1", invert = true }
direction_v = "keys.A2"
direction_r = "keys.A3"
[i2c]
sda = 20
scl = 21
[expanders.keys]
"""
DESK = f"""{KEYS}
[levers]
power = {{ pin = 27, valid_percent = [2, 98] }}
brake = {{ contacts = [0, 1, 2] }}
[signal]
red = "ws2812.0"
[ws2812]
pin = 22
[spare]
keys = {{ doors = 7 }}
lamps = {{ doors = {{ pin = 10, invert = true }} }}
[sifa_buzzer]
pin = 11
[brake_pipe]
pin = 8
marks_bar = [0, 10]
pulse_us = [2400, 600]
[references]
spare.lamps.doors = "R12, D3"
levers.power = "RV1"
expanders.keys = "U2"
"""


class Builder:
    """`stops` are the voltages in percent, or the closed contacts, at which each lever stops in turn."""

    def __init__(self, path, text, stops, typed=()):
        path.write_text(text, "utf-8")
        self.path, self.wiring = path, boardfile.load(str(path))
        self.board = SimulatedBoard(path)
        self.parts = self.board.parts
        self.stops, self.typed = {name: list(values) for name, values in stops.items()}, list(typed)
        self.wires = {use_of(wire.name).en: wire.name for wire in self.wiring.wires()}
        self.dead, self.said, self.held = set(), [], None

    def run(self, calibrate=False, file=None):
        return selftest.run(self.board.connect(), self.wiring, self, Language.EN, False, calibrate, file)

    @property
    def failures(self):
        return list(dict.fromkeys(line for line in self.said if line.startswith("  FAIL")))

    def say(self, text):
        self.said.append(text)
        self.polls = 0

    def pause(self, duration_s):
        pass  # the board runs while a reply is awaited

    def listen(self, duration_s):
        prompt, parts = self.said[-1], self.parts
        self.polls += 1
        if match := re.match(r"(?:Press and hold|Close|Switch to): (.*?)\. Press", prompt):
            self.held = self.wires[match[1]]
            parts.set_input(self.held, self.held not in self.dead)
            return "" if self.polls > 40 else None
        if re.match("Let go|Open it|Switch it back", prompt):
            parts.set_input(self.held, False)
            return None
        self.board.run(0.1)
        if match := re.match(r"(\w+) lever.*put it", prompt):
            self._move(match[1].lower())
            return ""
        if match := re.match(r"Is only this lit: (.*)\?", prompt):
            return "y" if parts.on - self.dead == {self.wires[match[1]]} else "n"
        if match := re.search(r"point to (\d+) bar", prompt):
            return "y" if 2400 - parts.duties[8] * 200 == 180 * int(match[1]) else "n"
        if "[y/n/s]" in prompt:
            return "y" if parts.on == ({"sifa_buzzer.pin"} if "buzzer" in prompt else set()) else "n"
        if not self.typed:
            raise EOFError
        return self.typed.pop(0)

    def _move(self, name):
        stop = self.stops[name].pop(0)
        if isinstance(stop, str):
            for pin, digit in enumerate(stop):
                self.parts.pins.set_contact(pin, digit == "1")
        else:
            self.parts.pins.set_analog(27, stop * 40.95)


@pytest.fixture
def builder(tmp_path):
    return lambda *arguments: Builder(tmp_path / "mine.toml", *arguments)


SOUND = {"power": (5, 95, 5), "brake": ("100", "010", "001")}


def test_a_sound_desk_passes_and_is_asked_only_for_what_it_has(builder):
    he = builder(DESK, SOUND)
    assert he.run()
    assert he.said[-1] == "13 ok, 0 failed, 0 untested"  # expander, rest, 2 lamps, gauge, buzzer, 5 contacts, 2 levers
    assert not re.search("relay|wheel|magnet", "\n".join(he.said))


@pytest.mark.parametrize(
    ("dead", "stops", "failure"),
    [
        ("spare.lamps.doors", {}, r"Spare lamp doors, GP10 \(pin 14\): .*pin is low.* check R12, D3\.$"),
        ("signal.red", {}, "WS2812 #0: .*DIN"),
        ("inputs.direction_v", {}, r"at V, MCP23017 keys GPA2 \(pin 23\): It does not close"),
        ("inputs.ft", {}, "does not open"),
        ("spare.keys.doors", {}, "Spare key doors.*does not close"),
        ("", {"power": (95, 5, 95)}, "95, 5, 95 %.*--calibrate.*check RV1"),
        ("", {"power": (0, 0, 0)}, "too little travel"),
        ("", {"power": (5, 100, 5)}, "outside valid_percent"),
        ("", {"brake": ("100", "000", "001")}, r"Brake lever, GP0 .*100 000 001 instead of 100 010 001"),
    ],
)
def test_a_fault_is_named_once(builder, dead, stops, failure):
    he = builder(DESK, SOUND | stops)
    he.dead.add(dead)
    assert not he.run()
    assert len(he.failures) == 1 and re.search(failure, he.failures[0])


def test_the_keys_of_a_silent_expander_are_not_asked_for(builder):
    he = builder(KEYS + "[references]\nexpanders.keys = 'U2'", {})
    he.parts.expanders["expanders.keys"].connected = False
    assert not he.run()
    assert len(he.failures) == 1 and re.search("MCP23017 keys.*check U2", he.failures[0])
    assert not any("Press" in line for line in he.said)


def driven(path, *percents):
    """Power less brake at each voltage, on a board with that file."""
    board = SimulatedBoard(path)
    desk, readings = board.connect().desk, []
    for percent in percents:
        board.parts.pins.set_analog(27, percent * 40.95)
        board.run(0.1)
        readings.append("broken" if (reading := desk.read()).broken else round(reading.power_lever - reading.brake, 2))
    return readings


def test_a_backward_lever_with_play_is_learned_and_written(builder):
    he = builder(f"{KEYS}[levers]  # mine\npower = 27  # left\n", {"power": (80, 20, 78)}, [""])
    assert he.run(calibrate=True, file=he.path)
    assert driven(he.path, 80, 77, 49, 21, 0, 100) == [0, 0, 0.5, 1, "broken", "broken"]
    assert "[levers]  # mine" in he.path.read_text() and "# left" in he.path.read_text()


def test_the_notches_of_a_combined_lever_are_learned(builder):
    he = builder(f"{KEYS}[levers.combined]\npin = 27\n", {"combined": (0, 20, 40, 100)}, ["x", "4", "4", "3"])
    assert he.run(calibrate=True, file=he.path)
    assert driven(he.path, 5, 25, 35, 65, 75) == [-1, -0.5, 0, 0, 1]
    said = "\n".join(he.said)
    assert "from 3 to 32" in said and "from 2 to 3" in said and "not every broken wire" in said


def test_contacts_and_a_servo_are_learned_and_printed_without_a_file(builder):
    typed = ["s", "4", "0 5,5", "2300", "", "", "710 µs", "-", ""]
    he = builder(DESK, {"brake": ("100", "110", "010", "011")}, typed)
    assert he.run(calibrate=True)
    assert he.path.read_text() == DESK
    pasted = boardfile.Board.model_validate(
        tomllib.loads(KEYS + "".join(line for line in he.said if line.startswith("\n[")))
    )
    assert pasted.levers.brake.notches == ["100", "110", "010", "011"]
    assert (pasted.brake_pipe.marks, pasted.brake_pipe.pulse_us) == ([0, 5.5], [2300, 700])


@pytest.mark.parametrize(
    ("stops", "typed", "failure"),
    [
        ({"power": (50, 52, 50)}, ["0", "s", "s"], "too little travel"),
        ({"power": (10, 90, 50)}, ["3", "s", "s"], "in order"),
        ({"brake": ("100", "100", "001")}, ["s", "", "s"], "different notches"),
    ],
)
def test_nonsense_is_not_written(builder, stops, typed, failure):
    he = builder(DESK, stops, typed)
    assert not he.run(calibrate=True, file=he.path)
    assert failure in he.failures[0] and he.path.read_text() == DESK


def test_what_was_learned_is_printed_if_the_input_ends(builder):
    he = builder(DESK, SOUND, ["0"])
    with pytest.raises(InputError, match="ended"):
        he.run(calibrate=True, file=he.path)
    assert any("[levers.power]\npin = 27\nzero_percent = 5\n" in line for line in he.said)


def test_the_doctor_knows_a_desk_that_supervises_nothing_and_a_broken_lever():
    board = SimulatedBoard("pico-cab")
    board.parts.pins.set_analog(28, 4095)
    board.run(0.1)
    report = repr(list(doctor.examine(board.connect())))
    assert "pico-cab" in report and "supervises nothing" in report and "broken wire" in report
