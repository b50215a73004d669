"""Makes the unit that the settings name. Only that one is imported, to spare the board's memory."""

from .settings import EBICAB500, I60M, Settings
from .unit import Unit


def create(settings: Settings) -> Unit:
    if settings.device == I60M:
        from .i60m import I60m

        return I60m(settings)
    if settings.device == EBICAB500:
        from .ebicab500 import EbiCab500

        return EbiCab500(settings)
    from .i60r import I60r

    return I60r(settings)
