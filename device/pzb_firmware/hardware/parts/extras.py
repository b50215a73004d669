"""What a desk has that no unit knows of, and a host reads and sets with DESK: levers, spares, signal and pressures."""

from ...compat import TYPE_CHECKING, const
from ...heap import startup_only
from ...link import messages as m
from ...signals.debounce import Debouncer
from .inputs import BRAKE_WORD, POWER_WORD, SPARES_WORD
from .outputs import BUZZER_BIT, SIGNAL_BIT

if TYPE_CHECKING:
    from typing import Any

    from ...board.config import Config
    from ...link.reply import Reply
    from ...signals.levers import Levers
    from .inputs import Inputs

_WANTED_CYCLES = const(75)  # as long as a host may be silent


@startup_only
def _lever(section: "Config | None", word: int, adc: "Any", inputs: "Inputs") -> "Any":
    if not section:
        return None
    if section["contacts"]:
        from ...signals.notches import Notches

        return Notches(section, lambda: -1 if inputs.lost else inputs.words[word])
    from ...signals.potentiometer import Potentiometer
    from ..gpio import pull_analog

    if section["pull"]:  # an open wiper must drift towards no power and full brake
        pull_analog(section["pin"], (section["full_percent"] > section["zero_percent"]) == (word == BRAKE_WORD))
    return Potentiometer(section, adc.read)


class Extras:
    @startup_only
    def __init__(self, config: "Config", adc: "Any", inputs: "Inputs") -> None:
        self._inputs = inputs
        self._debouncer = Debouncer(0)
        self.spare_keys = self._tapped = 0
        self.wanted = [0] * len(m.LARGEST[m.DESK])  # as in the request
        self.wanted_cycles = 0
        self.lit = self.spare_lamps = 0
        self.levers: Levers | None = None
        if section := config.get("levers"):
            from ...signals import levers

            self.levers = levers.Levers(
                _lever(section["power"] or section["combined"], POWER_WORD, adc, inputs),
                _lever(section["brake"], BRAKE_WORD, adc, inputs),
            )

    def serve(self, braking: int, manual: bool, phase_ms: int) -> None:
        """Once a cycle."""
        closed = self._inputs.words[SPARES_WORD]
        self.spare_keys = self._debouncer.update(closed)
        self._tapped |= self.spare_keys
        if self.levers:
            self.levers.update(braking)
        if not self.wanted_cycles:
            self.lit = self.spare_lamps = 0
            return
        self.wanted_cycles -= 1
        _showing, signal, signal_blink, spares, spares_blink, _pipe, _cylinder, buzzer = self.wanted
        if phase_ms < 500:
            signal |= signal_blink
            spares |= spares_blink
        self.lit = signal << SIGNAL_BIT | (buzzer << BUZZER_BIT if manual else 0)
        self.spare_lamps = spares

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
