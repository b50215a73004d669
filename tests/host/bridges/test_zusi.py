"""The Zusi bridges in simulated time, against messages that pyzusi3 writes and reads."""

import struct
from functools import partial
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyzusi3 import messages as zusi
from pyzusi3.messagecoders import encode_obj

from pzb.bridges.bridge import ServerError
from pzb.bridges.zusi import codec, protocol
from pzb.bridges.zusi.cab import Cab
from pzb.bridges.zusi.codec import Node
from pzb.bridges.zusi.desk import Desk
from pzb.bridges.zusi.shadow import Shadow
from pzb_firmware.rules import inputs, outputs
from support.bridge_bench import Bench
from support.desk import SimulatedBoard
from support.stand_ins import Simulator

MESSAGES = [
    encode_obj(message).encode()
    for message in (
        zusi.ACK_HELLO("3.5", "0", 0, 45000.5),
        zusi.DATA_FTD(geschwindigkeit=10.0, druck_hauptluftleitung=5.0),
        zusi.STATUS_INDUSI_BETRIEBSDATEN(beeinflussung_500hz=1, zwangsbremsung_grund="Prüfung"),
    )
]
STREAM = b"".join(MESSAGES)


@pytest.fixture
def simulator():
    return Simulator()


@pytest.fixture
def board():
    return SimulatedBoard("pico-desk")


@pytest.fixture
def desk(simulator, board):
    return Bench(partial(Desk, device=None, notches="R0MV"), simulator, board)


@pytest.fixture
def differences():
    return []


@pytest.fixture
def shadow(simulator, differences):
    def start(speed_kmh=80, board=None, **lamps):
        bench = Bench(partial(Shadow, device=None, tolerance_ms=500, log=differences.append), simulator, board)
        simulator.drive(speed_kmh)
        simulator.indusi(**lamps or {"lm_o": "AN"})
        bench.run()
        return bench

    return start


def acknowledged_1000(simulator):
    simulator.indusi(beeinflussung_1000hz=1)
    simulator.operate("PZBWachsam_Down")
    simulator.operate("PZBWachsam_Up")


@given(st.lists(st.integers(0, len(STREAM))))
def test_messages_are_found_wherever_the_stream_is_cut(cuts):
    reader, cuts = codec.Reader(), [0, *sorted(cuts), len(STREAM)]
    assert [node.encode() for at, end in pairwise(cuts) for node in reader.feed(STREAM[at:end])] == MESSAGES


def test_key_message_is_byte_for_byte_that_of_pyzusi3():
    group, command = zusi.DATAOPS_TASTATURZUORDNUNG.ZUGBEEINFLUSSUNG, zusi.DATAOPS_TASTATURKOMMANDO.PZBFrei_Down
    theirs = zusi.INPUT(group, command, zusi.DATAOPS_TASTATURAKTION.Down, 1)
    assert protocol.key(inputs.KEY_FT, True) == encode_obj(theirs).encode()


@pytest.mark.parametrize(
    "data",
    [b"HTTP/1.1 400", b"\xff" * 4, bytes(6) + b"\1\0\0\0", bytes(6) + b"\0\0\0\x7f", bytes(2 * codec.MOST_BYTES)],
    ids=["http", "end-first", "short-attribute", "huge-attribute", "endless-nesting"],
)
def test_another_protocol_is_refused(data):
    with pytest.raises(ServerError):
        codec.Reader().feed(data)


def test_unknown_ids_and_impossible_values_are_skipped():
    state = Node(
        3, [(0x7777, b"new"), (0x30, b"\1"), (0x31, b"\x09"), (0x32, b"too long")], [Node(0x99, [(0x30, b"\0")])]
    )
    values = [(0x4000, b""), (1, struct.pack("<f", float("nan"))), (0x23, b"\1")]
    instruments = Node(0x0A, values, [Node(0x5555), Node(0x65, [(1, b"PZB\x1b90")], [Node(0x44), state])])
    cab = Cab(speed_kmh=50).after(Node(2, children=[Node(0x6666), instruments]))
    assert (cab.lamps, cab.speed_kmh, cab.clock_ms, cab.system) == ((outputs.LAMP_85, 0, 0), 50, None, "PZB90")


