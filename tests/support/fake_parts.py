"""A desk's real drivers under CPython: on stand-ins for `machine` and `rp2`, and on the emulator's chips."""

import importlib
import sys
from types import SimpleNamespace
from unittest.mock import MagicMock, patch

from pzb.emulator.parts import Parts
from pzb_firmware import hardware

READ, STOP = 1 << 8, 1 << 9


class FakePins:
    """`duties` has each PWM pin's percentage, and `pulls` the bits that were set in a pad."""

    def __init__(self):
        self.levels, self.duties, self.counts, self.pulls = {}, {}, {}, {}
        self.low = 0
        self.on_output = lambda: None

    def set_contact(self, pin, closed):
        self.low = self.low & ~(1 << pin) | closed << pin

    def set_analog(self, pin, counts):
        self.counts[pin] = round(counts)

    def read(self, pin):
        return self.counts[pin]

    def driven(self, pin):
        return self.levels.get(pin)

    def machine(self):
        pins = self

        class Pin:
            IN, OUT, OPEN_DRAIN, PULL_UP = range(4)

            def __init__(self, number, *modes, value=None):
                self.number = number
                if value is not None:
                    self(value)

            def __call__(self, level):
                pins.levels[self.number] = bool(level)
                pins.on_output()

            def init(self, mode, value):
                if mode == Pin.OUT:
                    pins.duties[self.number] = 100 * bool(value)

            value = __call__

        def pwm(pin, freq, duty_u16):
            def set_duty(duty):
                pins.duties[pin.number] = round(100 * duty / 65535, 2)

            set_duty(duty_u16)
            return SimpleNamespace(duty_u16=set_duty, deinit=lambda: None)

        def signal(pin, invert):
            return SimpleNamespace(value=lambda on: pin(bool(on) != invert))

        return SimpleNamespace(Pin=Pin, PWM=pwm, Signal=signal, mem32=self.pulls, I2C=lambda *_, **__: None, Timer=None)


class FakeParts(Parts):
    """`desk` goes into a SimulatedBoard's hardware. What `Pins` reads and drives is not here, but in its stand-in."""

    def __init__(self, board):
        self.pins = FakePins()
        super().__init__(board, self.pins)
        self.duties = self.pins.duties
        self.pins.on_output = self.follow_resets
        self.jammed = False
        assembly = SimpleNamespace(low_pins=lambda mask: self.pins.low & mask)
        modules = {"machine": self.pins.machine(), "pzb_firmware.hardware.assembly": assembly}
        with (
            patch.dict(sys.modules, modules | ({"rp2": self._rp2()} if board.ws2812 else {})),
            patch.dict(vars(hardware)),
            patch("time.sleep_ms", id, create=True),
        ):
            sys.modules.pop("pzb_firmware.hardware.parts", None)  # it would keep the last board's drivers
            bus = importlib.import_module("pzb_firmware.hardware.parts.bus")
            bus._fill, bus._outcome = self._write, lambda registers: self._answer
            self.desk = importlib.import_module("pzb_firmware.hardware.parts.desk").Desk(board.config(), self.pins)

    def _rp2(self):
        def send(_on):
            self.pixels[:] = [word.to_bytes(3, "little") for word in dma.read]

        dma = SimpleNamespace(pack_ctrl=dict, config=dict, active=send)
        return MagicMock(DMA=lambda: dma)

    def _write(self, registers, message, count):
        assert len(message) <= 17 and message[-1] & STOP
        chip, written, read = self.answering(message[0]), bytearray(), bytearray()
        for word in message[1:] if chip and not self.jammed else ():
            if word & READ:
                assert not written
                read.append(chip.give())
            else:
                written.append(word & 0xFF)
            if word & STOP and written:
                chip.take(written)
                written = bytearray()
        self._answer = -2 if self.jammed else int.from_bytes(read + b"\x01", "little") if chip else -1
