"""Why a forced brake came. The unit knows only a frequency; the line knows what that magnet is there for."""

from pzb import units
from pzb.cab.simulation.line import Magnet
from pzb.cab.simulation.pickup import INJECTED
from pzb.language import Language, Message, Text, number
from pzb.vectors.explain import ForcedBrake

_HZ_OF_CAUSE = {"magnet-2000": 2000, "vigilance": 1000}
_FAULT = Message("Self-monitoring has found something; the driver did nothing wrong.")
_OF_FAULT = Message("The influence came from the fault, not from a signal; the driver did nothing wrong.")
_KEY_FAILED = Message("The key has failed; the driver did nothing wrong.")
_TRAP = Message(
    "The speed trap checks for {trap} km/h, but the train ran at {speed} km/h, so its magnet was armed; "
    "the driver should have braked sooner."
)
_TEST = Message(
    "The test magnet is always armed, and the train passed it without BT; after a passed function test "
    "the driver may hold BT there."
)
_ORDERED = Message(
    "The train was allowed to pass, but the 2000 Hz magnet stays armed; the driver should have held BT over it."
)
_STOP = Message(
    "{name} meant stop, but the train reached it at {speed} km/h with no order to pass; the driver should "
    "have stopped before it."
)
_NO_WT = Message("WT was due within {window} s of the 1000 Hz magnet at {place}, but the train went on without it.")
_PLACES = {
    "restriction": Message("the warning board of the speed restriction"),
    "crossing": Message("the crossing signal"),
    "ne2": Message("the board Ne 2"),
    "trap": Message("the speed trap, which found the train too fast"),
}


def story_of(brake: ForcedBrake, magnets: dict[int, Magnet], ordered: bool, keys_failed: bool) -> Text:
    """`magnets` has the latest that acted, by frequency. `ordered`: the train may pass a stop."""
    status = brake.sample.status
    latest = next(reversed(magnets.values()), None)
    magnet = latest if brake.cause == "standing-on-magnet" else magnets.get(_HZ_OF_CAUSE.get(brake.cause, 0))
    speed = round(status.speed_kmh)
    if brake.cause == "fault":
        return _FAULT
    if magnet and magnet.purpose == INJECTED:
        return _OF_FAULT
    if keys_failed and (brake.cause == "vigilance" or (ordered and brake.cause == "magnet-2000")):
        return _KEY_FAILED
    if magnet and brake.cause == "vigilance" and magnet.purpose in _PLACES:
        window_s = units.describe(brake.device).wt_window_ms / 1000
        window = Text(*(number(window_s, language, int(window_s % 1 > 0)) for language in Language))
        return _NO_WT.filled(window=window, place=_PLACES[magnet.purpose])
    if magnet and brake.cause == "magnet-2000":
        sentence = {"trap": _TRAP, "test": _TEST}.get(magnet.purpose, _ORDERED if ordered else _STOP)
        name = "Signal " + (magnet.signal or "Ne 1")
        return sentence.filled(speed=max(speed, magnet.trap_kmh + 1), trap=magnet.trap_kmh, name=name)
    return Text(*(brake.explain(language) for language in Language))