def test_greeting_asks_for_speed_clock_protection_and_keys(desk, simulator):
    hello, needed = simulator.heard
    assert (hello.protokollversion, hello.clienttyp, hello.clientname) == (2, zusi.ClientTyp.FAHRPULT, "pzb")
    assert [item.name for item in needed.anzeigen] == [
        "GESCHWINDIGKEIT",
        "LM_UHRZEIT",
        "STATUS_ZUGBEEINFLUSSUNG",
        "STATUS_SIFA",
        "DRUCK_HAUPTLUFTLEITUNG",
        "DRUCK_BREMSZYLINDER_1",
        "STATUS_TUEREN",
        "HAUPTSCHALTER",
        "LM_SCHLEUDERN",
        "LM_MG_BREMSE",
        "LM_HOCHABBREMSUNG",
        "LM_FEDERSPEICHERBREMSE_ANGELEGT",
    ]
    assert needed.bedienung
    assert desk.bridge.online


def test_server_that_never_answers_is_given_up(simulator):
    simulator.drop = lambda message: True
    bench = Bench(partial(Desk, device=None, notches="R0MV"), simulator)
    with pytest.raises(ServerError):
        bench.run(5)


@pytest.mark.parametrize(
    ("key", "name"), [(inputs.KEY_WT, "PZBWachsam"), (inputs.KEY_FT, "PZBFrei"), (inputs.KEY_BT, "PZBBefehl")]
)
def test_desk_sends_each_key_down_and_up(desk, simulator, board, key, name):
    for board.hardware.controls in (key, 0):
        desk.run(0.1)
    assert [sent["tastatur_kommando"] for sent in simulator.inputs] == [f"{name}_Down", f"{name}_Up"]


@pytest.mark.parametrize(
    ("switch", "name"),
    [
        (inputs.FAULT_SWITCH, "indusi_stoerschalter"),
        (inputs.MAIN_OFF, "indusi_hauptschalter"),
        (inputs.COCK_CLOSED, "indusi_luftabsperrhahn"),
    ],
)
def test_desk_sends_each_switch(desk, simulator, board, switch, name):
    for board.hardware.controls in (switch, 0):
        desk.run(0.1)
    assert simulator.inputs == [{name: "AUS"}, {name: "EIN"}]


def test_reverser_between_two_contacts_is_not_sent_as_v(desk, simulator, board):
    for board.hardware.controls, time_s in ((inputs.DIRECTION_R, 0.4), (0, 0.06), (inputs.DIRECTION_0, 0.4), (0, 0.4)):
        desk.run(time_s)
    assert [sent["tastatur_schalterposition"] for sent in simulator.inputs] == [0, 1, 3]
    assert {(s["tastatur_zuordnung"], s["tastatur_aktion"]) for s in simulator.inputs} == {
        ("RICHTUNGSSCHALTER", "Absolut")
    }


@pytest.mark.parametrize("leave", [Bench.pull_unit, lambda bench: bench.bridge.end()])
def test_no_key_stays_down_in_zusi(desk, simulator, board, leave):
    board.hardware.controls = inputs.KEY_BT
    desk.run(0.1)
    leave(desk)
    simulator.hear(bytes(desk.bridge.outbox))
    assert simulator.inputs[-1]["tastatur_kommando"] == "PZBBefehl_Up"


def test_switches_are_sent_again_after_a_lost_link(desk, simulator, board):
    board.hardware.controls = inputs.FAULT_SWITCH | inputs.MAIN_OFF
    desk.run(0.1)
    desk.unlink()
    board.hardware.controls = inputs.FAULT_SWITCH
    simulator.heard.clear()
    desk.link()
    desk.run(0.2)
    assert simulator.inputs == [{"indusi_hauptschalter": "EIN"}, {"indusi_stoerschalter": "AUS"}]


