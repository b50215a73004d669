"""A transmission failure: the silence, and then a Vsoll that falls with time."""

from ...compat import const

_SILENCE_MS = const(3000)
_LONGEST_STEP_MS = const(100_000)  # keeps the product with a deceleration small


class Failure:
    def __init__(self) -> None:
        self.vziel_ckmh = self.vsoll_ckmh = 0
        self._from_ckmh = self._deceleration_mm_s2 = self._fallen_um_s = 0
        self.reset()

    def reset(self) -> None:
        self.silent = False  # nothing more is received
        self.declared = False  # and the driver has been told
        self._silent_ms = 0

    def falls_due(self, elapsed_ms: int) -> bool:
        self._silent_ms += elapsed_ms
        return self._silent_ms >= _SILENCE_MS

    def declare(self, vsoll_ckmh: int, vziel_ckmh: int, deceleration_mm_s2: int) -> None:
        self.declared = True
        self.vsoll_ckmh = self._from_ckmh = vsoll_ckmh
        self.vziel_ckmh = vziel_ckmh
        self._deceleration_mm_s2 = deceleration_mm_s2
        self._fallen_um_s = 0

    def fall(self, elapsed_ms: int) -> None:
        """A Vsoll that is below Vziel already stays there."""
        if self.vsoll_ckmh > self.vziel_ckmh:
            self._fallen_um_s += self._deceleration_mm_s2 * min(elapsed_ms, _LONGEST_STEP_MS)
            self.vsoll_ckmh = max(self._from_ckmh - self._fallen_um_s // 1000 * 36 // 100, self.vziel_ckmh)
