"""Tools of the first release fail on a unit or a cause that they do not know.

So wherever they look for one, over USB and in a recording, they find the nearest that they know. The true one stands
in a later place.
"""

from ..rules.outputs import CAUSE_LZB_OVERRUN, CAUSE_LZB_SPEED, CAUSE_MAGNET_2000, CAUSE_TOP_SPEED, CAUSE_VIGILANCE
from ..rules.settings import I60R, LZB80


def device(true_device: int) -> int:
    return true_device if true_device < LZB80 else I60R


def cause(true_cause: int) -> int:
    if true_cause < CAUSE_LZB_SPEED:
        return true_cause
    if true_cause == CAUSE_LZB_SPEED:
        return CAUSE_TOP_SPEED
    return CAUSE_MAGNET_2000 if true_cause == CAUSE_LZB_OVERRUN else CAUSE_VIGILANCE
