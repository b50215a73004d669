"""A release, taken from this clone's history, as a counterpart for today's tools and firmware."""

import io
import os
import subprocess
import sys
import tarfile
from contextlib import contextmanager
from pathlib import Path

import pytest

COMMIT = "064fdaf12434c786316808fe28d18afd2479b03b"
SECOND_COMMIT = "57fe20b1c25bc2e6ae06ed4318891128119da2f9"
_ROOT = Path(__file__).parents[2]
_FOLDERS = ("boards", "device", "host_tools", "tests/support", "tests/vectors")
_SERVER = """
import sys
from support.desk import SimulatedBoard, serving
board = SimulatedBoard()
board.pass_magnet(4)
board.run(1)
with serving(board) as url:
    print(url, flush=True)
    sys.stdin.read()
"""


class Release:
    def __init__(self, folder, commit=COMMIT):
        self.folder = folder
        try:
            archive = subprocess.check_output(["git", "archive", commit, *_FOLDERS], cwd=_ROOT)
        except (OSError, subprocess.CalledProcessError):
            pytest.skip("needs git and the project's history: git fetch --unshallow")
        with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
            for member in filter(tarfile.TarInfo.isfile, tar):
                (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
                (folder / member.name).write_bytes(tar.extractfile(member).read())

    def pzb(self, *arguments):
        """What its command line prints. It must succeed."""
        return subprocess.check_output([sys.executable, "-m", "pzb", *map(str, arguments)], **self.options())

    @contextmanager
    def board(self):
        """Yields the URL of its firmware on fake hardware, braked by a 2000 Hz magnet."""
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen([sys.executable, "-c", _SERVER], **pipes, **self.options()) as process:
            yield process.stdout.readline().strip()

    def options(self):
        path = os.pathsep.join(str(self.folder / name) for name in ("host_tools", "device", "tests"))
        return {"env": os.environ | {"PYTHONPATH": path}, "cwd": self.folder, "text": True}
