"""Lamps for a locomotive that tells only its PZB's state: an I60R of ours is driven into that state, and read."""

import functools
from collections.abc import Mapping

from pzb.link.transports import SimulatedTransport
from pzb.targets import Connection, Setup
from pzb.vectors.header import CATEGORY_DATA
from pzb_firmware.link import messages
from pzb_firmware.rules import inputs

_CATEGORIES = {3.0: "O", 2.0: "M", 1.0: "U"}
_SLOW_KMH = 20  # below every limit
_STANDING_S = 16
_STEP_M = 50
_FARTHEST_M = 950  # by then the yellow lamp is out, and only the game says when the supervision ends
_PAUSED_AFTER_MS = 1000


class Rehearsal:
    """The game does not say how far behind the 1000 Hz magnet lies, so the distance is counted here."""

    def __init__(self) -> None:
        self._distance_m = self._speed_kmh = 0.0
        self._steady_ms = 0

    def advance(self, state: Mapping[str, float], elapsed_ms: int) -> None:
        speed_kmh = abs(state.get("speed_kmh", 0))
        self._steady_ms = self._steady_ms + elapsed_ms if speed_kmh == self._speed_kmh else 0
        self._speed_kmh = speed_kmh
        if state.get("awaits_wt") or not state.get("after_1000"):
            self._distance_m = 0
        elif self._steady_ms < _PAUSED_AFTER_MS:  # a paused game keeps its speed, to the last digit
            self._distance_m += speed_kmh / 3600 * elapsed_ms

    def lamps(self, state: Mapping[str, float]) -> tuple[int, int, int]:
        """On, blinking and opposed."""
        category = _CATEGORIES.get(state.get("mode", 0))
        if category is None or not state.get("active", True) or state.get("lzb_guides"):  # the state outlasts its use
            return 0, 0, 0
        behind_1000_m = None
        if state.get("after_1000") and not state.get("awaits_wt"):
            behind_1000_m = min(int(self._distance_m) // _STEP_M * _STEP_M, _FARTHEST_M)
        elif state.get("restrictive") and not state.get("after_500"):
            behind_1000_m = _FARTHEST_M  # the start programme looks the same
        flags = (bool(state.get(name)) for name in ("after_500", "restrictive", "after_2000", "brake"))
        return _rehearse(category, behind_1000_m, *flags)


@functools.cache
def _rehearse(
    category: str, behind_1000_m: int | None, after_500: bool, restrictive: bool, after_2000: bool, brake: bool
) -> tuple[int, int, int]:
    setup = Setup(speed_kmh=_SLOW_KMH)
    setup.settings.bra, setup.settings.brh = CATEGORY_DATA[category]
    unit = Connection(SimulatedTransport())
    unit.begin(messages.MODE_LOCK_STEP, setup)
    if behind_1000_m is not None:
        unit.run(0, 0, _SLOW_KMH, inputs.MAGNET_1000)
        unit.run(500, 0, _SLOW_KMH, controls=inputs.KEY_WT)
        for _step in range(behind_1000_m // _STEP_M):
            unit.run(500, _STEP_M * 1000, _SLOW_KMH)
    if after_500:
        unit.run(0, 0, _SLOW_KMH, inputs.MAGNET_500)
    for _second in range(_STANDING_S if restrictive else 1):
        unit.run(1000, 0, 0 if restrictive else _SLOW_KMH)
    magnet = inputs.MAGNET_2000 if brake or after_2000 else 0
    status = unit.run(100, 0, _SLOW_KMH, magnet, controls=inputs.KEY_BT if after_2000 and not brake else 0)
    return status.lamps_on, status.lamps_blink, status.lamps_opposed
