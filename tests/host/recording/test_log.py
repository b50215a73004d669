"""pzb log and pzb replay --record. version-1.pzblog must stay readable for ever: never make it anew."""

import csv
import json
import random
from pathlib import Path

import pytest

from pzb.errors import InputError
from pzb.language import Language
from pzb.recording import listing, trips
from pzb_firmware.rules import inputs
from support.desk import SimulatedBoard, serving

SAMPLE = Path(__file__).with_name("version-1.pzblog")
EXAMPLES = Path(__file__).parents[2] / "vectors" / "examples"


def test_version_1_is_read():
    """A simulated EBI Cab 500: a short move, a power cut, then 100 km/h on past a 1000 Hz magnet."""
    recording = trips.load(SAMPLE)
    shunt, run = recording.trips
    assert (recording.locked, recording.damage) == (True, [])
    assert (shunt.start, round(shunt.distance_m)) == (None, 28)
    last = run.entries[-1]
    assert (run.device, last.vehicle_number, last.train_number, last.driver_number) == (
        "ebicab500",
        422001,
        4711,
        123456,
    )
    assert f"{last.moment:%Y-%m-%d %H:%M}" == "2026-12-19 14:31"
    (brake,) = run.brakes.values()
    assert (brake.cause, brake.sample.speed_kmh) == ("speed-1000", pytest.approx(100, abs=0.2))
    # From 165 km/h at 2.5 s to 85 km/h at 23 s, the curve passes 100 km/h at 19.2 s.
    assert brake.sample.time_s - brake.at_1000.time_s == pytest.approx(19.2, abs=0.1)


def test_several_trips_are_listed_with_their_brakes_and_one_with_all_events(pzb):
    status, out, _ = pzb("log", SAMPLE)
    assert status == 0
    assert "Trip 1: clock not set" in out
    assert "vehicle 422001, train 4711, driver 123456" in out
    assert "should have braked sooner" in out
    assert "WT down" not in out
    assert "14:30:42     585 m 100 km/h  WT gedrückt" in pzb("log", SAMPLE, "--trip", 2, "--lang", "de").out


@pytest.mark.parametrize(("language", "delimiter", "limit"), [("de", ";", "165,0"), ("en", ",", "165.0")])
def test_csv_suits_the_spreadsheets_language(pzb, tmp_path, language, delimiter, limit):
    assert pzb("log", SAMPLE, "-o", tmp_path / "a.CSV", "--lang", language).status == 0
    content = (tmp_path / "a.CSV").read_bytes()
    assert content.startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader(content.decode("utf-8-sig").splitlines(), delimiter=delimiter))
    assert next(row for row in rows if row["magnets"] == "1000 Hz")["limit_kmh"] == limit
    assert [row["cause"] for row in rows if row["explanation"]] == ["speed-1000"]
    assert (rows[0]["clock"], rows[-1]["clock"][:16]) == ("", "2026-12-19 14:31")
    assert not any(cell.startswith(("=", "+", "-", "@")) for row in rows for cell in row.values())


def test_json_has_trips_events_and_entries(pzb, tmp_path):
    assert pzb("log", SAMPLE, "-o", tmp_path / "a.json").status == 0
    trip = json.loads((tmp_path / "a.json").read_bytes())["trips"][1]
    (brake,) = (event for event in trip["events"] if event["kind"] == "forced-brake")
    assert trip["entries"][brake["entry"]]["cause"] == brake["value"] == "speed-1000"
    assert "1000 Hz" in brake["explanation"]


def test_a_recorded_incident_becomes_a_vector_that_passes(pzb, tmp_path):
    assert pzb("log", SAMPLE, "--to-vector", "-o", tmp_path / "a.pzb").status == 0
    assert pzb("log", SAMPLE, "--to-vector").out == (tmp_path / "a.pzb").read_text()
    assert "expect cause speed-1000" in (tmp_path / "a.pzb").read_text()
    assert pzb("replay", tmp_path / "a.pzb").status == 0


def test_a_part_of_a_trip_becomes_a_vector(pzb):
    status, out, _ = pzb("log", SAMPLE, "--to-vector", "--from", 500, "--to", 1200)
    assert (status, "expect cause speed-1000" in out, "FT" in out) == (0, True, False)


