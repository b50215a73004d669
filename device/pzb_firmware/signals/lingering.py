"""An influence that goes along with the train is no track magnet, and could hide one."""

from ..compat import const
from ..heap import startup_only

FULL_SIZE_MM = const(5000)  # a track magnet couples over less than a metre
_MODEL_MM = const(150)  # a model's coil reaches about 30 mm, whatever the scale
_LONGEST_TRAIN_MM = const(1_000_000)  # a contact in the track may stay closed under all of it
_AGAIN_WITHIN_MM = const(20_000)
_LEAST_MS = const(500)  # on a desk, a finger plays the magnet, and is slower than a train


@startup_only
def limit_mm(scale: float, distance_factor: float, pulse_um: int, contacts: bool = False) -> int:
    """As the odometer counts it. One pulse may come after next to no way."""
    reach_mm = _LONGEST_TRAIN_MM if contacts else max(FULL_SIZE_MM, _MODEL_MM * scale)
    return round((reach_mm + pulse_um / 1000) * distance_factor)


class Lingering:
    def __init__(self, limit_mm: int) -> None:
        self._limit_mm = limit_mm
        self._lasted_mm = self._lasted_ms = 0

    def update(self, present: int, moved_mm: int, elapsed_ms: int) -> bool:
        """True after that length, then once for each short stretch, so that the fault ends while the train stands."""
        if not present:
            self._lasted_mm = self._lasted_ms = 0
            return False
        self._lasted_mm += moved_mm
        if self._lasted_ms < _LEAST_MS:
            self._lasted_ms += elapsed_ms
        elif self._lasted_mm > self._limit_mm:
            self._lasted_mm = max(self._limit_mm - _AGAIN_WITHIN_MM, 0)
            return True
        return False
