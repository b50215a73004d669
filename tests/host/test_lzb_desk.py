"""Needles, expander and digits in board files, in the self-test and in the doctor's report."""

import re
import tomllib

import pytest

from pzb import boardfile, selftest
from pzb.boardfile.keys import USES
from pzb.doctor import board as doctor
from pzb.errors import InputError
from pzb.language import Language
from pzb.selftest import mfa, needles
from pzb_firmware.link import messages
from support.desk import SimulatedBoard

SPEEDOMETER = "[speedometer]\npin = {}\nmarks_kmh = [0, 160]\nduty_percent = [0, 90]\n[brake]"


@pytest.fixture
def edited(tmp_path):
    def write(old, new, board="pico-lzb"):
        text = boardfile.locate(board).read_text()
        assert old in text
        (tmp_path / "mine.toml").write_text(text.replace(old, new, 1), "utf-8")
        return str(tmp_path / "mine.toml")

    return write


@pytest.mark.parametrize(
    ("old", "new", "key", "mend"),
    [
        ('"B7"', '"B8"', "lamps.sifa", "Use A0 to A7 or B0 to B7"),
        ('"B7"', '"C1"', "lamps.sifa", "Use A0 to A7 or B0 to B7"),
        ('"B7"', '"A0"', "lamps.sifa", "GPA0 is already used by lamps.55"),
        ('"B7"', "12", "expander.reset", "GP12 is already used by lamps.sifa"),
        ("sda = 10\nscl = 11", "sda = 11\nscl = 10", "i2c.sda", "swapped"),
        ("scl = 11", "scl = 21", "i2c.scl", "one of 3, 7, 11, 15, 19, 27"),
        ("[i2c]\nsda = 10\nscl = 11", "", "expander", "Add the section [i2c]"),
        ("= 0x20", "= 20", "expander.address", "0x20 to 0x27"),
        ("= 0x71", "= 0x78", "digits.distance", "0x70 to 0x77"),
        ("= 0x71", "= 0x70", "digits.distance", "an address of its own"),
        ("[0, 300]", "[10, 300]", "speedometer.marks_kmh", "begin with 0 and rise"),
        ("[0, 300]", "[0, 0]", "speedometer.marks_kmh", "begin with 0 and rise"),
        ("[0, 300]", "[0, 500]", "speedometer.marks_kmh[2]", "400"),
        ("[0, 86]", "[0, 40, 86]", "speedometer.duty_percent", "one for each mark"),
        ("[0, 86]", "[86, 0]", "speedometer.duty_percent", "swap its wires"),
        ("[0, 86]", "[0, 101]", "speedometer.duty_percent[2]", "100"),
        ("[0, 86]", "[0, true]", "speedometer.duty_percent[2]", "no switch"),
    ],
)
def test_an_error_names_the_key_and_the_mend(edited, old, new, key, mend):
    with pytest.raises(InputError, match=rf"mine\.toml:\d+: {re.escape(key)}: .*{re.escape(mend)}"):
        boardfile.load(edited(old, new))


@pytest.mark.parametrize(
    ("board", "old", "new", "complaint"),
    [
        ("pico", "55 = 10", '55 = "A0"', r"Add the section \[expander\]"),
        ("pico", "[brake]", "[i2c]\nsda = 20\nscl = 21\n[brake]", "nothing hangs on this bus"),
        ("pico", "[brake]", "tone_hz = 700\n" + SPEEDOMETER.format(0), "slice with horn.pin"),
        ("pico", "[brake]", "tone_hz = 700\n" + SPEEDOMETER.format(1), "slice with horn.pin"),
        ("pico-resonant", "[brake]", SPEEDOMETER.format(19), "slice with magnets.carrier_500"),
        (
            "pico",
            "[brake]",
            SPEEDOMETER.format(3).replace("[brake]", SPEEDOMETER.format(19).replace("speedometer", "vsoll")),
            "shares a PWM channel with speedometer.pin",
        ),
        ("pico-track", "[track]", SPEEDOMETER.format(8).replace("brake", "track"), "Remove one"),
        ("pico-track", "[track]", "[digits]\nvziel = 0x70\n[track]", "Remove one"),
    ],
)
def test_parts_that_cannot_work_together_are_refused(edited, board, old, new, complaint):
    with pytest.raises(InputError, match=complaint):
        boardfile.load(edited(old, new, board))


def test_two_needles_may_share_a_slice(edited):
    both = SPEEDOMETER.format(8).replace("[brake]", SPEEDOMETER.format(9).replace("speedometer", "vsoll"))
    assert [pin for _wire, pin, _hz in boardfile.load(edited("[brake]", both, "pico")).waves()] == [8, 9]


@pytest.mark.parametrize(
    ("old", "new"),
    [('"B7"', '" gpb7"'), ('"B7"', '"PB7"'), ("= 0x70", '= "0X70"'), ("= 0x70", "= 112"), ("[0, 86]", '[0, "86,0"]')],
)
def test_other_spellings_mean_the_same(edited, old, new):
    assert boardfile.load(edited(old, new)) == boardfile.load("pico-lzb")


def test_the_pin_table_has_the_expanders_legs(pzb):
    table = pzb("boards", "pico-lzb").out
    assert re.search(r"GPA0 +MCP23017: 21 +lamps.55", table) and re.search(r"GPB7 +MCP23017: 8 +lamps.sifa", table)


