"""Joins a desk's chips and pixels to the emulated Pico."""

from typing import Any

from pzb.emulator.chips import Chip
from pzb.emulator.parts import Parts
from pzb.emulator.pico import Pico

_BYTE_S = 90e-6
_RESETS = 0x4000C
_RESET_I2C0 = 1 << 3
_I2C_FUNCTION = 3
_LONG_PULSE_S = 550e-9  # a WS2812 takes a longer one for a 1
_LATCH_S = 50e-6


class I2cBus:
    """rp2040py's controller gives bytes and no edges, so the pins' function is checked instead.

    With `clock_shorted` a transfer never ends. With `data_held`, a chip keeps SDA low until SCL is pulled low.
    """

    def __init__(self, pico: Pico, parts: Parts, sda: int, scl: int) -> None:
        self.clock_shorted = self.data_held = False
        self._pico, self._parts = pico, parts
        self._pins = (pico.chip.gpio[sda], pico.chip.gpio[scl])
        self._number = sda >> 1 & 1
        self._controller = controller = pico.chip.i2c[self._number]
        self._chip: Chip | None = None
        self._data = bytearray()
        controller.on_start, controller.on_connect = self._start, self._connect
        controller.on_write_byte, controller.on_read_byte, controller.on_stop = self._write, self._read, self._stop
        self._pins[1].add_listener(self._on_clock)
        resets = pico.chip.peripherals[_RESETS]  # rp2040py only stores its bits
        self._write_resets, resets.write_uint32 = resets.write_uint32, self._on_resets

    def _on_resets(self, offset: int, value: int) -> None:
        if offset == 0 and value & _RESET_I2C0 << self._number:
            self._controller.reset()
        self._write_resets(offset, value)

    def _on_clock(self, *_states: object) -> None:
        clock = self._pins[1]
        self.data_held &= not (clock.output_enable and not clock.output_value)

    def _start(self, repeated: bool) -> None:
        if self.data_held:
            self._controller.arbitration_lost()
        elif not self.clock_shorted:
            self._controller.complete_start()

    def _connect(self, address: int, mode: Any) -> None:
        wired = all(pin.function_select == _I2C_FUNCTION for pin in self._pins)
        self._chip, self._data = self._parts.answering(address) if wired else None, bytearray()
        self._pico.after(_BYTE_S, lambda: self._controller.complete_connect(bool(self._chip)))

    def _write(self, byte: int) -> None:
        self._data.append(byte)
        self._pico.after(_BYTE_S, lambda: self._controller.complete_write(True))

    def _read(self, acknowledged: bool) -> None:
        self._pico.after(_BYTE_S, lambda: self._controller.complete_read(self._chip.give() if self._chip else 0xFF))

    def _stop(self) -> None:
        if self._chip and self._data:
            self._chip.take(self._data)
        self._chip = None
        self._controller.complete_stop()


class PixelStrip:
    """Reads the pulses on its pin as WS2812 do."""

    def __init__(self, pico: Pico, parts: Parts, pin: int) -> None:
        self._pico, self._pixels, self._pin = pico, parts.pixels, pin
        self._rise_s = 0.0
        self._bits = ""
        self._high = False
        pico.chip.gpio[pin].add_listener(self._on_edge)

    def _on_edge(self, *_states: object) -> None:
        was_high, self._high = self._high, self._pico.is_high(self._pin)
        since_s = self._pico.time_s - self._rise_s
        if self._high:
            self._rise_s += since_s
            self._bits *= since_s < _LATCH_S
        elif was_high:
            self._bits += "01"[since_s > _LONG_PULSE_S]
            count, rest = divmod(len(self._bits), 24)
            if not rest:
                self._pixels[count - 1 : count] = [int(self._bits[-24:], 2).to_bytes(3)]
