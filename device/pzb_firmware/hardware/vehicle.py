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
from .wheel import Wheel

if TYPE_CHECKING:
    from ..board.config import Config
    from ..signals.contacts import ContactMagnets
    from ..signals.magnets import SampledMagnets
    from .instruments import Instruments
    from .timebase import Timebase
    from .tm1638 import Tm1638


class VehicleHardware:
    @startup_only
    def __init__(self, config: "Config", timebase: "Timebase") -> None:
        self.pins = Pins(config)
        self.timebase = timebase
        self.console = Console()
        self.flash = ReservedFlash()
        self.wheel = Wheel(config["wheel"]["pin"], configuration.pulse_um(config["wheel"]))
        slow_pins: list[int] = []
        self.adc = open_adc(config["magnets"].get("pin"), slow_pins)
        self.magnets = self._magnets(config["magnets"])
        self.panel: Tm1638 | None = None
        if config["panel"]:
            from . import tm1638

            self.panel = tm1638.Tm1638(config["panel"])
        self.instruments: Instruments | None = None
        if "speedometer" in config or "vsoll" in config or "i2c" in config:
            from . import instruments

            self.instruments = instruments.Instruments(config)

    @startup_only
    def _magnets(self, magnets: "Config") -> "SampledMagnets | ContactMagnets":
        if magnets["input"] == "contacts":
            from ..signals.contacts import ContactMagnets

            return ContactMagnets(Contacts([magnets[f"contact_{hz}"] for hz in MAGNET_HZ]).read)
        from ..signals.magnets import SampledMagnets

        return SampledMagnets(self.adc, magnets["input"] == "dip")

    def read_controls(self) -> int:
        controls = self.pins.read_controls()
        return controls | KEY_PT if self.panel and self.panel.test_key_down else controls

    def start(self) -> None:
        self.wheel.start()
        self.adc.start()

    def close(self) -> None:
        """DMA must not go on writing to memory that the REPL will reuse."""
        self.pins.close()
        self.wheel.close()
        self.adc.close()
        if self.instruments:
            self.instruments.close()