class Builder:
    """Answers by what the parts show, or types `typed`."""

    def __init__(self, board="pico-lzb", kmh_a_percent=300 / 86, typed=()):
        self.board = SimulatedBoard(board)
        self.parts = self.board.parts
        self.kmh_a_percent = kmh_a_percent
        self.typed = list(typed)
        self.said, self.duties = [], []
        self.connection = self.board.connect()
        self.connection.begin(messages.MODE_MANUAL)
        self.bench = selftest.Bench(self.connection, boardfile.load(board), self, Language.EN)

    def verdicts(self, word):
        return [line for line in self.said if line.startswith(f"  {word}")]

    def say(self, text):
        self.said.append(text)

    def pause(self, duration_s):
        self.board.run(duration_s)

    def listen(self, duration_s):
        self.board.run(0.1)
        prompt, parts = self.said[-1], self.parts
        if self.typed:
            self.duties.append(parts.duties[13])
            return self.typed.pop(0)
        if match := re.match(r"Is only this lit: (.*)\?", prompt):
            true = [USES[f"lamps.{lamp}"].en for lamp in parts.lit] == [match[1]]
        elif match := re.match(r"Digits for (Vziel)?.* show (\d+)", prompt):
            true = parts.numbers == ((match[2], "") if match[1] else ("", match[2]))
        elif match := re.match(r"(Vsoll)?.* point to (\d+)", prompt):
            true = abs(parts.duties[14 if match[1] else 13] * self.kmh_a_percent - int(match[2])) < 1
        else:
            true = self.kmh_a_percent if "moved" in prompt else not parts.lit
        return "y" if true else "n"


def walked(builder):
    for part in (mfa.lamps, mfa.digits, needles.check):
        part(builder.bench)
    return builder


def test_a_sound_desk_passes_with_every_lamp():
    builder = walked(Builder())
    assert (len(builder.verdicts("ok")), builder.verdicts("FAIL")) == (1 + 1 + 16 + 2 * 2 + 2, [])
    assert any("Lamp Ü, blue, MCP23017 GPB1 (pin 2)" in line for line in builder.verdicts("ok"))


@pytest.mark.parametrize(
    ("spoil", "failures"),
    [
        (
            lambda b: setattr(b.parts.expanders["expander"], "connected", False),
            [r"MCP23017.*GP10 \(pin 14\).*RESET, GP12"],
        ),
        (lambda b: setattr(b.parts.distance, "connected", False), ["distance.*does not answer.*address bridges"]),
        (lambda b: b.parts.at.update({0x70: b.parts.distance, 0x71: b.parts.vziel}), ["swap the two addresses"] * 2),
        (lambda b: setattr(b, "kmh_a_percent", 3), [r"GP13 \(pin 17\).*--calibrate", "GP14.*--calibrate"]),
        (lambda b: setattr(b, "kmh_a_percent", 0), ["does not move"] * 2),
    ],
)
def test_a_fault_is_named_once(spoil, failures):
    builder = Builder()
    spoil(builder)
    if not builder.parts.distance.connected:
        builder.parts.distance.power_up()
        builder.board.run(0.2)
        mfa.digits(builder.bench)  # lamp B flickers, which this builder cannot see
    else:
        walked(builder)
    assert len(builder.verdicts("FAIL")) == len(failures)
    assert all(map(re.search, failures, builder.verdicts("FAIL")))


def test_calibration_reaches_past_the_old_one_and_gives_a_section_that_works(edited):
    typed = ["0 100 50", "0, 100, 200", "", "", "40", "+++", "-", "lots", "", "+12,5", "", "s"]
    builder = Builder(typed=typed)
    assert selftest.run(builder.connection, boardfile.load("pico-lzb"), builder, Language.EN, False, calibrate=True)
    assert builder.duties[2:12] == [0, 0, 0, 40, 41.5, 41, 41, 82, 94.5, 0]
    said = "\n".join(builder.said)
    assert all(words in said for words in ("begin with 0 and rise", "needs more than", "Type a number", "1 untested"))
    section = next(line for line in builder.said if line.startswith("\n[speedometer]"))
    assert tomllib.loads(section) == {
        "speedometer": {"pin": 13, "marks_kmh": [0, 100, 200], "duty_percent": [0, 41, 94.5]}
    }
    assert boardfile.load(edited("[brake]", section.replace("13", "8") + "[brake]", "pico")).speedometer


def test_calibration_needs_a_needle():
    with pytest.raises(InputError, match=r"Add \[speedometer\]"):
        selftest.run(SimulatedBoard().connect(), boardfile.load("pico"), None, Language.EN, False, calibrate=True)


def test_loopback_does_not_take_a_needles_slice(edited):
    path = edited("[brake]", SPEEDOMETER.format(27), "pico")
    with pytest.raises(InputError, match=r"lamps\.55, which shares a PWM slice with speedometer\.pin"):
        selftest.run(SimulatedBoard(path).connect(), boardfile.load(path), None, Language.EN, True)


def test_the_whole_walk_takes_in_the_lzbs_parts():
    class Skipper(Builder):
        def listen(self, duration_s):
            self.board.run(duration_s)
            return "s"

    builder = Skipper()
    selftest.run(builder.connection, boardfile.load("pico-lzb"), builder, Language.EN, False)
    skipped = "\n".join(builder.verdicts("untested"))
    subjects = ("Lamp ENDE", "Digits for Vziel", "Speedometer", "Vsoll instrument", "Sifa pedal", "LZB's fault switch")
    assert [subject for subject in subjects if subject not in skipped] == []


def test_the_doctor_knows_the_board_and_names_a_silent_part():
    board = SimulatedBoard("pico-lzb")
    board.parts.vziel.connected = False
    board.run(0.2)
    report = repr(list(doctor.examine(board.connect())))
    assert "pico-lzb" in report and "Digits for Vziel" in report and "MCP23017" not in report
