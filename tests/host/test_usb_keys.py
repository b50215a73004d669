"""From [usb] in a board file to the reports, with the firmware's own code. tests/emulated/test_hid.py has the USB.

The usages are those of the HID Usage Tables' keyboard page.
"""

import pytest

from pzb import boardfile
from pzb.boardfile import keycodes
from pzb.errors import InputError
from pzb_firmware.rules import inputs
from pzb_firmware.usb import descriptors
from pzb_firmware.usb.channel import Channel
from pzb_firmware.usb.contacts import Contacts
from pzb_firmware.usb.controller import Controller
from pzb_firmware.usb.keyboard import Keyboard

WIRING = "[inputs]\nwt = 4\nft = 5\nsifa = 6\ndirection_v = 0\ndirection_r = 1\n[spare.keys]\nb = 8\na = 9\n[usb]\n"
PAGE_DOWN, END, SPACE, L, S, W = 0x4E, 0x4D, 0x2C, 0x0F, 0x16, 0x1A


@pytest.fixture
def load(tmp_path):
    def load(usb, wiring=WIRING):
        (tmp_path / "desk.toml").write_text(wiring + usb, "utf-8")
        return boardfile.load(str(tmp_path / "desk.toml"))

    return load


class Typist:
    def __init__(self, board):
        table = board.config()["usb"]["plan"]["contacts"]
        self.reports, self.samples, self.controls, self.frame = [], [], inputs.DIRECTION_0, 0
        self.words, self.dropouts = [0, 0], 0
        self.channel = Channel(self.submit, 0x83, descriptors.KEYBOARD_BYTES)
        self.channel.opened()
        self.contacts = Contacts([row[0] for row in table], [Keyboard(self.channel, table)], self.read, self)
        assert self.run(5) == [set()]

    def read(self):
        return self.samples.pop(0) if self.samples else self.controls

    def submit(self, _endpoint, report):
        self.reports.append({bit - 8 for bit in range(8, 8 * len(report)) if report[bit // 8] >> bit % 8 & 1})
        self.channel.taken()

    def run(self, cycles=1, toggle=0, spare=0):
        self.controls ^= toggle
        self.words[1] ^= spare
        for _ in range(cycles):
            self.frame += 20
            self.contacts.read(self.frame)
        reports, self.reports = self.reports, []
        return reports


@pytest.mark.parametrize(("game", "sifa"), [("zusi", SPACE), ("TSW", 0x14), ("tsc", 0x58)])
def test_a_preset_holds_the_pzb_s_keys_and_taps_for_100_ms_for_a_pedal_that_stays_down(load, game, sifa):
    typist = Typist(load(f'keyboard = "{game}"'))
    assert typist.run(50, inputs.KEY_WT) == [{PAGE_DOWN}]
    assert typist.run(1, inputs.KEY_WT | inputs.KEY_FT) == [{END}]
    assert typist.run(5, inputs.KEY_FT | inputs.KEY_SIFA) == [{sifa}]
    assert (typist.run(), typist.run(100), typist.run(10, inputs.KEY_SIFA)) == ([set()], [], [])


def test_switches_tap_in_their_order_and_the_same_key_twice(load):
    keys = 'keys.a = { on = "l", off = "l" }\nkeys.direction_v = { on = "w" }\nkeys.direction_r = { on = "s" }'
    typist = Typist(load(keys))
    typed = typist.run(spare=1) + typist.run(spare=1) + typist.run(1, inputs.DIRECTION_0)
    typed += typist.run(40, inputs.DIRECTION_R)
    assert [keys for keys, before in zip(typed, [None, *typed], strict=False) if keys != before] == [
        *({L}, set(), {L}, set(), {W}, set(), {S}, set())
    ]


def test_a_key_that_sticks_lets_go_after_a_minute(load):
    typist = Typist(load('keyboard = "zusi"'))
    assert typist.run(59 * 50, inputs.KEY_WT) == [{PAGE_DOWN}]
    assert (typist.run(2 * 50), typist.run(70 * 50)) == ([set()], [])


@pytest.mark.parametrize("cycles", [1, 25])
def test_pulses_on_a_key_s_pin_stop_typing_until_they_rest(load, cycles):
    typist = Typist(load('keyboard = "zusi"'))
    assert sum(typist.run(cycles, inputs.KEY_WT) == [{PAGE_DOWN}] for _ in range(400)) == 50
    assert typist.run(1, inputs.KEY_FT) == [{END}]
    typist.run(160, inputs.KEY_FT)
    assert typist.run(1, inputs.KEY_WT) == [{PAGE_DOWN}]


def test_a_spike_types_nothing(load):
    typist = Typist(load('keyboard = "zusi"'))
    typist.samples.append(typist.controls | inputs.KEY_WT)
    assert typist.run(5) == []


def test_a_combined_lever_is_one_axis_that_brakes_after_a_halt():
    channel = Channel(lambda *_: None, 0x83, 5)
    levers = type("Levers", (), {})
    controller = Controller(channel, levers, ["combined"])
    for levers.power_lever, levers.brake, x in ((0, 0, 500), (0, 500, 250), (1000, 0, 1000)):
        controller.serve(True)
        assert channel.report[:4] == x.to_bytes(2, "little") + (500).to_bytes(2, "little")
    controller.rest()
    assert channel.report[:2] == bytes(2)


@pytest.mark.parametrize(
    ("text", "layout", "code"),
    [
        *[("z", "de", 0x1C), ("Z", "us", 0x1D), ("y", "de", 0x1D), ("-", "de", 0x38), ("-", "us", 0x2D)],
        *[("Ö", "de", 0x33), ("ß", "de", 0x2D), ("#", "de", 0x31), ("+", "de", 0x30), ("Strg++", "de", 0x130)],
        *[("Bild ab", None, 0x4E), ("Page-Up", None, 0x4B), ("0", None, 0x27), ("F12", None, 0x45)],
        *[("num 0", None, 0x62), ("Ctrl + Shift + NumEnter", None, 0x358), ("shift", None, 0x200), ("up", None, 0x52)],
        *[("Num +", None, 0x57), ("Num -", None, 0x56), ("shift+num+", None, 0x257)],
    ],
)
def test_a_key_goes_by_what_is_printed_on_it(text, layout, code):
    assert keycodes.code(text, layout) == code


@pytest.mark.parametrize(
    ("usb", "message"),
    [
        ("joystick = false", "does nothing"),
        ('keyboard = "tws"', "tsw"),
        ('[usb.keys]\nwt = "z"', r":12: usb.keys.wt: .*layout"),
        ('keys.a = { off = "page_dwn" }', r"usb.keys.a.off: .*'page_down'"),
        ('keys.wt = "a+b"', "only ctrl, shift and alt"),
        ('keys.bt = "a"', r"usb.keys.bt: neither \[inputs\]"),
        ('keys.wt = { of = "a" }', "'off'"),
        ("keys.wt = true", "usb.keys.wt"),
    ],
)
def test_a_mistake_is_named(load, usb, message):
    with pytest.raises(InputError, match=message):
        load(usb)


def test_track_equipment_has_no_keys(load):
    with pytest.raises(InputError, match="usb: track equipment"):
        load("\n[usb]\njoystick = true", boardfile.locate("pico-track").read_text("utf-8"))


def test_a_stored_board_reads_back_and_its_buttons_and_keys_are_listed(load, pzb, tmp_path):
    board = load('joystick = true\nkeyboard = "tsw"\nkeys = { wt = 1, ft = false }')
    assert boardfile.Board.model_validate(board.config()).config() == board.config()
    out = pzb("boards", "show", tmp_path / "desk.toml").out
    assert "wt holds the key 1." in out
    assert "ft holds" not in out
    assert "b is button 7.\nUSB: a is button 8." in out
