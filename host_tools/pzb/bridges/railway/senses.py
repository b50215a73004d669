"""Turns the layout's sensors into magnets, and functions and buttons into keys."""

from pzb.bridges.railway import layout
from pzb.bridges.railway.reports import State, Thing
from pzb_firmware.rules.inputs import CONTROL_NAMES, KEY_BT
from pzb_firmware.signals.contacts import ContactMagnets

_PRESS_MS = 300


class TrackSensor:
    """One passage for a whole train. The firmware's contact covers bounce; the distance covers slow axles."""

    def __init__(self, axle_gap_mm: float) -> None:
        self._axle_gap_mm = axle_gap_mm
        self._closed = False
        self._next_axle_within_mm = 0.0
        self._contact = ContactMagnets(lambda: int(self._closed or self._next_axle_within_mm > 0))

    def report(self, closed: bool, ours: bool) -> bool:
        """Whether a train has begun to pass. Another train's axles say nothing about where ours are."""
        if closed and not self._closed and ours:
            self._next_axle_within_mm = self._axle_gap_mm
        self._closed = closed
        return bool(self._contact.poll())

    def advance(self, elapsed_ms: int, model_mm: float) -> None:
        self._contact.poll()
        self._contact.check(elapsed_ms)
        if not self._closed:
            self._next_axle_within_mm = max(self._next_axle_within_mm - model_mm, 0)


class Keys:
    """Most throttles latch a function. For WT and FT, switching it on is therefore one press; BT follows it."""

    def __init__(self, keys: layout.Keys) -> None:
        bits = {source: 1 << CONTROL_NAMES.index(name) for name, source in keys if source is not None}
        self._buttons = {source: bit for source, bit in bits.items() if isinstance(source, Thing)}
        self._functions = {source: bit for source, bit in bits.items() if isinstance(source, int)}
        self._on = sum(self._functions.values())  # so that a function which was left on is no press
        self._held = 0
        self._tapped = 0
        self._press_ms: dict[int, int] = {}

    def see_button(self, state: State) -> None:
        bit = self._buttons.get(state.thing, 0)
        self._held = self._held | bit if state.on else self._held & ~bit
        self._tapped |= self._held

    def see_functions(self, functions: int) -> list[int]:
        """Returns the functions to switch off again."""
        on = sum(bit for function, bit in self._functions.items() if functions >> function & 1)
        for bit in self._functions.values():
            if bit == KEY_BT:
                self._held = self._held & ~bit | on & bit
            elif on & ~self._on & bit:
                self._press_ms[bit] = _PRESS_MS
        self._on = on
        return [function for function, bit in self._functions.items() if on & bit and bit != KEY_BT]

    def take(self, elapsed_ms: int) -> int:
        """The keys that were down at some time since the last call."""
        down = self._held | self._tapped | sum(self._press_ms)
        self._tapped = 0
        self._press_ms = {bit: ms - elapsed_ms for bit, ms in self._press_ms.items() if ms > elapsed_ms}
        return down
