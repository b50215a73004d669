"""Source, schematic, netlist, copper and board file say the same, and KiCad's library and rule check agree."""

import math
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread
from scipy import ndimage

import make_pcb
from make_pcb import BOARDS, CIRCUITS
from pcb import circuit as widths
from pcb import kinds
from pzb import boardfile, selftest
from pzb.language import Language
from support.desk import SimulatedBoard

LIBRARY = Path("/usr/share/kicad")
needs_kicad = pytest.mark.skipif(
    not (shutil.which("gerbv") and (LIBRARY / "symbols").is_dir() and (LIBRARY / "footprints").is_dir()),
    reason="needs Debian's kicad, kicad-footprints, kicad-symbols and gerbv",
)
NUMBER = r"(-?[\d.]+)"
DPI = 400


@pytest.fixture(params=CIRCUITS)
def circuit(request):
    return CIRCUITS[request.param]


def read(circuit, suffix):
    return (BOARDS / circuit.name / f"{circuit.name}{suffix}").read_text("utf-8")


def groups(net_of):
    """Which pins are joined, whatever their nets are called."""
    return {frozenset(pin for pin in net_of if net_of[pin] == net) for net in set(net_of.values())}


def wanted(circuit):
    pins = ((part.reference, pin) for part in circuit.parts for pin in part.pins())
    return groups({(name, pin.number): pin.net or (name, pin.number) for name, pin in pins})


def test_the_files_are_current(circuit):
    for name, text in make_pcb.texts(circuit).items():
        assert (BOARDS / circuit.name / name).read_text("utf-8") == text, f"{name}: run tools/make_pcb.py"


def test_the_schematics_wires_join_the_same_pins(circuit):
    text = read(circuit, ".kicad_sch")

    def spot(x, y):
        return round(float(x), 2), round(float(y), 2)

    pins = {
        name: re.findall(rf'\(pin passive line \(at {NUMBER} {NUMBER} .*?\(number "(\d+)"', body)
        for name, body in re.findall(r'\(symbol "pzb:([^"]+)"(.*?)(?=\(symbol "pzb:|\(text )', text, re.S)
    }
    wires = {
        spot(*ends[:2]): spot(*ends[2:])
        for ends in re.findall(r"\(wire \(pts \(xy (\S+) (\S+)\) \(xy (\S+) (\S+?)\)", text)
    }
    labels = {spot(x, y): net for net, x, y in re.findall(rf'\(label "(\S+)" \(at {NUMBER} {NUMBER}', text)}
    net_of = {}
    for name, x, y, part in re.findall(
        rf'lib_id "pzb:([^"]+)"\) \(at {NUMBER} {NUMBER}.*?"Reference" "(\w+)"', text, re.S
    ):
        for across, up, number in pins[name]:
            end = wires.get(spot(float(x) + float(across), float(y) - float(up)))
            net_of[part, int(number)] = labels[end] if end else (part, number)
    assert groups(net_of) == wanted(circuit)


def test_the_netlist_joins_the_same_pins(circuit):
    nodes = {line.split()[0]: line.split()[1:] for line in re.findall(r"^\*?X(.*)", read(circuit, ".cir"), re.M)}
    pins = ((part, index, number) for part in circuit.parts for index, number in enumerate(part.kind.numbers))
    assert groups({(part.reference, number): nodes[part.reference][index] for part, index, number in pins}) == wanted(
        circuit
    )


