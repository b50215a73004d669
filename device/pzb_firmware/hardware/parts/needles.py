"""A desk's needles, and what each shows. They take turns, one in a cycle."""

from ...board.config import NEEDLES
from ...compat import TYPE_CHECKING, const
from ...heap import startup_only
from ...link.messages import SHOW_DUTIES
from ...rules.outputs import VALUE_DUTY, VALUE_VSOLL
from .needle import Needle

if TYPE_CHECKING:
    from ...board.config import Config
    from ...link.session import HostSession
    from ...rules.outputs import Indications
    from .air import Air
    from .extras import Extras

_SPEED = const(0)  # as in NEEDLES
_VSOLL = const(1)
_PIPE = const(2)
_PIPE_FIELD = const(5)  # of DESK; the cylinder's follows


class Needles:
    @startup_only
    def __init__(self, config: "Config", extras: "Extras | None") -> None:
        self._needles = [(kind, Needle(config[name])) for kind, name in enumerate(NEEDLES) if name in config]
        self._extras = extras
        self._air: Air | None = None
        if self._needles[-1][0] >= _PIPE:
            from . import air

            self._air = air.Air()
        self._measured = "pipe_sensor" in config  # the lever then shows in the unit's pressure
        self._manual = False
        self._turn = 0

    def serve(self, shows: "Indications", session: "HostSession") -> None:
        manual = shows is session.manual
        if self._manual and not manual:
            self.reset()  # the loopback test may have borrowed their pins
        self._manual = manual
        extras = self._extras
        air = self._air
        if air and extras:
            air.update(shows.pipe_mbar, extras.levers.brake if extras.levers and not self._measured else 0)
        self._turn = (self._turn + 1) % len(self._needles)
        kind, needle = self._needles[self._turn]
        is_duty = shows.lit_values & VALUE_DUTY
        if kind == _SPEED:
            unit = session.unit()
            value = session.manual_speed_ckmh if manual else unit.senses.speed_ckmh if unit else -1
        elif kind == _VSOLL:
            value = shows.vsoll_ckmh if shows.lit_values & VALUE_VSOLL else -1
        elif extras and extras.wanted_cycles and extras.wanted[_PIPE_FIELD + kind - _PIPE]:
            value = extras.wanted[_PIPE_FIELD + kind - _PIPE] - 1
            is_duty = extras.wanted[0] == SHOW_DUTIES
        else:
            value = -1 if manual or not air else air.pipe_mbar if kind == _PIPE else air.cylinder_mbar
            is_duty = False
        if is_duty and value >= 0:
            needle.drive(value)
        else:
            needle.show(value)

    def reset(self) -> None:
        for _kind, needle in self._needles:
            needle.reset()
        for _kind, needle in self._needles:
            needle.show(-1)
