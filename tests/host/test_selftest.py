"""The self-test against a simulated board, with a builder who does as told and wires that may be wrong."""

import math
import re
import subprocess
import sys
import time
from array import array

import pytest

from pzb import boardfile, selftest
from pzb.boardfile import keys
from pzb.errors import InputError
from pzb.language import Language
from pzb.units.status import LAMP_BITS
from pzb_firmware import ticks
from pzb_firmware.link import messages
from pzb_firmware.rules import inputs
from pzb_firmware.signals.rig import signal_block
from support.desk import SimulatedBoard, serving
from support.jig_bench import square_block
from support.optional_sensors import LEFT, PIPE, board_file, counts

WIRES = {use.en: wire for wire, use in keys.USES.items()}
PANEL_KEYS = dict(zip("123456", (10, 14, 15, 13, 12, 11), strict=True))


class Tm1638:
    key = -1
    display = 0

    def serve(self, shows, _phase_ms):
        self.display = shows.display
        key, self.key = self.key, -1
        return key


class Builder:
    """`leads` says which of the board's wires a part is really on; `answers` override what he would say."""

    def __init__(self, name="pico", leads=None, answers=None, pulses=None):
        self.name = name
        self.board = SimulatedBoard(name)
        self.hardware = self.board.hardware
        self.leads = leads or {}
        self.answers = answers or {}
        self.pulses = pulses or self.board.config["wheel"]["pulses_per_turn"]
        self.shorted = 0
        self.feedback = True
        self.said = []
        self.energised_at = None
        self.thinks_s = 0
        self._listened = 0
        self.hardware.wiring = self._controls
        if self.board.config["panel"]:
            self.hardware.panel = Tm1638()
            self.board.vehicle.scheduler.add(self.board.vehicle._serve_panel, 3)

    def run(self, language=Language.EN, loopback=False):
        self.connection = self.board.connect()
        passed = selftest.run(self.connection, boardfile.load(self.name), self, language, loopback)
        assert self.connection.status().mode == messages.MODE_MANUAL
        return passed

    @property
    def failures(self):
        return list(dict.fromkeys(line for line in self.said if line.startswith("  FAIL")))

    def say(self, text):
        self.said.append(text)
        self._listened = 0

    def pause(self, duration_s):
        self.board.run(duration_s)

    def listen(self, duration_s):
        self.board.run(duration_s)
        if not self.board.braking and self.energised_at is None:
            self.energised_at = len(self.said)
        self._listened += 1
        if self._listened * duration_s < self.thinks_s:
            return None
        prompt = self.said[-1]
        for words, answer in self.answers.items():
            if words in prompt:
                if answer is EOFError:
                    raise EOFError
                return answer
        if "[y/n/s]" in prompt or prompt.startswith("Please"):
            return self._answer(prompt)
        if prompt.startswith("Turn"):
            self.hardware.wheel.count += self.pulses if self._leads("wheel.pin") else 0
            return ""
        if self._listened == 1:
            self._act(prompt)
        return "" if self._listened > 60 else None

    def _controls(self):
        acts = self.feedback and self.board.braking and self.board.config["inputs"]["brake_acting"] is not None
        return self.hardware.controls | self.shorted | inputs.BRAKE_ACTING * acts

    def _leads(self, wire):
        return self.leads.get(wire, [wire])

    def _answer(self, prompt):
        pins = self.board.pins
        lamps = {f"lamps.{name.lower()}": bit for name, bit in LAMP_BITS.items() if name != "45"}
        lit = [lamp for lamp in lamps if any(pins.lit & lamps[wire] for wire in self._leads(lamp))]
        if match := re.match(r"Is only this lit: (.*)\?", prompt):
            return "y" if lit == [WIRES[match[1]]] else lit[0].removeprefix("lamps.") if len(lit) == 1 else "n"
        if "horn sound" in prompt:
            heard = set()
            for _ in range(25):
                self.board.run(0.02)
                heard.add(pins.sounding and bool(self._leads("horn.pin")))
            return "y" if len(heard) == 2 else "n"
        self.board.run(0.04)
        facts = {
            "all lamps dark": not lit and not pins.sounding,
            "pulled in": not self.board.braking and self._leads("brake.relay"),
            "dropped": self.board.braking,
            "8.8.8": self.hardware.panel and self.hardware.panel.display == int("01001" * 6, 2),
        }
        return "y" if next((fact for words, fact in facts.items() if words in prompt), True) else "n"

    def _act(self, prompt):
        self.hardware.controls = self.hardware.over = 0
        if match := re.match(r"(?:Press and hold|Close): (.*?)\. Press Enter", prompt):
            for wire in self._leads(WIRES[match[1]]):
                if wire.startswith("inputs."):
                    self.hardware.controls |= 1 << inputs.CONTROL_NAMES.index(wire.removeprefix("inputs."))
                else:
                    self.hardware.over |= int(wire.rpartition("_")[2]) // 500
        elif match := re.search(r"active (\d+) Hz", prompt):
            self.hardware.over = sum(int(hz) // 500 for hz in self._leads(match[1]))
        elif prompt.startswith("Press S8"):
            self.hardware.controls = inputs.KEY_PT
        elif (match := re.match(r"Press S(\d)", prompt)) and self._leads(f"S{match[1]}"):
            self.hardware.panel.key = PANEL_KEYS[match[1]]


@pytest.mark.parametrize(
    ("name", "checks"), [("pico", 18), ("pico-resonant", 19), ("pico-layout", 17), ("pico-desk", 35)]
)
def test_a_sound_board_passes_and_every_wire_is_walked(name, checks):
    builder = Builder(name)
    assert builder.run()
    assert builder.said[-1] == f"{checks} ok, 0 failed, 0 untested"
    for section, key, pin in boardfile.load(name).pins():
        if section != "panel" and key != "recorder" and not key.startswith("carrier"):
            assert any(line.startswith("  ok") and f"GP{pin} " in line for line in builder.said), key


@pytest.mark.parametrize(
    ("name", "leads", "patterns"),
    [
        ("pico", {"lamps.70": []}, [r"GP11 \(pin 15\).*long leg"]),
        (
            "pico",
            {"lamps.70": ["lamps.85"], "lamps.85": ["lamps.70"]},
            [r"GP11 \(pin 15\): Crossed.*Lamp 85.*GP12 \(pin 16\)", r"GP12 .*Crossed.*Lamp 70"],
        ),
        ("pico", {"horn.pin": []}, [r"GP16 \(pin 21\).*transistor"]),
        ("pico", {"brake.relay": []}, [r"GP17 \(pin 22\).*diode"]),
        ("pico", {"inputs.bt": []}, [r"GP6 \(pin 9\): It does not close"]),
        (
            "pico",
            {"inputs.wt": ["inputs.ft"], "inputs.ft": ["inputs.wt"]},
            [r"WT.*GP4 \(pin 6\): Crossed.*FT.*GP5 \(pin 7\)", r"FT.*Crossed.*WT"],
        ),
        ("pico", {"inputs.wt": ["inputs.wt", "inputs.ft"]}, [r"GP4 .*GP5 .*solder bridge"]),
        ("pico", {"wheel.pin": []}, [r"GP2 \(pin 4\): No pulses"]),
        ("pico", {"500": []}, [r"500 Hz at GP26 \(pin 31\): Not detected: 0 mV, threshold 64 mV"]),
        ("pico-resonant", {"500": ["2000"]}, [r"500 Hz at GP26.*detected is 2000 Hz"]),
        ("pico-layout", {"magnets.contact_500": ["magnets.contact_2000"]}, [r"GP18 \(pin 24\): Crossed.*GP20"]),
        ("pico-desk", {"inputs.direction_0": ["inputs.direction_r"]}, [r"GP0 \(pin 1\): Crossed.*GP3 \(pin 5\)"]),
        ("pico-desk", {"S5": []}, [r"key S5.*GP22 \(pin 29\)"]),
    ],
)
def test_a_wrong_wire_is_named_and_no_other(name, leads, patterns):
    builder = Builder(name, leads)
    assert not builder.run()
    for pattern, failure in zip(patterns, builder.failures, strict=True):
        assert re.search(pattern, failure)


def hum(counts):
    return array("H", [2048 + round(counts * math.sin(math.tau * index / 16)) for index in range(32)])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "spoil", "pattern"),
    [
        ("pico", lambda builder: setattr(builder, "shorted", inputs.KEY_FT), r"GP5 .*Closed all the time"),
        ("pico", lambda builder: setattr(builder, "pulses", 95), r"95 pulses instead of 40.*bounces"),
        ("pico", lambda builder: setattr(builder, "pulses", 20), r"20 pulses instead of 40.*gap"),
        ("pico", lambda builder: setattr(builder.hardware, "speed_ckmh", 1000), r"while the wheel stands"),
        ("pico", lambda builder: setattr(builder.hardware, "block", array("H", [0] * 32)), r"0\.00 V instead of 1\.65"),
        ("pico", lambda builder: setattr(builder.hardware, "block", hum(60)), r"mV at 1000 Hz with no magnet"),
        ("pico-resonant", lambda builder: setattr(builder.hardware, "block", hum(0)), r"carriers are missing.*GP18"),
        (
            "pico-resonant",
            lambda builder: setattr(builder.hardware, "block", signal_block(2, True)),
            r"1000 Hz carrier is missing.*GP20 \(pin 26\)$",
        ),
        ("pico-desk", lambda builder: setattr(builder, "feedback", False), r"GP28 \(pin 34\): Open while"),
        ("pico-desk", lambda builder: setattr(builder, "shorted", inputs.BRAKE_ACTING), r"GP28 .*Closed even while"),
        ("pico-desk", lambda builder: setattr(builder, "shorted", inputs.KEY_PT), r"S8.*does not answer.*GP22"),
        ("pico", lambda builder: builder.answers.update({"dropped": "n"}), r"GP17 .*the brake cannot act"),
    ],
)
def test_a_faulty_part_is_named_and_no_other(name, spoil, pattern):
    builder = Builder(name)
    spoil(builder)
    assert not builder.run()
    (failure,) = builder.failures
    assert re.search(pattern, failure)