@pytest.mark.slow
@needs_kicad
def test_the_copper_in_the_gerber_files_joins_the_same_pins(circuit, tmp_path):
    """gerbv draws both sides. What touches is joined, and so is what a hole of the drill file goes through."""
    zipfile.ZipFile(BOARDS / circuit.name / f"{circuit.name}-gerber.zip").extractall(tmp_path)
    assert {path.suffix for path in tmp_path.iterdir()} == {".gtl", ".gbl", ".gts", ".gbs", ".gto", ".gm1", ".drl"}
    width, height = circuit.width_mm / 25.4, circuit.height_mm / 25.4
    sides = []
    for suffix in ("gtl", "gbl"):
        window = [f"--origin=0;{-height:.4f}", f"--window_inch={width:.4f}x{height:.4f}", "--border=0", f"--dpi={DPI}"]
        command = ["gerbv", "--export=png", *window, "--output=side.png", next(tmp_path.glob(f"*.{suffix}"))]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        sides.append(ndimage.label(imread(tmp_path / "side.png")[..., :3].any(axis=2), np.ones((3, 3)))[0])

    def islands(x_mm, y_mm):
        found = [int(side[round(y_mm / 25.4 * DPI), round(x_mm / 25.4 * DPI)]) for side in sides]
        assert all(found), (x_mm, y_mm)
        return {found[0], -found[1]}

    drills = next(tmp_path.glob("*.drl")).read_text()
    holes = [(float(x), -float(y)) for x, y in re.findall(rf"^X{NUMBER}Y{NUMBER}", drills, re.M)]
    nets = []
    for through in (islands(*hole) for hole in holes):
        nets = [net for net in nets if not net & through] + [through.union(*(net for net in nets if net & through))]
    net_of = {}
    for part in circuit.parts:
        for pin in part.pins():
            assert any(math.dist(hole, pin.pad[:2]) < 0.01 for hole in holes)
            net_of[part.reference, pin.number] = next(i for i, net in enumerate(nets) if net & islands(*pin.pad[:2]))
    assert groups(net_of) == wanted(circuit)


def test_the_board_file_names_the_pins_and_the_parts_that_are_there(circuit):
    board = boardfile.load(circuit.name)
    parts = {
        part.reference: set(part.nets.values()) - {"", "GND", "AGND", "PGND", "3V3", "5V"} for part in circuit.parts
    }
    chips = {int: "A1", str: next((part.reference for part in circuit.parts if part.kind == kinds.EXPANDER), "")}
    wired = set()
    for wire in (wire for wire in board.wires() if wire.pin != 25):
        chip = next(part for part in circuit.parts if part.reference == chips[type(wire.pin)])
        net = chip.nets[f"GP{str(wire.pin).rpartition('.')[2]}"]
        wired.add(net)
        named = board.references[wire.name].split(", ")
        reached = {net}
        for _ in named:
            reached = reached.union(*(parts[name] for name in named if parts[name] & reached))
        assert [name for name in named if not parts[name] & reached] == [], wire.name
        if circuit.name == "trainer":  # the desk's terminals have numbers, which the simulation follows
            assert {word.upper() for word in wire.name.split(".")} & {net, net.removeprefix("LAMP_")}, wire.name
    pico = next(part for part in circuit.parts if part.reference == "A1")
    assert {net for name, net in pico.nets.items() if name.startswith("GP")} <= wired


class Pupil:
    """Sees every lamp but 85, and skips all else."""

    def __init__(self, board):
        self.board, self.said = board, []
        self.say = self.said.append

    def pause(self, duration_s):
        pass

    def listen(self, duration_s):
        self.board.run(0.1)
        if self.said[-1].startswith("Is only this lit"):
            return "n" if "Lamp 85" in self.said[-1] else "y"
        return "s"


@pytest.mark.slow
@pytest.mark.parametrize(("name", "parts"), [("trainer", "R3, LED3"), ("desk-interface", "U7, R25, Q4, X11")])
def test_the_self_test_names_the_printed_references(name, parts):
    pupil = Pupil(SimulatedBoard(name))
    assert not selftest.run(pupil.board.connect(), boardfile.load(name), pupil, Language.EN, False, False, None)
    (failure,) = {line for line in pupil.said if line.startswith("  FAIL")}
    assert "Lamp 85" in failure and failure.endswith(f"check {parts}.")


@pytest.mark.slow
@needs_kicad
def test_kicads_rule_check_finds_nothing(circuit):
    assert make_pcb.violations(BOARDS / circuit.name / f"{circuit.name}.kicad_pcb") == []


