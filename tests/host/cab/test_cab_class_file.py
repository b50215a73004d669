"""A class on disk: written as it comes, resumed after any kind of end, and deleted."""

import errno
import json
import os
import shutil
import signal
import subprocess
import sys
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import pytest
from websockets.sync.client import connect

from pzb.cab.course import library
from pzb.cab.serving import classroom, journal, overview
from pzb.cab.serving.archive import Archive
from pzb.cab.serving.classroom import Classroom
from pzb.language import Language
from support.cab import PATIENCE_S, wait_until
from support.classes import drive, fail_exam, rows, seated, send

SAMPLE = Path(__file__).with_name("version-1.pzbclass")


@pytest.fixture(scope="module")
def lessons():
    return {name: lesson for name, lesson in library.built_in().items() if name in ("free-drive", "acknowledge")}


@pytest.fixture
def start(lessons, tmp_path, monkeypatch):
    monkeypatch.setattr(classroom, "_OVERVIEW_EVERY_S", 0)
    return lambda: Classroom(lessons, None, Archive(tmp_path))


def order(room, what, name=None):
    send(room, type=what, name=name or room.snapshot.state["file"]["earlier"][0], language="en")
    return room


def stored(tmp_path):
    return "".join(path.read_text("utf-8") for path in tmp_path.iterdir())


def test_a_class_comes_back_with_its_results_sheets_and_cabs(start):
    room = start()
    secret = room.admit("Anna")
    anna, ben = room.find(secret), seated(room, "Ben")
    anna.join(1)
    send(room, type="load", lesson="acknowledge", device="ebicab500")
    fail_exam(room, anna)
    send(ben, type="load", lesson="free-drive", device="i60m", mode="drive")
    drive(room, ben, lambda state: state["time_s"] > 1)
    room.keep(wait=True)

    again = order(start(), "resume")
    assert (rows(again), [row["result"] for row in rows(room)]) == (rows(room), ["failed", "free"])
    sheets = [list(overview.sheets(one.pupils.values(), "exam/7b", Language.DE)) for one in (room, again)]
    assert (sheets[1], sheets[0][0]["name"]) == (sheets[0], "Anna")
    again.find(secret).join(1)
    scenes = [pupil.snapshot.scene for pupil in (again.find(secret), *(seated(again, n) for n in ("ben", "Anna")))]
    assert [(scene["pupil"]["name"], scene["lesson"]["name"], scene["device"]) for scene in scenes] == [
        ("Anna", "exam/7b", "ebicab500"),
        ("Ben", "free-drive", "i60m"),  # found by name, from another phone
        ("Anna (2)", "acknowledge", "ebicab500"),  # no name takes a cab whose pupil is back
    ]


def test_the_next_class_leaves_the_last_alone_and_an_empty_one_leaves_no_file(start, tmp_path):
    for name in ("Anna", None, "Ben"):
        room = start()
        if name:
            seated(room, name)
        room.keep(wait=True)
    assert sorted(journal.read(path).entries[0].name for path in tmp_path.iterdir()) == ["Anna", "Ben"]


def test_a_removed_pupil_and_a_deleted_class_leave_no_name_on_the_disk(start, tmp_path):
    first = start()
    seated(first, "Cem")
    first.keep(wait=True)
    room = start()
    anna, _ben = seated(room, "Anna"), seated(room, "Ben")
    room.keep(wait=True)
    send(room, type="remove", pupil=anna.number)
    room.keep(wait=True)
    assert [name in stored(tmp_path) for name in ("Anna", "Ben", "Cem")] == [False, True, True]
    order(room, "delete", f"../{tmp_path.name}/{room.snapshot.state['file']['earlier'][0]}")
    assert "Cem" in stored(tmp_path)
    order(order(room, "delete"), "delete", room.snapshot.state["file"]["name"]).keep(wait=True)
    assert (list(tmp_path.iterdir()), room.pupils) == ([], {})


def test_a_full_disk_is_shown_and_made_up_for(start, tmp_path, monkeypatch):
    def full(descriptor):
        os.ftruncate(descriptor, os.fstat(descriptor).st_size - 9)
        raise OSError(errno.ENOSPC, "No space left on device")

    room = start()
    seated(room, "Anna")
    room.keep(wait=True)
    seated(room, "Ben")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        room.keep(wait=True)
        assert room.snapshot.state["file"]["failure"]
        assert "would be lost" in order(room, "resume", "other").snapshot.state["file"]["remark"]["en"]
    room.keep(wait=True)
    assert not room.snapshot.state["file"]["failure"]
    assert [row["name"] for row in rows(order(start(), "resume"))] == ["Anna", "Ben"]


