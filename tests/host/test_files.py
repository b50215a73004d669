"""Files are found as users name them, and never lost."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

import pytest

from pzb.errors import InputError
from pzb.recording import trips
from pzb.userfiles import files

SAMPLE = next(Path(__file__).parents[1].rglob("*1.pzblog"))
GOOD = "speed 50\nmagnet 2000\nexpect brake on\n"
BAD = "speed 100\nexpect brake on\n"


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.pzb").write_text(GOOD)


def names():
    return sorted(path.name for path in Path().iterdir())


@pytest.mark.parametrize("option", ["--record", "--trace", "--junit"])
def test_a_downloaded_recording_is_kept_and_a_rerun_succeeds(pzb, option):
    Path("club.pzblog").write_bytes(SAMPLE.read_bytes())
    status, _, err = pzb("replay", "a.pzb", option, "club.pzblog")
    assert (status, err) == (0, "club.pzblog was there already, and is kept as club.kept-1.pzblog.\n")
    status, _, err = pzb("replay", "a.pzb", option, "club.pzblog")
    assert (status, err, names()) == (0, "", ["a.pzb", "club.kept-1.pzblog", "club.pzblog"])
    assert Path("club.kept-1.pzblog").read_bytes() == SAMPLE.read_bytes() != Path("club.pzblog").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        (("log", SAMPLE, "--to-vector", "-o"), "mine.pzb"),
        (("log", SAMPLE, "-o"), "members.csv"),
        (("log", SAMPLE, "-o"), "settings.json"),
        (("wav", "a.pzb", "-o"), "horn.wav"),
    ],
)
def test_other_outputs_keep_what_was_there(pzb, arguments, name):
    Path(name).write_text("name,town\nmine")
    assert pzb(*arguments, name).status == 0
    assert Path(name.replace(".", ".kept-1.")).read_text() == "name,town\nmine"


def test_a_kept_file_is_never_written_over():
    for content in ("one", "two", "three"):
        files.write(Path("n.pzb.txt"), content)
    assert [Path(f"n{kept}.pzb.txt").read_text() for kept in (".kept-1", ".kept-2", "")] == ["one", "two", "three"]


def test_a_report_replaces_one_of_its_kind(pzb):
    for text in (GOOD, BAD):
        Path("a.pzb").write_text(text)
        pzb("replay", "a.pzb", "--junit", "r.xml", "--trace", "r.csv")
    for options in (("--trip", 1), ("--trip", 2, "--lang", "de")):
        for name in ("log.csv", "log.json"):
            pzb("log", SAMPLE, "-o", name, *options)
    assert names() == ["a.pzb", "log.csv", "log.json", "r.csv", "r.xml"]
    assert "<failure" in Path("r.xml").read_text()


def test_a_table_with_a_users_own_column_is_kept():
    Path("t.csv").write_text("time_s,distance_m,notes\n0,0,mine\n")
    files.write(Path("t.csv"), "time_s,distance_m\n0,0\n")
    assert names() == ["a.pzb", "t.csv", "t.kept-1.csv"]


@pytest.mark.parametrize(
    "edit",
    [lambda table: table + table.splitlines(True)[-1], lambda table: table.replace(b",none,", b",mine,", 1)],
    ids=["a row", "a cell"],
)
def test_an_export_that_a_user_has_edited_is_kept(pzb, edit):
    pzb("log", SAMPLE, "-o", "t.csv")
    edited = edit(Path("t.csv").read_bytes())
    Path("t.csv").write_bytes(edited)
    assert pzb("log", SAMPLE, "-o", "t.csv").status == 0
    assert Path("t.kept-1.csv").read_bytes() == edited != Path("t.csv").read_bytes()


@pytest.mark.parametrize("name", ["t.csv", "t.json"])
@pytest.mark.parametrize("command", [("chart", "-o", "t.svg"), ("replay",)])
def test_an_export_is_not_taken_for_a_vector(pzb, name, command):
    pzb("log", SAMPLE, "-o", name)
    assert pzb(*command, name) == (
        2,
        "",
        f"{name}: a table or a report cannot be read back. Name the file it was made from.\n",
    )


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc, to which not even root may write")
@pytest.mark.parametrize(
    "arguments",
    [
        ("replay", "a.pzb", "--junit", "/proc/new/r.xml"),
        ("replay", "a.pzb", "--record", "/proc/r.pzblog"),
        ("flash", "--port", "no-port", "--junit", "/proc/r.xml"),
        ("log", "--port", "no-port", "-o", "/proc/r.pzblog"),
        ("chart", "no-file", "-o", "/proc/r.svg"),
        ("build", "--board", "no-board", "--out", "/proc"),
    ],
)
def test_an_unwritable_output_is_refused_before_the_work(pzb, arguments):
    status, out, err = pzb(*arguments)
    assert (status, out, "cannot be written" in err) == (2, "", True)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="there it cannot be caught")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_kill_leaves_no_partial_file_and_shows_in_the_status(name):
    Path("a.pzb").write_text("speed 50\nwait 10 min")
    command = [sys.executable, "-m", "pzb", "replay", "a.pzb", "--signal", "--trace", "t.csv"]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        while process.poll() is None and not any(
            entry.name[0] == "." and _has_content(entry) for entry in Path().iterdir()
        ):
            time.sleep(0.01)
        process.send_signal(getattr(signal, name))
        assert (process.stderr.read(), process.wait(), names()) == (b"", -getattr(signal, name), ["a.pzb"])


def _has_content(path):
    with suppress(FileNotFoundError):
        return path.stat().st_size


@pytest.mark.parametrize(
    ("suffix", "foreign"),
    [(".png", b"\x89PNG\r\n\x1a\nphoto"), (".pdf", b"%PDF-1.7 manual"), (".svg", b'<?xml version="1.0"?><svg/>')],
)
def test_a_chart_replaces_a_chart_but_not_a_photo_or_a_manual(suffix, foreign):
    from matplotlib.figure import Figure

    path = Path("picture" + suffix)
    path.write_bytes(foreign)
    for inches in (1, 2):
        with files.replacing(path) as scratch:
            Figure((inches, 1)).savefig(scratch)
    assert names() == sorted(["a.pzb", path.name, "picture.kept-1" + suffix])
    assert Path("picture.kept-1" + suffix).read_bytes() == foreign


@pytest.mark.parametrize("option", ["--record", "--trace", "--junit"])
@pytest.mark.parametrize(("given", "output"), [("n.pzb.txt", "n.pzb.txt"), ("n.pzb", "n.pzb.txt"), (".", "alias")])
def test_an_input_is_refused_as_an_output_before_anything_runs(pzb, option, given, output):
    Path("a.pzb").rename("n.pzb.txt")
    Path("alias").hardlink_to("n.pzb.txt")
    status, out, err = pzb("replay", given, option, output)
    assert (status, out, "overwrite an input" in err) == (2, "", True)
    assert (names(), Path(output).read_text()) == (["alias", "n.pzb.txt"], GOOD)


@pytest.mark.skipif(sys.platform == "win32", reason="needs /dev/fd")
def test_a_log_behind_a_redirected_stream_is_not_emptied():
    with Path("a.pzb").open("a") as log, pytest.raises(InputError, match="redirected"):
        files.write(Path(f"/dev/fd/{log.fileno()}"), "report")
    assert Path("a.pzb").read_text() == GOOD


def test_a_failure_while_writing_changes_nothing():
    with pytest.raises(KeyboardInterrupt), files.replacing(Path("a.pzb")) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert (names(), Path("a.pzb").read_text()) == (["a.pzb"], GOOD)


def test_reports_and_the_exit_status_outlast_a_closed_pipe():
    Path("b.pzb").write_text(GOOD)
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "pzb", "replay", ".", "--junit", "r.xml", "--record", "r.pzblog"]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")
    assert ElementTree.parse("r.xml").getroot()[0].get("tests") == "2"
    assert len(trips.load(Path("r.pzblog")).trips) == 2


@pytest.mark.parametrize(
    ("given", "count"),
    [
        (".", "1 passed, 1 failed"),
        ("*.pzb", "1 passed, 0 failed"),
        ("**/*.pzb", "1 passed, 1 failed"),
        ("club [old]/f?ils.pzb", "0 passed, 1 failed"),
        ("club [old]/fails.pzb", "0 passed, 1 failed"),
    ],
)
def test_notepads_suffix_and_wildcards(pzb, given, count):
    Path("club [old]").mkdir()
    Path("club [old]/fails.pzb.txt").write_text(BAD)
    Path("club [old]/notes.txt").write_text("not a vector")
    assert pzb("replay", given).out.splitlines()[-1] == count


def test_a_board_and_a_lesson_from_notepad(pzb):
    pzb("boards", "copy", "pico", "mine.toml.txt")
    assert "GP17" in pzb("boards", "show", "mine.toml").out
    Path("class").mkdir()
    Path("class/oval.toml.txt").write_text('title = "Oval"\n[route]\nlength_m = 900\n')
    assert "oval.toml.txt: in order" in pzb("cab", "--check", "class").out


def test_a_wildcard_for_one_file_must_match_one():
    assert files.find(Path("*.pzb")) == Path("a.pzb")
    Path("b.pzb").touch()
    for pattern, message in (("*.pzb", "2 files match"), ("*.toml", "no file matches")):
        with pytest.raises(InputError, match=message):
            files.find(Path(pattern))


def test_joined_recordings_give_a_warning_and_their_true_trips(pzb):
    Path("both.pzblog").write_bytes(SAMPLE.read_bytes() * 2)
    status, _, err = pzb("log", "both.pzblog")
    assert (status, "2 recordings are joined" in err) == (0, True)
    single = [trip.distance_m for trip in trips.load(SAMPLE).trips]
    assert [trip.distance_m for trip in trips.load(Path("both.pzblog")).trips] == single * 2


def test_a_join_that_has_lost_its_signature_invents_no_distance(pzb):
    Path("a.pzb").write_text("speed 50\ndrive 100 m")
    pzb("replay", "a.pzb", "--record", "a.pzblog")
    content = Path("a.pzblog").read_bytes()
    assert max(trip.distance_m for trip in trips.parse(content + content[4:]).trips) == pytest.approx(100, abs=1)
