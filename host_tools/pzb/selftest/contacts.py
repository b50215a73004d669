"""Keys, switches and track contacts: each must close alone, and open again."""

from collections.abc import Callable

from pzb.language import Message
from pzb.selftest.bench import NO, SETTLE_POLLS, SKIP, Bench
from pzb.units.status import Levels
from pzb_firmware.rules.inputs import CONTROL_NAMES, DIRECTION_0, DIRECTIONS, KEY_SIFA, KEYS, MAGNET_HZ

_AT_V = 1 << len(CONTROL_NAMES)  # the walk's own bit, with the spare keys' above it

_ALL_OPEN = Message("Still closed: {uses}. Please open (direction {rest}). Press Enter if you already have.")
_PRESS = Message("Press and hold: {use}. Press Enter if nothing happens.")
_CLOSE = Message("Close: {use}. Press Enter if nothing happens.")
_OPEN = Message("Open it again (direction {rest}). Press Enter if nothing happens.")
_LET_GO = Message("Let go. Press Enter if nothing happens.")
_STUCK = Message(
    "Closed all the time. Check for a short to ground. The contact must be open in its normal position; "
    "a button with four legs may be turned by 90°."
)
_DEAD = Message("It does not close. Check the wire to this pin, and the one from the contact to ground.")
_SWITCH = Message("Switch to: {use}. Press Enter if nothing happens.")
_SWITCH_BACK = Message("Switch it back (direction {rest}). Press Enter if nothing happens.")
_STUCK_INVERTED = Message(
    "Open all the time. It is inverted, so it must be closed in its normal position: check its two wires, or "
    "remove invert."
)
_DEAD_INVERTED = Message("It does not open. Check for a short to ground.")
_AS_OPEN = Message("with direction_v, it reads the same as no contact")
_CROSSED = Message("Crossed wires: what closed instead is {others}. Move the wire from there to here.")
_BRIDGED = Message("Together with it closed {others}. Check for a solder bridge between the two.")


def controls(bench: Bench) -> None:
    wires = {1 << bit: f"inputs.{name}" for bit, name in enumerate(CONTROL_NAMES) if name != "brake_acting"}
    has_v = bench.has("inputs.direction_v")
    if has_v and bench.has(wires.pop(DIRECTION_0)):
        bench.skip(bench.label("inputs.direction_0"), _AS_OPEN)
    spares = {_AT_V << 1 + bit: name for bit, name in enumerate(bench.desk.spare_keys if bench.desk else ())}
    wires |= {_AT_V: "inputs.direction_v"} | {bit: f"spare.keys.{name}" for bit, name in spares.items()}

    def read(levels: Levels) -> int:
        at_v = _AT_V if has_v and not levels.controls & DIRECTIONS else 0
        return levels.controls | at_v | sum(bit for bit, name in spares.items() if name in bench.reading.spare_keys)

    fitted = {bit: wire for bit, wire in wires.items() if bench.testable(wire)}
    _Walk(bench, fitted, read, keys=KEYS | KEY_SIFA | sum(spares), rotary=DIRECTIONS | _AT_V).run()


def track_contacts(bench: Bench) -> None:
    wires = {1 << bit: f"magnets.{bench.magnet_side}contact_{hz}" for bit, hz in enumerate(MAGNET_HZ)}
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
        self._rest = "0" if bench.has("inputs.direction_v") else "V"
        self._watched = sum(wires)  # less those found stuck, which would spoil every later check

    def run(self) -> None:
        bench = self._bench
        if closed := self._closed(bench.settled()):
            bench.say(_ALL_OPEN, uses="; ".join(map(bench.use, self._wires_in(closed))), rest=self._rest)
            self._await_open()
        for bit, wire in self._wires.items():
            if self._watched & bit:
                self._check(bit, wire)

    def _check(self, bit: int, wire: str) -> None:
        bench = self._bench
        subject = bench.label(wire)
        inverted = bench.wires[wire].invert
        bench.say(_PRESS if bit & self._keys else _SWITCH if inverted else _CLOSE, use=bench.use(wire))
        answer, closed = self._await_closed(bit)
        if answer == SKIP:
            bench.skip(subject)
        elif closed != bit:
            mend = _BRIDGED if closed & bit else _CROSSED if closed else _DEAD_INVERTED if inverted else _DEAD
            bench.bad(subject, mend, others=bench.label(*self._wires_in(closed & ~bit)))
        if closed:
            bench.say(_LET_GO if bit & self._keys else _SWITCH_BACK if inverted else _OPEN, rest=self._rest)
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
                mend = _STUCK_INVERTED if bench.wires[wire].invert else _STUCK
                bench.judge(SKIP if answer == SKIP else NO, bench.label(wire), mend)

    def _closed(self, levels: Levels) -> int:
        return self._read(levels) & self._watched

    def _wires_in(self, mask: int) -> list[str]:
        return [wire for bit, wire in self._wires.items() if mask & bit]
