"""The second cab, the pipe and the older software: over USB, on a board, and in recordings."""

from pathlib import Path

import pytest

from pzb.errors import LinkError
from pzb.language import Language
from pzb.link.connection import Connection, Setup
from pzb.link.transports import SimulatedTransport
from pzb.recording import events, trips
from pzb.recording.entries import Told
from pzb.recording.vector_recorder import VectorRecorder
from pzb.vectors import parser, runner
from pzb_firmware.link import messages as m
from pzb_firmware.rules import inputs
from pzb_firmware.rules.settings import EBICAB500, I60M, LZB80
from support.desk import SimulatedBoard
from support.released import COMMIT, SECOND_COMMIT, Release

SAMPLE = Path(__file__).parent / "recording" / "version-1-cabs.pzblog"


class OneCab(SimulatedTransport):
    """Answers as briefly as the second release's firmware."""

    def exchange(self, kind, values):
        return super().exchange(kind, values)[: m.HEADER_FIELDS + (29 if kind == m.HELLO else 33)]


def test_hello_keeps_the_true_device_in_its_place():
    assert SimulatedBoard(device="lzb80").connect().request(m.HELLO)[28] == LZB80


def test_old_firmware_has_no_gauge_and_is_not_left_to_ignore_the_older_software():
    connection, setup = Connection(OneCab()), Setup()
    assert connection.begin(m.MODE_LOCK_STEP, setup).pipe_bar is None
    setup.settings.older_software = 1
    with pytest.raises(LinkError, match="older than these tools"):
        connection.begin(m.MODE_LOCK_STEP, setup)


def test_a_board_s_recorder_lamp_blinks_once_a_second_for_a_flat_battery():
    board = SimulatedBoard()
    connection = board.connect()
    connection.begin(m.MODE_DESK)
    connection.run(100, 0, 0, troubles=inputs.TROUBLE_BATTERY)
    lit = ""
    for _ in range(12):
        board.run(0.1)
        lit += "#" if board.pins.recorder_lamp.lit else "."
    assert lit[2:] in "#####....." * 2


def test_a_measured_pressure_is_shown_as_it_is_and_recorded_in_coarse_steps():
    recorder, setup = VectorRecorder(), Setup()
    setup.settings.device = I60M
    connection = recorder.connection
    connection.begin(m.MODE_LOCK_STEP, setup)
    connection.transport.session.drive.unit.senses.pipe_measured = True
    connection.run(100, 0, 0, inputs.MAGNET_2000)
    for bar in (4.9, 4.7, 4.4, 4.2, 3.1, 3.0, 2.9):
        connection.feed_pipe(bar)
        status = connection.run(100, 0, 0)
        assert (status.pipe_bar, status.lamp("1000")) == (bar, "off")  # its own brake is no fault
    (trip,) = trips.parse(recorder.finish()).trips
    assert [event.value for event in events.events_of(trip) if event.kind == "pipe"] == ["4.7", "4.2", "3.1", "3"]


def test_an_ignored_magnet_is_in_no_sample():
    samples = []
    vector = parser.parse("speed 20\nmagnet 1000 left\nmagnet 500 right", "vector")
    runner.run(vector, Connection(SimulatedTransport()), observe=samples.append)
    assert [sample.influences for sample in samples if sample.influences] == [inputs.MAGNET_500]


def test_the_sample_recording_opens_for_good():
    recording = trips.load(SAMPLE)
    ebi_cab, lzb = recording.trips
    settings = ebi_cab.entries[-1].settings
    assert (recording.damage, settings.device, settings.older_software) == ([], EBICAB500, 1)
    assert [event.value for event in events.events_of(ebi_cab) if event.kind in ("switch", "pipe", "magnet")] == [
        "4.2",
        "leading-cab 2",
        "2000",
        "brightness dim",
        "lamp-breaker tripped",
        "traction off",
        "breaker tripped",
    ]
    assert {entry.status.recorder_lamp for entry in ebi_cab.entries} == {"on", "blink", "off"}
    assert [entry.told for entry in lzb.entries if entry.told] == [Told("enter", 160, 0), Told("gap", 0, 250)]


@pytest.mark.slow
@pytest.mark.parametrize("commit", [COMMIT, SECOND_COMMIT])
def test_the_released_tools_read_the_sample(tmp_path, commit):
    listing = Release(tmp_path, commit).pzb("log", SAMPLE, "--trip", "1", "--lang", "en")
    assert ("Forced brake: 2000 Hz" in listing, "missing" in listing) == (True, False)


def test_a_tripped_breaker_is_not_blamed_on_the_driver():
    *_, brake = trips.load(SAMPLE).trips[0].brakes.values()
    assert "circuit breaker tripped" in brake.explain(Language.EN)
