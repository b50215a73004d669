"""What a desk has beyond contacts, lamps and horn on the Pico's own pins. A board without any never loads this."""

import time

from machine import Timer

from ...board.config import NEEDLES, pin_of
from ...compat import TYPE_CHECKING, const
from ...heap import startup_only
from ...rules.outputs import FLAG_DIMMED, LAMP_1000, LAMP_B, Indications, sounds
from .outputs import BUZZER_BIT, HORN_BIT, Outputs

if TYPE_CHECKING:
    from typing import Any

    from ...board.config import Config
    from ...link.session import HostSession
    from .bus import Bus
    from .extras import Extras
    from .inputs import Inputs
    from .needles import Needles

_HALTED_PERIOD_MS = const(60)
_FLICKER_MS = const(250)
_timers: "list[Timer]" = []  # a timer that nothing refers to would be collected


class Desk:
    @startup_only
    def __init__(self, config: "Config", adc: "Any") -> None:
        self._outputs = Outputs(config)
        self._has_buzzer = "sifa_buzzer" in config
        self.inputs: Inputs | None = None
        self.extras: Extras | None = None
        self.bus: Bus | None = None
        self._needles: Needles | None = None
        has_extras = any(name in config for name in ("levers", "spare", "signal", "sifa_buzzer") + NEEDLES[2:])
        if has_extras or "direction_v" in config["inputs"] or _on_expander(config["inputs"]):
            from . import inputs

            self.inputs = inputs.Inputs(config)
            if has_extras:
                from . import extras

                self.extras = extras.Extras(config, adc, self.inputs)
        if any(name in config for name in NEEDLES):
            from . import needles

            self._needles = needles.Needles(config, self.extras)
        if "i2c" in config:
            from . import bus

            self.bus = bus.Bus(config, self._outputs.levels, self.inputs)
        self._darken()  # pixels, digits and a PCF8574 outlast a reset of the Pico

    def complete(self, controls: int) -> int:
        """Adds to the controls on the Pico's own pins."""
        if not self.inputs:
            return controls
        if self.bus:
            self.bus.collect()
        return self.inputs.complete(controls)

    def serve(self, shows: Indications, session: "HostSession", phase_ms: int) -> None:
        """Once a cycle."""
        lit = shows.lit_lamps(phase_ms)
        spares = 0
        horn = shows.horn
        if extras := self.extras:
            extras.serve(shows.paths, shows is session.manual, phase_ms)
            lit |= extras.lit
            spares = extras.spare_lamps
            if self._has_buzzer and shows.sifa_horn:
                horn = shows.sifa_horn - 1
                lit |= 1 << BUZZER_BIT
        if horn and sounds(horn, phase_ms):
            lit |= 1 << HORN_BIT
        bus = self.bus
        if bus and lit & LAMP_B and phase_ms % _FLICKER_MS < _FLICKER_MS // 2 and bus.frozen():
            lit &= ~LAMP_B
        self._outputs.show(lit, spares, shows.flags & FLAG_DIMMED)
        if bus:
            bus.show(shows)
        if self._needles:
            self._needles.serve(shows, session)

    def close(self) -> None:
        """The firmware has halted. All goes dark but the yellow lamp, which blinks on in the REPL."""
        if self._needles:
            self._needles.reset()
        self._darken()
        dark = Indications()
        calls = 0

        def blink(_timer: Timer) -> None:
            nonlocal calls
            calls = (calls + 1) % 16
            self._outputs.show(LAMP_1000 if calls < 8 else 0, 0, 0)
            self._send(dark, calls)

        _timers.append(Timer(-1, period=_HALTED_PERIOD_MS, mode=Timer.PERIODIC, callback=blink))

    def _darken(self) -> None:
        """This waits, so it is only for before and after the loop. It also gives the inputs their first reading."""
        dark = Indications()
        for turn in range(4 * len(self.bus.parts) + 2 if self.bus else 1):
            time.sleep_ms(3)
            self._outputs.show(0, 0, 0)
            self._send(dark, turn)
        time.sleep_ms(3)

    def _send(self, shows: Indications, turn: int) -> None:
        bus = self.bus
        if bus and bus.readers and turn & 1:
            bus.read()
        elif bus:
            bus.show(shows)


@startup_only
def _on_expander(wires: "Config") -> bool:
    return any(isinstance(pin_of(wire), str) for wire in wires.values())
