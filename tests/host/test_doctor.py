"""pzb doctor, and what a board tells about itself, against the firmware on simulated hardware."""

import getpass
import io
import math
import socket
from array import array
from pathlib import Path
from types import SimpleNamespace

import pytest

from pzb import boardfile, resources, selftest
from pzb.errors import LinkError
from pzb.flashing import stored_board
from pzb.image import firmware
from pzb.language import Language
from pzb.link.connection import Connection
from pzb.link.source import source_crc
from pzb.link.transports import SimulatedTransport
from pzb.targets import drives
from pzb_firmware import source
from pzb_firmware.board import config, reasons
from pzb_firmware.board.fault_log import FaultLog
from pzb_firmware.link import about, messages
from pzb_firmware.link.session import Board
from support.desk import SimulatedBoard


@pytest.fixture(autouse=True)
def nothing_attached(monkeypatch, tmp_path):
    monkeypatch.setattr("serial.tools.list_ports.comports", list)
    monkeypatch.setattr(drives, "MOUNTS", tmp_path / "mounts")
    monkeypatch.delenv("PZB_PORTS", raising=False)
    monkeypatch.setattr(source, "CRC", source_crc())


def healthy(name="pico"):
    board = SimulatedBoard(name, serial=0xE6614103E7452D2F)
    board.vehicle.about.system = (1, 25, 0, about.MODEL_PICO_W, 125)
    return board


@pytest.fixture
def examined(pzb, monkeypatch):
    """In the board's own time, and with the free heap that only MicroPython can measure."""

    def run(board, *arguments):
        monkeypatch.setattr("pzb_firmware.heap.heap.free_bytes", 60_000)
        monkeypatch.setattr("pzb.targets.ports.SerialStream", lambda port: board)
        monkeypatch.setattr("time.sleep", board.run)
        return pzb("doctor", "--port", "/dev/serial/by-id/usb-MicroPython_e6614103e7452d2f", *arguments)

    return run


def faults(outcome):
    return [line for line in outcome.out.splitlines() if line.startswith("  FAIL")]


def test_without_a_board_nothing_is_wrong(pzb):
    status, out, _ = pzb("doctor")
    assert (status, "No board is attached" in out, "All is well." in out) == (0, True, True)


def test_a_compiler_that_does_not_run(pzb, monkeypatch):
    monkeypatch.setattr(firmware, "compile_module", lambda *_: Path("/no/such/mpy-cross").read_bytes())
    outcome = pzb("doctor")
    assert (outcome.status, len(faults(outcome)), "mpy-cross: It does not run" in outcome.out) == (1, 1, True)


@pytest.mark.parametrize("name", ["pico", "pico-resonant", "pico-layout"])
def test_a_sound_board_goes_on_supervising(examined, name):
    board = healthy(name)
    status, out, _ = examined(board)
    assert (status, board.braking, board.vehicle.session.mode) == (0, False, messages.MODE_OWN)
    for line in ("MicroPython: 1.25.0, Pico W, 125 MHz", "Firmware: 0.1.0, I60", f"Board file: {name}\n", "Core busy"):
        assert f"ok        {line}" in out


def test_a_micropython_that_can_lose_its_timer_is_a_fault(examined):
    board = healthy()
    board.vehicle.about.system = (1, 24, 1, about.MODEL_PICO, 125)
    (fault,) = faults(examined(board))
    assert ("1.24.1, Pico" in fault, "lose its timer" in fault, "`pzb flash` updates it" in fault) == (True,) * 3


def hum(counts):
    return array("H", [2048 + round(counts * math.sin(math.tau * index / 16)) for index in range(32)])


def stall(board):
    board.hardware.timebase.stall(15)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda board: setattr(board.hardware, "block", hum(60)), "1000 Hz"),
        (lambda board: setattr(board.hardware, "block", array("H", [1000] * 32)), "1.65 V"),
        (lambda board: setattr(board.hardware.sampler, "running", False), "pzb troubleshoot S4"),
        (lambda board: board.vehicle.about.parts.append((about.PART_PANEL, SimpleNamespace(silent=True))), "TM1638"),
        (stall, "Latest start of a frame"),
    ],
)
def test_what_is_wrong_is_named(examined, spoil, words):
    board = healthy()
    spoil(board)
    board.run(0.4)
    outcome = examined(board)
    assert (outcome.status, any(words in line for line in faults(outcome))) == (1, True)


