"""Lost reception: a gap that is bridged, or a transmission failure with a Vsoll that falls with time."""

from ...compat import const

_SILENCE_MS = const(3000)
_BRIDGED_MM = const(300_000)  # one dead loop
_LONGEST_STEP_MS = const(100_000)  # keeps the product with a deceleration small


class Failure:
    def __init__(self) -> None:
        self.vziel_ckmh = self.vsoll_ckmh = 0
        self._from_ckmh = self._deceleration_mm_s2 = self._fallen_um_s = 0
        self.reset()

    def reset(self) -> None:
        self.silent = False  # nothing more is received
        self.declared = False  # and the driver has been told
        self.gap_mm = 0  # the way until reception is back
        self._bridged_mm = self._silent_ms = 0

    def cross_gap(self, moved_mm: int) -> None:
        self._bridged_mm += min(moved_mm, self.gap_mm)
        self.gap_mm -= moved_mm
        if self._bridged_mm > _BRIDGED_MM:
            self.silent = True
        if self.silent or self.gap_mm <= 0:
            self.gap_mm = self._bridged_mm = 0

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
