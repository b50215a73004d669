"""Whether an update fits, on littlefs itself, behind a REPL that only passes things on."""

import hashlib
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from pzb import boardfile
from pzb.errors import InputError
from pzb.flashing import install
from pzb.image import builder, firmware

BUNDLE = "pzb_firmware/modules.bin"
OLD = {BUNDLE: bytes(80_000), "main.py": b"from pzb_firmware.startup import main\nmain()\n"}
NEW = {BUNDLE: b"new" * 70_000, "main.py": OLD["main.py"]}
RELEASED_SPARE_BLOCKS = 40


class Board:
    port = "COM7"

    def __init__(self, free_blocks):
        self.files = files = builder.file_system(bytearray(b"\xff" * 100 * 4096), mount=False)
        files.format()
        files.mount()
        files.mkdir("pzb_firmware")
        for path, content in OLD.items():
            self.write(path, content)
        self.write("mine", bytes((100 - files.used_block_count - free_blocks) * 4088))
        self.remove, self.rename = files.remove, files.rename

    def evaluate(self, expression):
        os = SimpleNamespace(
            statvfs=lambda path: (0, 0, 0, 100 - self.files.used_block_count),
            stat=lambda path: [self.files.stat(path).size] * 7,
            uname=lambda: SimpleNamespace(machine="Raspberry Pi Pico W with RP2040"),
        )
        return eval(expression, {"os": os, "sys": SimpleNamespace(implementation=SimpleNamespace(version=(1, 25)))})

    def read(self, path):
        with self.files.open(path, "rb") as file:
            return file.read()

    def write(self, path, content, progress=None):
        with self.files.open(path, "wb") as file:
            file.write(content)

    def digests(self, paths):
        return {path: hashlib.sha256(self.read(path)).hexdigest() for path in (OLD if len(paths) > 1 else paths)}

    def run(self, code, patience_s):
        return b"kept"

    def restart(self):
        pass


def update(board, monkeypatch):
    monkeypatch.setattr(install, "entered", lambda *_: nullcontext(board))
    monkeypatch.setattr(install, "_greet", lambda port: (port, SimpleNamespace(role=0)))
    monkeypatch.setattr(firmware, "files_for", lambda board: NEW)
    install.install("COM7", boardfile.load("pico"), None, lambda *_: None)


@pytest.mark.parametrize("free_blocks", [RELEASED_SPARE_BLOCKS, 36])
def test_the_new_bundle_takes_the_place_of_the_old(free_blocks, monkeypatch):
    board = Board(free_blocks)
    update(board, monkeypatch)
    assert {path: board.read(path) for path in NEW} == NEW


def test_a_board_that_is_too_full_keeps_its_firmware(monkeypatch):
    board = Board(30)
    with pytest.raises(InputError, match=r"COM7: the board lacks 2\d KB"):
        update(board, monkeypatch)
    assert {path: board.read(path) for path in OLD} == OLD