@pytest.mark.slow
@needs_kicad
def test_it_does_find_a_short_and_a_missing_track(tmp_path):
    trainer = CIRCUITS["trainer"]
    board = shutil.copytree(BOARDS / "trainer", tmp_path / "copy") / "trainer.kicad_pcb"
    text = board.read_text("utf-8")
    number = re.search(r'\(net (\d+) "/WT"\)', text)[1]
    start, end = (" ".join(map(str, trainer.nets()[net][0].pad[:2])) for net in ("WT", "FT"))
    short = f'(segment (start {start}) (end {end}) (width 0.3) (layer "F.Cu") (net {number}))'
    board.write_text(re.sub(rf"\(segment .*\(net {number}\).*", "", text).rstrip().removesuffix(")") + short + ")")
    found = {finding.partition("]")[0] for finding in make_pcb.violations(board)}
    assert "unconnected_items" in found and found & {"clearance", "shorting_items"}


TERMINAL = "TerminalBlock_Phoenix:TerminalBlock_Phoenix_MKDS-1,5-{0}-5.08_1x0{0}_P5.08mm_Horizontal"
# The library has no Pico, no toggle switch and no MF-R090. After a name come its pads' numbers, if they differ.
THEIR_FOOTPRINTS = {
    "Resistor": "Resistor_THT:R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal",
    "Diode": "Diode_THT:D_DO-41_SOD81_P10.16mm_Horizontal",
    "Diode-large": "Diode_THT:D_DO-201AE_P15.24mm_Horizontal",
    "Capacitor": "Capacitor_THT:C_Rect_L7.2mm_W3.5mm_P5.00mm_FKS2_FKP2_MKS2_MKP2",
    "Electrolytic-5": "Capacitor_THT:CP_Radial_D5.0mm_P2.00mm",
    "Electrolytic-10": "Capacitor_THT:CP_Radial_D10.0mm_P5.00mm",
    "Buzzer": "Buzzer_Beeper:Buzzer_12x9.5RM7.6",
    "LED": "LED_THT:LED_D5.0mm",
    "TO-92": "Package_TO_SOT_THT:TO-92_Inline_Wide",
    "TO-220": "Package_TO_SOT_THT:TO-220-3_Vertical",
    "Regulator": "Converter_DCDC:Converter_DCDC_TRACO_TSR-1_THT",
    "SIP-9": "Resistor_THT:R_Array_SIP9",
    "Header-3": "Connector_PinHeader_2.54mm:PinHeader_1x03_P2.54mm_Vertical",
    "DIP-16": "Package_DIP:DIP-16_W7.62mm",
    "DIP-20": "Package_DIP:DIP-20_W7.62mm",
    "DIP-28": "Package_DIP:DIP-28_W7.62mm",
    "Relay": "Relay_THT:Relay_DPDT_Omron_G5V-2",
    "Fuse-holder": "Fuse:Fuseholder_Cylinder-5x20mm_Schurter_0031_8201_Horizontal_Open 1 2 MP",
    "Key-12": "Button_Switch_THT:SW_PUSH-12mm 1 1 2 2",
    "Key-6": "Button_Switch_THT:SW_PUSH_6mm 1 1 2 2",
    # The library's own PTV09A counts its legs from the other side than this twin, and than a track runs.
    "Potentiometer": "Potentiometer_THT:Potentiometer_Alps_RK09K_Single_Vertical 1 2 3 MP MP",
    "Jack": "Connector_Audio:Jack_3.5mm_CUI_SJ1-3533NG_Horizontal_CircularHoles S T R",
    "Hole": "MountingHole:MountingHole_3.2mm_M3_Pad",
    "Terminal-2": TERMINAL.format(2),
    "Terminal-3": TERMINAL.format(3),
}
KINDS = {part.kind.footprint.name: part.kind for circuit in CIRCUITS.values() for part in circuit.parts}


