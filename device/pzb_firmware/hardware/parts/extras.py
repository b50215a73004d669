"""What a desk has that no unit knows of, and a host reads and sets with DESK: levers, spares, signal and pressures."""

from machine import mem32

from ...compat import TYPE_CHECKING, const
from ...heap import startup_only
from ...link import messages as m
from ...rules.outputs import sounds
from ...signals.debounce import Debouncer
from ..gpio import output
from .desk import BUZZER_BIT, HORN_BIT, SIGNAL_BIT, SPARE_BIT
from .inputs import BRAKE_WORD, POWER_WORD, SPARES_WORD

if TYPE_CHECKING:
    from typing import Any

    from ...board.config import Config
    from ...link.reply import Reply
    from ...rules.outputs import Indications
    from ...signals.levers import Levers
    from .inputs import Inputs

_WANTED_CYCLES = const(75)  # as long as a host may be silent
_PADS_SET = 0x4001E004  # GP0's pad, at the address that sets bits
_PULL_UP = const(1 << 3)
_PULL_DOWN = const(1 << 2)


@startup_only
def outputs_of(config: "Config") -> "list[tuple[int, str, Any]]":
    """Each with its number, its name and its wire, if it has one."""
    signal = config.get("signal", {})
    spares = config.get("spare", {}).get("lamps", {})
    outputs = [(BUZZER_BIT, "sifa_buzzer", config["sifa_buzzer"]["pin"])] if "sifa_buzzer" in config else []
    outputs += [(SIGNAL_BIT + bit, name, signal.get(name)) for bit, name in enumerate(m.SIGNAL_LAMP_NAMES)]
    return outputs + [(SPARE_BIT + bit, "", spares[name]) for bit, name in enumerate(sorted(spares))]


@startup_only
def _lever(section: "Config | None", word: int, adc: "Any", inputs: "Inputs") -> "Any":
    if not section:
        return None
    if section["contacts"]:
        from ...signals.notches import Notches

        return Notches(section, lambda: -1 if inputs.lost else inputs.words[word])
    from ...signals.potentiometer import Potentiometer

    if section["pull"]:  # an open wiper must drift towards no power and full brake
        up = (section["full_percent"] > section["zero_percent"]) == (word == BRAKE_WORD)
        mem32[_PADS_SET + 4 * section["pin"]] = _PULL_UP if up else _PULL_DOWN  # `Pin` would wake the digital side
    return Potentiometer(section, adc.read)


class Extras:
    @startup_only
    def __init__(self, config: "Config", adc: "Any", inputs: "Inputs", outputs: "list[tuple[int, str, Any]]") -> None:
        self._inputs = inputs
        self._debouncer = Debouncer(0)
        self.spare_keys = self._closed = self._tapped = 0
        self.wanted = [0] * len(m.LARGEST[m.DESK])  # as in the request
        self.wanted_cycles = 0
        self.spare_lamps = 0
        self.levers: Levers | None = None
        if section := config.get("levers"):
            from ...signals import levers

            self.levers = levers.Levers(
                _lever(section["power"] or section["combined"], POWER_WORD, adc, inputs),
                _lever(section["brake"], BRAKE_WORD, adc, inputs),
            )
        self.gauges: Any = None
        if "brake_pipe" in config or "brake_cylinder" in config:
            from .gauges import Gauges

            self.gauges = Gauges(self, config)
        self._has_buzzer = "sifa_buzzer" in config
        self._pins: list[tuple[int, Any]] = []
        for bit, name, wire in outputs:  # `Pins` has the unit's lamps, and the horn unless it is parted from the Sifa
            if bit > HORN_BIT or (bit == HORN_BIT and self._has_buzzer):
                pin = output(wire, config[name]["tone_hz"] if bit < SIGNAL_BIT else None)
                if pin:
                    self._pins.append((bit, pin))

    def serve(self, shows: "Indications", manual: bool, lit: int, phase_ms: int) -> int:
        """Once a cycle. Returns the outputs that are `lit`, with its own."""
        closed = self._inputs.words[SPARES_WORD]
        if not closed == self._closed == self.spare_keys:
            self._closed = closed
            self.spare_keys = self._debouncer.update(closed)
            self._tapped |= self.spare_keys
        if self.levers:
            self.levers.update(shows.paths, self._inputs.lost)
        if shows.sifa_horn and self._has_buzzer:
            lit |= 1 << BUZZER_BIT
            if not sounds(shows.sifa_horn - 1, phase_ms):
                lit &= ~(1 << HORN_BIT)
        if not self.wanted_cycles:
            self.spare_lamps = 0
            return lit
        self.wanted_cycles -= 1
        _showing, signal, signal_blink, spares, spares_blink, _pipe, _cylinder, buzzer = self.wanted
        if phase_ms < 500:
            signal |= signal_blink
            spares |= spares_blink
        self.spare_lamps = spares
        return lit | signal << SIGNAL_BIT | (buzzer << BUZZER_BIT if manual else 0)

    def drive(self, lit: int, spares: int) -> None:
        """Those of its outputs that are on the Pico's own pins."""
        for bit, pin in self._pins:
            pin.value((lit >> bit if bit < SPARE_BIT else spares >> bit - SPARE_BIT) & 1)

    def answer(self, values: "list[int]", controls: int, reply: "Reply") -> None:
        for index in range(len(values)):
            self.wanted[index] = values[index]
        self.wanted_cycles = _WANTED_CYCLES if values[0] else 0
        reply.add(controls)
        reply.add(self._tapped | self.spare_keys)
        self._tapped = 0
        reply.add(int(self._inputs.lost))
        if self.levers:
            self.levers.describe(reply)
