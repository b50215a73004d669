"""Zusi's LZB, Sifa and speed on the board pico-lzb. pyzusi3 writes and reads the messages."""

from functools import partial

import pytest
from pyzusi3 import messages as zusi

from pzb.bridges.zusi.desk import Desk
from pzb.bridges.zusi.shadow import Shadow
from pzb_firmware.rules import inputs
from support.bridge_bench import Bench
from support.desk import SimulatedBoard
from support.stand_ins import Simulator

SPEEDOMETER, VSOLL = 13, 14
GUIDED = {"lzb_zustand": "NORMAL", "lzb_sollgeschwindigkeit": 250 / 3.6}
GUIDED |= {"lzb_zielgeschwindigkeit": 160 / 3.6, "lzb_zielweg": 3456.4}


@pytest.fixture
def simulator():
    return Simulator()


@pytest.fixture
def desk(simulator):
    return Bench(partial(Desk, device=None, notches="R0MV"), simulator, SimulatedBoard("pico-lzb"))


def shown(desk):
    desk.run(0.14)
    parts = desk.board.parts
    return (*(round(parts.duties[pin] * 300 / 86) for pin in (SPEEDOMETER, VSOLL)), *parts.numbers)


@pytest.mark.parametrize("lamp", ["h", "e40", "ende", "b", "ue", "el", "v40", "g", "s"])
def test_each_lamp_steady_by_its_old_id_and_blinking_by_its_new_one(desk, simulator, lamp):
    simulator.indusi(**{f"m_{lamp}": 1})
    desk.run(0.1)
    assert desk.board.parts.lit == {lamp}
    simulator.indusi(**{f"lm_{lamp}": "BLINKEND"})
    pictures = set()
    for _ in range(12):
        desk.run(0.1)
        pictures.add(frozenset(desk.board.parts.lit))
    assert pictures == {frozenset(), frozenset({lamp})}


def test_needles_and_digits_follow_the_guidance_and_go_dark_with_it(desk, simulator):
    simulator.drive(-30)
    assert shown(desk) == (30, 0, "", "")  # also in a cab without train protection
    simulator.drive(240)
    simulator.indusi(**GUIDED)
    assert shown(desk) == (240, 250, "160", "3456")
    assert (desk.status.vziel_kmh, desk.status.distance_m, desk.status.vsoll_kmh) == (160, 3456, 250)
    simulator.indusi(lzb_zielgeschwindigkeit=0.0, lzb_zielweg=-1.0)
    assert shown(desk) == (240, 250, "000", "")
    simulator.indusi(lzb_zustand="KEINE_FUEHRUNG")
    assert shown(desk) == (240, 0, "", "")


def test_absurd_values_end_at_the_last_mark(desk, simulator):
    simulator.indusi(**GUIDED | {"lzb_sollgeschwindigkeit": 3e38, "lzb_zielweg": 3e38})
    assert shown(desk) == (0, 300, "160", "9999")


def test_without_zusi_all_is_at_rest(desk, simulator):
    simulator.drive(240)
    simulator.indusi(**GUIDED, lm_ue="AN")
    simulator.tell(zusi.STATUS_SIFA(lm=1))
    desk.run(0.1)
    desk.unlink()
    assert (shown(desk), desk.board.parts.lit, desk.board.braking) == ((0, 0, "", ""), set(), True)


def test_the_sifa_lights_sounds_and_brakes(desk, simulator):
    simulator.indusi(lm_b="AN")
    seen = []
    for fields in ({"lm": 1}, {"hupe": 1}, {"hupe": 2}, {"lm": 0, "hupe": 0}):
        simulator.tell(
            zusi.STATUS_SIFA(**{k: zusi.STATUS_SIFA_HUPE(v) if k == "hupe" else v for k, v in fields.items()})
        )
        desk.run(0.1)
        seen.append(("sifa" in desk.board.parts.lit, desk.board.pins.sounding, desk.board.braking, desk.status.cause))
    assert seen == [
        (True, False, False, "none"),
        (True, True, False, "none"),
        (True, True, True, "sifa"),
        (False, False, False, "none"),
    ]
    assert desk.sayings("Forced brake") == ["Forced brake in Zusi (Sifa not operated)."]


def test_the_pedal_is_sent_and_let_go_with_the_board(desk, simulator):
    for desk.board.hardware.controls in (inputs.KEY_SIFA, 0, inputs.KEY_SIFA):
        desk.run(0.1)
    desk.pull_unit()
    desk.run()
    assert [(sent["tastatur_zuordnung"], sent["tastatur_kommando"]) for sent in simulator.inputs] == [
        ("SIFA", f"Sifa_{way}") for way in ("Down", "Up", "Down", "Up")
    ]


def test_the_shadow_does_not_brake_for_a_pedal_that_it_never_gets(simulator):
    bench = Bench(partial(Shadow, device=None, tolerance_ms=500, log=None), simulator, SimulatedBoard("pico-lzb"))
    simulator.drive(90)
    simulator.indusi(lm_o="AN", lm_b="AN")
    bench.run()
    simulator.drive(90, 7)
    bench.run(0.1)
    assert (bench.board.braking, bench.board.parts.lit, shown(bench)[0]) == (False, {"85", "b"}, 90)


def test_the_lzbs_fault_switch_is_sent(desk, simulator):
    for desk.board.hardware.controls in (inputs.LZB_FAULT_SWITCH, 0):
        desk.run(0.1)
    assert simulator.inputs == [{"lzb_stoerschalter": "AUS"}, {"lzb_stoerschalter": "EIN"}]


@pytest.mark.parametrize(("chosen", "device"), [(None, "lzb80"), ("i60r", "i60r")])
def test_the_browser_shows_an_lzb_where_zusis_vehicle_has_one(simulator, chosen, device):
    bench = Bench(partial(Desk, device=chosen, notches="R0MV"), simulator)
    simulator.indusi(**GUIDED)
    bench.run(0.1)
    assert bench.bridge.device == device