def test_board_shows_zusis_lamps_with_their_blink_modes(desk, simulator, board):
    simulator.indusi(lm_o="BLINKEND", lm_m="BLINKEND_INVERS", lm_500hz="AN", lm_u="DUNKEL", m_u=1, m_befehl_an=1)
    desk.run(0.1)
    pictures = set()
    for _ in range(60):
        desk.run()
        pictures.add(board.pins.lit)
    steady = outputs.LAMP_500 | outputs.LAMP_B40
    assert pictures == {steady | outputs.LAMP_85, steady | outputs.LAMP_70}


def test_horn_and_relay_follow_zusi_and_a_lost_link_leaves_the_board_dark_and_braked(desk, simulator, board):
    assert board.braking
    simulator.indusi(lm_o="AN", hupe="HUPE")
    desk.run(0.1)
    assert (board.pins.sounding, board.braking) == (True, False)
    simulator.indusi(hupe="ZWANGSBREMSUNG", zwangsbremsung="WACHSAM")
    desk.run(0.1)
    assert (board.pins.sounding, board.braking) == (True, True)
    assert desk.sayings("Forced brake") == ["Forced brake in Zusi (WT not pressed in time)."]
    simulator.indusi(zwangsbremsung="KEINE_ZWANGSBREMSUNG")
    desk.run(0.1)
    assert not board.braking
    desk.unlink()
    desk.run(0.1)
    assert (board.pins.lit, board.pins.sounding, board.braking) == (0, False, True)


def test_desk_without_a_board_still_has_a_status_to_show(simulator):
    bench = Bench(partial(Desk, device=None, notches="R0MV"), simulator)
    simulator.indusi(lm_1000hz="BLINKEND")
    bench.run()
    assert bench.status.lamp("1000") == "blink"


@pytest.mark.parametrize("with_board", [False, True])
def test_shadow_agrees_with_a_lawful_journey(shadow, simulator, differences, with_board):
    bench = shadow(72, SimulatedBoard() if with_board else None)
    acknowledged_1000(simulator)
    simulator.indusi(lm_o="BLINKEND", lm_1000hz="AN")
    simulator.drive(72, 35)  # 700 m
    simulator.indusi(lm_1000hz="AUS")
    simulator.drive(72, 27.5)  # 1250 m
    simulator.indusi(lm_o="AN")
    simulator.drive(72, 2)
    bench.run()
    assert (differences, bench.status.lamp("85")) == ([], "on")


def test_shadow_logs_each_difference_once_with_where_it_began(shadow, simulator, differences):
    bench = shadow(72)
    simulator.drive(72, 10)
    acknowledged_1000(simulator)
    simulator.indusi(lm_o="BLINKEND")
    simulator.drive(72, 5)
    simulator.indusi(zwangsbremsung="TAUSEND_HZ")
    simulator.drive(72, 5)
    bench.run()
    seen = [(round(d.clock_ms / 1000) - 43200, round(d.distance_m), d.subject, d.ours, d.theirs) for d in differences]
    assert seen == [(10, 200, "1000", "on", "off"), (15, 300, "brake", "off", "on")]
    assert bench.sayings("200 m, 72 km/h, lamp 1000: ours on, Zusi's off")


def test_brief_difference_is_only_counted(shadow, simulator, differences):
    bench = shadow()
    simulator.indusi(lm_500hz="AN")
    simulator.drive(80, 0.25)
    simulator.indusi(lm_500hz="AUS")
    simulator.drive(80, 1)
    bench.run()
    assert differences == []
    assert bench.bridge.farewell().en == "Differences: 0. Shorter than the tolerance, and not listed: 1."


def test_repeated_influence_flag_is_a_second_magnet(shadow, simulator):
    bench = shadow()
    acknowledged_1000(simulator)
    simulator.drive(80, 10)
    simulator.indusi(beeinflussung_1000hz=1)
    simulator.drive(80, 3.75)
    bench.run()
    assert not bench.status.brake
    simulator.drive(80, 0.5)
    bench.run()
    assert bench.status.cause == "vigilance"


