"""The wheel sensor and the magnet signal at an emulated board's pins."""

import math

from pzb.emulator.pico import MID_SCALE, Pico
from pzb_firmware.rules.inputs import MAGNET_HZ

_AMPLITUDE = 600
_DIPPED_SHARE = 0.2


class WheelSensor:
    def __init__(self, pico: Pico, pin: int, pulse_m: float) -> None:
        self._pico = pico
        self._pin = pin
        self._pulse_m = pulse_m
        self._high = True
        self._turning = False
        self._speed_kmh = 0.0
        self.pulses = 0

    def set_speed(self, speed_kmh: float) -> None:
        self._speed_kmh = speed_kmh
        if not self._turning:
            self._edge()

    def _edge(self) -> None:
        self._turning = self._speed_kmh > 0
        if self._turning:
            self._high = not self._high
            self.pulses += self._high
            self._pico.set_level(self._pin, self._high)
            self._pico.after(self._pulse_m / 2 / (self._speed_kmh / 3.6), self._edge)


class MagnetSignal:
    def __init__(self, pico: Pico, dip: bool = False) -> None:
        self._pico = pico
        self._under = _AMPLITUDE * _DIPPED_SHARE if dip else _AMPLITUDE
        self._clear = _AMPLITUDE if dip else 0
        self._spans_s = dict.fromkeys(MAGNET_HZ, (0.0, 0.0))
        pico.analog = self._voltage

    def influence(self, hz: int, duration_s: float, delay_s: float = 0.0) -> float:
        """Returns the time at which it starts."""
        start_s = self._pico.time_s + delay_s
        self._spans_s[hz] = (start_s, start_s + duration_s)
        return start_s

    def _voltage(self, time_s: float) -> float:
        counts = float(MID_SCALE)
        for hz, (start_s, end_s) in self._spans_s.items():
            if amplitude := self._under if start_s <= time_s < end_s else self._clear:
                counts += amplitude * math.sin(2 * math.pi * hz * time_s)
        return counts
