"""A unit on a train that a host imposes: for vectors, the browser cab and the bridges."""

from ..compat import TYPE_CHECKING, const
from ..rules import devices
from ..rules.inputs import ALL_MAGNETS, DIRECTION_0, Senses, heard
from ..rules.settings import Settings
from ..rules.unit import Unit

if TYPE_CHECKING:
    from collections.abc import Callable

    from ..signals.rig import SignalRig

TICK_MS = const(20)
SPAN_MS = const(100)  # a longer span is taken as one coarse tick, for long waits at a stand
_RUN_UP_TICKS = const(20)


class Drive:
    def __init__(self, settings: Settings, cold: bool, speed_ckmh: int, rig: "SignalRig | None") -> None:
        self.unit = devices.create(settings)
        self.observer: Callable[[Unit], None] | None = None  # called after each step of the unit
        controls = DIRECTION_0 if cold else 0
        # The unit is switched on at a stand, and its start programme dropped, before it gets its speed.
        self.unit.senses.controls = controls
        self.unit.step()
        self.unit.forget_supervisions()
        self._rig = rig
        self._speed_ckmh = speed_ckmh
        if rig:
            run_up = Senses()
            for tick in range(_RUN_UP_TICKS):
                run_up.elapsed_ms = TICK_MS
                run_up.moved_mm = (speed_ckmh * TICK_MS + tick * speed_ckmh * TICK_MS % 360) // 360
                rig.transform(run_up)
        self.run(0, 0, speed_ckmh, 0, 0, controls, 0)

    def run(
        self,
        span_ms: int,
        moved_mm: int,
        speed_ckmh: int,
        influences: int,
        over: int,
        controls: int,
        troubles: int,
    ) -> None:
        """The inputs apply from the first tick on; the speed changes evenly to `speed_ckmh` over the span."""
        self.unit.senses.controls = controls
        self._influences = influences
        self._over = over
        self._troubles = troubles
        while TICK_MS < span_ms <= SPAN_MS:
            tick_mm = moved_mm * TICK_MS // span_ms
            self.stride(TICK_MS, tick_mm, self._speed_ckmh + (speed_ckmh - self._speed_ckmh) * TICK_MS // span_ms)
            span_ms -= TICK_MS
            moved_mm -= tick_mm
        self.stride(span_ms, moved_mm, speed_ckmh)

    def stride(self, span_ms: int, moved_mm: int, speed_ckmh: int) -> None:
        """One step of any length, with the inputs of the last `run`."""
        unit = self.unit
        senses = unit.senses
        senses.elapsed_ms = span_ms
        senses.moved_mm = moved_mm
        senses.speed_ckmh = self._speed_ckmh = speed_ckmh
        influences = self._influences
        over = self._over
        if influences | over > ALL_MAGNETS:
            left = unit.active_magnet()
            # A vehicle magnet that becomes active over a track magnet is influenced then.
            influences = heard(influences, left) | heard(over & ~ALL_MAGNETS, left) & ~senses.over
            over = heard(over, left)
        senses.influences = influences
        senses.over = over
        senses.troubles = self._troubles
        self._influences = 0
        if self._rig:
            self._rig.transform(senses)
        unit.step()
        if self.observer:
            self.observer(unit)
