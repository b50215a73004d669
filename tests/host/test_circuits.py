"""The build guide's circuits in ngspice, through `pzb decode`, and the guide's generated parts."""

import importlib
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from pzb import boardfile
from support.tools import spice

DOCS = Path(__file__).parents[2] / "docs"
sys.path.insert(0, str(DOCS / "circuits"))
breadboard, generate, parts, simulate = map(importlib.import_module, ("breadboard", "generate", "parts", "simulate"))


low_and_high = pytest.mark.parametrize("side", [-1, 1])


def all_parts(side):
    return dict.fromkeys(parts.PARTS, side)


def detuned(vehicle, magnet):
    tuning = {"L3": vehicle, "L4": magnet}
    return tuning | {f"C{n}": vehicle for n in range(10, 16)} | {f"C{n}": magnet for n in range(16, 22)}


@pytest.fixture
def decode(pzb, tmp_path):
    def run(volts, form="tone"):
        simulate.write_wav(tmp_path / "adc.wav", volts)
        outcome = pzb("decode", tmp_path / "adc.wav", "--input", form)
        assert outcome.status == 0, outcome.err
        return [(float(time_s), int(hz)) for time_s, hz in (line.split(",") for line in outcome.out.split()[1:])]

    return run


def assert_each_once(found, starts_s, span_s):
    assert [hz for _, hz in found] == [500, 1000, 2000]
    for (time_s, _), start_s in zip(found, starts_s, strict=True):
        assert start_s <= time_s + 0.002 <= start_s + span_s


@spice
@low_and_high
@pytest.mark.parametrize("volts", [0.15, 2.8])
def test_a_sound_card_gives_each_tone_and_every_pulse(decode, side, volts):
    adc, wheel = simulate.run("sound_card", ["v(adc)", "v(wheel)"], all_parts(side), volts=volts)
    assert_each_once(decode(adc), (0.02, 0.07, 0.12), 0.02)
    assert adc[0] == pytest.approx(1.65, abs=0.06)
    sure = wheel[(wheel < 0.8) | (wheel > 2.0)] > 2.0  # the RP2040's input levels
    assert np.count_nonzero(sure[:-1] & ~sure[1:]) == 17


@spice
def test_the_filter_keeps_aliases_out(decode):
    (adc,) = simulate.run("sound_card", ["v(adc)"], all_parts(-1), volts=0.8, mirror_hz=16000)
    assert decode(adc) == []
    for start in (400, 1200, 2000):  # inside each burst
        assert 0.01 < np.std(adc[start : start + 192]) * 2**0.5 / 0.8 < 10 ** (-23 / 20)


@spice
@low_and_high
def test_a_second_pico_gives_each_tone_by_wire(decode, side):
    (adc,) = simulate.run("second_pico", ["v(adc)"], all_parts(side))
    assert_each_once(decode(adc), (0.02, 0.10, 0.18), 0.04)
    assert 0.3 < adc.min() < adc.max() < 3.0


@spice
@low_and_high
@pytest.mark.parametrize("coupling", [0.01, 0.2])
def test_the_pick_up_finds_each_track_coil(decode, side, coupling):
    pins = [f"i(v.x{hz}.xpin.vpin)" for hz in (500, 1000, 2000)]
    adc, *amps = simulate.run("track_coils", ["v(adc)", *pins], all_parts(side), coupling=coupling)
    assert_each_once(decode(adc), (0.01, 0.09, 0.17), 0.06)
    assert 0.001 < np.abs(amps).max() < 0.008


@spice
@pytest.mark.parametrize(
    ("supply", "motor_coupling"),
    [({"supply_hz": 100}, 0.001), ({"supply_hz": 50, "half_wave": 1}, 0.001), ({"supply_hz": 490}, 0.0003)],
    ids=["pulsed", "half-wave", "Arduino"],
)
def test_the_pick_up_finds_each_track_coil_beside_a_motor(decode, supply, motor_coupling):
    adc, amplifier = simulate.run("motor", ["v(adc)", "v(in)"], motor_coupling=motor_coupling, **supply)
    assert_each_once(decode(adc), (0.16, 0.24, 0.32), 0.06)
    assert 0.05 < np.abs(amplifier[600:2400] - 1.65).max() < 0.5  # of the 1.6 V that it can give


@spice
def test_a_motor_too_near_is_an_influence_and_still_hides_no_other(decode):
    (adc,) = simulate.run("motor", ["v(adc)"], motor_coupling=0.001, supply_hz=490)
    assert decode(adc) == [
        (pytest.approx(time_s, abs=0.03), hz) for time_s, hz in ((0, 500), (0.26, 1000), (0.34, 2000))
    ]


@spice
def test_a_distant_track_coil_is_not_heard(decode):
    assert decode(simulate.run("track_coils", ["v(adc)"], all_parts(-1), coupling=0.002)[0]) == []


@spice
@pytest.mark.parametrize(
    ("vehicle", "magnet", "coupling"),
    [(-1, -1, 0.18), (-1, 1, 0.18), (1, -1, 0.18), (1, 1, 0.18), (-1, -1, 0.25)],
)
@pytest.mark.parametrize(("hz", "centre_s"), [(500, 0.12), (1000, 0.20), (2000, 0.28)])
def test_a_passive_magnet_damps_its_own_carrier(decode, vehicle, magnet, coupling, hz, centre_s):
    probes = ["v(adc)", f"i(v.x{hz}.xpin.vpin)"]
    adc, amps = simulate.run("resonant", probes, detuned(vehicle, magnet), coupling=coupling, magnet_hz=hz)
    assert decode(adc, "dip") == [(pytest.approx(centre_s, abs=0.04), hz)]
    assert 0.001 < np.abs(amps).max() < 0.0075