@pytest.mark.parametrize(
    ("counts", "shown", "passes"),
    [(20, "1.0%, margin 6", True), (60, "2.9%, margin 2.0x", True), (300, "margin 0.0x", False)],
)
def test_the_background_is_shown_with_the_motor_off_and_running(counts, shown, passes):
    builder = Builder()
    act = builder._act

    def run_motor(prompt):
        act(prompt)
        if "run the motor" in prompt:
            assert not builder.board.braking
            builder.hardware.block = hum(counts)

    builder._act = run_motor
    assert builder.run() == passes
    assert builder.board.braking
    off, running = (line for line in builder.said if line.startswith("With the motor"))
    assert off.count("background 0.0%") == 3
    assert shown in running.splitlines()[2]
    assert any("The motor disturbs 1000 Hz" in line for line in builder.said) == (counts > 20)


@pytest.mark.parametrize(("name", "gain", "notes"), [("pico", 1.5, 0), ("pico", 9, 3), ("pico-resonant", 1.25, 1)])
def test_a_signal_that_clips_is_named(name, gain, notes):
    builder = Builder(name)
    for block in builder.hardware._blocks:
        for index, sample in enumerate(block):
            block[index] = min(max(round(2048 + gain * (sample - 2048)), 0), 4095)
    builder.run()
    assert sum("clips" in line for line in builder.said) == notes


