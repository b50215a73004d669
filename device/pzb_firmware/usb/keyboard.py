"""Turns the changes of contacts into keys. A contact that stays as it is never types, and no key is down for ever."""

from array import array

from ..compat import TYPE_CHECKING, const
from ..heap import startup_only
from ..ticks import WRAP_MASK
from .descriptors import KEYBOARD_BYTES

if TYPE_CHECKING:
    from .channel import Channel

_CYCLES_PER_S = const(50)
_TAP_CYCLES = const(7)  # 100 ms down, for a game that looks once a picture
_GAP_CYCLES = const(2)  # and 40 ms up, so that the same key can follow
_MOST_TAPS = const(8)  # that wait for their turn
_LONGEST_HOLD_CYCLES = const(60 * _CYCLES_PER_S)  # a computer repeats a key for as long as it is down
_MOST_CHANGES = const(100)  # without a rest; more are hum or pulses, and not a hand
_REST_CYCLES = const(3 * _CYCLES_PER_S)


class Keyboard:
    """A key is its usage, with the modifiers' bits in the byte above. 0 is none."""

    @startup_only
    def __init__(self, channel: "Channel", contacts: "list[list[int]]") -> None:
        """After its bit, a contact has the key that it holds, and those that it taps when it goes on and off."""
        self._channel = channel
        self._keys = array("H", [key for contact in contacts for key in contact[1:]])
        self._held = array("H", [0] * len(contacts))
        self._changed_at = array("i", [0] * len(contacts))
        self._changes = bytearray(len(contacts))
        self._taps = array("H", [0] * _MOST_TAPS)
        self._first_tap = self._tap_count = self._tap_cycles = self._cycle = 0
        self._down = self._stale = False

    def change(self, contact: int, on: int) -> None:
        rested = (self._cycle - self._changed_at[contact]) & WRAP_MASK > _REST_CYCLES
        self._changed_at[contact] = self._cycle
        self._changes[contact] = changes = 1 if rested else min(self._changes[contact] + 1, _MOST_CHANGES + 1)
        self._held[contact] = 0
        self._stale = True
        if changes > _MOST_CHANGES:
            return
        if on:
            self._held[contact] = self._keys[3 * contact]
        tap = self._keys[3 * contact + (1 if on else 2)]
        if tap and self._tap_count < _MOST_TAPS:
            self._taps[(self._first_tap + self._tap_count) % _MOST_TAPS] = tap
            self._tap_count += 1

    def serve(self, live: bool) -> None:
        """Once a cycle, after the changes. What happens while it is not `live`, or not heard, is never typed."""
        self._cycle = cycle = (self._cycle + 1) & WRAP_MASK
        channel = self._channel
        if self._down or self._stale or self._tap_count:
            if live and channel.heard:
                self._age(cycle)
                if self._stale:
                    self._compose()
            else:
                self.rest()
        if channel.due or channel.busy:
            channel.flush()

    def rest(self) -> None:
        for contact in range(len(self._held)):
            self._held[contact] = 0
        self._tap_count = self._tap_cycles = 0
        self._compose()

    def _age(self, cycle: int) -> None:
        contact = cycle % len(self._held)  # they take turns
        if self._held[contact] and (cycle - self._changed_at[contact]) & WRAP_MASK > _LONGEST_HOLD_CYCLES:
            self._held[contact] = 0
            self._stale = True
        if self._tap_count:
            self._tap_cycles = left = (self._tap_cycles or _TAP_CYCLES + 1) - 1
            if left == _TAP_CYCLES or left == _GAP_CYCLES:
                self._stale = True
            elif left == 1:  # the next begins in the next cycle
                self._first_tap = (self._first_tap + 1) % _MOST_TAPS
                self._tap_count -= 1
                self._tap_cycles = 0

    def _compose(self) -> None:
        tap = self._taps[self._first_tap] if self._tap_cycles > _GAP_CYCLES else 0
        all_keys = tap
        for key in self._held:
            all_keys |= key
        report = self._channel.report
        if all_keys or self._down:
            self._channel.due = True
        self._down = all_keys != 0
        self._stale = all_keys >> 8 & ~report[0] != 0
        report[0] = all_keys >> 8
        if self._stale:
            return  # a modifier goes a cycle ahead of its key, as under a hand
        for index in range(1, KEYBOARD_BYTES):
            report[index] = 0
        self._press(tap)
        for key in self._held:
            if key:
                self._press(key)

    def _press(self, key: int) -> None:
        if usage := key & 0xFF:
            self._channel.report[1 + (usage >> 3)] |= 1 << (usage & 7)
