"""The driver of the data entry unit, against a module that may be missing. tests/emulated has it at real pins."""

import importlib
import sys
from types import SimpleNamespace

import pytest

from pzb_firmware.rules.inputs import PANEL_ENTER
from pzb_firmware.rules.outputs import Indications

STROBE, CLOCK, DATA = 20, 21, 22
S6_AND_S8 = 0x10001000


class Module:
    """Without `connected`, the pull-up has the data line. `loose_from` is the first bit of a reading that is lost."""

    def __init__(self):
        self.connected, self.loose_from, self.key_bits = True, 32, 0
        self.lose_power()
        self._levels = {STROBE: 1, CLOCK: 1, DATA: 1}
        self._bits = []

    def lose_power(self):
        self.memory, self.lit = bytearray(b"\xaa" * 16), False

    def pin(self, number, *_, value):
        return lambda level=None: self._read() if level is None else self._set(number, level)

    def _read(self):
        bit = len(self._bits) - 9
        return self.key_bits >> bit & 1 if self.connected and bit < self.loose_from else 1

    def _set(self, number, level):
        self._levels[number] = level
        if number == CLOCK and level:
            self._bits.append(self._levels[DATA])
        if number == STROBE and level:
            word = sum(bit << place for place, bit in enumerate(self._bits))
            if self.connected and word & 0xF0 == 0xC0:
                self.memory[word & 15] = word >> 8
            self.lit |= self.connected and word & 0xF8 == 0x88
            self._bits = []


@pytest.fixture
def module():
    return Module()


@pytest.fixture
def panel(module, monkeypatch):
    pin = type("Pin", (), {"OUT": 0, "OPEN_DRAIN": 0, "PULL_UP": 0, "__new__": lambda _, *a, **k: module.pin(*a, **k)})
    monkeypatch.setitem(sys.modules, "machine", SimpleNamespace(Pin=pin))
    name = "pzb_firmware.hardware.parts.tm1638"
    yield importlib.import_module(name).Tm1638({"strobe": STROBE, "clock": CLOCK, "data": DATA})
    del sys.modules[name]


def pressed(panel, calls=12):
    return [key for _ in range(calls) if (key := panel.serve(Indications(), 0)) >= 0]


@pytest.mark.parametrize("loose_from", [0, 4, 27])
def test_a_module_that_does_not_answer_has_no_key_down(module, panel, loose_from):
    module.loose_from = loose_from
    assert (pressed(panel), panel.test_key_down, panel.silent) == ([], False, True)


def test_the_digits_come_back_with_the_module_and_after_a_spoilt_write(module, panel):
    shows = Indications()
    shows.dots = 0b111111

    def dots_after(calls):
        for _ in range(calls):
            panel.serve(shows, 0)
        return bytes(module.memory[4::2])

    assert dots_after(24) == b"\x80" * 6
    module.connected = False
    module.lose_power()
    dots_after(4)
    module.connected = True
    assert dots_after(50) == b"\x80" * 6
    module.memory[6] = 0x55
    assert dots_after(96) == b"\x80" * 6


def test_a_held_test_key_is_let_go_with_the_wire_and_the_module_comes_back_by_itself(module, panel):
    module.key_bits = S6_AND_S8
    assert (pressed(panel), panel.test_key_down, panel.silent) == ([PANEL_ENTER], True, False)
    module.connected, module.key_bits = False, 0
    module.lose_power()
    assert (pressed(panel), panel.test_key_down) == ([], False)
    module.connected = True
    assert (pressed(panel, 50), panel.silent, module.lit, module.memory) == ([], False, True, bytes(16))
