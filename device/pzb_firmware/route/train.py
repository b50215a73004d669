"""A simple train on a level line with no drag: it keeps its speed until a lever or the PZB changes it.

The browser cab drives this one too. Speeds change by whole hundredths of a km/h, so a vector can repeat them exactly.
"""

from ..compat import const

STEP_MS = const(100)
SERVICE_BRAKE_MM_S2 = const(1200)
CKMH_PER_M_S2 = const(36)  # the change in a step
_TRACTION_CKMH = const(36)  # 1 m/s²
_FORCED_BRAKE_CKMH = const(50)  # 1.4 m/s²
_JERK_CKMH = const(6)  # 1.7 m/s³: how quickly traction and brakes build up
_FULL_TRACTION_BELOW_CKMH = const(9000)  # above it the power is constant


class Train:
    def __init__(self, top_kmh: int) -> None:
        self.top_kmh = top_kmh
        self.speed_ckmh = self.change_ckmh = 0
        self.power = self.brake = 0  # the levers, in per cent

    def step(self, pulls: bool, forced_brake: int) -> None:
        """Takes the speed to the end of the next step."""
        speed_ckmh = self.speed_ckmh
        if forced_brake:
            self.power = 0  # as on a real vehicle, traction has to be asked for anew
            wanted_ckmh = -_FORCED_BRAKE_CKMH
        elif self.brake or not pulls:
            wanted_ckmh = -((SERVICE_BRAKE_MM_S2 * CKMH_PER_M_S2 * self.brake + 50_000) // 100_000)
        else:
            divisor = 100 * max(speed_ckmh, _FULL_TRACTION_BELOW_CKMH)
            wanted_ckmh = (_TRACTION_CKMH * _FULL_TRACTION_BELOW_CKMH * self.power + divisor // 2) // divisor
        change_ckmh = self.change_ckmh
        if wanted_ckmh < 0 < change_ckmh:
            change_ckmh = 0  # a brake cuts the traction at once
        self.change_ckmh = change_ckmh = max(change_ckmh - _JERK_CKMH, min(wanted_ckmh, change_ckmh + _JERK_CKMH))
        self.speed_ckmh = max(0, min(speed_ckmh + change_ckmh, self.top_kmh * 100))
