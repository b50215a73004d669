"""What is fixed for one vehicle."""

from ..compat import const

I60R = const(0)
I60M = const(1)
EBICAB500 = const(2)
DEVICE_NAMES = ("i60r", "i60m", "ebicab500")


class Settings:
    # The order in which the USB protocol and the recorder carry them. New ones go at the end.
    FIELDS = (
        "device",
        "bra",
        "brh",
        "substitute_bra",
        "substitute_brh",
        "vehicle_kmh",
        "brake_time_ms",
        "thumbwheels",
        "vehicle_class",
        "brake_feedback",
    )

    def __init__(self) -> None:
        self.device = I60R
        self.bra = 8  # with brh, the data that count as entered at power-up; 0: none
        self.brh = 150
        self.substitute_bra = 1
        self.substitute_brh = 50
        self.vehicle_kmh = 0  # 0: no top speed of its own
        self.brake_time_ms = 7000
        self.thumbwheels = 0
        self.vehicle_class = 0
        self.brake_feedback = 0  # whether a contact reports that the brake acts
