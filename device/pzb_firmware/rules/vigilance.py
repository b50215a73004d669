"""The acknowledgement of a 1000 Hz magnet with WT."""

from ..compat import const
from .inputs import KEY_WT, Senses

NOTHING = const(0)
CONFIRMED = const(1)  # WT was pressed in time and has now been let go
MISSED = const(2)


class Vigilance:
    def __init__(self, window_ms: int, stuck_after_mm: int) -> None:
        """With `stuck_after_mm` 0, a held key counts however long it is held."""
        self._window_ms = window_ms
        self._stuck_after_mm = stuck_after_mm
        self._held_mm = 0
        self.stuck = False
        self.reset()

    def reset(self) -> None:
        self.waiting = False
        self._waited_ms = 0
        self._pressed_in_time = False

    def step(self, senses: Senses, magnet: int) -> int:
        down = senses.controls & KEY_WT
        if not down:
            self._held_mm = 0
            self.stuck = False
        elif self._stuck_after_mm and not self.stuck:
            self._held_mm += senses.moved_mm
            self.stuck = self._held_mm > self._stuck_after_mm

        if self.waiting:
            self._waited_ms += senses.elapsed_ms
            if self._waited_ms > self._window_ms:
                self.waiting = False
                return MISSED
        elif magnet:
            self.waiting = True
            self._waited_ms = 0

        if self.waiting and down and not self.stuck:
            self.waiting = False
            self._pressed_in_time = True
        elif self._pressed_in_time and not down:
            self._pressed_in_time = False
            return CONFIRMED
        return NOTHING
