"""The lamps and sounders that `Pins` does not drive: those on expanders and pixels, signal, spares and the buzzer."""

from array import array

from ...compat import TYPE_CHECKING, const
from ...heap import startup_only
from ...link.messages import SIGNAL_LAMP_NAMES
from ...rules.outputs import LAMP_NAMES
from ..gpio import output
from .lines import FIRST_EXPANDER_PORT, PICO_PORT, PIXEL_PORT, PORTS, Routes, expanders_of, line_of

if TYPE_CHECKING:
    from typing import Any

    from ...board.config import Config
    from .pixels import Pixels

# Above the unit's lamps. The spare lamps are a second word.
HORN_BIT = const(20)
BUZZER_BIT = const(21)
SIGNAL_BIT = const(22)


@startup_only
def _wires(config: "Config") -> "list[tuple[int, str, Any]]":
    wires = [(bit, name.lower(), config["lamps"].get(name.lower())) for bit, name in enumerate(LAMP_NAMES)]
    wires.append((HORN_BIT, "horn", config["horn"]["pin"]))
    if "sifa_buzzer" in config:
        wires.append((BUZZER_BIT, "sifa_buzzer", config["sifa_buzzer"]["pin"]))
    if "signal" in config:
        wires += [(SIGNAL_BIT + bit, name, config["signal"][name]) for bit, name in enumerate(SIGNAL_LAMP_NAMES)]
    spares = config["spare"]["lamps"] if "spare" in config else {}
    wires += [(32 + bit, "", spares[name]) for bit, name in enumerate(sorted(spares))]
    return [wire for wire in wires if wire[2] is not None]


class Outputs:
    @startup_only
    def __init__(self, config: "Config") -> None:
        self._words = array("i", (0, 0))
        self.levels = array("i", [0] * PORTS)
        self._routes = Routes(self._words, self.levels)
        self._pins: list[tuple[int, Any]] = []
        self._pixels: Pixels | None = None
        pixels = []
        for bit, name, wire in _wires(config):
            line = line_of(wire, config)
            if line >> 5 != PICO_PORT:
                self._routes.add(bit, line, wire)
                if line >> 5 == PIXEL_PORT:
                    pixels.append((line & 31, name, wire))
            elif bit > HORN_BIT or (bit == HORN_BIT and "sifa_buzzer" in config):
                self._pins.append((bit, output(wire, config[name]["tone_hz"] if HORN_BIT <= bit < SIGNAL_BIT else 0)))
        sections = expanders_of(config)
        for port, name in enumerate(sorted(sections), FIRST_EXPANDER_PORT):
            if "chip" in sections[name]:
                self.levels[port] = 0xFF  # a PCF8574's free lines stay as they start
        self._routes.move()
        if pixels:
            from . import pixels as driver

            self._pixels = driver.Pixels(config["ws2812"], pixels)

    def show(self, lit: int, spares: int, dimmed: int) -> None:
        words = self._words
        if lit != words[0] or spares != words[1]:
            words[0] = lit
            words[1] = spares
            self._routes.move()
            for bit, pin in self._pins:
                pin.value(words[bit >> 5] >> (bit & 31) & 1)
        if self._pixels:
            self._pixels.show(self.levels[PIXEL_PORT], dimmed)