@spice
@pytest.mark.parametrize(
    ("hz", "coupling", "heard"),
    [(0, 0.25, []), (500, 0.1, []), (500, 0.3, [500, 1000])],
    ids=["shorted", "too far", "too near"],
)
def test_the_limits_of_a_passive_magnet(decode, hz, coupling, heard):
    (adc,) = simulate.run("resonant", ["v(adc)"], detuned(-1, -1), coupling=coupling, magnet_hz=hz)
    assert [hz for _, hz in decode(adc, "dip")] == heard


@spice
@pytest.mark.parametrize("half_period", [58e-6, 5e-3], ids=["a one", "a stretched zero"])
def test_the_input_survives_the_track(half_period):
    adc, amps = simulate.run("overvoltage", ["v(adc)", "i(v33)"], {"R2": -1}, half_period=half_period)
    assert -0.3 < adc.min() < adc.max() < 3.6
    assert 0.003 < amps.max() < 0.011  # a swing of 48 V across R2


@spice
@pytest.mark.parametrize("supply", [4.5, 5.5])
def test_the_relay_pulls_in_and_drops_when_its_pin_is_left_open(supply):
    volts, coil, pin = simulate.run("relay", ["v(collector)", "i(lk1)", "i(vpin)"], {"R21": 1}, supply=supply)
    held, dropped = 3900, 5000  # steps of 5 us: before the pin opens, and 5 ms after
    assert supply - volts[held] > 0.9 * supply
    assert abs(pin[held]) < 0.004
    assert np.abs(coil[dropped:]).max() < 0.05 * coil[held]
    assert volts.max() < 7


@spice
def test_the_relay_needs_its_diode():
    assert simulate.run("relay", ["v(collector)"], diode_lead_ohms=1e12)[0].max() > 45


def labels(svg):
    return sorted(text for text in ElementTree.fromstring(svg).itertext() if text.strip())


def test_tables_and_values_are_up_to_date():
    for path, content in generate.texts().items():
        assert path.read_text("utf-8") == content, "run: python docs/circuits/generate.py"


def test_every_board_has_its_pin_table():
    page = (DOCS / "reference/boards.md").read_text("utf-8")
    assert set(re.findall(r"generated: pins (\S+)", page)) == set(boardfile.builtin())


def test_drawings_are_up_to_date_and_show_every_part():
    words = set()
    for path, svg in generate.drawings().items():
        assert labels(path.read_text("utf-8")) == labels(svg), "run: python docs/circuits/generate.py"
        words.update(re.findall(r"\w+", " ".join(labels(svg))))
    assert set(parts.PARTS) <= words


@pytest.mark.parametrize(("page", "desk"), [("building.md", "desk.md"), ("de/bauanleitung.md", "de/pult.md")])
def test_both_guides_show_every_drawing(page, desk):
    shown = re.findall(r"\]\((\S+\.svg)\)", (DOCS / page).read_text("utf-8") + (DOCS / desk).read_text("utf-8"))
    assert {((DOCS / page).parent / name).resolve() for name in shown} == set(generate.drawings())


def test_the_breadboard_is_wired_as_the_netlist_and_the_board_file_say():
    pieces = list(breadboard.pieces())
    holes = [hole for piece in pieces for hole in (piece.start, piece.end)]
    assert len(set(holes)) == len(holes)

    def net(hole):
        def strip(row, column):
            return row if len(row) > 1 else (row in "abcde", column)

        joined = {strip(*hole)}
        wires = [{strip(*piece.start), strip(*piece.end)} for piece in pieces if not piece.reference]
        for _ in wires:
            joined = joined.union(*(wire for wire in wires if wire & joined))
        return frozenset(joined)

    def at_pin(place):
        return net(("c", place) if place <= 20 else ("h", 41 - place))

    ends = [(piece, net(piece.start), net(piece.end)) for piece in pieces if piece.reference]
    nodes = {"adc": at_pin(31), "0": at_pin(33), "v33": at_pin(36), "in": net(("f", 39))}
    nodes |= {"coupled": net(("f", 37)), "bias": net(("f", 25))}
    assert len(set(nodes.values())) == 6
    stage = (DOCS / "circuits/stages.inc").read_text().partition(".subckt input_stage")[2].partition(".ends")[0]
    for name, one, other in re.findall(r"^([RCD]\d) (\w+) (\w+)", stage, re.MULTILINE):
        ways = [(nodes[one], nodes[other])] + [(nodes[other], nodes[one])] * (name[0] != "D")
        assert [tuple(nets) in ways for piece, *nets in ends if piece.reference == name] == [True], name
    through = {start: end for piece, start, end in ends if piece.reference == "R1"}
    grounded = {start: piece.name for piece, start, end in ends if end == at_pin(3)}
    assert [grounded[at_pin(place)] for place in (6, 7, 9, 10)] == ["WT", "FT", "BT", "PT"]
    lamps = [grounded[through[at_pin(place)]] for place in (14, 15, 16, 17, 19, 20, 22)]
    assert lamps == ["55", "70", "85", "B40", "500", "1000", ""]


def test_netlists_take_each_part_from_the_parts_list():
    lines = [line for path in (DOCS / "circuits").glob("*.[ci][in][rc]") for line in path.read_text().splitlines()]
    uses = [(found[1], line) for line in lines if (found := re.match(r"X?([RCLDQ]\d+) ", line))]
    assert len(uses) > 25
    for reference, line in uses:
        assert f"{{{reference}}}" in line or line.endswith(f"type_{reference}")