def test_an_earlier_failure_and_an_older_firmware_are_only_noted(examined, monkeypatch):
    board = healthy()
    board.log.add(reasons.WATCHDOG)
    monkeypatch.setattr(messages, "LARGEST", {kind: most for kind, most in messages.LARGEST.items() if kind <= 16})
    status, out, _ = examined(board)
    assert (status, "watchdog: The firmware hung" in out, "`pzb flash` installs that" in out) == (0, True, True)


def test_the_report_holds_nothing_personal(examined, tmp_path):
    own = tmp_path / "own.toml"
    text = boardfile.locate("pico").read_text().replace("[vehicle]", "[vehicle]\nnumber = 218387")
    own.write_text(text.replace('description = "', 'description = "My address. ').replace("1250", "1000"))
    out = examined(healthy(own)).out
    assert "your own, with wheel, magnets" in out
    secrets = ("218387", "My address", "e6614103", str(Path.home()), str(resources.FIRMWARE), getpass.getuser())
    assert [secret for secret in (*secrets, socket.gethostname()) if len(secret) > 3 and secret in out] == []


def test_a_pico_2_is_named_without_the_folder_of_its_drive(pzb, tmp_path):
    (tmp_path / "INFO_UF2.TXT").write_text("Board-ID: RP2350\n")
    (tmp_path / "mounts").write_text(f"/dev/sdb1 {tmp_path} vfat rw 0 0\n")
    status, out, _ = pzb("doctor")
    assert (status, "a Pico 2 is not supported" in out, str(tmp_path) in out) == (3, True, False)


def test_a_port_that_is_not_there_in_german(pzb, tmp_path):
    status, out, _ = pzb("doctor", "--port", tmp_path / "tty", "--lang", "de")
    assert (status, "lässt sich nicht öffnen" in out, str(tmp_path) in out) == (3, True, False)


@pytest.mark.parametrize("role", [messages.ROLE_VEHICLE, messages.ROLE_TRACK, messages.ROLE_HALTED])
@pytest.mark.parametrize("description", ["", "ä", "äb", "x" * 200])
def test_a_board_of_any_role_reports_its_board_file(role, description):
    wiring = boardfile.load("pico-desk").model_copy(update={"description": description})
    board = Board(role)
    board.about.board_file = io.BytesIO(config.encode(wiring.config()))
    assert stored_board.reported(Connection(SimulatedTransport(board))).config() == wiring.config()


def test_the_self_test_takes_the_board_s_word(pzb, monkeypatch):
    board = SimulatedBoard("pico-layout")
    monkeypatch.setattr("pzb.targets.ports.SerialStream", lambda port: board)
    monkeypatch.setattr("time.sleep", board.run)
    assert "GP18 (pin 24): this can be tested only" in pzb("selftest", "--port", "COM7", "--loopback").out
    status, _, err = pzb("selftest", "--port", "COM7", "--loopback", "--board", "pico")
    assert (status, "Leave --board out" in err) == (2, True)


def test_the_self_test_names_a_tm1638_that_does_not_answer():
    board, said = SimulatedBoard("pico-desk"), []
    board.vehicle.about.parts.append((about.PART_PANEL, SimpleNamespace(silent=True)))
    bench = selftest.Bench(board.connect(), boardfile.load("pico-desk"), SimpleNamespace(say=said.append), Language.EN)
    selftest.panel.panel(bench)
    (line,) = said
    assert line.startswith("  FAIL      TM1638: The module does not answer") and "GP22 (pin 29)" in line


def test_a_session_that_does_not_fit_is_refused_and_the_board_goes_on(monkeypatch):
    def too_large(*_):
        raise MemoryError

    board = SimulatedBoard()
    connection = board.connect()
    monkeypatch.setattr("pzb_firmware.signals.rig.SignalRig", too_large)
    with pytest.raises(LinkError, match=r"too little memory.*Leave --signal out"):
        connection.begin(messages.MODE_LOCK_STEP, signal=True)
    board.run(2)
    assert (board.braking, board.log.reasons, connection.status().mode) == (False, [], messages.MODE_OWN)


def test_a_full_heap_does_not_turn_a_failure_into_a_halt(monkeypatch, tmp_path):
    def no_room(*_):
        raise MemoryError

    log = FaultLog(str(tmp_path / "faults"))
    monkeypatch.setattr("pzb_firmware.board.fault_log.open", no_room, raising=False)
    log.add(reasons.WHEEL)
    assert log.reasons == [reasons.WHEEL]
