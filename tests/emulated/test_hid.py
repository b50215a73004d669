"""The controller and the keyboard through the emulated USB. hid-tools reads the descriptors and decodes the reports."""

import struct

import pytest

from pzb import boardfile
from pzb.bench import scripts
from pzb.emulator.wired import WiredPico, build
from pzb.flashing import install
from pzb_firmware.link import messages as m
from support.boards import plugged_in

pytestmark = pytest.mark.emulator
hid = pytest.importorskip("hidtools.hid", reason="hid-tools is for Linux only")

DESK = """
[inputs]
wt = 4
ft = "A0"
bt = { pin = 6, invert = true }
sifa = 7
[spare.keys]
light = "A1"
doors = 8
[levers]
power = 27
brake = 28
[i2c]
sda = 20
scl = 21
[expander]
address = 0x20
[usb]
joystick = true
keyboard = "tsw"
layout = "de"
[usb.keys]
light = { on = "h", off = "Umschalt+H" }
doors = "z"
"""
GET_DESCRIPTOR = 6


class Computer:
    """Finds the interfaces as a system does."""

    def __init__(self, pico):
        self.pico = pico
        assert pico.run_until(lambda: pico.usb.connected, 1)
        pico.run(0.1)
        whole = self.ask(0x80, GET_DESCRIPTOR, 0x0200, 0, 255)
        assert struct.unpack_from("<H", whole, 2) == (len(whole),)
        self.classes, self.devices, at = [], {}, 0
        while at < len(whole):
            part = whole[at : at + whole[at]]
            if part[1] == 4:
                number = part[2]
                self.classes.append(part[5])
            elif part[1] == 0x21:
                assert self.ask(0x81, GET_DESCRIPTOR, 0x2100, number, 9) == part
                assert self.ask(0x21, 0x0A, 0, number, 0) == b""  # SET_IDLE
                raw = self.ask(0x81, GET_DESCRIPTOR, 0x2200, number, 255)
                assert len(raw) == int.from_bytes(part[7:9], "little")
                report = hid.ReportDescriptor.from_bytes(raw).input_reports[-1]
            elif part[1] == 5 and self.classes[-1] == 3:
                self.devices[report.application_name] = (part[2] & 15, report, number)
            at += len(part)
        assert whole[4] == len(self.classes)

    def ask(self, *setup):
        self.pico.usb.request(struct.pack("<BBHHH", *setup))
        self.pico.run(0.012)
        return self.pico.usb.answer

    def take(self, device):
        endpoint, report, _number = self.devices[device]
        read = self.pico.usb.reports.pop(endpoint, [])
        assert all(len(data) == report.size for _time, data in read)
        return [
            {field.usage_name: field.get_values(list(data))[0] for field in report if not field.is_const}
            for _time, data in read
        ]

    def typed(self, after_s=0.05):
        """The keys that are down in each new report."""
        self.pico.run(after_s)
        return [{key for key, down in report.items() if down} for report in self.take("Keyboard")]

    def controller(self):
        self.pico.run(0.08)
        return {name: value for name, value in self.take("Joystick")[-1].items() if value}


@pytest.fixture(scope="module")
def board(tmp_path_factory):
    path = tmp_path_factory.mktemp("usb") / "desk.toml"
    path.write_text(DESK, "utf-8")
    return boardfile.load(str(path))


@pytest.fixture(scope="module")
def plugged(board):
    """One start serves the tests, in any order. Each leaves the contacts as it found them."""
    pico = WiredPico(board)
    pico.set_input("bt", True)  # as if its invert were wrong
    pico.parts.set_input("spare.keys.light", True)
    pico.boot()
    computer = Computer(pico)
    computer.at_plug_in = (computer.typed(), computer.controller())
    pico.set_input("bt", False)
    return pico, computer


