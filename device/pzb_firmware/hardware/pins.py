"""The vehicle's keys, switches, lamps, horn, relays and carriers."""

from ..board.config import pin_of
from ..compat import TYPE_CHECKING, const
from ..heap import startup_only
from ..rules.inputs import CONTROL_NAMES, MAGNET_HZ
from ..rules.outputs import BOTH_PATHS, LAMP_NAMES
from .gpio import Contacts, SquareWave, output

if TYPE_CHECKING:
    from ..board.config import Config

_SLOWEST_PWM_HZ = const(8)


class Pins:
    @startup_only
    def __init__(self, config: "Config") -> None:
        brake = config["brake"] or {}
        self._relay = output(brake.get("relay"))
        self._second_relay = output(brake.get("second_relay"))
        lamps = config["lamps"]
        self._lamps = [output(lamps.get(name.lower())) for name in LAMP_NAMES]
        while self._lamps and not self._lamps[-1]:
            self._lamps.pop()
        self.recorder_lamp = output(lamps["recorder"])
        self._loopback_pins = [  # tone, pulses
            lamps[lamp] if isinstance(pin_of(lamps[lamp]), int) else config.get(needle, {}).get("pin")
            for lamp, needle in (("85", "vsoll"), ("55", "speedometer"))
        ]
        self._loopbacks: list[SquareWave] = []
        horn = config["horn"]
        self._horn = None if "sifa_buzzer" in config else output(horn["pin"], horn["tone_hz"])  # or the desk has both
        carriers = [((config["magnets"] or {}).get(f"carrier_{hz}"), hz) for hz in MAGNET_HZ]
        self._carriers = [SquareWave(pin, hz) for pin, hz in carriers if pin is not None]
        self.generate(0, 0, 0)
        self.read_controls = Contacts([config["inputs"].get(name) for name in CONTROL_NAMES]).read
        self._paths = BOTH_PATHS
        self._lit = 0
        self._sounding = False

    def apply_brake(self) -> None:
        if self._relay:
            self._relay.value(0)  # first, since a call can take 0.1 ms after a write to flash
        self._set_paths(BOTH_PATHS)

    def drive(self, paths: int, lit: int, sounding: bool) -> None:
        if paths != self._paths:
            self._set_paths(paths)
        if lit != self._lit:
            self._lit = lit
            for lamp in self._lamps:
                if lamp:
                    lamp.value(lit & 1)
                lit >>= 1
        if sounding != self._sounding and self._horn:
            self._sounding = sounding
            self._horn.value(sounding)

    def generate(self, tone_hz: int, pulse_hz: int, muted_carriers: int) -> None:
        """For the loopback test: borrow two pins for a tone and wheel pulses, and mute carriers."""
        while self._loopbacks:
            self._loopbacks.pop().close()
        for pin, hz in zip(self._loopback_pins, (tone_hz, pulse_hz)):
            if pin is not None and hz >= _SLOWEST_PWM_HZ:
                self._loopbacks.append(SquareWave(pin, hz))
                self._loopbacks[-1].value(True)
        for bit, carrier in enumerate(self._carriers):
            carrier.value(not muted_carriers >> bit & 1)

    def close(self) -> None:
        self.drive(BOTH_PATHS, 0, False)
        self.generate(0, 0, 0b111)

    def _set_paths(self, paths: int) -> None:
        """A board with one relay brakes with it for either path."""
        self._paths = paths
        if self._second_relay:
            self._relay.value(not paths & 1)
            self._second_relay.value(not paths & 2)
        elif self._relay:
            self._relay.value(not paths)
