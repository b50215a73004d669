"""What is fixed for one vehicle."""

from ..compat import const

I60R = const(0)
I60M = const(1)
EBICAB500 = const(2)
LZB80 = const(3)
# The table of units. The place is a unit's number, which never changes. The name is that of its module here, of its
# description in the host's `units`, and of its panel in the cab. Then comes its class.
DEVICES = (("i60r", "I60r"), ("i60m", "I60m"), ("ebicab500", "EbiCab500"), ("lzb80", "Lzb80"))
DEVICE_NAMES = tuple(device[0] for device in DEVICES)


class Settings:
    # The order in which the USB protocol and the recorder carry them. New ones go at the end of the later ones.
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
        "zl_m",
        "vmz_kmh",
        "deceleration_mm_s2",
        "sifa",
    )
    LATER_FIELDS = ("older_software",)  # a HELLO has the true device before these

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
        self.zl_m = 0  # with vmz_kmh, the LZB's further train data; 0: the usual ones
        self.vmz_kmh = 0
        self.deceleration_mm_s2 = 0  # of the LZB's curves; 0: by its table
        self.sifa = 0
        self.older_software = 0  # of the EBI Cab
