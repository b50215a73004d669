"""What the pressure needles show while no host sets them: the unit's brake pipe, less what the lever lets out."""

from ...compat import const
from ...heap import startup_only
from ...rules.inputs import PIPE_FULL_MBAR

_FULL_SERVICE_DROP_MBAR = const(1500)
_FULL_CYLINDER_MBAR = const(3800)
_DROP_MBAR = const(12)  # in a cycle of 20 ms
_CYLINDER_MBAR = const(20)


def _towards(mbar: int, wanted_mbar: int, most_mbar: int) -> int:
    return mbar + max(-most_mbar, min(wanted_mbar - mbar, most_mbar))


class Air:
    @startup_only
    def __init__(self) -> None:
        self.pipe_mbar = self.cylinder_mbar = self._drop_mbar = 0

    def update(self, unit_pipe_mbar: int, lever_permille: int) -> None:
        self._drop_mbar = _towards(self._drop_mbar, _FULL_SERVICE_DROP_MBAR * lever_permille // 1000, _DROP_MBAR)
        self.pipe_mbar = max(unit_pipe_mbar - self._drop_mbar, 0)
        drop_mbar = max(0, min(PIPE_FULL_MBAR - self.pipe_mbar, _FULL_SERVICE_DROP_MBAR))
        wanted_mbar = _FULL_CYLINDER_MBAR * drop_mbar // _FULL_SERVICE_DROP_MBAR
        self.cylinder_mbar = _towards(self.cylinder_mbar, wanted_mbar, _CYLINDER_MBAR)