@pytest.mark.parametrize(
    ("flag", "cause"), [("beeinflussung_500hz", "speed-500"), ("beeinflussung_2000hz", "magnet-2000")]
)
def test_flag_between_quick_frames_is_not_merged_away(shadow, simulator, flag, cause):
    bench = shadow()
    simulator.drive(80, 0.05, frame_s=0.01)
    simulator.indusi(**{flag: 1})
    simulator.indusi(**{flag: 0})
    simulator.drive(80, 0.05, frame_s=0.01)
    bench.run()
    assert bench.status.cause == cause


def test_pause_stops_our_time_and_keeps_the_board(shadow, simulator):
    board = SimulatedBoard()
    bench = shadow(board=board)
    simulator.indusi(beeinflussung_1000hz=1)
    bench.run(5)
    assert not board.braking
    simulator.drive(80, 4.25)
    bench.run(0.1)
    assert (bench.status.cause, board.braking) == ("vigilance", True)


def test_without_zusis_clock_ours_is_used(simulator):
    bench = Bench(partial(Shadow, device="ebicab500", tolerance_ms=500, log=None), simulator)
    simulator.indusi(lm_o="AN", beeinflussung_1000hz=1)
    bench.run(2.4)
    assert not bench.status.brake
    bench.run(0.2)
    assert bench.status.cause == "vigilance"


def test_midnight_is_no_new_journey_but_a_leap_and_a_new_train_are(shadow, simulator):
    simulator.clock_s = 86399
    bench = shadow()
    simulator.drive(80, 2)
    bench.run()
    assert len(bench.sayings("begins")) == 1
    simulator.clock_s += 600
    simulator.drive(80, 1)
    simulator.tell(zusi.DATA_PROG(zuggeladen=1))
    bench.run()
    assert len(bench.sayings("begins")) == 3


@pytest.mark.parametrize(("lm_o", "lm_m"), [("BLINKEND", "BLINKEND_INVERS"), ("BLINKEND_INVERS", "BLINKEND")])
def test_shadow_joins_a_start_programme(shadow, simulator, differences, lm_o, lm_m):
    bench = shadow(20, lm_o=lm_o, lm_m=lm_m)
    simulator.drive(20, 2)
    bench.run()
    assert (differences, bench.status.limit_kmh) == ([], 45)


@pytest.mark.parametrize(("speed_kmh", "limit_kmh"), [(0, 45), (20, 165)])
def test_standing_train_is_taken_to_be_before_its_start_programme(shadow, speed_kmh, limit_kmh):
    assert shadow(speed_kmh).status.limit_kmh == limit_kmh


def test_shadow_follows_reverser_category_and_switches(shadow, simulator):
    bench = shadow(0, lm_o="AUS")
    assert "active" not in bench.status.flags
    function = Node(2, [(1, codec.word(zusi.DATAOPS_SCHALTERFUNKTION.RICHTUNGSSCHALTER_V.value))])
    simulator.send(Node(2, children=[Node(0x0B, children=[Node(2, children=[function])])]).encode())  # pyzusi3 cannot
    simulator.tell(zusi.STATUS_INDUSI_EINSTELLUNGEN(zugart=zusi.INDUSI_ZUGART.M))
    bench.run()
    assert (bench.status.limit_kmh, bench.status.category) == (45, "M")
    simulator.tell(zusi.STATUS_INDUSI_EINSTELLUNGEN(indusi_stoerschalter=zusi.SCHALTER.AUS))
    bench.run()
    assert "fault-operation" in bench.status.flags


def test_nothing_is_compared_under_lzb(shadow, simulator, differences):
    bench = shadow()
    simulator.indusi(lzb_zustand="NORMAL", lm_o="AUS")
    simulator.drive(80, 2)
    bench.run()
    assert differences == []
