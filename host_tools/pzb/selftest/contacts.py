"""Keys, switches and track contacts: each must close alone, and open again."""

from collections.abc import Callable

from pzb.language import Message
from pzb.selftest.bench import NO, SETTLE_POLLS, SKIP, Bench
from pzb.units.status import Levels
from pzb_firmware.rules.inputs import CONTROL_NAMES, DIRECTIONS, KEY_SIFA, KEYS, MAGNET_HZ

_ALL_OPEN = Message("Still closed: {uses}. Please open (direction V). Press Enter if you already have.")
_PRESS = Message("Press and hold: {use}. Press Enter if nothing happens.")
_CLOSE = Message("Close: {use}. Press Enter if nothing happens.")
_OPEN = Message("Open it again (direction V). Press Enter if nothing happens.")
_LET_GO = Message("Let go. Press Enter if nothing happens.")
_STUCK = Message(
    "Closed all the time. Check for a short to ground. The contact must be open in its normal position; "
    "a button with four legs may be turned by 90°."
)
_DEAD = Message("It does not close. Check the wire to this pin, and the one from the contact to ground.")
_CROSSED = Message("Crossed wires: what closed instead is {others}. Move the wire from there to here.")
_BRIDGED = Message("Together with it closed {others}. Check for a solder bridge between the two.")


def controls(bench: Bench) -> None:
    wires = {1 << bit: f"inputs.{name}" for bit, name in enumerate(CONTROL_NAMES) if name != "brake_acting"}
    fitted = {bit: wire for bit, wire in wires.items() if bench.has(wire)}
    _Walk(bench, fitted, lambda levels: levels.controls, keys=KEYS | KEY_SIFA, rotary=DIRECTIONS).run()


def track_contacts(bench: Bench) -> None:
    wires = {1 << bit: f"magnets.contact_{hz}" for bit, hz in enumerate(MAGNET_HZ)}
    _Walk(bench, wires, lambda levels: levels.present | levels.influences).run()


class _Walk:
    def __init__(
        self, bench: Bench, wires: dict[int, str], read: Callable[[Levels], int], keys: int = 0, rotary: int = 0
    ) -> None:
        """`rotary` are the positions of one switch, which passes some on its way to another."""
        self._bench = bench
        self._wires = wires
        self._read = read
        self._keys = keys
        self._rotary = rotary
        self._watched = sum(wires)  # less those found stuck, which would spoil every later check

    def run(self) -> None:
        bench = self._bench
        if closed := self._closed(bench.settled()):
            bench.say(_ALL_OPEN, uses="; ".join(map(bench.use, self._wires_in(closed))))
            self._await_open()
        for bit, wire in self._wires.items():
            if self._watched & bit:
                self._check(bit, wire)

    def _check(self, bit: int, wire: str) -> None:
        bench = self._bench
        subject = bench.label(wire)
        bench.say(_PRESS if bit & self._keys else _CLOSE, use=bench.use(wire))
        answer, closed = self._await_closed(bit)
        if answer == SKIP:
            bench.skip(subject)
        elif closed != bit:
            mend = _BRIDGED if closed & bit else _CROSSED if closed else _DEAD
            bench.bad(subject, mend, others=bench.label(*self._wires_in(closed & ~bit)))
        if closed:
            bench.say(_LET_GO if bit & self._keys else _OPEN)
            self._await_open()
        if answer != SKIP and closed == bit and self._watched & bit:
            bench.good(subject)

    def _await_closed(self, bit: int) -> tuple[str | None, int]:
        closed = held_polls = 0

        def done(levels: Levels) -> bool:
            nonlocal closed, held_polls
            closed = self._closed(levels)
            if not bit & self._rotary or closed & ~self._rotary:
                return bool(closed)
            held_polls = held_polls + 1 if closed & bit else 0
            return held_polls > 2 * SETTLE_POLLS

        answer = self._bench.wait_for_operator(done)
        return answer, closed

    def _await_open(self) -> None:
        bench = self._bench
        open_polls = 0

        def done(levels: Levels) -> bool:
            nonlocal open_polls
            open_polls = 0 if self._closed(levels) else open_polls + 1
            return open_polls > SETTLE_POLLS  # a rotary switch is open between its positions too

        answer = bench.wait_for_operator(done)
        if answer is not None:
            stuck = self._closed(bench.connection.levels())
            self._watched &= ~stuck
            for wire in self._wires_in(stuck):
                bench.judge(SKIP if answer == SKIP else NO, bench.label(wire), _STUCK)

    def _closed(self, levels: Levels) -> int:
        return self._read(levels) & self._watched

    def _wires_in(self, mask: int) -> list[str]:
        return [wire for bit, wire in self._wires.items() if mask & bit]
