"""The usual troubles with a board each get a plain message with the mend."""

import errno
import sys
from types import SimpleNamespace

import pytest
import serial

from pzb import resources, targets
from pzb.errors import LinkError
from pzb.flashing import bootsel, repl
from pzb.image import micropython, uf2
from pzb.link.transports import FramedTransport, encode
from pzb.targets import Connection, drives, ports
from support.desk import SimulatedBoard, serving


@pytest.fixture(autouse=True)
def attached(monkeypatch, tmp_path):
    """The serial devices that the system lists. Real ones are never seen."""
    devices = []
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: devices)
    monkeypatch.setattr(drives, "MOUNTS", tmp_path / "mounts")
    monkeypatch.delenv("PZB_PORTS", raising=False)
    return devices


def pico(device):
    return SimpleNamespace(device=device, vid=0x2E8A, pid=0x0005)


def test_a_board_is_found_by_its_usb_id(attached):
    attached += [SimpleNamespace(device="COM1", vid=0x0403, pid=0x6001), pico("COM7")]
    assert ports.find_one() == "COM7"


def test_a_port_that_returns_under_another_name_is_known_by_its_serial_number(attached, monkeypatch):
    def attempt(name):
        if name == "ACM1":
            attached.pop()
            raise ports.link_lost(name)
        return name

    def port(name, number):
        return SimpleNamespace(device=name, serial_number=number)

    attached += [port("ACM0", "other"), port("ACM1", "ours")]
    arrivals = [[], [port("ACM2", "ours")]]
    monkeypatch.setattr(ports.time, "sleep", lambda _: attached.extend(arrivals.pop(0)))
    assert ports.after_return("ACM1", ports.serial_numbers()["ACM1"], attempt) == "ACM2"
    monkeypatch.setattr(ports, "_RETURN_S", -1)
    with pytest.raises(LinkError, match="link to ACM3 was lost"):
        ports.after_return("ACM3", "gone", attempt)


@pytest.mark.parametrize("command", [["flash"], ["status"], ["replay", resources.EXAMPLES, "--on", "usb"]])
def test_no_board_and_several_boards(pzb, attached, monkeypatch, command):
    status, _, err = pzb(*command)
    assert (status, "cable that carries data" in err) == (3, True)
    attached += [pico("COM7"), pico("COM8")]
    status, _, err = pzb(*command)
    assert (status, "COM7, COM8" in err) == (2, True)


@pytest.mark.parametrize(
    ("platform", "error", "mend"),
    [
        ("linux", serial.SerialException(errno.EACCES, "denied"), "dialout"),
        ("linux", serial.SerialException(errno.EAGAIN, "Could not exclusively lock"), "Close Thonny"),
        ("darwin", serial.SerialException(errno.EBUSY, "busy"), "Close Thonny"),
        ("win32", serial.SerialException("could not open port 'COM7': PermissionError(13, 'x')"), "Close Thonny"),
        ("linux", serial.SerialException(errno.ENOENT, "missing"), "plugged in"),
    ],
)
def test_a_port_that_will_not_open(monkeypatch, platform, error, mend):
    monkeypatch.setattr(sys, "platform", platform)
    assert mend in str(ports.explain_failure("COM7", error))


@pytest.mark.parametrize(("target", "mend"), [("simm", "Did you mean 'sim'"), ("foo://x", "not a port or")])
def test_a_mistyped_target(pzb, target, mend):
    status, _, err = pzb("replay", resources.EXAMPLES, "--on", target)
    assert (status, mend in err) == (2, True)


def test_a_pulled_cable():
    with pytest.raises(LinkError, match="Check the cable"):
        server = serving(SimulatedBoard())
        with targets.connect(server.__enter__()) as connection:
            server.__exit__(None, None, None)
            connection.status()


