"""The parts of the cab display (MFA) that hang on I²C: an MCP23017 for the lamps, and HT16K33 digits.

Every message sets its part up anew, so one that was unplugged or disturbed comes back by itself.
"""

from array import array

from machine import Pin

from ..compat import TYPE_CHECKING, const
from ..link.about import PART_DISTANCE, PART_EXPANDER, PART_VZIEL
from ..rules.outputs import LAMP_B, LAMP_NAMES, VALUE_DISTANCE, VALUE_VZIEL
from .i2c import JAMMED, STOP, TAKEN, Bus

if TYPE_CHECKING:
    from ..board.config import Config
    from ..rules.outputs import Indications

_IODIRA = const(0x00)  # the MCP23017's registers; port B's follows each
_OLATA = const(0x14)
_OSCILLATOR_ON = const(0x21)  # the HT16K33's commands
_DISPLAY_ON = const(0x81)
_BRIGHTNESS = const(0xE0)
_SEGMENTS = b"\x3f\x06\x5b\x4f\x66\x6d\x7d\x07\x7f\x6f"
# Where a message has the digits, from the right: at the addresses 8, 6, 2 and 0. Address 4 is the module's colon.
_PLACES = b"\x0b\x09\x05\x03"
_FLICKER_MS = const(250)


class Expander:
    def __init__(self, config: "Config") -> None:
        self.silent = False
        # The levels go first, so that no pin becomes an output with an old one.
        self.message = array("H", (config["expander"]["address"], _OLATA, 0, STOP, _IODIRA, 0, STOP))
        outputs = (config["lamps"].get(name.lower()) for name in LAMP_NAMES)
        self._masks = [1 << "AB".index(at[0]) * 8 + int(at[1]) if isinstance(at, str) else 0 for at in outputs]
        self._lit = 0
        self._pin = Pin(config["expander"]["reset"], Pin.OUT, value=0)
        self.reset()

    def reset(self) -> None:
        """Puts every lamp out, over a wire of its own. A call of a pin outlasts the 1 µs that the chip needs."""
        self._pin(0)
        self._pin(1)

    def show(self, lit: int) -> None:
        if lit != self._lit:
            self._lit = lit
            levels = 0
            for mask in self._masks:
                if lit & 1:
                    levels |= mask
                lit >>= 1
            self.message[2] = levels & 0xFF
            self.message[3] = levels >> 8 | STOP


class Digits:
    def __init__(self, address: int, brightness: int, width: int) -> None:
        """A number is filled up with zeros to `width` digits."""
        self.silent = False
        ending = (STOP, _BRIGHTNESS | brightness - 1 | STOP, _DISPLAY_ON | STOP)
        self.message = array("H", (address, _OSCILLATOR_ON | STOP) + (0,) * 10 + ending)
        self._width = width

    def show(self, number: int) -> None:
        """A negative one is dark."""
        message = self.message
        width = self._width
        if number < 0:
            number = width = 0
        elif number > 9999:
            number = 9999
        for place in _PLACES:
            message[place] = _SEGMENTS[number % 10] if number or width > 0 else 0
            number //= 10
            width -= 1


class Mfa:
    def __init__(self, config: "Config") -> None:
        self._bus = Bus(config["i2c"]["sda"], config["i2c"]["scl"])
        self._expander = Expander(config) if "expander" in config else None
        digits = config.get("digits", {})
        self._vziel, self._distance = (
            Digits(digits[name], digits["brightness"], width) if digits.get(name) else None
            for name, width in (("vziel", 3), ("distance", 1))
        )
        fitted = ((PART_EXPANDER, self._expander), (PART_VZIEL, self._vziel), (PART_DISTANCE, self._distance))
        self.parts = [(bit, part) for bit, part in fitted if part]
        self._last: Expander | Digits | None = None
        self._turn = 0

    def serve(self, shows: "Indications", phase_ms: int) -> None:
        """One message a call: the lamps in every other, and the two numbers in turn between them."""
        part = self._last
        if part:
            outcome = self._bus.read()
            part.silent = outcome != TAKEN
            if outcome != TAKEN and self._recover(outcome):
                return
        self._turn = turn = (self._turn + 1) & 3
        if turn & 1:
            part = self._expander
            if part:
                lit = shows.lit_lamps(phase_ms)
                # Digits that get no message keep their last number, and nothing can put them out.
                frozen = (self._vziel and self._vziel.silent) or (self._distance and self._distance.silent)
                part.show(lit & ~LAMP_B if frozen and phase_ms % _FLICKER_MS < _FLICKER_MS // 2 else lit)
        elif turn:
            part = self._vziel
            if part:
                part.show(shows.vziel_kmh if shows.lit_values & VALUE_VZIEL else -1)
        else:
            part = self._distance
            if part:
                part.show(shows.distance_m if shows.lit_values & VALUE_DISTANCE else -1)
        self._last = part
        if part:
            self._bus.write(part.message)

    def _recover(self, outcome: int) -> bool:
        """Dark lamps are better than old ones. Returns whether this has used up the frame."""
        if self._expander and self._last is self._expander:
            self._expander.reset()
        if outcome != JAMMED:
            return False
        self._last = None
        self._bus.reset()
        return True
