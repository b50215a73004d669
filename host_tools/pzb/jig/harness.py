"""The jig's wires by their meaning: wheel, magnets, contacts and outputs."""

from typing import Protocol

from pzb.jig import sight
from pzb.jig.driver import Driver
from pzb.jig.feasibility import DEBOUNCE_S
from pzb.jig.jigfile import READ_SECTIONS, Jig
from pzb.jig.schedule import STILL, Wave
from pzb_firmware.rules.inputs import CONTROL_NAMES, MAGNET_HZ

LEAST_MAGNET_S = 0.03  # 0.4 m at speed are over sooner than a jig can switch twice
_RESET_S = 0.1


class Clock(Protocol):
    def monotonic(self) -> float: ...

    def sleep(self, duration_s: float, /) -> None: ...


class Harness:
    def __init__(self, jig: Jig, driver: Driver, clock: Clock) -> None:
        self._jig = jig
        self._driver = driver
        self._clock = clock
        self._read = {wire: pin for wire, pin in jig.pins.items() if wire.startswith(READ_SECTIONS)}
        self._closed: dict[str, bool] = {}
        self._wheel: Wave | None = None
        self._switched_s = float("-inf")
        self._arrived_s = [float("-inf")] * len(MAGNET_HZ)
        self.feedback_fails = False

    def rest(self, controls: int = 0) -> None:
        self.feedback_fails = False
        self.turn_wheel(STILL)
        self.set_controls(controls)
        for channel in range(len(MAGNET_HZ)):
            self.set_magnet(channel, False)

    def reset(self) -> None:
        self._set_contact("reset", True)
        self._clock.sleep(_RESET_S)
        self._set_contact("reset", False)

    def turn_wheel(self, wave: Wave) -> None:
        if wave != self._wheel:
            self._wheel = wave
            self._driver.set_wave(self._jig.pins["wheel"], *wave)

    def set_controls(self, controls: int) -> None:
        for bit, name in enumerate(CONTROL_NAMES):
            if name != "brake_acting" and self._set_contact(f"inputs.{name}", bool(controls >> bit & 1)):
                self._switched_s = self._clock.monotonic()

    def set_magnet(self, channel: int, under: bool) -> None:
        """A magnet must not overtake a key that is still being debounced, nor be cut short by coming late."""
        wire = f"magnets.{MAGNET_HZ[channel]}"
        if wire not in self._jig.pins:
            return
        earliest_s = self._switched_s + DEBOUNCE_S if under else self._arrived_s[channel] + LEAST_MAGNET_S
        self._clock.sleep(max(earliest_s - self._clock.monotonic(), 0))
        if self._jig.form == "contacts":
            self._set_contact(wire, under)
        else:
            sounds = under != (self._jig.form == "dip")
            self._driver.set_wave(self._jig.pins[wire], MAGNET_HZ[channel], 0.5 if sounds else 0)
        if under:
            self._arrived_s[channel] = self._clock.monotonic()

    def look(self) -> sight.Levels:
        """Reads the outputs. If the jig stands in for the brake's feedback contact, that follows the relay."""
        levels = {wire: self._driver.is_high(pin) for wire, pin in self._read.items()}
        self._set_contact("inputs.brake_acting", self.is_braking(levels) and not self.feedback_fails)
        return levels

    def is_braking(self, levels: sight.Levels) -> bool:
        return sight.steady_state("brake", sight.wires_for("brake", self._jig), levels) == "on"

    def _set_contact(self, wire: str, closed: bool) -> bool:
        """Whether that changed anything."""
        if wire not in self._jig.pins or self._closed.get(wire) == closed:
            return False
        self._closed[wire] = closed
        self._driver.set_contact(self._jig.pins[wire], closed)
        return True