def test_a_vector_that_does_not_reproduce_its_trip_says_so(pzb, tmp_path):
    """The second implausible entry changes no train data, so only its lamp is recorded."""
    (tmp_path / "a.pzb").write_text("data 0 0\nwait 20 s\ndata 0 0\nwait 2 s\nexpect lamp 1000 blink")
    assert pzb("replay", tmp_path / "a.pzb", "--record", tmp_path / "a.pzblog").status == 0
    status, out, err = pzb("log", tmp_path / "a.pzblog", "--to-vector")
    assert (status, "device i60r" in out, "expected lamp 1000 blink" in err) == (1, True, True)


def test_replay_records_a_trip_for_each_vector(pzb, tmp_path):
    vectors = [EXAMPLES / "missed-acknowledgement.pzb", EXAMPLES / "i60m-time-check.pzb"]
    assert pzb("replay", *vectors, "--signal", "--record", tmp_path / "a").status == 0
    found = trips.load(tmp_path / "a").trips
    assert [(trip.device, [brake.cause for brake in trip.brakes.values()]) for trip in found] == [
        ("i60r", ["vigilance"]),
        ("i60m", ["speed-1000"]),
    ]


def test_a_download_sets_the_clock_and_counts_as_the_readout(pzb, tmp_path):
    board = SimulatedBoard()
    board.pass_magnet(inputs.MAGNET_2000)
    board.run(0.2)
    data = board.vehicle.unit.data
    data.use_lock_code()
    (tmp_path / "file").touch()
    with serving(board) as url:
        assert pzb("log", "--port", url, "-o", tmp_path / "file" / "a.pzblog").status == 2
        assert not data.memory_read, "nothing was saved"
        status, out, err = pzb("log", "--port", url, "-o", tmp_path / "a.pzblog")
    assert (status, data.memory_read) == (0, True)
    assert "will now unlock" in out
    assert "100%" in err
    (trip,) = trips.load(tmp_path / "a.pzblog").trips
    assert trip.start is not None
    assert [brake.cause for brake in trip.brakes.values()] == ["magnet-2000"]


def test_a_cut_file_gives_what_is_left_and_says_so(pzb, tmp_path):
    (tmp_path / "a").write_bytes(SAMPLE.read_bytes()[:450])
    status, out, err = pzb("log", tmp_path / "a")
    assert (status, "Trip 2" in out) == (0, True)
    assert "missing altogether: 2" in err
    assert "unreadable from byte" in err


def test_damage_never_invents_an_entry_and_is_never_silent():
    content = SAMPLE.read_bytes()

    def entries(recording):
        return {entry for trip in recording.trips for entry in trip.entries + trip.detail}

    whole = entries(trips.parse(content))
    chance = random.Random(0)
    for _ in range(400):
        damaged = bytearray(content)
        start = chance.randrange(len(content))
        damaged[start : start + chance.choice((1, 1, 30))] = chance.choice((b"", b"\xff", chance.randbytes(30)))
        recording = trips.parse(bytes(damaged))
        found = entries(recording)
        assert found <= whole
        assert len(found) >= len(whole) // 8
        assert recording.damage or found == whole
        assert list(listing.lines(recording, [trip.detailed() for trip in recording.trips], Language.EN))


def test_a_newer_format_is_refused():
    with pytest.raises(InputError, match="version 2"):
        trips.parse(b"\x89PZBLOG\n\x02\x00\xfd\xff")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("log",), "Download first"),
        (("log", "--port", "sim", "-o", "a.csv"), "Download first"),
        (("log", SAMPLE, "--port", "sim"), "To download into it"),
        (("log", "absent.pzblog"), "no such file"),
        (("log", __file__), "not a recording"),
        (("log", SAMPLE, "-o", "a.txt"), ".csv, .json or .pzb"),
        (("log", SAMPLE, "--to-vector", "-o", "a.csv"), "end in .pzb"),
        (("log", SAMPLE, "--trip", 0), "from 1 to 2"),
        (("log", SAMPLE, "--from", 2000), "from 0 to 1435 m"),
        (("replay", EXAMPLES, "--record", "a.pzb"), "overwrite a vector"),
        (("replay", EXAMPLES, "--record", "a", "--on", "micropython"), "in simulation"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(pzb, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    status, _, err = pzb(*arguments)
    assert (status, message in err, list(tmp_path.iterdir())) == (2, True, [])
