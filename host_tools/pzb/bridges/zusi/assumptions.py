"""What Zusi's messages say about the three things that the bridge assumes of their timing."""

from pzb.bridges.zusi.cab import DAY_MS, Cab
from pzb.language import Message, Text
from pzb_firmware.rules import inputs, outputs

_SAME_MAGNET_M = 3  # no line has two magnets of one frequency as close as this
_FINE_CLOCK_MS = 250  # a slow computer's frame; a clock that counts seconds is far above it

_FINDING = Message("{assumption}: {verdict}. {figures}")
_VERDICTS = {
    True: Message("holds", context="assumption"),
    False: Message("does NOT hold", context="assumption"),
    None: Message("not shown by this drive", context="assumption"),
}
_FLAGS = Message("Each influence flag is one magnet")
_FLAG_FIGURES = Message("Flags: {count}, of which within {distance} m of the one before: {repeats}.")
_CLOCK = Message("The clock moves with every frame")
_CLOCK_FIGURES = Message("Steps: {count}, of which up to {fine_ms} ms: {fine}.")
_KEYS = Message("Keys and reverser are reported")
_KEY_FIGURES = Message("Key presses: {keys}. Acknowledgements with no key: {unseen}. Moves of the reverser: {moves}.")


class Evidence:
    def __init__(self) -> None:
        self._last = Cab()
        self._distance_m = 0.0
        self._flagged_at_m: dict[int, float] = {}
        self._flags = self._repeats = 0
        self._steps = self._fine_steps = self._speeds_without_clock = 0
        self._keys = self._unseen_keys = self._moves = 0
        self._awaits_wt = False

    def observe(self, cab: Cab) -> None:
        last, self._last = self._last, cab
        if cab.trains != last.trains:
            self._flagged_at_m.clear()
            self._awaits_wt = False
        else:
            self._observe_clock(last, cab)
        for magnet in (inputs.MAGNET_500, inputs.MAGNET_1000, inputs.MAGNET_2000):
            if cab.influences & magnet:
                before_m = self._flagged_at_m.get(magnet)
                self._flags += 1
                self._repeats += before_m is not None and self._distance_m - before_m < _SAME_MAGNET_M
                self._flagged_at_m[magnet] = self._distance_m
        self._observe_controls(last, cab)

    def findings(self) -> list[Text]:
        # Without a fine clock there is no distance by which to tell two magnets apart.
        timed = self._fine_steps * 2 > self._steps
        flags = not self._repeats if self._flags and timed else None
        clock = timed if self._steps or self._speeds_without_clock else None
        keys = False if self._unseen_keys else bool(self._keys and self._moves) or None
        rows = (
            (_FLAGS, flags, _FLAG_FIGURES.filled(count=self._flags, distance=_SAME_MAGNET_M, repeats=self._repeats)),
            (_CLOCK, clock, _CLOCK_FIGURES.filled(count=self._steps, fine_ms=_FINE_CLOCK_MS, fine=self._fine_steps)),
            (_KEYS, keys, _KEY_FIGURES.filled(keys=self._keys, unseen=self._unseen_keys, moves=self._moves)),
        )
        return [_FINDING.filled(assumption=what, verdict=_VERDICTS[holds], figures=why) for what, holds, why in rows]

    def _observe_clock(self, last: Cab, cab: Cab) -> None:
        if cab.clock_ms is None or last.clock_ms is None:
            self._speeds_without_clock += cab.clock_ms is None and cab.speed_kmh != last.speed_kmh
        elif step_ms := (cab.clock_ms - last.clock_ms) % DAY_MS:
            self._steps += 1
            self._fine_steps += step_ms <= _FINE_CLOCK_MS
            self._distance_m += cab.speed_kmh / 3600 * step_ms

    def _observe_controls(self, last: Cab, cab: Cab) -> None:
        """Yellow lights only once WT is let go, so it gives away a key that was not reported."""
        self._keys += (cab.controls & ~last.controls & inputs.KEYS).bit_count()
        self._moves += cab.direction not in (None, last.direction)
        if cab.controls & inputs.KEY_WT or cab.brake:
            self._awaits_wt = False
        elif cab.influences & inputs.MAGNET_1000:
            self._awaits_wt = True
        elif self._awaits_wt and cab.lamps[0] & ~last.lamps[0] & outputs.LAMP_1000:
            self._awaits_wt = False
            self._unseen_keys += 1