class Fitter(Builder):
    """Also works the left magnet, the coil's wire and the air. `unplugged` is what such a pin then reads."""

    unplugged = 20
    bar_error = 0
    left = False

    def _act(self, prompt):
        super()._act(prompt.replace("Left track", "Track"))
        hardware = self.hardware
        self.left |= prompt.startswith("Now the left")
        if self.left:
            hardware.controls, hardware.over_left, hardware.over = inputs.CAB_2, hardware.over, 0
        hardware.block = array("H", [self.unplugged] * 32) if prompt.startswith("Take one wire") else None
        readings = {"Vent": counts(0), "Fill": counts(5 + self.bar_error), "Unplug": self.unplugged}
        hardware.adc.slow_counts = readings.get(prompt.split()[0], 0)


@pytest.mark.slow
@pytest.mark.parametrize(("base", "last_wire"), [("pico", "2000 Hz at GP27"), ("pico-layout", "2000 Hz, .* GP28")])
def test_the_left_magnet_is_walked_too(tmp_path, base, last_wire):
    fitter = Fitter(board_file(tmp_path, base, LEFT[base]))
    assert fitter.run()
    assert fitter.said[-1].endswith("0 failed, 0 untested")
    assert any(re.match(f"  ok .*{last_wire}", line) for line in fitter.said)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("unplugged", "bar_error", "mends"),
    [(20, 0, []), (2048, 0, ["Bridge C1", "resistor to ground"]), (20, -0.5, ["reads 4.5 bar"])],
)
def test_a_resting_current_and_a_pressure_sensor_must_show_a_break(tmp_path, unplugged, bar_error, mends):
    fitter = Fitter(board_file(tmp_path, magnets="resting_current = true", more=PIPE))
    fitter.unplugged, fitter.bar_error = unplugged, bar_error
    fitter.run()
    assert fitter.said[-1 - len(mends)].endswith(f"{len(mends)} failed, 0 untested")
    assert all(mend in failure for mend, failure in zip(mends, fitter.failures, strict=True))


