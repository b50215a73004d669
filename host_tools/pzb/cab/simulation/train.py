"""The firmware's train, with a place in metres and a reverser."""

from pzb_firmware.route import train

STEP_S = train.STEP_MS / 1000
USUAL_TOP_KMH = 180
SERVICE_BRAKE_M_S2 = train.SERVICE_BRAKE_MM_S2 / 1000


class Train(train.Train):
    def __init__(self, position_m: float, speed_kmh: float, top_kmh: int = USUAL_TOP_KMH) -> None:
        super().__init__(top_kmh)
        self.position_m = position_m
        self.speed_ckmh = round(speed_kmh * 100)
        self.backwards = False

    @property
    def speed_kmh(self) -> float:
        return self.speed_ckmh / 100

    @property
    def acceleration_m_s2(self) -> float:
        return self.change_ckmh / train.CKMH_PER_M_S2

    def stopping_distance_m(self, deceleration_m_s2: float) -> float:
        return (self.speed_kmh / 3.6) ** 2 / (2 * deceleration_m_s2)

    def accelerate(self, direction: str, forced_brake: bool) -> None:
        """Takes the speed to the end of the next step."""
        if not self.speed_ckmh and direction in "VR":
            self.backwards = direction == "R"
        self.step(direction == ("R" if self.backwards else "V"), forced_brake)
