"""What a desk has beyond contacts, lamps and horn on the Pico's own pins. A board without any never loads this.

Its wires are lines in ports of 32: the Pico's pins, the pixels, and one port for each expander.
"""

import time
from array import array

from machine import Timer

from ...board.config import NEEDLES, pin_of
from ...compat import TYPE_CHECKING, const
from ...heap import startup_only
from ...rules.outputs import FLAG_DIMMED, LAMP_1000, LAMP_B, LAMP_NAMES, VALUE_DUTY, VALUE_VSOLL, Indications

if TYPE_CHECKING:
    from typing import Any

    from ...board.config import Config
    from ...link.session import HostSession
    from .bus import Bus
    from .extras import Extras
    from .inputs import Inputs
    from .needle import Needle
    from .pixels import Pixels

PIXEL_PORT = const(1)
FIRST_EXPANDER_PORT = const(2)
PORTS = const(8)
# Outputs go by number: the unit's lamps, and then these.
HORN_BIT = const(20)
BUZZER_BIT = const(21)
SIGNAL_BIT = const(22)
SPARE_BIT = const(32)  # a second word

_HALTED_PERIOD_MS = const(60)
_FLICKER_MS = const(250)
_timers: "list[Timer]" = []  # a timer that nothing refers to would be collected


@startup_only
def expanders_of(config: "Config") -> "Config":
    return {"": config["expander"]} if "expander" in config else config.get("expanders", {})


@startup_only
def line_of(wire: "Any", config: "Config") -> int:
    """32 times its port, and its bit in that."""
    pin = pin_of(wire)
    if isinstance(pin, int):
        return pin
    part, _dot, line = pin.rpartition(".")
    if part == "ws2812":
        return PIXEL_PORT * 32 + int(line)
    port = FIRST_EXPANDER_PORT + (sorted(expanders_of(config)).index(part) if part else 0)
    return port * 32 + (8 if line[0] == "B" else 0) + int(line[1])


class Desk:
    @startup_only
    def __init__(self, config: "Config", adc: "Any") -> None:
        self.inputs: Inputs | None = None
        self.extras: Extras | None = None
        self.bus: Bus | None = None
        self._pixels: Pixels | None = None
        self._needles: list[tuple[int, Needle]] = []
        self._levels = array("i", [0] * PORTS)
        self._lines = bytearray(2 * SPARE_BIT)  # of each output; 0 for one on the Pico, or none
        self._lit = self._spares = self._turn = 0
        self._manual = False
        outputs = [(bit, name.lower(), config["lamps"].get(name.lower())) for bit, name in enumerate(LAMP_NAMES)]
        outputs.append((HORN_BIT, "horn", config["horn"]["pin"]))
        has_extras = any(name in config for name in ("levers", "spare", "signal", "sifa_buzzer") + NEEDLES[2:])
        wires = config["inputs"]
        if has_extras or "direction_v" in wires or any(isinstance(pin_of(wire), str) for wire in wires.values()):
            from . import inputs

            self.inputs = inputs.Inputs(config)
            if has_extras:
                from . import extras

                outputs += extras.outputs_of(config)
                self.extras = extras.Extras(config, adc, self.inputs, outputs)
        for bit, _name, wire in outputs:
            if isinstance(pin_of(wire), str):
                self._lines[bit] = line = line_of(wire, config)
                if isinstance(wire, dict) and "invert" in wire:
                    self._levels[line >> 5] |= 1 << (line & 31)
        if "ws2812" in config:
            from . import pixels

            self._pixels = pixels.Pixels(config, outputs)
        for kind, name in enumerate(NEEDLES):
            if name in config:
                from . import needle

                self._needles.append((kind, needle.Needle(config[name])))
        if "i2c" in config:
            from . import bus

            self.bus = bus.Bus(config, self._levels, self.inputs)
        self._darken()  # pixels, digits and a PCF8574 outlast a reset of the Pico

    def serve(self, shows: Indications, session: "HostSession", phase_ms: int) -> None:
        """Once a cycle."""
        manual = shows is session.manual
        lit = shows.lit_lamps(phase_ms)
        if shows.horn and shows.horn_sounds(phase_ms):
            lit |= 1 << HORN_BIT
        bus = self.bus
        if bus and lit & LAMP_B and phase_ms % _FLICKER_MS < _FLICKER_MS // 2 and bus.frozen():
            lit &= ~LAMP_B
        if extras := self.extras:
            self._show(extras.serve(shows, manual, lit, phase_ms), extras.spare_lamps, shows.flags & FLAG_DIMMED)
        else:
            self._show(lit, 0, shows.flags & FLAG_DIMMED)
        if bus:
            bus.show(shows)
        if self._manual and not manual:
            self._rest()  # the loopback test may have borrowed the needles' pins
        self._manual = manual
        if self._needles:
            self._point(shows, session)

    def close(self) -> None:
        """The firmware has halted. All goes dark but the yellow lamp, which blinks on in the REPL."""
        self._rest()
        self._darken()
        dark = Indications()

        def blink(_timer: Timer) -> None:
            self._turn = (self._turn + 1) % 16
            self._send(LAMP_1000 if self._turn < 8 else 0, dark, self._turn)

        _timers.append(Timer(-1, period=_HALTED_PERIOD_MS, mode=Timer.PERIODIC, callback=blink))

    def _show(self, lit: int, spares: int, dimmed: int) -> None:
        if lit != self._lit or spares != self._spares:
            self._toggle(lit ^ self._lit, 0)
            self._toggle(spares ^ self._spares, SPARE_BIT)
            self._lit = lit
            self._spares = spares
            if self.extras:
                self.extras.drive(lit, spares)
        if self._pixels:
            self._pixels.show(self._levels[PIXEL_PORT], dimmed)

    def _toggle(self, changed: int, bit: int) -> None:
        while changed:
            if changed & 1 and (line := self._lines[bit]):
                self._levels[line >> 5] ^= 1 << (line & 31)
            changed >>= 1
            bit += 1

    def _point(self, shows: Indications, session: "HostSession") -> None:
        """The needles take turns, as their values change only in every other cycle."""
        self._turn = (self._turn + 1) % len(self._needles)
        kind, needle = self._needles[self._turn]
        if kind > 1 and self.extras:
            self.extras.gauges.point(needle, kind - 2, -1 if self._manual else shows.pipe_mbar)
            return
        if kind:
            value = shows.vsoll_ckmh if shows.lit_values & VALUE_VSOLL else -1
        elif self._manual:
            value = session.manual_speed_ckmh
        else:
            unit = session.unit()
            value = unit.senses.speed_ckmh if unit else -1
        if shows.lit_values & VALUE_DUTY and value >= 0:
            needle.drive(value)
        else:
            needle.show(value)

    def _rest(self) -> None:
        for _kind, needle in self._needles:
            needle.reset()
        for _kind, needle in self._needles:
            needle.show(-1)

    def _darken(self) -> None:
        """This waits, so it is only for before and after the loop. It also gives the inputs their first reading."""
        dark = Indications()
        for turn in range(4 * len(self.bus.parts) + 2 if self.bus else 1):
            time.sleep_ms(3)
            self._send(0, dark, turn)
        time.sleep_ms(3)

    def _send(self, lit: int, shows: Indications, turn: int) -> None:
        self._show(lit, 0, 0)
        if turn & 1 and self.inputs and self.bus and self.bus.readers:
            self.inputs.read()
        elif self.bus:
            self.bus.show(shows)
