"""Puts a vehicle's hardware together as its configuration says. What is not fitted is not imported."""

from ..board import config as configuration
from ..compat import TYPE_CHECKING
from ..heap import startup_only
from ..rules.inputs import KEY_PT, MAGNET_HZ
from .console import Console
from .flash import ReservedFlash
from .gpio import Contacts
from .pins import Pins

if TYPE_CHECKING:
    from typing import Any

    from ..board.config import Config
    from .parts.desk import Desk
    from .parts.tm1638 import Tm1638
    from .timebase import Timebase
    from .usb_device import UsbDevice
    from .wheel import Wheel


class VehicleHardware:
    @startup_only
    def __init__(self, config: "Config", timebase: "Timebase") -> None:
        self.pins = Pins(config)
        self.timebase = timebase
        self.console = Console()
        self.flash = ReservedFlash()
        self.wheel: Wheel | None = None
        if config["wheel"]:
            from . import wheel

            self.wheel = wheel.Wheel(config["wheel"]["pin"], configuration.pulse_um(config["wheel"]))
        magnets = config["magnets"] or {"input": "contacts"}  # of which none is fitted
        slow_pins = [lever["pin"] for lever in config.get("levers", {}).values() if lever and lever["pin"]]
        if "pipe_sensor" in config:
            slow_pins.append(config["pipe_sensor"]["pin"])
        self.adc = self._open_adc(magnets.get("pin"), slow_pins, magnets.get("left_pin"))
        self.magnets = self._magnets(magnets)
        self.panel: Tm1638 | None = None
        if config["panel"]:
            from .parts import tm1638

            self.panel = tm1638.Tm1638(config["panel"])
        self.desk: Desk | None = None
        if configuration.has_desk(config):
            from .parts import desk

            self.desk = desk.Desk(config, self.adc)
        self.usb: UsbDevice | None = None
        if "usb" in config:
            from . import usb_device

            self.usb = usb_device.UsbDevice(config["usb"], self)

    @startup_only
    def _open_adc(self, magnet_pin: "int | None", slow_pins: "list[int]", left_pin: "int | None") -> "Any":
        """The ADC's one owner. With slow pins it has `read(pin)`, which neither waits nor allocates."""
        if magnet_pin is None:
            from .slow_pins import SlowPins

            return SlowPins(slow_pins)
        if slow_pins or left_pin:
            from .shared_sampler import SharedSampler

            return SharedSampler(magnet_pin, slow_pins, left_pin)
        from .sampler import Sampler

        return Sampler(magnet_pin)

    @startup_only
    def _magnets(self, wiring: "Config") -> "Any":
        """`SampledMagnets` or `ContactMagnets`, behind `Sides` if there are two."""
        magnets: Any
        if wiring["input"] == "contacts":
            from ..signals.contacts import ContactMagnets

            sides = ("", "left_") if "left_contact_500" in wiring else ("",)
            sources = [Contacts([wiring.get(f"{side}contact_{hz}") for hz in MAGNET_HZ]).read for side in sides]
            magnets = ContactMagnets(sources[0])
        else:
            from ..signals.magnets import SampledMagnets

            sources = [wiring[key] for key in ("pin", "left_pin") if key in wiring]
            magnets = SampledMagnets(self.adc, wiring["input"] == "dip")
        if len(sources) == 1:
            return magnets
        from ..signals.sides import Sides

        return Sides(magnets, self.adc, sources)

    def read_controls(self) -> int:
        controls = self.pins.read_controls()
        if self.desk and self.desk.inputs:
            controls = self.desk.inputs.complete(controls)
        return controls | KEY_PT if self.panel and self.panel.test_key_down else controls

    def start(self) -> None:
        if self.wheel:
            self.wheel.start()
        self.adc.start()

    def close(self) -> None:
        """DMA must not go on writing to memory that the REPL will reuse."""
        self.pins.close()
        if self.usb:
            self.usb.close()
        if self.wheel:
            self.wheel.close()
        self.adc.close()
        if self.desk:
            self.desk.close()
