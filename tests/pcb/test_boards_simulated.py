"""The whole netlist of each circuit board in ngspice. Terminals are found by what is printed beside them."""

import math
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import make_pcb
from make_pcb import BOARDS, CIRCUITS
from pzb import boardfile

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not shutil.which("ngspice"), reason="needs ngspice")]
MODELS = Path(make_pcb.__file__).with_name("pcb") / "models.inc"
DESK = CIRCUITS["desk-interface"]
BOARD = boardfile.load("desk-interface")
HIGHEST_V, LOWEST_V = 26.4, 10.8
POLES = [pin for part in DESK.parts if part.kind.value == "Terminal" for pin in part.pins()]
LAMPS = [f"L{number}" for number in range(1, 17)]


def terminal(legend):
    printed = next(text for text in DESK.legends if text.text == legend)
    return min(POLES, key=lambda pole: math.dist(pole.pad[:2], (printed.x, printed.y))).net


def pin(name, circuit=DESK):
    """The net of the Pico's or the expander's pin that the board file gives for that."""
    (wire,) = (wire for wire in boardfile.load(circuit.name).wires() if wire.name == name)
    chip = next(
        part for part in circuit.parts if part.kind.value == ("Pico" if isinstance(wire.pin, int) else "MCP23017")
    )
    return chip.nets[f"GP{str(wire.pin).rpartition('.')[2]}"]


def supply(volts):
    return f"Vsupply {terminal('+')} {terminal('-')} {volts}\n"


def high(name, circuit=DESK, volts=3.0):
    return f"Vhigh_{pin(name, circuit)} {pin(name, circuit)} 0 {volts}\n"


def loads(ohms=192):
    return "".join(f"Rload{name} PLUS {terminal(name)} {ohms}\n" for name in (*LAMPS, "Hupe"))


