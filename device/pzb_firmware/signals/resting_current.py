"""Notices a pick-up coil that has come off, which would otherwise sound like an empty track.

In docs/circuits/resting_current.cir, only a current through the coil holds the input at its centre.
"""

from ..board import reasons
from ..compat import TYPE_CHECKING
from .decoder import FULL_SCALE

if TYPE_CHECKING:
    from ..rules.unit import Unit
    from .decoder import Decoder


def is_open(mean: int) -> bool:
    """Half-way to a rail, which takes the mean 90 ms. No tone moves it, however much it clips."""
    return abs(mean - FULL_SCALE) > FULL_SCALE // 2


class RestingCurrent:
    def __init__(self, decoder: "Decoder") -> None:
        self._mean = decoder.mean

    def sense(self, unit: "Unit") -> int:
        return reasons.COIL_OPEN if is_open(self._mean()) else reasons.NONE
