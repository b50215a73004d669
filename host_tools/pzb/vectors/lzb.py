"""The `lzb` lines of a vector, which are what the centre says, read and written."""

from pzb.language import _
from pzb.vectors.model import Command
from pzb.vectors.words import FASTEST_KMH, METRES, LineError, Words
from pzb_firmware.link import messages
from pzb_firmware.rules.lzb import centre

ORDERS = centre.NAMES[centre.NO_ORDER : centre.GAP]

_VERBS = (*centre.NAMES[: centre.NO_ORDER], "gap", "order")
_WITH_SPEED = ("enter", "line", "target")
_WITH_DISTANCE = ("target", "end", "gap")
_FARTHEST_M = messages.LARGEST[messages.CENTRE][2] // 1000


def read(words: Words) -> Command:
    what = words.choice(_("a message of the LZB centre"), _VERBS)
    speed_kmh = distance_m = 0.0
    if what == "order":
        what = words.choice(_("an order"), ORDERS)
    if what in _WITH_SPEED:
        speed_kmh = words.whole(_("a speed in km/h"), FASTEST_KMH)
        words.skip("km/h", "kmh")
    if what in _WITH_DISTANCE:
        words.skip("in")
        distance_m = words.quantity(_("a distance"), METRES)
        if distance_m > _FARTHEST_M:
            raise LineError(_("that is too far ahead for the LZB. The limit is {limit} m.", limit=_FARTHEST_M))
    return Command(messages.CENTRE, (centre.NAMES.index(what), round(speed_kmh), round(distance_m * 1000)))


def line(what: str, speed_kmh: int = 0, distance_m: float = 0) -> str:
    """The line for one of `centre.NAMES`, with the arguments of `Connection.tell`."""
    if what in ORDERS:
        return f"lzb order {what}"
    speed = f" {speed_kmh}" if what in _WITH_SPEED else ""
    metres = f"{distance_m:.3f}".rstrip("0").rstrip(".")
    if len(metres.partition(".")[2]) == 3:
        metres += "0"  # or it could pass for thousands
    if what == "gap":
        return f"lzb gap {metres} m"
    return f"lzb {what}{speed}" + (f" in {metres} m" if what in _WITH_DISTANCE else "")
