"""The I60R with lamp block."""

from pzb.units import description as d
from pzb.units.description import Description, Fault
from pzb_firmware.rules import inputs as i
from pzb_firmware.rules import outputs as o
from pzb_firmware.rules.units import i60r

UNIT = Description(
    title="I60R",
    lamps=d.LAMP_BLOCK,
    wt_window_ms=i60r.WT_WINDOW_MS,
    fault_table="i60r",
    spelling=r"\b(?:indusi[ -]?)?[il1][ -]?60[ -]?r\b",
    faults={
        "test-blue-lamp-dark": Fault(dark=o.LAMP_85),
        "test-other-lamp-dark": Fault(dark=o.LAMP_500),
        "test-no-brake": d.NO_BRAKE,
        "brake-missing": d.NO_BRAKE,
        "brake-at-start": Fault(under=i.MAGNET_2000, switches=(("direction", "0"), ("direction", "V"))),
        "brake-stuck": d.STUCK_BRAKE,
        "brake-once": d.ONE_BRAKE,
        "brake-repeated": d.MANY_BRAKES,
        "main-switch-trips": d.switched(("main", "off")),
        "all-dark": d.switched(("lamp-breaker", "tripped"), ("brightness", "dark")),
        "blue-lamp-dark": Fault(dark=d.BLUE),
        "category-changes": Fault(data=(8, 90), once=True),
        "lamp-missing-at-magnet": Fault(deaf=True),
        "keys-dead": Fault(dead=i.KEY_WT | i.KEY_FT | i.KEY_BT),
        "fault-operation": Fault(troubles=i.TROUBLE_S4),
        "power-or-core-fault": Fault(troubles=i.TROUBLE_S1),
        "brake-interface-fault": Fault(troubles=i.TROUBLE_S2),
        "odometry-fault": Fault(troubles=i.TROUBLE_S3),
        "core-fault": Fault(troubles=i.TROUBLE_S4),
        "horn-silent": Fault(mute=True),
        "general-warning": Fault(troubles=i.TROUBLE_U2),
        "recorder-nearly-full": Fault(troubles=i.TROUBLE_U1),
        "passing-error": Fault(troubles=i.TROUBLE_U2),
        "recorder-fault": Fault(troubles=i.TROUBLE_U3),
        "recorder-battery": Fault(troubles=i.TROUBLE_BATTERY),
        "substitute-data": Fault(data=(0, 0), once=True),
        "train-data-refused": Fault(no_panel=True),
        "numbers-refused": Fault(no_panel=True),
        "fault-switch-dead": Fault(dead=i.FAULT_SWITCH),
        "over-2000-hz": Fault(under=i.MAGNET_2000),
        "over-1000-hz": Fault(under=i.MAGNET_1000),
        "over-500-hz": Fault(under=i.MAGNET_500),
    },
)
