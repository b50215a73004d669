"""Track equipment: which of a signal's three magnets are armed at which aspect."""

from .inputs import MAGNET_500, MAGNET_1000, MAGNET_2000


def armed_magnets(proceed: bool, slow: bool) -> int:
    """With neither contact closed the signal shows stop, so a broken wire arms every magnet."""
    if slow:
        return MAGNET_1000
    return 0 if proceed else MAGNET_500 | MAGNET_1000 | MAGNET_2000