def test_the_relay_pulls_in_only_after_a_warning_was_accepted():
    willing, unwilling = Builder(), Builder("pico-desk", answers={"WARNING": "n"})
    willing.run()
    assert willing.said[willing.energised_at - 2].startswith("WARNING")
    assert unwilling.run()
    assert unwilling.energised_at is None
    assert unwilling.said[-1].endswith("3 untested")


def test_the_session_outlives_a_slow_builder():
    builder = Builder(answers={"Lamp 85": EOFError})
    builder.thinks_s = 2 * messages.HOST_TIMEOUT_MS / 1000
    with pytest.raises(InputError, match="input ended"):
        builder.run()
    assert builder.said[-1] == "3 ok, 0 failed, 0 untested"
    assert builder.board.log.reasons == []


def test_it_speaks_german_and_counts_what_was_skipped():
    builder = Builder("pico-layout", answers={"Leuchtmelder 70": "nein", "Hupe?": "Ja", "": "s"})
    assert not builder.run(Language.DE)
    assert builder.said[-2] == "1 gut, 1 fehlerhaft, 15 ungeprüft"
    assert "Leuchtmelder 70, blau, GP11 (Pin 15): Leitung" in builder.said[-1]


@pytest.mark.parametrize("claimed", ["pico-layout", "pico-desk"])
def test_the_wrong_board_file_is_noticed(claimed):
    builder = Builder("pico")
    builder.name = claimed
    with pytest.raises(InputError, match="another board file"):
        builder.run()


