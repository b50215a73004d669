"""The form of a unit's description, and the faults that several units share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from pzb.language import Text
from pzb_firmware.rules import categories
from pzb_firmware.rules import inputs as i
from pzb_firmware.rules import outputs as o


@dataclass(frozen=True)
class Fault:
    """What a teacher can inject: troubles that the unit is told, and things that break around it."""

    troubles: int = 0  # what self-monitoring finds
    stuck: int = 0  # contacts that stay closed
    dead: int = 0  # contacts that never close
    dark: int = 0  # lamps that have burnt out
    mute: bool = False
    no_panel: bool = False
    no_brake: bool = False  # the valve does not vent the brake pipe
    deaf: bool = False  # the vehicle magnet misses every track magnet
    under: int = 0  # a magnet that lies where the vehicle is, until it moves clear
    stray_every_s: int = 0  # false 2000 Hz influences
    # These happen once, and there is nothing to take back:
    stray: bool = False
    switches: tuple[tuple[str, str], ...] = ()
    data: tuple[int, int] | None = None
    once: bool = False


@dataclass(frozen=True)
class Description:
    title: str
    lamps: tuple[str, ...]  # of outputs.LAMP_NAMES. SIFA belongs to the vehicle, not to a unit
    wt_window_ms: int
    fault_table: str  # its file in troubleshooting/, and its name for `pzb troubleshoot`
    spelling: str  # a regular expression for the ways in which people type its name
    faults: Mapping[str, Fault]  # by the id of their case in that table
    pzb90: bool = True  # it has train data, curves and a start programme
    lzb: bool = False
    speaks: bool = False  # a cab may voice Status.speech in place of the horn
    category_for: Callable[[int, int], categories.Category | None] = categories.category_for
    lamp_labels: Mapping[str, Text] = field(default_factory=dict)  # where they differ from the other units'
    sentences: Mapping[str, Text] = field(default_factory=dict)  # by cause: for its own, and where its rule differs
    figures: Mapping[str, object] = field(default_factory=dict)  # for the fields of those sentences


def switched(*switches: tuple[str, str]) -> Fault:
    return Fault(switches=switches, once=True)


LAMP_BLOCK = ("55", "70", "85", "B40", "500", "1000", "S")

BLUE = o.LAMP_55 | o.LAMP_70 | o.LAMP_85
NO_BRAKE = Fault(troubles=i.TROUBLE_FEEDBACK, no_brake=True)
STUCK_BRAKE = Fault(stray=True, dead=i.KEY_FT)
ONE_BRAKE = Fault(stray=True, once=True)
MANY_BRAKES = Fault(stray=True, stray_every_s=45)
NEW_CAB = (("cab", "locked"), ("cab", "unlocked"))
POWER_UP = (("main", "off"), ("main", "on"))
