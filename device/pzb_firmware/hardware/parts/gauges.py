"""What the pressure needles show: what a host sets, or else the unit's brake pipe, less what the lever lets out."""

from ...board.config import NEEDLES
from ...compat import TYPE_CHECKING, const
from ...heap import startup_only
from ...link.messages import SHOW_DUTIES
from ...rules.inputs import PIPE_FULL_MBAR

if TYPE_CHECKING:
    from ...board.config import Config
    from .extras import Extras
    from .needle import Needle

_PIPE_FIELD = const(5)  # of DESK; the cylinder's follows
_FULL_SERVICE_DROP_MBAR = const(1500)
_FULL_CYLINDER_MBAR = const(3800)
_DROP_MBAR = const(12)  # in a cycle of 20 ms
_CYLINDER_MBAR = const(20)


def _towards(mbar: int, wanted_mbar: int, most_mbar: int) -> int:
    if wanted_mbar > mbar + most_mbar:
        return mbar + most_mbar
    return mbar - most_mbar if wanted_mbar < mbar - most_mbar else wanted_mbar


class Gauges:
    @startup_only
    def __init__(self, extras: "Extras", config: "Config") -> None:
        self._extras = extras
        self._levers = None if "pipe_sensor" in config else extras.levers  # a real pipe shows the lever by itself
        self._cycles = sum(name in config for name in NEEDLES)  # from one turn of a needle to its next
        self._mbar = [0, 0]  # the lever's drop in the pipe, and the cylinder's pressure

    def point(self, needle: "Needle", cylinder: int, pipe_mbar: int) -> None:
        """`pipe_mbar` is the unit's, and negative without one."""
        drop_mbar = _FULL_SERVICE_DROP_MBAR * self._levers.brake // 1000 if self._levers else 0
        mbar = self._mbar
        if pipe_mbar < 0:
            value = -1
        elif cylinder:
            wanted_mbar = _FULL_CYLINDER_MBAR * (PIPE_FULL_MBAR - pipe_mbar + drop_mbar) // _FULL_SERVICE_DROP_MBAR
            wanted_mbar = max(0, min(wanted_mbar, _FULL_CYLINDER_MBAR))
            value = mbar[1] = _towards(mbar[1], wanted_mbar, _CYLINDER_MBAR * self._cycles)
        else:
            mbar[0] = _towards(mbar[0], drop_mbar, _DROP_MBAR * self._cycles)
            value = max(pipe_mbar - mbar[0], 0)
        wanted = self._extras.wanted
        if self._extras.wanted_cycles and wanted[_PIPE_FIELD + cylinder]:
            value = wanted[_PIPE_FIELD + cylinder] - 1
            if wanted[0] == SHOW_DUTIES:
                needle.drive(value)
                return
        needle.show(value)
