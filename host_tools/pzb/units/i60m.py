"""The I60M."""

from pzb.language import Message, Text
from pzb.units import description as d
from pzb.units.description import Description, Fault
from pzb_firmware.rules import inputs as i
from pzb_firmware.rules.units import i60m

UNIT = Description(
    title="I60M",
    lamps=("55", "1000"),
    wt_window_ms=i60m.WT_WINDOW_MS,
    fault_table="i60m",
    spelling=r"\b(?:indusi[ -]?)?[il1][ -]?60[ -]?m\b",
    pzb90=False,
    lamp_labels={"55": Text("45", "45"), "1000": Message("yellow")},
    sentences={
        "speed-1000": Message(
            "{check_s} s after the 1000 Hz magnet the I60M checks for {check_1000} km/h, but the train ran at "
            "{speed} km/h; the driver should have braked to 5 km/h under that while the yellow lamp was lit."
        ),
        "speed-500": Message(
            "At a 500 Hz magnet the I60M checks for {check_500} km/h, but the train ran at {speed} km/h; the driver "
            "should have braked to 5 km/h under that before it."
        ),
    },
    figures={
        "check_s": i60m.CHECK_AFTER_MS // 1000,
        "check_1000": i60m.CHECK_1000_CKMH // 100,
        "check_500": i60m.CHECK_500_CKMH // 100,
    },
    faults={
        "not-ready": d.switched(("pipe", "low")),
        "yellow-blinks-at-start": d.switched(("cock", "closed")),
        "blue-lamp-dark": d.switched(("lamp-breaker", "tripped")),
        "brake-at-start": Fault(under=i.MAGNET_2000, switches=d.POWER_UP),
        "brake-stuck": d.STUCK_BRAKE,
        "brake-repeated": d.MANY_BRAKES,
        "brake-once": d.ONE_BRAKE,
        "brake-cause-found": Fault(dead=i.KEY_WT),
        "breaker-trips": d.switched(("breaker", "tripped")),
        "blue-lamp-goes-out": Fault(dark=d.BLUE),
        "yellow-blinks": Fault(troubles=i.TROUBLE_S1),
        "brake-missing": d.NO_BRAKE,
        "over-magnet": Fault(under=i.MAGNET_1000),
    },
)