def fit_jumpers(board, pulses=True, tone=True, swing=4095):
    """The full swing is that of a bare Pico, which has no input stage."""
    hardware, pins = board.hardware, board.pins
    magnets = board.config["magnets"]
    blocks = {hz: square_block([hz] if hz else [], swing, (4095 - swing) // 2) for hz in (0, 500, 1000, 2000)}
    phase = 0.0

    def frame(_moved_um, now_us):
        nonlocal phase
        phase += pins.pulse_hz * 0.002 * pulses
        if phase >= 1:
            hardware.wheel.count += int(phase)
            phase %= 1
            hardware.wheel.edge_us = ticks.since(now_us, round(phase / pins.pulse_hz * 1e6))
        if magnets["input"] == "tone":
            hardware.block = blocks[pins.tone_hz * tone]
        elif magnets["input"] == "dip":
            hardware.over = pins.muted_carriers * tone

    hardware.wheel.turn = frame


@pytest.mark.parametrize(
    ("name", "swing", "summary"),
    [
        ("pico", 4095, "4 ok, 0 failed, 0 untested"),
        ("pico", 2800, "4 ok, 0 failed, 0 untested"),
        ("pico-resonant", 0, "5 ok, 0 failed, 0 untested"),
        ("pico-layout", 0, "1 ok, 0 failed, 3 untested"),
    ],
)
def test_the_loopback_needs_no_one_and_hands_back_a_standing_train(name, swing, summary):
    builder = Builder(name, answers={"": EOFError})
    fit_jumpers(builder.board, swing=swing)
    assert builder.run(loopback=True)
    assert builder.said[-1] == summary
    builder.connection.end()
    assert builder.connection.hello().reason != "host-lost"


@pytest.mark.parametrize(
    ("name", "missing", "sources"),
    [
        ("pico", "pulses", ["GP10 (pin 14)"]),
        ("pico", "tone", ["GP12 (pin 16)"] * 3),
        ("pico-resonant", "tone", ["GP18 (pin 24)", "GP20 (pin 26)", "GP22 (pin 29)"]),
    ],
)
def test_the_loopback_names_a_missing_jumper(name, missing, sources):
    builder = Builder(name)
    fit_jumpers(builder.board, **{missing: False})
    assert not builder.run(loopback=True)
    for source, failure in zip(sources, builder.failures, strict=True):
        assert f"from {source}" in failure


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("85 = 12\n", "", "borrows the pin of lamps.85"), ("pin = 16 ", "tone_hz = 700\npin = 27 ", "shares a PWM slice")],
)
def test_the_loopback_refuses_a_pin_that_it_cannot_borrow(tmp_path, old, new, message):
    path = tmp_path / "mine.toml"
    path.write_text(boardfile.locate("pico").read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        Builder(str(path)).run(loopback=True)


def test_the_command_keeps_the_board_while_it_waits_and_ends_cleanly_with_its_input():
    board = SimulatedBoard()
    with serving(board) as url:
        command = [sys.executable, "-m", "pzb", "selftest", "--port", url, "--lang", "en"]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        with subprocess.Popen(command, text=True, **pipes) as process:
            assert "Self-test" in process.stdout.readline()
            time.sleep(1.2 * messages.HOST_TIMEOUT_MS / 1000)
            _, err = process.communicate("y\nwhat?\nn\n", timeout=30)
    assert process.returncode == 2
    assert err.startswith("The input ended")
    assert board.log.reasons == []
    assert not board.braking


@pytest.mark.parametrize(("name", "jumper", "status"), [("pico", True, 0), ("pico-layout", False, 1)])
def test_the_command_runs_the_loopback(pzb, name, jumper, status):
    board = SimulatedBoard(name)
    fit_jumpers(board, pulses=jumper)
    with serving(board) as url:
        outcome = pzb("selftest", "--port", url, "--board", name, "--loopback", "--lang", "de")
    assert outcome.status == status
    assert f"{status} fehlerhaft" in outcome.out


def test_the_command_needs_a_vehicles_board(pzb):
    assert pzb("selftest", "--board", "pico-track").status == 2
    assert pzb("selftest", "--port", "sim")[::2] == (3, "sim: this needs a board. Name its port, or `usb`.\n")
