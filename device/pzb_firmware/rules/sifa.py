"""The driver's vigilance device (Sicherheitsfahrschaltung). It has a valve of its own, so nothing isolates it."""

from ..compat import const
from .inputs import KEY_SIFA, Senses
from .outputs import FLAG_SIFA_SOUNDS, HORN_ON, LAMP_SIFA, Indications

HELD_MS = const(30_000)
WARNING_MS = const(5000)  # from the lamp, or from letting go, to the brake
_HORN_MS = const(2500)  # the last part of that
WORKS_ABOVE_CKMH = const(500)


class Sifa:
    def __init__(self) -> None:
        self._down = 0
        self._left_ms = HELD_MS + WARNING_MS
        self._lit = self.braking = False

    def step(self, senses: Senses) -> None:
        down = senses.controls & KEY_SIFA
        if (down and not self._down) or (not self.braking and senses.speed_ckmh <= WORKS_ABOVE_CKMH):
            self._left_ms = HELD_MS + WARNING_MS
            self._lit = self.braking = False
        elif not self.braking:
            self._left_ms = (self._left_ms if down else min(self._left_ms, WARNING_MS)) - senses.elapsed_ms
            self.braking = self._left_ms <= 0
            self._lit = self._lit or self.braking or (down != 0 and self._left_ms <= WARNING_MS)
        self._down = down

    def show(self, shows: Indications) -> None:
        if self._lit:
            shows.lamps_on |= LAMP_SIFA
        shows.sifa_horn = 0
        if self._left_ms <= _HORN_MS:
            shows.sifa_horn = 1 + shows.horn
            shows.flags |= FLAG_SIFA_SOUNDS
            shows.horn = HORN_ON
