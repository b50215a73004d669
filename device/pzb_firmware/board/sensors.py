"""Gathers what a vehicle's own inputs say between two steps of the rules."""

from .. import ticks
from ..compat import TYPE_CHECKING
from ..heap import startup_only
from ..rules.inputs import KEYS
from ..signals import lingering
from ..signals.debounce import Debouncer
from ..signals.odometer import Odometer
from . import config as configuration
from . import reasons

if TYPE_CHECKING:
    from typing import Any

    from ..hardware.vehicle import VehicleHardware
    from ..link.reply import Reply
    from .config import Config


class Sensors:
    @startup_only
    def __init__(self, config: "Config", hardware: "VehicleHardware") -> None:
        self.usb = hardware.usb  # if the contacts are a joystick's and a keyboard's too, they come through it
        self._read_controls = (hardware.usb or hardware).read_controls
        self._now_us = hardware.timebase.now_us
        self._wheel = hardware.wheel
        self._magnets = hardware.magnets
        self._inputs = hardware.desk.inputs if hardware.desk else None
        wheel = config["wheel"] or {"diameter_mm": 1250, "pulses_per_turn": 40, "scale": 1, "distance_factor": 1}
        pulse_um = configuration.pulse_um(wheel)
        distance_pulse_um = round(pulse_um * wheel["distance_factor"])
        acceleration_cm_s2 = round(config["vehicle"]["acceleration_m_s2"] * 100)
        self.odometer = Odometer(pulse_um, distance_pulse_um, acceleration_cm_s2, 0)
        contacts = self._magnets.decoder is None
        limit_mm = lingering.limit_mm(wheel["scale"], wheel["distance_factor"], pulse_um, contacts)
        self._lingering = lingering.Lingering(limit_mm)
        # Sensors that few boards have. Each fills the senses before a step, and gives a reason if it has failed.
        self.options: list[Any] = [self._magnets] if hasattr(self._magnets, "sense") else []
        self._pipe = None
        if config["magnets"] and config["magnets"].get("resting_current"):
            from ..signals.resting_current import RestingCurrent

            self.options.append(RestingCurrent(self._magnets.decoder))
        if "pipe_sensor" in config:
            from ..signals.pipe_sensor import PipeSensor

            self._pipe = PipeSensor(config["pipe_sensor"], hardware.adc.read)
            self.options.append(self._pipe)
        self.controls = self._closed = self._read_controls()
        self._debouncer = Debouncer(self.controls)
        self._tapped = 0
        self._measured_us = 0
        self._distance_mm = 0
        self.elapsed_ms = 0
        self.reason = reasons.NONE  # why the inputs cannot be trusted
        self.lost = False  # keys or switches cannot be read
        self.influences = 0  # since a host last asked for the levels

    def start(self) -> None:
        self._measured_us = self._now_us()

    def read_controls(self) -> bool:
        """Returns whether a key or switch has changed."""
        closed = self._read_controls()
        if closed == self._closed == self.controls:
            return False
        self._closed = closed
        controls = self._debouncer.update(closed)
        if controls == self.controls:
            return False
        self.controls = controls
        self._tapped |= controls & KEYS
        return True

    def take_controls(self) -> int:
        """With every key that was down since the last call, for a host that asks less often than we read."""
        controls = self.controls | self._tapped
        self._tapped = 0
        return controls

    def measure(self) -> None:
        wheel = self._wheel
        if wheel:
            wheel.read()
        now_us = self._now_us()
        self.elapsed_ms = elapsed_ms = ((now_us - self._measured_us) & ticks.WRAP_MASK) // 1000
        self._measured_us = ticks.add(self._measured_us, elapsed_ms * 1000)
        odometer = self.odometer
        if wheel:
            odometer.update(wheel.count, wheel.edge_us, now_us, elapsed_ms)
        self._distance_mm = ticks.add(self._distance_mm, odometer.moved_mm)
        reason = self._magnets.check(elapsed_ms)
        if self._lingering.update(self._magnets.present(), odometer.moved_mm, elapsed_ms):
            reason = reason or reasons.INFLUENCE_LASTS
        if self._inputs:
            self.lost = self._inputs.lost
        self.reason = reasons.WHEEL if odometer.implausible else reason

    def add_levels(self, reply: "Reply") -> None:
        decoder = self._magnets.decoder
        for channel in range(3):
            reply.add(decoder.level(channel) if decoder else 0)
        for channel in range(3):
            reply.add(decoder.threshold(channel) if decoder else 0)
        reply.add(decoder.mean() if decoder else 0)
        reply.add(self._magnets.present())
        reply.add(decoder.fault() if decoder else 0)
        reply.add(self.controls)
        reply.add(self._wheel.count if self._wheel else 0)
        reply.add(self.odometer.speed_ckmh)
        reply.add(self.influences)
        reply.add(self._distance_mm)
        for channel in range(3):
            reply.add(decoder.background(channel) if decoder else 0)
        reply.add(self._pipe.counts if self._pipe else 0)
        self.influences = 0
