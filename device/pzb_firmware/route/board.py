"""A vehicle whose own unit rides the route's train. Its wheel and magnet inputs serve only a host that takes over."""

from ..board import reasons
from ..board.vehicle import VehicleBoard
from ..compat import TYPE_CHECKING
from ..heap import startup_only
from ..rules.inputs import TROUBLE_S1
from .exhibition import DRIVEN, Exhibition

if TYPE_CHECKING:
    from ..board.config import Config
    from ..board.fault_log import FaultLog
    from ..hardware.vehicle import VehicleHardware
    from .plan import Plan

_ROUTE_FRAMES = (6, 9)


class RouteBoard(VehicleBoard):
    @startup_only
    def __init__(self, config: "Config", hardware: "VehicleHardware", log: "FaultLog", plan: "Plan") -> None:
        config["vehicle"].update(plan.vehicle)
        super().__init__(config, hardware, log, True)
        assert hardware.desk and hardware.desk.extras
        self._extras = hardware.desk.extras
        self._supervising = True  # there is no decoder to wait for
        self.exhibition = Exhibition(plan, self.unit, self._extras, self.recorder)
        for frame in _ROUTE_FRAMES:
            self.scheduler.add(self._work, frame)

    def _work(self) -> None:
        if not self.session.mode:
            self.exhibition.work()

    def _brake_at_once(self, influences: int) -> None:
        if self.session.mode:
            super()._brake_at_once(influences)

    def _take(self, influences: int) -> None:
        if self.session.mode:
            super()._take(influences)
        else:
            self.sensors.influences |= influences

    def _supervise(self) -> None:
        if self.session.mode:
            super()._supervise()
            return
        if not self._step_due:
            return
        sensors = self.sensors
        self._phase_ms = (self._phase_ms + sensors.elapsed_ms) % 1000
        self.troubles = self.recorder.troubles
        if sensors.lost:
            self.troubles |= TROUBLE_S1
            self.health.report(reasons.INPUTS_LOST)
        self.health.take_troubles(sensors.elapsed_ms)  # a lost host or the watchdog has only meant a new start
        self.unit.senses.troubles = self.troubles
        self.exhibition.step(sensors.elapsed_ms, sensors.controls)
        self._show()
        if self.exhibition.state == DRIVEN:
            self._record(self.unit)

    def mode_changed(self, host_lost: bool) -> None:
        super().mode_changed(host_lost)
        self._extras.wanted_cycles = 0
        if not self.session.mode:
            self.exhibition.start_over()