def test_a_desk_is_a_port_a_controller_and_a_keyboard(plugged):
    pico, computer = plugged
    assert computer.classes == [2, 10, 3, 3]
    assert computer.at_plug_in == ([set()], {"B3": 1, "B5": 1})

    pico.parts.set_lever("power", 1)
    pico.parts.set_lever("brake", 0.5)
    pico.set_input("wt", True)
    pico.set_input("ft", True)
    state = computer.controller()
    assert state == {"X": 1000, "Y": pytest.approx(500, abs=3), "B1": 1, "B2": 1, "B5": 1}
    assert computer.typed()[-1] == {"PageDown", "End"}
    assert len(computer.ask(0xA1, 1, 0x0100, computer.devices["Keyboard"][2], 64)) == 14  # GET_REPORT
    for name in ("wt", "ft"):
        pico.set_input(name, False)
    assert computer.typed()[-1] == set()

    pico.press("bt")
    assert computer.typed(0) == [{"Delete Forward"}, set()]
    pico.set_input("sifa", True)
    assert computer.typed(0.2) == [{"q and Q"}, set()]
    pico.parts.set_input("spare.keys.light", False)
    assert computer.typed(0.2) == [{"LeftShift"}, {"LeftShift", "h and H"}, set()]
    pico.parts.set_input("spare.keys.doors", True)
    assert computer.typed() == [{"y and Y"}]  # the place of a German Z

    # A self-test or a bridge takes the keys over, and one that is still down afterwards is not typed.
    connection = pico.connect()
    connection.begin(m.MODE_MANUAL)
    pico.press("wt")
    pico.set_input("ft", True)
    assert (computer.typed(), computer.controller()) == ([set()], {"X": 1000, "Y": state["Y"]})
    connection.end()
    assert computer.typed(0.15) == []

    # An expander that goes and returns has moved no switch.
    pico.parts.set_input("spare.keys.light", True)
    assert computer.typed(0.2) == [{"h and H"}, set()]
    for connected in (False, True):
        pico.parts.expanders["expander"].connected = connected
        assert computer.typed(0.15) == []
    for name in ("inputs.ft", "inputs.sifa", "spare.keys.doors"):
        pico.parts.set_input(name, False)
    assert computer.typed() == []


def test_a_computer_that_stops_reading_sleeps_or_restarts_harms_nothing(plugged):
    pico, computer = plugged

    pico.usb.set_reading(False)
    cycles_s = [pico.await_watchdog()]
    for name in ("wt", "sifa", "ft", "sifa"):
        pico.press(name)
    cycles_s.append(pico.await_watchdog())
    pico.usb.set_reading(True)
    assert computer.typed(0.2) == [{"PageDown"}, set()]  # the first was on its way already
    assert (cycles_s[1] - cycles_s[0] + 0.001) % 0.02 < 0.002  # the loop has not lost a frame

    pico.set_input("wt", True)
    assert computer.typed() == [{"PageDown"}]
    pico.usb.set_asleep(True)
    pico.run(0.05)
    pico.press("ft")
    pico.press("sifa")
    pico.usb.set_asleep(False)
    assert computer.typed(0.2) == [set()]

    pico.set_input("wt", False)

    # All of the enumeration now runs under the heap lock, where a callback that allocates prints its error.
    pico.set_input("ft", True)
    assert computer.typed() == [{"End"}]
    pico.usb.reset_bus()
    computer = Computer(pico)
    assert computer.ask(0x80, GET_DESCRIPTOR, 0x0302, 0x409, 255)[2:].decode("utf-16-le") == "PZB"
    assert computer.ask(0x80, GET_DESCRIPTOR, 0x03EE, 0, 18) is None  # Windows asks for this string
    assert (computer.typed(), pico.usb.read()) == ([set()], b"")

    endpoint = 0x80 | computer.devices["Keyboard"][0]
    computer.ask(0x02, 3, 0, endpoint, 0)  # SET_FEATURE: halt
    pico.press("bt")
    computer.ask(0x02, 1, 0, endpoint, 0)
    assert not any(computer.typed(0.1))
    pico.press("bt")
    assert computer.typed(0) == [{"Delete Forward"}, set()]
    assert pico.connect().identity.role == m.ROLE_VEHICLE
    pico.set_input("ft", False)


def test_a_crash_leaves_no_key_down_and_the_board_can_be_flashed_again():
    board = boardfile.Board.model_validate(boardfile.load("pico-layout").config() | {"usb": {"keyboard": "tsc"}})
    pico = WiredPico(board, build(board, scripts.sabotaged(scripts.CRASH)))
    pico.boot()
    computer = Computer(pico)
    computer.typed()
    pico.usb.set_reading(False)  # so that the release finds a report in its way
    pico.set_input("wt", True)
    pico.run(0.05)
    pico.set_contact(scripts.MARK_PIN, True)
    assert pico.run_until(lambda: pico.braking, 1)
    pico.run(0.1)
    pico.usb.set_reading(True)
    assert computer.typed() == [{"PageDown"}, set()]

    departures = pico.usb.departures
    with plugged_in(pico) as url:
        assert install.install(url, None, None, lambda *_: None).identity.role == m.ROLE_VEHICLE
    assert pico.usb.departures == departures + 2  # the port went away on the way in, and on the way out
    assert computer.typed() == [set()]
