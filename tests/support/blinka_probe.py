"""Runs the jig's driver on real Blinka. Blinka picks its board on import, so each case needs a process of its own."""

import os
import sys
import types

import pytest

from pzb import boardfile
from pzb.errors import InputError, LinkError
from pzb.jig import jigfile
from pzb.jig.driver import BlinkaDriver


def on_the_hardware_free_board():
    os.environ["BLINKA_OS_AGNOSTIC"] = "1"
    pins = {"wheel": "Dx_OUTPUT", "inputs.wt": "Dx_INPUT_FALSE", "brake.relay": "Dx_INPUT_TRUE"}
    driver = BlinkaDriver(jigfile.Jig("jig.toml", "other", pins, boardfile.load("pico")))

    driver.set_wave("Dx_OUTPUT", 283, 0.5)
    wave = driver._waves["Dx_OUTPUT"][0]
    assert type(wave).__module__.endswith("generic_agnostic_board.PWMOut")
    assert (wave.frequency, wave.duty_cycle) == (283, 32768)
    driver.set_wave("Dx_OUTPUT", 1000, 1)
    assert (wave.frequency, wave.duty_cycle) == (1000, 65535)

    driver.set_contact("Dx_INPUT_FALSE", True)
    key = driver._lines["Dx_INPUT_FALSE"]._pin
    assert (key._mode, key.current_value) == (key.OUT, 0)
    driver.set_contact("Dx_INPUT_FALSE", False)
    assert (key._mode, key._pull) == (key.IN, key.PULL_NONE)
    assert not driver.is_high("Dx_INPUT_TRUE")  # this board's way of showing a pull-down

    driver.set_contact("Dx_INPUT_FALSE", True)
    driver.close()
    assert (key._mode, wave.duty_cycle) == (key.IN, 0)
    with pytest.raises(InputError, match=r"wheel: Blinka knows no pin 'Dx_OUT' here\. Did you mean 'Dx_OUTPUT'"):
        BlinkaDriver(jigfile.Jig("jig.toml", "other", {"wheel": "Dx_OUT"}, boardfile.load("pico")))


UP, DOWN = 1, 2


class U2ifPico:
    """Stands in for the HID device. As the u2if firmware does, it keeps a pull, and a slice's frequency."""

    def __init__(self):
        self.outputs, self.high, self.hz, self.duty = set(), set(), {}, {}
        self.pulls = dict.fromkeys(range(30), DOWN)
        self.plugged = True
        self._reply = b""

    def open(self, *ids):
        pass

    close = open

    def write(self, report):
        if not self.plugged:
            raise OSError("write error")
        kind, pin, value = report[1], report[2], int.from_bytes(report[3:7], "little")
        accepted = True
        if kind == 0x20:
            (self.outputs.add if report[3] else self.outputs.discard)(pin)
            if not report[3] and report[4]:
                self.pulls[pin] = report[4]
        elif kind == 0x21:
            assert not value, "a key's pin was driven high"
        elif kind == 0x31:
            self.hz.pop(pin, None)
        elif kind == 0x32:
            accepted = self.hz.setdefault(pin, value) == value
        elif kind == 0x34:
            self.duty[pin] = value
        self._reply = bytes([kind, 1 if accepted else 2, pin, pin in self.high or not accepted]).ljust(64, b"\0")

    def read(self, _size):
        return self._reply


def on_the_u2if_back_end():
    pico = U2ifPico()
    devices = [{"vendor_id": 0xCAFE, "product_id": 0x4005}]
    sys.modules["hid"] = types.SimpleNamespace(enumerate=lambda: devices, device=lambda: pico)
    os.environ["RP2040_U2IF_RESET_DELAY"] = "-1"
    driver = BlinkaDriver(jigfile.load("u2if"))

    contacts = [pin for wire, pin in jigfile.load("u2if").pins.items() if wire.startswith(("inputs.", "reset"))]
    assert {pico.pulls[int(pin[2:])] for pin in contacts} == {UP}
    # u2if's own code makes 868.0 Hz of 852 and 851.0 Hz of 848; 2553.0 Hz of 2418 and 2415.4 Hz of 2414.
    for hz, asked in ((283, 283), (1000, 1000), (852, 848), (2418, 2414)):
        driver.set_wave("GP2", hz, 0.5)
        assert (pico.hz[2], pico.duty[2]) == (asked, 32768)
    driver.set_contact("GP4", True)
    assert pico.outputs == {4}
    driver.set_contact("GP4", False)
    assert (pico.outputs, pico.pulls[4]) == (set(), UP)
    pico.high = {17}
    assert (driver.is_high("GP17"), driver.is_high("GP16")) == (True, False)
    pico.plugged = False
    with pytest.raises(LinkError, match="failed at its pin GP17"):
        driver.is_high("GP17")
    driver.close()


if __name__ == "__main__":
    globals()[sys.argv[1]]()
