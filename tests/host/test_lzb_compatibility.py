"""LZB and Sifa beside the first release: its tools meet only what they know, and its firmware is not asked for more."""

import json
import re
from pathlib import Path

import pytest

from pzb import boardfile, targets
from pzb.errors import InputError, LinkError
from pzb.link.connection import Connection, Setup
from pzb.link.transports import SimulatedTransport
from pzb.recording import events, trips
from pzb.recording.entries import Told
from pzb.recording.vector_recorder import record_vector
from pzb.vectors import parser, runner
from pzb_firmware.board import config
from pzb_firmware.link import messages as m
from pzb_firmware.rules import inputs, outputs
from pzb_firmware.rules.settings import LZB80
from support.desk import SimulatedBoard
from support.released import Release

HERE = Path(__file__).parent
RELEASED_CAUSES = outputs.CAUSE_NAMES[:14]


def board_file(tmp_path, vehicle, pedal="sifa = 0"):
    path = tmp_path / "mine.toml"
    text = boardfile.locate("pico").read_text("utf-8").replace('device = "i60r"', vehicle)
    path.write_text(text.replace("[inputs]", f"[inputs]\n{pedal}"), "utf-8")
    return path


class Released(SimulatedTransport):
    """Answers as briefly as firmware 0.1."""

    def exchange(self, kind, values):
        return super().exchange(kind, values)[: m.HEADER_FIELDS + (24 if kind == m.HELLO else 26)]


@pytest.mark.parametrize(
    ("steps", "cause", "stand_in"),
    [
        ("speed 120", "lzb-speed", "top-speed"),
        ("lzb target 0 in 0 m\nspeed 5", "lzb-overrun", "magnet-2000"),
        ("lzb fail\nwait 14 s", "lzb-failure", "vigilance"),
        ("inject S4", "fault", "fault"),
    ],
)
def test_a_status_has_a_known_cause_in_the_old_place(steps, cause, stand_in):
    with targets.connect("sim") as connection:
        runner.run(parser.parse(f"device lzb80\nlzb enter 100\n{steps}\nwait 1 s", "vector"), connection)
        assert (connection.status().cause, RELEASED_CAUSES[connection.request(m.STATUS)[6]]) == (cause, stand_in)


def test_hello_has_a_known_device_in_the_old_place():
    connection = SimulatedBoard(device="lzb80").connect()
    assert (connection.identity.settings.device, connection.request(m.HELLO)[14]) == (LZB80, 0)


@pytest.mark.parametrize(("name", "value"), [("device", LZB80), ("sifa", 1)])
def test_old_firmware_is_not_left_to_ignore_a_setting(name, value):
    connection, setup = Connection(Released()), Setup()
    assert connection.begin(m.MODE_LOCK_STEP, setup).vsoll_kmh is None
    setattr(setup.settings, name, value)
    with pytest.raises(LinkError, match="neither LZB nor Sifa"):
        connection.begin(m.MODE_LOCK_STEP, setup)


def test_old_firmware_gets_only_its_own_lamps():
    connection = Connection(Released())
    connection.command = lambda kind, *values: values
    assert connection.set_outputs(outputs.LAMP_UE | outputs.LAMP_G)[0] == outputs.LAMP_G


def test_a_host_sets_the_lzb_s_lamps_and_values_in_manual_mode():
    board = SimulatedBoard()
    connection = board.connect()
    connection.begin(m.MODE_MANUAL)
    connection.set_outputs(outputs.LAMP_UE, vsoll_kmh=123.4, vziel_kmh=0, speed_kmh=999)
    board.run(0.1)
    shown = board.vehicle.modes.shown
    assert (board.pins.lit, shown.lit_values) == (outputs.LAMP_UE, outputs.VALUE_VSOLL | outputs.VALUE_VZIEL)
    assert (shown.vsoll_ckmh, board.vehicle.session.manual_speed_ckmh) == (12_340, 40_000)


def test_a_board_without_lzb_or_sifa_stores_only_the_released_keys():
    released = json.loads((HERE / "settings-version-1.txt").read_bytes()[9:])["board"]
    stored = boardfile.load("pico").config()
    assert stored.keys() == released.keys()
    assert all(table.keys() == released[name].keys() for name, table in stored.items() if isinstance(table, dict))


def test_the_board_file_s_settings_reach_the_unit(tmp_path):
    path = board_file(tmp_path, 'device = "lzb80"\nzl_m = 400\nvmz_kmh = 280\ndeceleration_m_s2 = 0,5\nsifa = true')
    settings = config.settings_of(config.decode(config.encode(boardfile.load(str(path)).config())))
    assert (settings.zl_m, settings.vmz_kmh, settings.deceleration_mm_s2, settings.sifa) == (400, 280, 500, 1)
    board = SimulatedBoard(path)
    board.hardware.speed_ckmh = 2000
    board.run(6)
    assert board.connect().status().cause == "sifa"
    board.press(inputs.KEY_SIFA)
    assert not board.braking


def test_a_sifa_without_a_pedal_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"vehicle\.sifa: the Sifa needs its pedal"):
        boardfile.load(str(board_file(tmp_path, "sifa = true", pedal="")))


def test_the_board_s_own_unit_takes_no_centre_that_nobody_watches():
    connection = SimulatedBoard(device="lzb80").connect()
    with pytest.raises(LinkError):
        connection.tell("enter", 200)
    assert "guided" not in connection.status().flags


def test_a_guided_train_is_braked_when_its_host_falls_silent():
    board, setup = SimulatedBoard(device="lzb80"), Setup()
    setup.settings.device = LZB80
    connection = board.connect()
    connection.begin(m.MODE_PINS, setup)
    board.run(0.1)
    connection.tell("enter", 200)
    board.pass_magnet(inputs.MAGNET_2000)
    board.run(1)
    assert not board.braking
    board.run(0.6)
    assert board.braking


def test_the_sample_recording_with_lzb_opens_for_good():
    recording = trips.load(HERE / "recording" / "version-1-lzb.pzblog")
    (trip,) = recording.trips
    settings = trip.entries[-1].settings
    assert (recording.damage, trip.device) == ([], "lzb80")
    assert (settings.bra, settings.zl_m, settings.vmz_kmh, settings.deceleration_mm_s2, settings.sifa) == (
        9,
        360,
        250,
        500,
        1,
    )
    told = [Told("enter", 250, 0), Told("target", 0, 1000.5), Told("V40", 0, 0), Told("fail", 0, 0)]
    assert [entry.told for entry in trip.entries if entry.told] == told
    assert [event.value for event in events.events_of(trip) if event.kind == "forced-brake"] == [
        "lzb-speed",
        "lzb-failure",
    ]
    assert [trip.entries[-1].status.lamp(name) for name in ("V40", "UE", "B", "H")] == ["on", "blink", "on", "off"]
    # What the tools of the first release look at:
    assert {(entry.unit_bits & 3, RELEASED_CAUSES[entry.brake_bits >> 2 & 31]) for entry in trip.entries} == {
        (0, "none"),
        (0, "top-speed"),
        (0, "vigilance"),
    }


def test_the_released_tools_read_a_guided_trip_as_an_i60r_s(tmp_path):
    path = tmp_path / "guided.pzblog"
    path.write_bytes(record_vector(parser.load(HERE.parents[1] / "docs" / "images" / "lzb.pzb")))
    listing = Release(tmp_path).pzb("log", path, "--lang", "en")
    assert re.search(r"18\.8\d km.*I60R.*Forced brake: top speed.*Forced brake ended.*FT down", listing, re.DOTALL)
    assert "missing" not in listing
