"""Levers, spares and pressures of a desk for Zusi. pyzusi3 names every id."""

from functools import partial

import pytest
from pyzusi3 import messages as zusi

from pzb.bridges.zusi import protocol
from pzb.bridges.zusi.codec import Node, word
from pzb.bridges.zusi.desk import Desk
from support.bridge_bench import Bench
from support.lever_desk import SWITCHES_ON_AN_EXPANDER, LeverDesk
from support.stand_ins import Simulator


@pytest.fixture
def bench(tmp_path):
    return Bench(partial(Desk, device=None, notches="R0MV"), Simulator(), LeverDesk(tmp_path))


def notches(bench):
    bench.run(0.3)
    assert {sent["tastatur_aktion"] for sent in bench.stand_in.inputs} <= {"Absolut"}
    return {sent["tastatur_zuordnung"]: sent["tastatur_schalterposition"] for sent in bench.stand_in.inputs}


def report(bench, function, notch, middle, last):
    """pyzusi3 cannot write this message."""
    child = Node(2, [(1, word(zusi.DATAOPS_SCHALTERFUNKTION[function].value))])
    lever = Node(2, [(3, word(notch)), (4, word(middle)), (5, word(last))], [child])
    bench.stand_in.send(Node(2, children=[Node(0x0B, children=[lever])]).encode())


def test_a_lever_is_put_right_once_zusi_has_named_its_notches(bench):
    assert notches(bench) == {}
    bench.board.levers(power=0.5)
    assert notches(bench) == {"FAHRSCHALTER": 5}
    report(bench, "FAHRSTUFE", 5, 0, 28)
    assert notches(bench) == {"FAHRSCHALTER": 14}
    bench.stand_in.tell(zusi.DATA_PROG(zuggeladen=1))
    report(bench, "ZUGKRAFT_ABSOLUT", 5, 8, 20)
    assert notches(bench) == {"FAHRSCHALTER": 14}
    bench.board.levers(power=0)
    assert notches(bench) == {"FAHRSCHALTER": 8}


def test_a_released_brake_does_not_stay_in_the_filling_stroke(bench):
    bench.board.levers(brake=1)
    report(bench, "HLL_SCHNELLBREMSUNG", 11, 0, 11)
    assert notches(bench) == {"FUEHRERBREMSVENTIL": 11}
    bench.board.levers(brake=0)
    assert notches(bench) == {"FUEHRERBREMSVENTIL": 0}
    report(bench, "HLL_FUELLEN", 0, 0, 11)
    assert notches(bench) == {"FUEHRERBREMSVENTIL": 1}


def test_a_lost_expander_lets_go_of_its_key_and_throws_no_switch(tmp_path):
    board = LeverDesk(tmp_path, SWITCHES_ON_AN_EXPANDER)
    bench = Bench(partial(Desk, device=None, notches="R0MV"), Simulator(), board)
    for name in ("bt", "direction_r", "fault_switch"):
        board.parts.set_input(f"inputs.{name}", True)
    bench.run(0.3)
    told = len(bench.stand_in.inputs)
    for connected in (False, True):
        board.parts.expanders["expander"].connected = connected
        bench.run(0.3)
    sent = [each for each in bench.stand_in.inputs[told:] if each.get("tastatur_zuordnung") != "FUEHRERBREMSVENTIL"]
    assert [each.get("tastatur_kommando") for each in sent] == ["PZBBefehl_Up", "PZBBefehl_Down"]
    assert len(bench.sayings("does not answer")) == 1


def test_a_spare_key_is_sent_and_one_that_zusi_lacks_is_named(bench):
    for down in (True, False):
        bench.board.hold(Pfeife=down, kettle=down)
        bench.run(0.2)
    assert [sent["tastatur_kommando"] for sent in bench.stand_in.inputs] == ["Pfeife_Down", "Pfeife_Up"]
    assert len(bench.sayings("Zusi has nothing for the board file's spare kettle")) == 1


def test_each_spare_key_has_the_group_and_command_of_its_name():
    names = {
        name: f"{zusi.DATAOPS_TASTATURZUORDNUNG(group).name} {zusi.DATAOPS_TASTATURKOMMANDO(command).name}"
        for name, (group, command) in protocol.SPARE_KEYS.items()
    }
    assert names == {
        "sand": "SANDER Sand_Down",
        "doors": "TUEREN TuerenTaster_Down",
        "doors_left": "TUEREN TuerenLi_Down",
        "doors_right": "TUEREN TuerenRe_Down",
        "doors_close": "TUEREN TuerenZu_Down",
        "light": "LICHT Licht_Down",
        "whistle": "PFEIFE Pfeife_Down",
        "bell": "GLOCKE Glocke_Down",
        "fan": "LUEFTER Luefter_Down",
        "breaker_on": "HAUPTSCHALTER HauptschalterEin_Down",
        "breaker_off": "HAUPTSCHALTER HauptschalterAus_Down",
        "pantograph_up": "STROMABNEHMER SAAuf_Down",
        "pantograph_down": "STROMABNEHMER SAAb_Down",
    }


def test_pressures_and_spare_lamps_are_asked_for_and_shown(bench):
    (needed,) = (message for message in bench.stand_in.heard if isinstance(message, zusi.NEEDED_DATA))
    assert {0x02, 0x03, 0x1B, 0x66} <= {getattr(number, "value", number) for number in needed.anzeigen}
    bench.stand_in.tell(zusi.DATA_FTD(druck_hauptluftleitung=3.5, druck_bremszylinder_1=3.75, lm_schleudern=1.0))
    bench.stand_in.tell(zusi.STATUS_TUEREN(lm_rechts_links=zusi.LMZUSTAND_MIT_INVERS.AN))
    bench.run(0.4)
    assert (bench.board.pressures_bar, bench.board.doors_lit) == (pytest.approx((3.5, 3.75), abs=0.05), True)
    assert bench.bridge.picture().spare_on == {"doors", "wheel_slip"}
