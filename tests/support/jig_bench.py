"""A jig's driver and clock, faked: their pins are those of a simulated board, and no real time passes."""

from array import array
from collections import deque

from pzb.units.status import LAMP_BITS
from pzb_firmware import ticks
from pzb_firmware.rules.inputs import CONTROL_NAMES
from support.desk import CYCLE_S, SimulatedBoard

FRAME_S = 0.002
BOOT_S = 0.5
SWING_COUNTS = 900


def square_block(frequencies_hz, swing=SWING_COUNTS, low=2048 - SWING_COUNTS * 3 // 2):
    """One block of the sum of square waves, as pins make them."""
    return array("H", [low + sum(swing * (i * hz * 2 // 16000 % 2 == 0) for hz in frequencies_hz) for i in range(32)])


class FakeJig:
    """The board runs up to a cycle behind the clock, and gets each change in the frame in which it was made."""

    def __init__(self, jig, board="pico", call_s=0.0):
        self._wires = {pin: wire for wire, pin in jig.pins.items()}
        self._board_name = board
        self._call_s = call_s  # what each call to the driver costs
        self._changes = deque()
        self._tones = set()
        self._wheel = (0, 0)
        self._phase = 0.0
        self._now_s = self._frame_s = self._booted_s = 0.0
        self.cut = set()  # wires that are broken
        self.closed = False
        self._power_up()

    def monotonic(self):
        self._now_s = max(self._now_s, self._frame_s)
        return self._now_s

    def sleep(self, duration_s):
        self._now_s = self.monotonic() + duration_s
        while self._frame_s + CYCLE_S <= self._now_s:
            self.board.run(CYCLE_S)

    def set_wave(self, pin, hz, duty):
        assert isinstance(hz, int) and 20 <= hz <= 10_000, "outside what both back ends make"
        self._change(pin, (hz, duty))

    def set_contact(self, pin, closed):
        if self._wires[pin] != "reset":
            self._change(pin, closed)
        elif not closed and "reset" not in self.cut:
            self._power_up()
            self._booted_s = self.monotonic() + BOOT_S

    def is_high(self, pin):
        self.sleep(self._call_s)
        wire = self._wires[pin]
        pins = self.board.pins
        if wire in self.cut or self._now_s < self._booted_s:
            return False
        if wire.startswith("lamps."):
            return bool(pins.lit & LAMP_BITS[wire.removeprefix("lamps.").upper()])
        if "brake.second_relay" in self._wires.values() and wire != "horn.pin":
            return not pins.paths & (1 if wire == "brake.relay" else 2)
        return pins.sounding if wire == "horn.pin" else not pins.paths

    def close(self):
        self.closed = True

    def _power_up(self):
        before = getattr(self, "board", None)
        self.board = SimulatedBoard(self._board_name)
        hardware = self.board.hardware
        hardware.wheel.turn = self._frame
        hardware.block = square_block(self._tones)
        hardware.controls = before.hardware.controls if before else 0

    def _change(self, pin, value):
        self.sleep(self._call_s)
        if self._wires[pin] not in self.cut:
            self._changes.append((self.monotonic(), self._wires[pin], value))

    def _frame(self, _moved_um, now_us):
        start_s, self._frame_s = self._frame_s, self._frame_s + FRAME_S
        while self._changes and self._changes[0][0] <= self._frame_s:
            time_s, wire, value = self._changes.popleft()
            self._turn(start_s, max(time_s, start_s), now_us)
            start_s = max(time_s, start_s)
            self._apply(wire, value, start_s, now_us)
        self._turn(start_s, self._frame_s, now_us)

    def _apply(self, wire, value, time_s, now_us):
        hardware = self.board.hardware
        section, _, key = wire.partition(".")
        if wire == "wheel":
            if value[1] and not self._wheel[1]:
                self._edge(time_s, now_us)
                self._phase = 0.0
            self._wheel = value
        elif section == "inputs":
            bit = 1 << CONTROL_NAMES.index(key)
            hardware.controls = hardware.controls & ~bit | bit * value
        elif isinstance(value, bool):
            bit = int(key) // 500
            hardware.over = hardware.over & ~bit | bit * value
        else:
            (self._tones.add if value[1] else self._tones.discard)(value[0])
            hardware.block = square_block(self._tones)

    def _turn(self, start_s, end_s, now_us):
        hz, duty = self._wheel
        if 0 < duty < 1:
            self._phase += (end_s - start_s) * hz
            while self._phase > 1 + 1e-6:
                self._phase -= 1
                self._edge(end_s - self._phase / hz, now_us)

    def _edge(self, time_s, now_us):
        wheel = self.board.hardware.wheel
        wheel.count = ticks.add(wheel.count, 1)
        wheel.edge_us = ticks.since(now_us, round((self._frame_s - time_s) * 1e6))
