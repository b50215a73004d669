"""Needles, expander and digits: the real drivers on a simulated board. tests/emulated has them on the RP2040."""

import pytest

from pzb import boardfile
from pzb.link import about
from pzb.link.connection import Setup
from pzb.units.status import LAMP_BITS
from pzb_firmware.link import messages as m
from pzb_firmware.rules import inputs
from support.desk import SimulatedBoard

SPEEDOMETER, VSOLL = 13, 14
ROUND_S = 0.1


@pytest.fixture
def board():
    return SimulatedBoard("pico-lzb")


@pytest.fixture
def show(board):
    connection = board.connect()
    connection.begin(m.MODE_MANUAL)

    def show(*lamps, **values):
        connection.set_outputs(*lamps, **values)
        board.run(ROUND_S)
        return board.parts

    show.connection = connection
    return show


def pictures(board, duration_s):
    seen = set()
    for _ in range(round(duration_s / 0.02)):
        board.run(0.02)
        seen.add(frozenset(board.parts.lit))
    return seen


def test_each_lamp_lights_its_own_output(show):
    names = ["55", "70", "85", "B40", "500", "1000", "S", "G", "B", "UE", "H", "ENDE", "E40", "V40", "EL", "SIFA"]
    outputs = [f"{port}{bit}" for port in "AB" for bit in range(8)]
    high = [set(filter(show(LAMP_BITS[name]).expanders["expander"].driven, outputs)) for name in (*names, "PZB")]
    assert high == [*({output} for output in outputs), set()]


@pytest.mark.parametrize(
    ("vziel_kmh", "distance_m", "shown"),
    [
        (0, 0, ("000", "0")),
        (40, 905, ("040", "905")),
        (280, 4567, ("280", "4567")),
        (160, None, ("160", "")),
        (None, 12_000, ("", "9999")),
    ],
)
def test_digits(show, vziel_kmh, distance_m, shown):
    show(vziel_kmh=888, distance_m=8888)
    parts = show(vziel_kmh=vziel_kmh, distance_m=distance_m)
    assert (parts.numbers, parts.vziel.sixteenths) == (shown, 8)


@pytest.mark.parametrize(("speed_kmh", "percent"), [(0, 20), (25, 22.5), (50, 25), (105, 57.5), (160, 90), (400, 90)])
def test_any_board_takes_a_speedometer_which_follows_its_wheel_and_its_marks(tmp_path, speed_kmh, percent):
    path = tmp_path / "mine.toml"
    needle = "[speedometer]\npin = 8\nmarks_kmh = [0, 50, 160]\nduty_percent = [20, 25, 90]\n"
    path.write_text(boardfile.locate("pico").read_text() + needle)
    board = SimulatedBoard(path)
    board.hardware.speed_ckmh = speed_kmh * 100
    board.run(0.5)
    assert board.parts.duties == {8: pytest.approx(percent, abs=0.1)}


def test_a_host_sets_the_needles_by_speed_or_by_duty(board, show):
    assert show(speed_kmh=150, vsoll_kmh=300).duties == {SPEEDOMETER: 43, VSOLL: 86}
    show.connection.set_duties(100, 12.5)
    board.run(ROUND_S)
    assert board.parts.duties == {SPEEDOMETER: 100, VSOLL: 12.5}
    assert show(speed_kmh=150).duties == {SPEEDOMETER: 43, VSOLL: 0}


def test_nothing_of_a_lost_host_stays(board, show):
    show(LAMP_BITS["UE"], speed_kmh=150, vsoll_kmh=160, vziel_kmh=0, distance_m=3000)
    board.run(1.7)
    assert (board.parts.numbers, board.parts.duties, board.braking) == (("", ""), {SPEEDOMETER: 0, VSOLL: 0}, True)
    seen = set().union(*pictures(board, 1))
    assert "1000" in seen and "ue" not in seen


def test_a_vector_in_lock_step_shows_nothing(board):
    connection = board.connect()
    connection.begin(m.MODE_LOCK_STEP, Setup(connection.identity.settings, speed_kmh=90))
    connection.tell("enter", 200)
    connection.run(100, 2500, 90)
    board.run(ROUND_S)
    assert (board.parts.lit, board.parts.duties) == (set(), {SPEEDOMETER: 0, VSOLL: 0})


def test_lamps_go_dark_with_a_loose_wire_and_come_back(board, show):
    parts = show(LAMP_BITS["UE"])
    parts.expanders["expander"].connected = False
    assert (show(LAMP_BITS["UE"]).lit, about.ask(show.connection).silent_parts) == (set(), 2)
    parts.expanders["expander"].connected = True
    assert (show(LAMP_BITS["UE"]).lit, about.ask(show.connection).silent_parts) == ({"ue"}, 0)


@pytest.mark.parametrize(("name", "bit"), [("vziel", 4), ("distance", 8)])
def test_lamp_b_flickers_while_digits_may_be_frozen(board, show, name, bit):
    lamps = LAMP_BITS["B"] | LAMP_BITS["UE"]
    module = getattr(show(lamps, vziel_kmh=160, distance_m=160), name)
    module.connected = False
    show(lamps, vziel_kmh=100, distance_m=100)
    assert (module.text, pictures(board, 0.5)) == ("160", {frozenset({"b", "ue"}), frozenset({"ue"})})
    assert about.ask(show.connection).silent_parts == bit
    module.power_up()
    module.connected = True
    board.run(2 * ROUND_S)
    assert (module.text, pictures(board, 0.5)) == ("100", {frozenset({"b", "ue"})})


def test_the_pedal_and_the_sifas_lamp(board):
    board.hardware.controls = inputs.KEY_SIFA
    board.hardware.speed_ckmh = 2000
    board.run(29.5)
    assert "sifa" not in board.parts.lit
    board.run(1.5)
    assert "sifa" in board.parts.lit
    board.hardware.controls = 0
    board.run(0.2)
    board.hardware.controls = inputs.KEY_SIFA
    board.run(0.2)
    assert "sifa" not in board.parts.lit and not board.braking
