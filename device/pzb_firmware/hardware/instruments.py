"""What a desk has beyond lamps on pins: needles, and the parts on I²C. A board without them never loads this."""

import time

from machine import Timer

from ..compat import TYPE_CHECKING, const
from ..rules.outputs import LAMP_1000, VALUE_DUTY, VALUE_VSOLL, Indications

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..board.config import Config
    from ..link.about import Part
    from ..link.session import HostSession
    from .mfa import Mfa
    from .needle import Needle

_HALTED_PERIOD_MS = const(125)
_TURNS = const(5)  # a round of the bus, and one to free it
_timers: "list[Timer]" = []  # a timer that nothing refers to would be collected


def _needle(section: "Config | None") -> "Needle | None":
    if not section:
        return None
    from .needle import Needle

    return Needle(section)


class Instruments:
    def __init__(self, config: "Config") -> None:
        self._speed = _needle(config.get("speedometer"))
        self._vsoll = _needle(config.get("vsoll"))
        self._mfa: Mfa | None = None
        self.parts: Sequence[tuple[int, Part]] = ()
        self._manual = False
        self._turn = 0
        if "i2c" in config:
            from . import mfa

            self._mfa = mfa.Mfa(config)
            self.parts = self._mfa.parts
            self._darken(self._mfa)  # digits outlast a reset of the Pico

    def serve(self, shows: Indications, session: "HostSession", phase_ms: int) -> None:
        """Once a cycle. The needles take turns, as their values change only in every other."""
        if self._mfa:
            self._mfa.serve(shows, phase_ms)
        manual = shows is session.manual
        if self._manual and not manual:
            self._rest()  # the loopback test may have borrowed their pins
        self._manual = manual
        self._turn ^= 1
        needle = self._speed if self._turn else self._vsoll
        if not needle:
            return
        if not self._turn:
            value = shows.vsoll_ckmh if shows.lit_values & VALUE_VSOLL else -1
        elif manual:
            value = session.manual_speed_ckmh
        else:
            unit = session.unit()
            value = unit.senses.speed_ckmh if unit else -1
        if value < 0:
            needle.drive(0)
        elif shows.lit_values & VALUE_DUTY:
            needle.drive(value)
        else:
            needle.show(value)

    def close(self) -> None:
        """The firmware has halted. All goes dark but the yellow lamp, which blinks on in the REPL."""
        self._rest()
        mfa = self._mfa
        if mfa:
            self._darken(mfa)
            shows = Indications()
            shows.lamps_blink = LAMP_1000
            phase_ms = 0

            def blink(_timer: Timer) -> None:
                nonlocal phase_ms
                phase_ms = (phase_ms + _HALTED_PERIOD_MS) % 1000
                mfa.serve(shows, phase_ms)

            _timers.append(Timer(-1, period=_HALTED_PERIOD_MS, mode=Timer.PERIODIC, callback=blink))

    def _rest(self) -> None:
        if self._speed:
            self._speed.reset()
        if self._vsoll:
            self._vsoll.reset()

    def _darken(self, mfa: "Mfa") -> None:
        """This waits, so it is only for before and after the loop."""
        dark = Indications()
        for _ in range(_TURNS):
            time.sleep_ms(3)
            mfa.serve(dark, 0)
