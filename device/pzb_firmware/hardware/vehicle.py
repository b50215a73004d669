"""Puts a vehicle's hardware together as its configuration says. What is not fitted is not imported."""

from ..board import config as configuration
from ..compat import TYPE_CHECKING
from ..heap import startup_only
from ..rules.inputs import KEY_PT, MAGNET_HZ
from .adc import open_adc
from .console import Console
from .flash import ReservedFlash
from .gpio import Contacts
from .pins import Pins

if TYPE_CHECKING:
    from ..board.config import Config
    from ..signals.contacts import ContactMagnets
    from ..signals.magnets import SampledMagnets
    from .parts.desk import Desk
    from .parts.tm1638 import Tm1638
    from .timebase import Timebase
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
        self.adc = open_adc(magnets.get("pin"), slow_pins)
        self.magnets = self._magnets(magnets)
        self.panel: Tm1638 | None = None
        if config["panel"]:
            from .parts import tm1638

            self.panel = tm1638.Tm1638(config["panel"])
        self.desk: Desk | None = None
        if configuration.has_desk(config):
            from .parts import desk

            self.desk = desk.Desk(config, self.adc)

    @startup_only
    def _magnets(self, magnets: "Config") -> "SampledMagnets | ContactMagnets":
        if magnets["input"] == "contacts":
            from ..signals.contacts import ContactMagnets

            return ContactMagnets(Contacts([magnets.get(f"contact_{hz}") for hz in MAGNET_HZ]).read)
        from ..signals.magnets import SampledMagnets

        return SampledMagnets(self.adc, magnets["input"] == "dip")

    def read_controls(self) -> int:
        controls = self.pins.read_controls()
        if self.desk:
            controls = self.desk.complete(controls)
        return controls | KEY_PT if self.panel and self.panel.test_key_down else controls

    def start(self) -> None:
        if self.wheel:
            self.wheel.start()
        self.adc.start()

    def close(self) -> None:
        """DMA must not go on writing to memory that the REPL will reuse."""
        self.pins.close()
        if self.wheel:
            self.wheel.close()
        self.adc.close()
        if self.desk:
            self.desk.close()
