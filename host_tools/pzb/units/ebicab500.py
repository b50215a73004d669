"""The EBI Cab 500."""

from pzb.units import description as d
from pzb.units.description import Description, Fault
from pzb_firmware.rules import inputs as i
from pzb_firmware.rules.units import ebicab500

UNIT = Description(
    title="EBI Cab 500",
    lamps=(*d.LAMP_BLOCK, "G", "PZB"),
    wt_window_ms=ebicab500.WT_WINDOW_MS,
    fault_table="ebicab500",
    spelling=r"\bebi(?:[ -]?cab)?(?:[ -]?500(?![ -]?hz))?\b",
    speaks=True,
    faults={
        "power-up-over-magnet": Fault(under=i.MAGNET_1000, switches=d.POWER_UP),
        "over-1000-or-500-hz": Fault(under=i.MAGNET_500, switches=d.NEW_CAB),
        "over-2000-hz": Fault(under=i.MAGNET_2000),
        "not-ready": d.switched(("pipe", "low"), *d.NEW_CAB),
        "display-failed": Fault(troubles=i.TROUBLE_DISPLAY),
        "train-data-refused": Fault(no_panel=True),
        "substitute-data": d.switched(*d.NEW_CAB),
        "fault-operation": Fault(troubles=i.TROUBLE_S4),
        "brake-bypassed": d.switched(("bypass", "on")),
        "wt-stuck": Fault(stuck=i.KEY_WT),
        "brake-stuck": d.STUCK_BRAKE,
        "other-fault": Fault(mute=True),
    },
)
