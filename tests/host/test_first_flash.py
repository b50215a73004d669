"""From the drive of a Pico in BOOTSEL mode to its port, and what else may be plugged in instead."""

import socket
import sys
import threading
import time
from contextlib import contextmanager, suppress
from types import SimpleNamespace

import pytest

from pzb import boardfile, resources
from pzb.errors import LinkError
from pzb.flashing import bootsel, door, first_time, install, repl
from pzb.image import micropython, uf2
from pzb.image.model import Model
from pzb.targets import drives

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads a Linux mount table")


@pytest.fixture
def computer(monkeypatch, tmp_path):
    """Its ports and drives. Real ones are never seen."""
    table = tmp_path / "mounts"

    def mount(board_id):
        drive = tmp_path / board_id
        drive.mkdir()
        (drive / "INFO_UF2.TXT").write_text(f"UF2 Bootloader v3.0\nModel: Raspberry Pi\nBoard-ID: {board_id}\n")
        table.write_text(f"/dev/sdb1 {drive} vfat rw 0 0\n")
        return drive

    ports = []
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: ports)
    monkeypatch.setattr(drives, "MOUNTS", table)
    monkeypatch.delenv("PZB_PORTS", raising=False)
    return SimpleNamespace(
        mount=mount, plug=lambda pid: ports.append(SimpleNamespace(device="COM7", vid=0x2E8A, pid=pid))
    )


@pytest.mark.parametrize("command", ["flash", "status"])
@pytest.mark.parametrize(
    ("attach", "message"),
    [
        (lambda computer: computer.mount("RP2350"), "RP2350: a Pico 2 is not supported"),
        (lambda computer: computer.plug(0x0009), "COM7: a Pico 2 is not supported"),
        (lambda computer: computer.plug(0x000A), "COM7 is a Pico that runs something other than MicroPython"),
    ],
)
def test_an_attached_pico_is_never_blamed_on_the_cable(pzb, computer, command, attach, message):
    attach(computer)
    status, _, err = pzb(command)
    assert (status, message in err, "cable" in err) == (3, True, False)


@pytest.mark.parametrize("machine", ["Raspberry Pi Pico2 with RP2350", "Raspberry Pi Pico 2 W with RP2350-RISCV"])
def test_a_pico_2_with_micropython_is_told_by_its_own_word(machine):
    with pytest.raises(LinkError, match="a Pico 2 is not supported"):
        repl._check_runtime(SimpleNamespace(evaluate=lambda _: ("micropython", (1, 25), machine)), "COM7")


@pytest.fixture
def flashed(computer, monkeypatch):
    """What is done to a board in BOOTSEL mode, in order. `locked` has a boot.py that keeps USB off."""
    plain = micropython.load(None)
    board = SimpleNamespace(steps=[], locked=False, drive=computer.mount("RPI-RP2"))

    def load(given, model):
        board.steps.append(model)
        return plain

    def install_micropython(drive, runtime):
        board.steps.append("official" if runtime == plain else "rescue")
        if runtime == plain and board.locked:
            raise bootsel.NoPortError("no port")
        return "COM7"

    @contextmanager
    def entered(port, note):
        board.locked = False
        yield SimpleNamespace(read=lambda _: None, start_boot_rom=lambda: board.steps.append("boot rom"))

    monkeypatch.setattr(micropython, "load", load)
    monkeypatch.setattr(bootsel, "install_micropython", install_micropython)
    monkeypatch.setattr(repl, "entered", entered)
    return board


def typing(monkeypatch, *lines):
    def typed(_prompt, left=list(lines)):  # noqa: B006
        if not left:
            raise EOFError
        return left.pop(0)

    monkeypatch.setattr(first_time, "_attended", lambda: True)
    monkeypatch.setattr("builtins.input", typed)


@pytest.mark.parametrize(("lines", "model"), [(["1"], Model.PICO), (["", "yes", " Pico W "], Model.PICO_W)])
def test_the_model_is_asked_before_anything_is_written(flashed, monkeypatch, lines, model):
    typing(monkeypatch, *lines)
    assert first_time.bring_up(flashed.drive, None, None, False, print) == "COM7"
    assert flashed.steps == [model, "official"]


def test_without_an_answer_nothing_is_written(pzb, flashed, monkeypatch):
    typing(monkeypatch)
    assert (pzb("flash").status, flashed.steps) == (2, [])