@pytest.mark.slow
@needs_kicad
@pytest.mark.parametrize("name", sorted(set(KINDS) - {"Pico", "Toggle", "Polyfuse"}))
def test_a_footprint_is_the_librarys_if_turned_but_not_mirrored(name):
    where, *numbers = THEIR_FOOTPRINTS[name].split()
    text = (LIBRARY / "footprints" / f"{where.replace(':', '.pretty/')}.kicad_mod").read_text()
    pads = re.findall(
        rf'\(pad "?(\w*)"? (?:np_)?thru_hole \w+ \(at {NUMBER} {NUMBER}.*?\(drill (?:oval )?{NUMBER}', text
    )
    theirs = [(number or "MP", complex(float(x), float(y)), float(drill)) for number, x, y, drill in pads]
    kind = KINDS[name]
    holes = kind.footprint.pads[:4] if name == "Key-12" else kind.footprint.pads  # the library's key has no pegs
    ours = list(zip(numbers or map(str, kind.numbers), holes, strict=True))
    assert len(ours) == len(theirs)
    middle = sum(complex(*pad[:2]) for _, pad in ours) / len(ours)
    their_middle = sum(place for _, place, _ in theirs) / len(theirs)

    def fits(turn, number, pad):
        place = (complex(*pad[:2]) - middle) * turn + their_middle
        return any(n == number and abs(place - p) < 0.1 and -0.21 < pad.drill - d < 0.31 for n, p, d in theirs)

    turns = [turn for turn in (1, 1j, -1, -1j) if all(fits(turn, *pad) for pad in ours)]
    assert turns, (ours, theirs)
    if name in ("TO-220", "Regulator", "Terminal-2"):  # one row of pads says nothing of the side on which the body lies
        ys = [float(y) for y in re.findall(rf'\(start \S+ {NUMBER}\).*"F.Fab"', text)]
        assert (min(ys), max(ys)) == pytest.approx(kind.footprint.room[1::2], abs=0.5)


@pytest.mark.slow
@needs_kicad
@pytest.mark.parametrize(
    ("kind", "symbol", "renamed"),
    [
        (kinds.BC337, "Transistor_BJT:BC337", {}),
        (kinds.P_MOSFET, "Transistor_FET:IRF4905", {}),
        (kinds.PROTECTED_SWITCH, "Transistor_FET:VNP10N07", {}),
        (kinds.REGULATOR, "Regulator_Switching:TSR_1-2450", {}),
        (kinds.EXPANDER, "Interface_Expansion:MCP23017_SP", {"NC1": "NC", "NC2": "NC"}),
        (kinds.BUFFER, "74xx:74HCT541", {}),
        (kinds.BAT85, "Diode:BAT85", {}),
        (kinds.led("red"), "Device:LED", {}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_parts_pins_are_the_librarys(kind, symbol, renamed):
    file, name = symbol.split(":")
    text = (LIBRARY / "symbols" / f"{file}.kicad_sym").read_text()
    body = text.partition(f'(symbol "{name}" ')[2]
    if parent := re.match(r'\(extends "(.*?)"', body):
        body = text.partition(f'(symbol "{parent[1]}" ')[2]
    pins = re.findall(r'\(name "(.*?)".*?\(number "(\d+)"', body.partition("\n  (symbol ")[0], re.S)
    theirs = {int(number): name.strip("~{}").upper() for name, number in pins}
    assert {number: renamed.get(pin, pin) for number, pin in zip(kind.numbers, kind.pins, strict=True)} == theirs


@pytest.mark.parametrize(
    ("net", "amps"),
    [
        ("SUPPLY", 4),
        ("FUSED_IN", 4),
        ("L1_OUT", 2),
        ("HORN_OUT", 2),
        ("COM", 2),
        ("NO", 2),
        ("5V", 1),
        ("COMMON", 0.25),
    ],
)
def test_a_track_warms_by_under_10_kelvin(net, amps):
    """By IPC-2221, for 35 µm on an outer layer."""
    square_mils = CIRCUITS["desk-interface"].widths_mm.get(net, widths.SIGNAL_MM) * 0.035 / 0.0254**2
    assert (amps / (0.048 * square_mils**0.725)) ** (1 / 0.44) < 10


def test_the_large_keys_pegs_have_holes():
    """The B3F-4000 wants two of 1.8 mm, 9 mm apart, across the line between its legs' sides."""
    assert {pad[:2] for pad in kinds.LARGE_KEY.footprint.pads if pad.drill >= 1.8} == {(0, -4.5), (0, 4.5)}


def test_the_lamps_ground_meets_the_picos_in_one_link_and_the_analog_one_nowhere():
    def joining(*nets):
        return [part.reference for part in CIRCUITS["desk-interface"].parts if set(nets) <= set(part.nets.values())]

    assert (joining("PGND", "GND"), joining("PGND", "AGND")) == (["W1"], [])
