"""The driver's vigilance device (Sicherheitsfahrschaltung). It has a valve of its own, so nothing isolates it."""

from ..compat import TYPE_CHECKING, const
from .inputs import KEY_SIFA
from .outputs import BOTH_PATHS, CAUSE_SIFA, HORN_ON, LAMP_SIFA

if TYPE_CHECKING:
    from .unit import Unit

HELD_MS = const(30_000)
WARNING_MS = const(5000)  # from the lamp, or from letting go, to the brake
_HORN_MS = const(2500)  # the last part of that
WORKS_ABOVE_CKMH = const(500)


class Sifa:
    """Its `step` takes the place of the unit's, so a vehicle without it does no work for it."""

    def __init__(self, unit: "Unit") -> None:
        self._unit = unit
        self._step_unit = unit.step
        self._senses = unit.senses
        self._shows = unit.shows
        self._down = 0
        self._first = False  # its brake came before any of the unit's
        self._restart()

    def _restart(self) -> None:
        self._left_ms = HELD_MS + WARNING_MS
        self._lit = False

    def step(self) -> None:
        self._step_unit()
        senses = self._senses
        shows = self._shows
        down = senses.controls & KEY_SIFA
        pressed = down and not self._down
        self._down = down
        if pressed or (self._left_ms > 0 and senses.speed_ckmh <= WORKS_ABOVE_CKMH):
            self._restart()
            return
        if self._left_ms > 0:
            self._left_ms = (self._left_ms if down else min(self._left_ms, WARNING_MS)) - senses.elapsed_ms
            if self._left_ms > WARNING_MS:
                return
            self._lit = self._lit or down != 0
            self._first = not shows.cause
        if self._lit or self._left_ms <= 0:
            shows.lamps_on |= LAMP_SIFA
        if self._left_ms <= _HORN_MS:
            shows.horn = HORN_ON
        if self._left_ms <= 0:
            shows.paths = BOTH_PATHS
            self._unit.braking = True
            if self._first or not shows.cause:
                shows.cause = CAUSE_SIFA