def test_the_file_does_not_grow_without_bound(start, tmp_path, monkeypatch):
    monkeypatch.setattr(journal, "_MOST_SUPERSEDED_LINES", 3)
    room = start()
    anna = seated(room, "Anna")
    for lesson in ("free-drive", "acknowledge") * 5:
        send(anna, type="load", lesson=lesson)
        room.keep(wait=True)
    assert stored(tmp_path).count("\n") <= 6


def test_a_lessons_name_that_is_no_unicode_is_stored_too(start, tmp_path):
    room = start()
    seated(room, "Anna")
    send(room, type="load", lesson="own/\udcdcbung.toml")
    room.keep(wait=True)
    assert "Anna" in stored(tmp_path)


def test_version_1_opens_whole(start, tmp_path):
    shutil.copy(SAMPLE, tmp_path)
    room = order(start(), "resume")
    assert [[row[key] for key in ("name", "lesson", "result", "mistake", "faults")] for row in rows(room)] == [
        ["Ben", "free-drive", "free", "", "odometry-fault"],
        ["Jördis", "acknowledge", "passed", "", ""],
        ["Jördis", "exam/7b", "failed", "signal", ""],
    ]
    (sheet,) = overview.sheets(room.pupils.values(), "exam/7b", Language.DE)
    assert (sheet["title"], sheet["chart"][:4], len(sheet["mistakes"])) == ("Prüfung 7B", "<svg", 1)
    assert room.find("sample").snapshot.scene["pupil"] == {"name": "Jördis", "passed": ["acknowledge"]}
    assert (room.snapshot.state["file"]["remark"], seated(room, "Late").live.session.lesson_name) == (None, "exam/7b")


@pytest.mark.parametrize(
    ("harm", "pupils", "remark"),
    [
        (lambda content: content + b'{"kind": "pupil", "pu', 2, None),
        (lambda content: content + bytes(4096), 2, None),
        (lambda content: b"\xef\xbb\xbf" + content.replace(b"\n", b"\r\n"), 2, None),
        (lambda content: content.replace(b'"name": "Ben"', b'"name": Ben'), 1, "could not be read: 1"),
        (lambda content: content.replace(b'"pzb-class": 1', b'"pzb-class": 2'), 0, "a newer pzb"),
        (lambda content: b"name,lesson\n", 0, "not the results of a class"),
        (lambda content: b"", 0, "not the results of a class"),
    ],
)
def test_a_harmed_file_gives_what_it_can_and_loses_no_more(start, tmp_path, harm, pupils, remark):
    path, content = tmp_path / SAMPLE.name, harm(SAMPLE.read_bytes())
    path.write_bytes(content)
    room = order(start(), "resume")
    room.keep(wait=True)
    said = room.snapshot.state["file"]["remark"]
    assert (len(room.pupils), remark in said["en"] if remark else said is None) == (pupils, True)
    assert b"Ben" in path.read_bytes() if pupils else path.read_bytes() == content


def test_the_folder_is_checked_before_the_class(pzb, tmp_path):
    (tmp_path / "file").touch()
    assert "is a file and not a folder" in pzb("cab", "--class", "--results", tmp_path / "file").err
    assert "Add --class" in pzb("cab", "--results", tmp_path).err


@contextmanager
def command(folder, port):
    restore = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"  # a background job ignores it
    words = [sys.executable, "-c", f"{restore}; from pzb.cli import main; main()", "cab", "--class", "--no-browser"]
    words += ["--host", "127.0.0.1", "--http-port", str(port), "--lang", "en", "--results", folder]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            pupils, warning, teacher, where, _ = (process.stdout.readline() for _ in range(5))
            assert "Only this computer" in warning and f"with the pupils' names: {folder}" in where
            yield process, pupils.split()[-1], teacher.split()[-1]
        finally:
            process.kill()


@pytest.mark.slow
def test_the_command_survives_a_crash_and_ends_quietly_on_ctrl_c(tmp_path):
    phone = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor)
    with command(tmp_path, 0) as (_, pupils, _):
        home = pupils.partition("?")[0]
        assert b"join.js" in phone.open(pupils).read()
        phone.open(f"{home}join", b"Anna")
        wait_until(lambda: journal.found_in(tmp_path))
    (path,) = tmp_path.iterdir()
    with command(tmp_path, home.strip("/").rpartition(":")[2]) as (process, _, teacher):
        with connect(teacher.replace("http", "ws").replace("/?", "/link?"), proxy=None) as link:
            link.send(json.dumps({"type": "resume", "name": path.stem, "language": "en"}))
            while not json.loads(link.recv(PATIENCE_S))["state"]["pupils"]:
                pass
        assert b"main.js" in phone.open(pupils).read()  # by the old address
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=PATIENCE_S)
        assert (f"until you delete it: {path}" in out, err, process.returncode) == (True, "", 0)