@pytest.fixture(params=[-1, 1], ids=["low parts", "high parts"])
def run(request, tmp_path):
    def run(bench, circuit=DESK, without="", analysis="op", lever=0.5):
        """Each node's voltage, and each source's current as `name#branch`."""
        netlist = re.sub(rf"(?m)^X{without} .*", "", (BOARDS / circuit.name / f"{circuit.name}.cir").read_text())
        settings = f".param errors={request.param} lever={lever}\n.option rshunt=1e9 gmin=1e-9 itl1=500\n"
        control = f".control\n{analysis}\nset wr_singlescale\nset wr_vecnames\nwrdata out.txt all\nquit\n.endc\n.end\n"
        (tmp_path / "deck.cir").write_text(netlist + settings + MODELS.read_text() + bench + control)
        (tmp_path / "out.txt").unlink(missing_ok=True)
        done = subprocess.run(["ngspice", "-b", "deck.cir"], cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert (tmp_path / "out.txt").exists() and "aborted" not in done.stderr, done.stdout + done.stderr
        heading, *rows = (tmp_path / "out.txt").read_text().splitlines()
        columns = np.array([row.split() for row in rows], float).T
        names = [re.sub(r"^v\((.*)\)$", r"\1", name.lower()).upper() for name in heading.split()]
        return {"GND": 0} | {name: c[0] if analysis == "op" else c for name, c in zip(names, columns, strict=True)}

    return run


def lit(volts):
    return [name for name in (*LAMPS, "Hupe") if (volts["PLUS"] - volts[terminal(name)]) / 192 > 0.001]


def relay_volts(volts, rail="5V"):
    return volts[rail] - volts["COIL"]


@pytest.mark.parametrize("without", ["", "A1", "U6"], ids=["in reset", "no Pico", "no expander"])
def test_with_nothing_driven_all_is_dark_and_the_relay_dropped(run, without):
    volts = run(supply(HIGHEST_V) + loads(), without=without)
    assert volts["5V"] == pytest.approx(5, abs=0.15)
    assert lit(volts) == [] and relay_volts(volts) < 0.05


def test_each_lamp_and_the_horn_come_out_at_their_own_terminal(run):
    outputs = [wire.name for wire in sorted(BOARD.wires(), key=lambda wire: str(wire.pin)) if isinstance(wire.pin, str)]
    for bit in range(5):  # five patterns tell seventeen apart
        chosen = [
            (name, legend)
            for index, (name, legend) in enumerate(zip([*outputs, "horn.pin"], [*LAMPS, "Hupe"], strict=True), 1)
            if index >> bit & 1
        ]
        volts = run(supply(LOWEST_V) + loads() + "".join(high(name) for name, _ in chosen))
        assert lit(volts) == [legend for _, legend in chosen]


@pytest.mark.parametrize(("common", "contacts", "supply_v"), [("PGND", "PLUS", LOWEST_V), ("PLUS", "PGND", HIGHEST_V)])
def test_each_contact_pulls_its_own_pin_low_with_the_common_on_either_pole(run, common, contacts, supply_v):
    pull_ups = "".join(f"Rup{number} 3V3 GP{number} 50k\n" for number in range(16))
    for bit in range(5):
        closed = [number for number in range(1, 17) if number >> bit & 1]
        wires = "".join(f"Vcontact{number} {contacts} {terminal(str(number))} 0\n" for number in closed)
        volts = run(supply(supply_v) + pull_ups + wires + f"Rcommon {common} COMMON 0.1\n")
        assert all(volts[f"GP{n - 1}"] < 0.3 if n in closed else volts[f"GP{n - 1}"] > 3 for n in range(1, 17))
        assert abs(volts[f"VCONTACT{closed[0]}#BRANCH"]) > (0.004 if supply_v == LOWEST_V else 0.010)


def test_the_relay_pulls_in_and_its_feedback_opens(run):
    bench = supply(LOWEST_V) + f"Rup 3V3 {pin('inputs.brake_acting')} 50k\nVtrack COM 0 1\nRtrain NO 0 10\n"
    dropped, pulled = run(bench), run(bench + high("brake.relay"))
    assert dropped["NO"] < 0.01 and dropped["BRAKE_ACTING"] < 0.1
    assert pulled["NO"] > 0.9 and pulled["BRAKE_ACTING"] > 3 and relay_volts(pulled) > 4.5


def test_a_reversed_supply_reaches_nothing(run):
    volts = run(supply(-HIGHEST_V) + loads())
    assert abs(volts["VSUPPLY#BRANCH"]) < 1e-4 and abs(volts["PLUS"] - volts["PGND"]) < 0.3


def test_neither_supply_feeds_the_other(run):
    assert run(supply(HIGHEST_V) + "Rhub open_A1_40 0 1k\n")["OPEN_A1_40"] < 0.1
    volts = run("Vusb open_A1_40 0 5.25\n" + high("horn.pin") + high("brake.relay") + loads())
    assert volts["3V3"] > 3.2 and volts["5V"] < 0.3 and volts["PLUS"] < 0.3


@pytest.mark.parametrize("without", ["", "A1"], ids=["Pico", "no Pico"])
def test_the_supply_on_any_terminal_harms_nothing(run, without):
    """With levers and needles connected. The relay's and the inputs' terminals have no path to the board's ground."""
    wiring = "".join(
        f"Xlever{end} {terminal(end + '-')} {terminal(end)} {terminal(end + '+')} 0 0 potentiometer\n" for end in "FB"
    )
    wiring += "".join(f"Rneedle{end} {terminal(end + '+')} {terminal(end + '-')} 100\n" for end in ("V", "HL"))
    for legend in ("F-", "F", "F+", "B-", "B", "B+", "V+", "V-", "HL+", "HL-", "1", "16", "NO", "L1", "Hupe"):
        volts = run(
            supply(HIGHEST_V) + wiring + f"Rslip PLUS {terminal(legend)} 0.1\nRcommon COMMON PGND 0.1\n",
            without=without,
        )
        assert volts["3V3"] < 3.4 and volts["5V"] < 5.5, legend
        assert max(volts[pin("levers.power")], volts[pin("levers.brake")]) < volts["3V3"] + 0.4, legend
        for part in (part for part in DESK.parts if part.kind.symbol == "resistor"):
            one, other = (volts[net] for net in part.nets.values())
            assert (one - other) ** 2 / float(part.kind.model.partition("=")[2]) < 0.4, (legend, part.reference)


@pytest.mark.parametrize(("letter", "name"), [("F", "power"), ("B", "brake")])
def test_a_lever_spans_its_range_and_each_broken_wire_is_out_of_it(run, letter, name):
    lever, ends = getattr(BOARD.levers, name), [terminal(letter + end) for end in ("-", "", "+")]

    def percent(place, broken=None):
        nodes = " ".join("loose" if end == broken else end for end in ends)
        return run(supply(24) + f"Xlever {nodes} 0 0 potentiometer\n", lever=place)[pin(f"levers.{name}")] / 0.033

    lowest, highest = lever.valid_percent
    assert lowest < percent(0) < lever.zero_percent and lever.full_percent < percent(1) < highest
    for wire in ends:
        assert not any(lowest < percent(place, wire) < highest for place in (0, 1)), wire


def test_a_needle_reaches_1_ma_at_the_board_files_duty(run):
    volts = run(supply(24) + high("speedometer.pin") + f"Rneedle {terminal('V+')} {terminal('V-')} 100\n")
    amps = (volts[terminal("V+")] - volts[terminal("V-")]) / 100
    assert amps * BOARD.speedometer.duty_percent[-1] / 100 == pytest.approx(0.001, rel=0.05)


@pytest.mark.parametrize("supply_v", [12, 24])
def test_sixteen_cold_lamps_at_once_spare_the_fuse_the_switches_and_the_analog_ground(run, supply_v):
    """A cold filament has a twelfth of its resistance, and 3 W bring it to its heat with 0.1 J."""
    bench = supply(supply_v) + "Vgo go 0 pulse(0 3 1m 10u)\n"
    for name in LAMPS:
        out = terminal(name)
        bench += f"Rgo{name} go {name} 100\nCheat{name} heat{name} 0 0.1\n"
        ohms = f"({supply_v**2 / 36} * (1 + 11 * v(heat{name})))"
        bench += f"Blamp{name} PLUS {out} i=v(PLUS, {out}) / {ohms}\n"
        bench += f"Bheat{name} 0 heat{name} i=v(PLUS, {out}) ** 2 / {ohms} - 3 * v(heat{name}) ** 4\n"
        bench += f"Rcold{name} heat{name} 0 1k\n"
    bench += "".join(f".ic v(heat{name})=0\n" for name in LAMPS)
    volts = run(bench, analysis="tran 0.5m 0.15")
    amps = -volts["VSUPPLY#BRANCH"]
    assert amps[-1] == pytest.approx(48 / supply_v, rel=0.1) and amps.max() > 8 * amps[-1]
    assert amps.max() / 16 < 7  # the lowest current at which a switch limits
    assert np.sum(amps[1:] ** 2 * np.diff(volts["TIME"]) * (amps[1:] > 6)) < 32 / 3  # the fuse holds 40 A for 20 ms
    assert (volts[terminal("L1")] - volts["PGND"])[-1] * amps[-1] / 16 * 62 < 2  # kelvin, with no heat sink
    assert volts["5V"].min() > 4.75 and abs(volts["AGND"]).max() < 0.001


def test_the_trainer_on_a_weak_charger(run):
    trainer = CIRCUITS["trainer"]
    board = boardfile.load("trainer")
    lamps = [wire.name for wire in board.wires() if wire.name.startswith(("lamps", "signal")) and wire.pin != 25]
    usb = "Vusb VBUS 0 4.6\n"
    volts = run(usb, trainer, lever=0)
    assert relay_volts(volts, "VBUS") < 0.05 and volts["VBUS"] - volts["BUZZER"] < 0.05
    assert 2 < volts["POWER"] / 0.033 < 10 and volts["MAGNETS"] == pytest.approx(1.65, abs=0.05)
    volts = run(
        usb + "".join(high(name, trainer, 3.3) for name in (*lamps, "horn.pin", "brake.relay")), trainer, lever=1
    )
    amps = [-volts[f"VHIGH_{pin(name, trainer)}#BRANCH"] for name in (*lamps, "horn.pin", "brake.relay")]
    assert min(amps) > 0.001 and sum(amps) < 0.05
    assert relay_volts(volts, "VBUS") > 4.2 and volts["VBUS"] - volts["BUZZER"] > 4.2
    assert 90 < volts["BRAKE"] / 0.033 < 98
