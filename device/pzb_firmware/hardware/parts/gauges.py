"""What the pressure needles show: what a host sets, or else the unit's brake pipe, less what the lever lets out."""

from ...compat import TYPE_CHECKING, const
from ...heap import startup_only
from ...link.messages import SHOW_DUTIES
from ...rules.inputs import PIPE_FULL_MBAR

if TYPE_CHECKING:
    from .extras import Extras
    from .needle import Needle

_PIPE_FIELD = const(5)  # of DESK; the cylinder's follows
_FULL_SERVICE_DROP_MBAR = const(1500)
_FULL_CYLINDER_MBAR = const(3800)
_DROP_MBAR = const(12)  # in a cycle of 20 ms
_CYLINDER_MBAR = const(20)


def _towards(mbar: int, wanted_mbar: int, most_mbar: int) -> int:
    return mbar + max(-most_mbar, min(wanted_mbar - mbar, most_mbar))


class Gauges:
    @startup_only
    def __init__(self, extras: "Extras", measured: bool) -> None:
        """A pipe that is `measured` shows the lever by itself."""
        self._extras = extras
        self._levers = None if measured else extras.levers
        self._pipe_mbar = self._cylinder_mbar = self._drop_mbar = 0

    def update(self, pipe_mbar: int) -> None:
        """Once a cycle."""
        if self._levers:
            wanted_mbar = _FULL_SERVICE_DROP_MBAR * self._levers.brake // 1000
            self._drop_mbar = _towards(self._drop_mbar, wanted_mbar, _DROP_MBAR)
        self._pipe_mbar = max(pipe_mbar - self._drop_mbar, 0)
        drop_mbar = max(0, min(PIPE_FULL_MBAR - self._pipe_mbar, _FULL_SERVICE_DROP_MBAR))
        wanted_mbar = _FULL_CYLINDER_MBAR * drop_mbar // _FULL_SERVICE_DROP_MBAR
        self._cylinder_mbar = _towards(self._cylinder_mbar, wanted_mbar, _CYLINDER_MBAR)

    def point(self, needle: "Needle", cylinder: int, manual: bool) -> None:
        wanted = self._extras.wanted
        value = wanted[_PIPE_FIELD + cylinder] - 1 if self._extras.wanted_cycles else -1
        if value >= 0 and wanted[0] == SHOW_DUTIES:
            needle.drive(value)
        elif value >= 0 or manual:
            needle.show(value)
        else:
            needle.show(self._cylinder_mbar if cylinder else self._pipe_mbar)
