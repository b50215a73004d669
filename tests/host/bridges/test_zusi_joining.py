"""What the bridge takes from Zusi: its version, a supervision already running, the notches, and reasons."""

from functools import partial

import pytest
from pyzusi3 import messages as zusi

from pzb.bridges.zusi.codec import Node, word
from pzb.bridges.zusi.desk import Desk
from pzb.bridges.zusi.shadow import Shadow
from pzb_firmware.rules import inputs
from support.bridge_bench import Bench
from support.desk import SimulatedBoard
from support.stand_ins import Simulator

PICTURE = zusi.INDUSI_PZB90_ZUSATZINFO_MELDERBILD
ALTERNATING = {"lm_o": "BLINKEND", "lm_m": "BLINKEND_INVERS"}
PLAIN = {"lm_o": "AN", "lm_m": "AUS", "lm_1000hz": "AUS", "lm_500hz": "AUS"}
DIRECTIONS = {"V": 0, "M": inputs.DIRECTION_M, "0": inputs.DIRECTION_0, "R": inputs.DIRECTION_R}


def shadow_of(simulator, differences):
    return Bench(partial(Shadow, device=None, tolerance_ms=500, log=differences.append), simulator)


@pytest.mark.parametrize(
    ("speed_kmh", "limit_kmh", "state"),
    [
        (0, 45, ALTERNATING),
        (20, 45, ALTERNATING | {"zusatzinfo_melderbild": PICTURE.RESTRIKTIV}),
        (20, 45, ALTERNATING | {"zusatzinfo_melderbild": PICTURE.RESTRIKTIV_1000HZ, "lm_1000hz": "AN"}),
        (20, 45, ALTERNATING | {"zusatzinfo_melderbild": PICTURE.RESTRIKTIV_500HZ, "lm_500hz": "AN"}),
        (20, 45, {"lm_o": "BLINKEND", "zusatzinfo_melderbild": PICTURE.RESTRIKTIV}),
        (70, 165, {"lm_o": "BLINKEND", "zusatzinfo_melderbild": PICTURE.TAUSEND_HZ_NACH_700M}),
        (70, 165, {"lm_o": "BLINKEND", "lm_1000hz": "AN"}),
    ],
)
def test_a_supervision_from_before_the_join_is_no_difference_and_the_next_real_one_is(speed_kmh, limit_kmh, state):
    simulator, differences = Simulator(), []
    bench = shadow_of(simulator, differences)
    simulator.drive(speed_kmh)
    simulator.indusi(**state)
    simulator.drive(speed_kmh, 3)
    bench.run()
    assert bench.status.limit_kmh == limit_kmh
    simulator.indusi(**PLAIN, zusatzinfo_melderbild=PICTURE.NORMALZUSTAND)
    simulator.drive(80, 3)
    bench.run()
    assert (differences, bench.status.brake) == ([], False)
    simulator.indusi(lm_500hz="AN")
    simulator.drive(80, 1)
    bench.run()
    assert [difference.subject for difference in differences] == ["500"]


@pytest.mark.parametrize(("version", "compared"), [("3.4.1.9", False), ("3.4.2.0", True), ("3.10", True), ("?", True)])
def test_a_zusi_without_influence_flags_is_named_and_not_compared(version, compared):
    simulator, differences = Simulator(version=version), []
    bench = shadow_of(simulator, differences)
    simulator.drive(80)
    simulator.indusi(lm_o="AN")
    simulator.indusi(lm_500hz="AN")
    simulator.drive(80, 1)
    bench.run()
    assert bool(differences) == compared
    assert bool(bench.sayings("only from version 3.4.2")) != compared


@pytest.mark.parametrize("order", ["R0V", "V0R", "0V", "R0MV", "VM0R", "0RVM", "MV0R"])
def test_the_desk_finds_each_direction_on_any_reverser(order):
    simulator, board = Simulator(), SimulatedBoard("pico-desk")
    bench = Bench(partial(Desk, device=None, notches="R0MV"), simulator, board)
    lever = None
    for wanted in (letter for letter in "0VR0MV" if letter in order):
        board.hardware.controls = DIRECTIONS[wanted]
        for _ in range(20):
            bench.run()
            for sent in simulator.inputs:
                lever = min(sent["tastatur_schalterposition"], len(order) - 1)
                function = Node(
                    2, [(1, word(zusi.DATAOPS_SCHALTERFUNKTION[f"RICHTUNGSSCHALTER_{order[lever]}"].value))]
                )
                moved = Node(2, [(3, word(lever)), (5, word(len(order) - 1))], [function])
                simulator.send(Node(2, children=[Node(0x0B, children=[moved])]).encode())
            simulator.heard.clear()
        assert order[lever] == wanted


@pytest.mark.parametrize("reason", list(zusi.INDUSI_ZWANGSBREMSUNG)[1:])
def test_every_reason_for_a_forced_brake_is_worded(reason):
    simulator = Simulator()
    bench = Bench(partial(Desk, device=None, notches="R0MV"), simulator)
    simulator.indusi(lm_o="AN", zwangsbremsung=reason)
    bench.run()
    (said,) = bench.sayings("Forced brake")
    assert "reason" not in said
    assert ("direction switch moved" in said) == (reason.value == 14)
