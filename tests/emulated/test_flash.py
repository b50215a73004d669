"""`pzb flash` through mpremote and `pzb replay` over USB, against `pzb emulate`."""

import re
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path
from xml.etree import ElementTree

import pytest

from pzb import targets
from pzb.flashing import install, repl
from pzb.image import micropython
from pzb.targets import drives

pytestmark = pytest.mark.emulator

VECTORS = Path(__file__).parents[1] / "vectors"
# Short ones, since the emulator is slow.
SHORT = [
    VECTORS / f"{name}.pzb" for name in ("pzb90/signal-at-danger-i60r", "i60m/readiness", "ebicab500/air-cock-text")
]


@contextmanager
def emulated(image):
    command = [sys.executable, "-m", "pzb", "emulate", "--tcp", "0", "--micropython", str(image)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            url = re.search(r"socket://[\d.]+:\d+", process.stdout.readline())[0]
            assert process.stdout.readline() == "It has started.\n"
            yield url
        finally:
            process.kill()


def test_a_plain_micropython_is_flashed_and_runs_vectors(pzb):
    with emulated(micropython.cache_path()) as url:
        with repl.entered(url) as board:
            board.write("main.py", b"print('mine')")
        status, out, err = pzb("flash", "--port", url, "--board", "pico")
        assert (status, err) == (0, "")
        assert "answers as I60R" in out
        assert "now main-before-pzb-1.py" in out

        status, out, _ = pzb("replay", *SHORT, "--on", url)
        assert (status, out.splitlines()[-1]) == (0, "3 passed, 0 failed")
        assert pzb("replay", VECTORS / "signal" / "dip-at-180.pzb", "--on", url, "--signal").status == 0
        assert "Core busy" in pzb("bench", "--port", url, "--seconds", "1").out
        with targets.connect(url) as connection:
            assert (connection.status().brake, connection.status().code) == (False, "none")


def test_two_running_boards_are_updated_and_tested_after_an_update_cut_short(pzb, tmp_path, monkeypatch):
    def pull_the_cable(activity, done_bytes, total_bytes):
        if activity == "main.py":
            raise OSError

    pzb("build", "--board", "pico-layout", "--out", tmp_path)
    monkeypatch.setattr("serial.tools.list_ports.comports", list)
    monkeypatch.setattr(drives, "find", lambda *_: [])
    with ExitStack() as stack:
        urls = [stack.enter_context(emulated(tmp_path / "pzb.uf2")) for _ in range(2)]
        monkeypatch.setenv("PZB_PORTS", ",".join(urls))
        with targets.connect(urls[0]):
            pass  # it answers, so its watchdog runs
        with pytest.raises(install.LinkError, match="Check the cable"):
            install.install(urls[0], None, "i60m", pull_the_cable)
        with repl.entered(urls[0]) as board:
            assert "main.py" not in board.evaluate("os.listdir()")  # so nothing starts, and the brake stays on

        status, out, _ = pzb("flash", "--all", "--device", "ebicab500", "--junit", tmp_path / "flash.xml")
        assert (status, out.count("answers as EBI Cab 500")) == (0, 2)
        serials = [f"{int(url.rpartition(':')[2]):016x}" for url in urls]
        assert [suite.get("name") for suite in ElementTree.parse(tmp_path / "flash.xml").getroot()] == serials

        status, out, _ = pzb("replay", SHORT[2], "--on", "all")
        assert (status, out.count("PASS"), all(serial in out for serial in serials)) == (0, 2, True)
        with targets.connect(urls[1]) as connection:
            assert connection.levels().mean == 0  # still the layout board, which has no analog input
