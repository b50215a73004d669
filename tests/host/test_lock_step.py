"""Batches and long steps on a board give what single ticks give."""

from pathlib import Path

import pytest

from pzb.link.connection import Connection
from pzb.link.source import source_crc
from pzb.link.transports import SimulatedTransport
from pzb.recording import record_vector, trips
from pzb.recording.board_recorder import BoardRecorder
from pzb.recording.download import download
from pzb.vectors import parser, runner
from pzb_firmware import source
from pzb_firmware.link import messages as m
from pzb_firmware.link.drive import Drive
from pzb_firmware.rules import vigilance
from pzb_firmware.rules.outputs import CAUSE_MAGNET_2000
from support.desk import SimulatedBoard, serving

VECTORS = Path(__file__).parents[1] / "vectors"
EXAMPLE = VECTORS / "examples" / "stop-at-red-signal.pzb"


class Counting(SimulatedTransport):
    def __init__(self):
        super().__init__()
        self.requests = self.steps = 0

    def exchange(self, kind, values):
        self.requests += 1
        reply = super().exchange(kind, values)
        if kind == m.BEGIN:
            self.session.drive.observer = self._count
        return reply

    def _count(self, unit):
        self.steps += 1


def judged(vector, built_from, monkeypatch):
    """The whole sample at each expectation, and the transport, from a firmware with that source."""
    samples = []
    monkeypatch.setattr(runner.Result, "judge", lambda result, step, sample: samples.append(sample))
    connection = Connection(Counting())
    connection.source_crc = built_from
    runner.run(vector, connection)
    return samples, connection.transport


@pytest.mark.parametrize("folder", ["pzb90", "i60m", "i60r", "ebicab500", "lzb80", "sifa"])
def test_long_steps_change_no_status(folder, monkeypatch):
    short = [vector for vector in parser.load_all([VECTORS / folder]) if runner.duration_s(vector) < 300]
    for vector in short[:: max(len(short) // 8, 1)]:
        assert judged(vector, source_crc(), monkeypatch)[0] == judged(vector, None, monkeypatch)[0], vector.name


def test_long_steps_spare_most_steps_and_batches_most_requests(monkeypatch):
    (vector,) = parser.load_all([EXAMPLE])
    ticks, single = judged(vector, None, monkeypatch)
    batches, batched = judged(vector, source_crc() ^ 1, monkeypatch)
    strides, strode = judged(vector, source_crc(), monkeypatch)
    assert ticks == batches == strides
    assert batched.steps == single.steps, "another firmware must get every tick"
    assert batched.requests < single.requests / 8
    assert strode.steps < single.steps / 20


def test_a_trace_has_the_same_samples_from_fewer_steps():
    (vector,) = parser.load_all([VECTORS / "examples" / "missed-acknowledgement.pzb"])
    ticks, strides = Connection(Counting()), Connection(Counting())
    strides.source_crc = source_crc()
    wanted, seen = [], []
    runner.run(vector, ticks, observe=wanted.append)
    runner.run(vector, strides, observe=seen.append)
    assert seen == wanted
    assert strides.transport.steps < ticks.transport.steps / 4


def test_a_long_step_ends_where_a_time_runs_out(monkeypatch):
    """The brake's 7 s count from the tick in which the 4 s for WT ran out, not from the end of a long step."""
    text = "speed 20\nwait 0,3 s\nmagnet 1000\nwait 6,5 s\nspeed 0\nhold FT\n"
    text += "wait 4,3 s\nexpect brake on\nwait 0,1 s\nexpect brake off"
    monkeypatch.setattr(source, "CRC", source_crc())
    assert runner.run(parser.parse(text, "a"), SimulatedBoard().connect()).problems == []


def test_a_board_with_other_rules_is_judged_by_its_own(monkeypatch):
    monkeypatch.setattr(vigilance.Vigilance, "step", lambda *arguments: vigilance.NOTHING)
    (vector,) = parser.load_all([VECTORS / "examples" / "missed-acknowledgement.pzb"])
    assert "expected brake on, saw off" in runner.run(vector, SimulatedBoard().connect()).problems[0]


def test_a_day_at_a_stand_keeps_the_board_in_touch(monkeypatch):
    """Foreseeing takes time, and a board brakes if its host is silent for 1.5 s."""
    _samples, transport = judged(parser.parse("wait 60 s\nexpect brake off", "a"), source_crc(), monkeypatch)
    assert transport.requests >= 6


@pytest.mark.parametrize("name", ["examples/start-programme", "i60r/keys-lock-code", "lzb80/v40-replaces-a-stop"])
def test_a_board_records_a_vector_as_the_simulation_does(name):
    (vector,) = parser.load_all([VECTORS / f"{name}.pzb"])
    connection = SimulatedBoard().connect()
    recorder = BoardRecorder(connection)
    with recorder.trip(vector) as observe:
        runner.run(vector, connection, observe=observe, every_tick=True)
    (seen,), (wanted,) = (trips.parse(content).trips for content in (recorder.finish(), record_vector(vector)))
    assert [entry._replace(power_up=0) for entry in seen.entries] == [e._replace(power_up=0) for e in wanted.entries]


def test_replay_records_on_a_board_and_leaves_its_own_recording_alone(pzb, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.pzb").write_text("speed 50\nmagnet 2000\nexpect brake on")
    board = SimulatedBoard()
    with serving(board) as url:
        outcome = pzb("replay", tmp_path, "--on", url, "--record", tmp_path / "a.pzblog", "--trace", tmp_path / "a.csv")
    assert (outcome.status, outcome.err) == (0, f"{url}: the board gets every tick.\n")
    recorded = trips.load(tmp_path / "a.pzblog").trips
    assert [trip.entries[-1].brake_bits >> 2 for trip in recorded] == [CAUSE_MAGNET_2000] * 2
    own = trips.parse(download(board.connect().request).content).trips
    assert not any(entry.brake_bits >> 2 == CAUSE_MAGNET_2000 for trip in own for entry in trip.entries)


def test_replay_says_when_a_flash_would_make_it_faster(pzb, tmp_path, monkeypatch):
    monkeypatch.setattr(source, "CRC", source_crc() ^ 1)
    (tmp_path / "a.pzb").write_text("expect brake off")
    with serving(SimulatedBoard()) as url:
        outcome = pzb("replay", tmp_path, "--on", url)
    assert outcome.status == 0
    assert "pzb flash" in outcome.err


@pytest.mark.parametrize(
    ("options", "said", "longest_ms"), [((), "takes long steps", 1000), (("--every-tick",), "gets every tick", 20)]
)
def test_replay_says_which_way_it_went_and_can_give_every_tick(pzb, tmp_path, monkeypatch, options, said, longest_ms):
    monkeypatch.setattr(source, "CRC", source_crc())
    spans_ms, stride = [], Drive.stride
    board = SimulatedBoard()

    def noting(drive, span_ms, *rest):
        if drive is board.vehicle.session.drive:
            spans_ms.append(span_ms)
        stride(drive, span_ms, *rest)

    monkeypatch.setattr(Drive, "stride", noting)
    (tmp_path / "a.pzb").write_text("speed 30\nwait 2 s\nexpect brake off")
    with serving(board) as url:
        status, out, err = pzb("replay", tmp_path / "a.pzb", "--on", url, *options)
    assert (status, out) == (0, f"pass {tmp_path / 'a.pzb'}\n1 passed, 0 failed\n")
    assert (said in err, max(spans_ms)) == (True, longest_ms)
