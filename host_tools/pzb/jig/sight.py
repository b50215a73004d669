"""What the pins showed. A vector never waits for a lamp: the pins are recorded, and judged afterwards."""

from bisect import bisect_right
from collections import defaultdict
from itertools import pairwise

from pzb.jig.jigfile import Jig

WATCH_AFTER_S = 1.3  # enough to see a whole half period that begins after the last expectation
_LAMP_HALF_S = 0.5
_HORN_HALF_S = 0.25
_TOLERANCE_S = 0.11
_RELAYS = ("brake.relay", "brake.second_relay")
_PATHS = ("none", "1", "2", "both")

Levels = dict[str, bool]


def wires_for(subject: str, jig: Jig) -> list[str]:
    """Those that show an expectation's subject; none if the jig cannot see it."""
    if subject == "brake" or (subject == "path" and _RELAYS[1] in jig.pins):
        return [wire for wire in _RELAYS if wire in jig.pins]
    wire = "horn.pin" if subject == "horn" else subject.lower().replace("lamp 45", "lamp 55").replace("lamp ", "lamps.")
    return [wire] if wire in jig.pins else []


def steady_state(subject: str, wires: list[str], levels: Levels) -> str:
    if subject == "path":
        return _PATHS[sum(1 << path for path, wire in enumerate(wires) if not levels[wire])]
    high = all(levels[wire] for wire in wires)
    return "on" if high != (subject == "brake") else "off"


class History:
    """When something changed, and to what. Only changes are kept, so a long drive takes little memory."""

    def __init__(self) -> None:
        self._times_s: dict[str, list[float]] = defaultdict(list)
        self._last: dict[str, object] = {}

    def note(self, time_s: float, name: str, value: object) -> None:
        if self._last.setdefault(name, value) != value:
            self._last[name] = value
            self._times_s[name].append(time_s)

    def spans_around(self, name: str, time_s: float, each_side: int) -> list[tuple[float, float]]:
        """The spans without a change: the one that holds the time, between its neighbours."""
        times_s = self._times_s[name]
        index = bisect_right(times_s, time_s)
        ends_s = [
            times_s[at] if 0 <= at < len(times_s) else float("-inf" if at < 0 else "inf")
            for at in range(index - 1 - each_side, index + 1 + each_side)
        ]
        return list(pairwise(ends_s))


def states_at(history: History, subject: str, wires: list[str], time_s: float, steady: str) -> list[str]:
    """The states that fit the pins. Where blinking begins or ends, they cannot tell it from `steady`."""
    if subject in ("brake", "path"):
        return [steady]
    half_s, name = (_HORN_HALF_S, "intermittent") if subject == "horn" else (_LAMP_HALF_S, "blink")
    spans = history.spans_around(wires[0], time_s, 1)
    before, now, after = (abs(end_s - start_s - half_s) <= _TOLERANCE_S for start_s, end_s in spans)
    reach_s = half_s + _TOLERANCE_S
    blinks = now or (before and time_s - spans[1][0] <= reach_s) or (after and spans[1][1] - time_s <= reach_s)
    return [name] * blinks + [steady] * (not (before and now and after))


def can_show_blinking(history: History, subject: str, time_s: float, watched_s: tuple[float, float]) -> bool:
    """Whether the board reported one state for long enough around that time to have shown a whole half period."""
    ((start_s, end_s),) = history.spans_around(subject, time_s, 0)
    return min(end_s, watched_s[1]) - max(start_s, watched_s[0]) >= WATCH_AFTER_S
