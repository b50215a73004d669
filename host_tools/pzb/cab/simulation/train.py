"""A simple train on a level line with no drag: it keeps its speed until a lever or the PZB changes it."""

from pzb_firmware.link.drive import SPAN_MS

STEP_S = SPAN_MS / 1000
USUAL_TOP_KMH = 180
TRACTION_M_S2 = 1.0
SERVICE_BRAKE_M_S2 = 1.2
FORCED_BRAKE_M_S2 = 1.4
_FULL_TRACTION_BELOW_KMH = 90  # above it the power is constant
_JERK_M_S3 = 1.7  # how quickly traction and brakes build up
# Speeds change by whole hundredths of a km/h in each step, so that a vector can repeat them exactly.
_CKMH_PER_M_S2 = 360 * STEP_S


class Train:
    def __init__(self, position_m: float, speed_kmh: float, top_kmh: int = USUAL_TOP_KMH) -> None:
        self.top_kmh = top_kmh
        self.position_m = position_m
        self.speed_ckmh = round(speed_kmh * 100)
        self.power = 0  # the levers, in per cent
        self.brake = 0
        self.backwards = False
        self._change_ckmh = 0

    @property
    def speed_kmh(self) -> float:
        return self.speed_ckmh / 100

    @property
    def acceleration_m_s2(self) -> float:
        return self._change_ckmh / _CKMH_PER_M_S2

    def stopping_distance_m(self, deceleration_m_s2: float) -> float:
        return (self.speed_kmh / 3.6) ** 2 / (2 * deceleration_m_s2)

    def accelerate(self, direction: str, forced_brake: bool) -> None:
        """Takes the speed to the end of the next step."""
        if not self.speed_ckmh and direction in "VR":
            self.backwards = direction == "R"
        pulls = direction == ("R" if self.backwards else "V")
        wanted_ckmh = round(self._wanted_m_s2(pulls, forced_brake) * _CKMH_PER_M_S2)
        most_ckmh = round(_JERK_M_S3 * STEP_S * _CKMH_PER_M_S2)
        if wanted_ckmh < 0:
            self._change_ckmh = min(self._change_ckmh, 0)  # a brake cuts the traction at once
        self._change_ckmh += max(-most_ckmh, min(wanted_ckmh - self._change_ckmh, most_ckmh))
        self.speed_ckmh = max(0, min(self.speed_ckmh + self._change_ckmh, self.top_kmh * 100))

    def _wanted_m_s2(self, pulls: bool, forced_brake: bool) -> float:
        if forced_brake:
            self.power = 0  # as on a real vehicle, traction has to be asked for anew
            return -FORCED_BRAKE_M_S2
        if self.brake or not pulls:
            return -SERVICE_BRAKE_M_S2 * self.brake / 100
        return TRACTION_M_S2 * self.power / 100 / max(self.speed_kmh / _FULL_TRACTION_BELOW_KMH, 1)
