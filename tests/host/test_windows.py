"""start.py and the commands on Windows' own Python under Wine: in German, in a folder with a space and an umlaut."""

import os
import re
import subprocess
import urllib.parse
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from pzb.bridges.dccex.station import Station
from support.stand_ins import CommandStation, Server
from support.wine import Wine, copy_project, windows_path

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("wine")]

CLOSE_CONSOLE = Path(__file__).parents[1] / "support/close_console.py"
START = ("python", "start.py")


@pytest.fixture(scope="module")
def wine():
    return Wine()


@pytest.fixture(scope="module")
def folder(wine, tmp_path_factory):
    folder = tmp_path_factory.mktemp("windows") / "Jürgen M/pzb (neu)"
    copy_project(folder)
    status, output = wine.run(*START, "demo", cwd=folder)
    assert (status, "eingerichtet" in output, "ZWANGSBREMSUNG" in output) == (0, True, True), output
    return folder


@contextmanager
def running(wine, folder, *command, until, ended_by="close"):
    """Yields the match of `until` in its output. Afterwards Windows ends it."""
    with wine.start(*command, cwd=folder) as process:
        process.stdin.close()  # so that nothing can wait for a key
        try:
            lines, found = [], None
            for line in process.stdout:
                lines.append(line)
                if found := re.search(until, line):
                    break
            assert found, lines
            yield found
        finally:
            ending = wine.run("python", CLOSE_CONSOLE, ended_by, cwd=folder)
            rest = process.stdout.read()
        assert (ending, "Traceback" in rest) == ((0, ""), False), rest


def test_from_a_vector_to_a_recording_a_table_and_a_chart(wine, folder):
    (folder / "Halt ü.pzb").write_text("speed 50\nmagnet 2000\nexpect brake on\n")
    for arguments, status, words in (
        (("replay", "Halt*.pzb", "--record", "Fahrt ü.pzblog"), 0, "pass Halt ü.pzb"),
        (("log", "Fahrt ü.pzblog", "-o", "Fahrt ü.csv", "--lang", "de"), 0, "Fahrt ü.csv geschrieben"),
        (("log", "Fahrt ü.pzblog", "-o", r"Q:\a.csv"), 2, "lässt sich nicht schreiben"),
        (("chart", "Fahrt ü.pzblog", "-o", "Fahrt ü.svg"), 0, "Fahrt ü.svg"),
    ):
        given, output = wine.run(*START, *arguments, cwd=folder)
        assert (given, words in output) == (status, True), output
    table = (folder / "Fahrt ü.csv").read_bytes()
    assert (b";magnet-2000;" in table, b"\r\r" in table) == (True, False)
    assert "Zwangsbremsung" in (folder / "Fahrt ü.svg").read_text("utf-8")


def test_the_installed_command_speaks_german_in_a_console(wine, folder):
    terminal, console = os.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), console)
    with wine.start(r".venv\Scripts\pzb.exe", "log", "Süd.pzblog", cwd=folder, streams=streams) as process:
        os.close(console)
        shown = b""
        with suppress(OSError):
            while piece := os.read(terminal, 4096):
                shown += piece
    os.close(terminal)
    assert (process.returncode, "Süd.pzblog" in shown.decode(), "prüfen" in shown.decode()) == (2, True, True), shown


@pytest.mark.parametrize("ended_by", ["close", "log-off"])
def test_a_closed_console_and_a_log_off_stop_the_trains(wine, folder, ended_by):
    station = CommandStation()
    station.throttle(64)
    with Server(station) as server:
        (folder / "Anlage.toml").write_text(Station.EXAMPLE.read_text().replace("127.0.0.1:2560", server.address))
        with running(wine, folder, *START, "bridge", "dccex", "Anlage.toml", until="Verbunden", ended_by=ended_by):
            assert station.step() == 64
    assert station.step() == 0


def test_a_double_click_opens_the_cab(wine, folder):
    command = (folder / "start-windows.cmd", "--no-browser", "--http-port", 0)
    with running(wine, folder.parent, *command, until=r"http://\S+") as address:
        script = re.search(r'src="(\S+\.js)"', urllib.request.urlopen(address[0]).read().decode())[1]
        assert "javascript" in urllib.request.urlopen(urllib.parse.urljoin(address[0], script)).headers["Content-Type"]


def test_the_stores_stub_is_not_taken_for_python(wine, folder, tmp_path):
    for name in ("python", "python3"):
        (tmp_path / f"{name}.cmd").write_text("@echo Python was not found\r\n@exit /b 9009\r\n")
    status, output = wine.run(folder / "start-windows.cmd", cwd=folder, WINEPATH=windows_path(tmp_path))
    assert (status, "not found" in output) == (1, False)
    assert ("braucht Python 3.11" in output, "needs Python 3.11" in output) == (True, True)


@pytest.mark.parametrize(
    ("script", "status", "words"), [("exit 1", 1, "braucht Python"), ('echo "$@"', 0, "start.py cab")]
)
def test_the_start_file_for_macos(tmp_path, script, status, words):
    (tmp_path / "python3").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "python3").chmod(0o755)
    environment = {"PATH": f"{tmp_path}:{os.defpath}"}
    done = subprocess.run(
        Path(__file__).parents[2] / "start-macos.command", env=environment, capture_output=True, text=True
    )
    assert (done.returncode, words in done.stdout) == (status, True)