def test_a_script_is_not_asked(flashed, capsys):
    first_time.bring_up(flashed.drive, None, None, False, print)
    assert flashed.steps == [Model.PICO, "official"]
    assert "--model pico-w" in capsys.readouterr().out


@pytest.mark.parametrize(("rescue", "first"), [(True, []), (False, ["official"])])
def test_a_rescued_board_ends_with_the_official_image(flashed, monkeypatch, rescue, first):
    typing(monkeypatch)
    flashed.locked = True
    assert first_time.bring_up(flashed.drive, Model.PICO_W, None, rescue, print) == "COM7"
    assert flashed.steps == [Model.PICO_W, *first, "rescue", "boot rom", "official"]


@pytest.mark.parametrize(
    ("version", "machine", "attended", "steps"),
    [
        ((1, 24, 1), "Raspberry Pi Pico with RP2040", True, [Model.PICO, "boot rom", "official"]),
        ((1, 24, 1), "Raspberry Pi Pico W with RP2040", True, [Model.PICO_W]),  # the plain image would cost its files
        ((1, 24, 1), "Raspberry Pi Pico with RP2040", False, []),
        ((1, 24, 1), "Waveshare RP2040-Zero with RP2040", True, []),
        ((1, 25, 0), "Raspberry Pi Pico with RP2040", True, []),
    ],
)
def test_micropython_1_24_is_updated_where_that_loses_nothing(flashed, monkeypatch, version, machine, attended, steps):
    monkeypatch.setattr(repl, "identify", lambda port: (version, machine))
    monkeypatch.setattr(first_time, "_attended", lambda: attended)
    monkeypatch.setattr(bootsel, "await_drive", lambda *_: flashed.drive)
    assert (first_time.renew("COM3", None, print), flashed.steps) == ("COM7" if "official" in steps else None, steps)


def test_a_board_that_does_not_come_back_is_told_of_the_rescue(pzb, computer, monkeypatch):
    drive = computer.mount("RPI-RP2")
    monkeypatch.setattr(bootsel, "_RESTART_S", 0)
    status, _, err = pzb("flash", "--model", "pico")
    assert (status, "boot.py" in err, "pzb flash --rescue" in err) == (3, True, True)
    assert uf2.read(drive / "micropython.uf2") == uf2.read(micropython.cache_path())
    assert pzb("flash", "--rescue", "--port", "COM7").status == 2


def test_the_plain_image_is_not_taken_for_the_pico_w_s(pzb, tmp_path):
    status, _, err = pzb("build", "--model", "pico-w", "--micropython", micropython.cache_path(), "--out", tmp_path)
    assert (status, "not made for the Pico W" in err) == (2, True)


def test_a_pico_w_is_told_of_a_lamp_on_gp25():
    assert install._dark_on_pico_w(boardfile.load("pico-desk")) == [
        "On a Pico W, GP25 is no LED, so lamps.recorder stays dark. Give it another pin."
    ]


@pytest.mark.parametrize(
    ("content", "kept"),
    [
        (resources.MAIN_SCRIPT.read_bytes().replace(b"\n", b"\r\n"), False),
        (b"import my_display\n" + resources.MAIN_SCRIPT.read_bytes(), True),
    ],
)
def test_a_main_py_that_does_more_than_start_the_firmware_is_kept(content, kept):
    board = SimpleNamespace(read=lambda _: content, remove=lambda _: None, evaluate=lambda _: False)
    assert bool(install.retire_main(board)) == kept


@pytest.mark.parametrize("pause_s", [0, 0.02])
def test_the_wait_on_a_port_that_chatters_is_bounded(pzb, monkeypatch, pause_s):
    def chatter():
        for _ in range(2):  # the first is only to see that the port opens
            with suppress(OSError), listener.accept()[0] as client:
                while True:
                    client.sendall(b"$GPGGA,123519,4807.038,N\r\n")
                    time.sleep(pause_s)

    monkeypatch.setattr(door, "_TALKING_S", 0.2)
    monkeypatch.setattr("pzb.targets.ports.patience_s", lambda port: 1e6)  # which would hang this test
    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=chatter, daemon=True).start()
        status, _, err = pzb("flash", "--port", f"socket://127.0.0.1:{listener.getsockname()[1]}")
    assert (status, "MicroPython does not answer" in err) == (3, True)