class Parrot:
    def __init__(self, answer):
        self._answer, self._pending = answer, b""

    def write(self, data):
        self._pending = self._answer(data)

    def read(self):
        pending, self._pending = self._pending, b""
        return pending


def test_a_repl_that_echoes_is_not_taken_for_the_firmware():
    with pytest.raises(LinkError, match="firmware is not running"):
        Connection(FramedTransport(Parrot(bytes), "COM7", 0.01))


def test_a_silent_device():
    with pytest.raises(LinkError, match="no PZB firmware answers"):
        Connection(FramedTransport(Parrot(lambda _: b""), "COM7", 0.01))


def test_another_protocol_version():
    with pytest.raises(LinkError, match=r"protocol 2, these tools speak 1\. Run `pzb flash`"):
        Connection(FramedTransport(Parrot(lambda _: encode((2, 0, 1, 1))), "COM7"))


@pytest.mark.parametrize(
    ("runtime", "message"),
    [
        (("micropython", (1, 22), "Raspberry Pi Pico with RP2040"), "1.22 is too old; 1.24 is needed"),
        (("micropython", (1, 25), "Raspberry Pi Pico2 with RP2350"), "not MicroPython on an RP2040"),
        (("circuitpython", (9, 2), "Raspberry Pi Pico with RP2040"), "this is circuitpython"),
    ],
)
def test_a_wrong_or_old_runtime(runtime, message):
    with pytest.raises(LinkError, match=f"{message}.*BOOTSEL"):
        repl._check_runtime(SimpleNamespace(evaluate=lambda _: runtime), "COM7")


def test_a_lost_request_is_sent_again():
    board = SimulatedBoard()
    write, calls = board.write, []
    board.write = lambda data: (calls.append(data), write(data) if len(calls) > 1 else None)
    assert Connection(FramedTransport(board, "COM7", 0.3)).identity.version == "0.1.0"


def test_status_tells_the_state_and_the_last_failure(pzb):
    board = SimulatedBoard()
    board.hardware.sampler.running = False
    board.run(0.3)
    with serving(board) as url:
        english, german = pzb("status", "--port", url).out, pzb("status", "--port", url, "--lang", "de").out
    assert "Trouble: S4" in english
    assert "sampling-stalled: Sampling of the magnet signal stopped." in english
    assert "Zwangsbremsung: Störung" in german


@pytest.mark.skipif(sys.platform != "linux", reason="reads a Linux mount table")
def test_a_pico_in_bootsel_mode_is_found_and_gets_micropython(attached, tmp_path, monkeypatch):
    drive, other = tmp_path / "RPI RP2", tmp_path / "stick"
    for folder, board in ((drive, "RPI-RP2"), (other, "RP2350")):
        folder.mkdir()
        (folder / "INFO_UF2.TXT").write_text(f"UF2 Bootloader v3.0\nBoard-ID: {board}\n")
    mounts = (str(folder).replace(" ", "\\040") for folder in (other, drive))
    (tmp_path / "mounts").write_text("".join(f"/dev/sdb1 {mount} vfat rw 0 0\n" for mount in mounts))
    assert drives.find() == [drive]

    attached.append(pico("old"))
    monkeypatch.setattr(bootsel.time, "sleep", lambda _: attached.append(pico("new")))
    assert bootsel.install_micropython(drive, micropython.load(None)) == "new"
    assert uf2.read(drive / "micropython.uf2") == uf2.read(micropython.cache_path())


def test_on_macos_the_drive_is_known_by_its_contents(monkeypatch, tmp_path):
    for name in ("NO NAME", "RPI-RP2", "Macintosh HD"):
        (tmp_path / name).mkdir()
    (tmp_path / "NO NAME/INFO_UF2.TXT").write_text("UF2 Bootloader v3.0\nModel: Raspberry Pi RP2\nBoard-ID: RPI-RP2\n")
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(drives, "VOLUMES", tmp_path)
    assert drives.find() == [tmp_path / "NO NAME"]
