"""What the host knows of each unit. The firmware's table names them, and each has a module of its name here."""

import functools
import importlib

from pzb.units.description import Description, Fault
from pzb.units.status import PZB_LAMPS
from pzb_firmware.rules.settings import DEVICE_NAMES as NAMES
from pzb_firmware.rules.settings import Settings

__all__ = ["NAMES", "Description", "Fault", "describe", "lamps_to_check"]


@functools.cache
def describe(unit: str | int) -> Description:
    """By its name or its number."""
    name = NAMES[unit] if isinstance(unit, int) else unit
    description: Description = importlib.import_module(f"{__name__}.{name}").UNIT
    return description


def lamps_to_check(settings: Settings) -> tuple[str, ...]:
    """The lamps that a vector written for this vehicle looks at: all that a PZB can have, and its further ones."""
    further = (name for name in describe(settings.device).lamps if name not in PZB_LAMPS)
    return (*PZB_LAMPS, *further, *(["SIFA"] if settings.sifa else []))
