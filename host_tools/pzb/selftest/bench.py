"""What every part of the self-test needs: the board, the operator, waiting, and verdicts."""

from collections.abc import Callable, Collection
from typing import Any, Protocol

from pzb.boardfile import Board, editing, pintable
from pzb.boardfile.keys import use_of
from pzb.language import Language, Message, Text
from pzb.link.desk import NO_READING
from pzb.targets import Connection
from pzb.units.status import Levels

# Waits count polls, not seconds, so that they also suit an emulated board, whose time runs slowly.
POLL_S = 0.02
SETTLE_POLLS = 15
YES, NO, SKIP = "y", "n", "s"

_WORDS = {"j": YES, "ja": YES, "yes": YES, "nein": NO, "no": NO, "skip": SKIP}
_CHOICES = Message("[y/n/s]")
_AGAIN = Message("Please answer y (yes), n (no) or s (skip).")
_PLACE = Message("GP{gp} (pin {place})")
_LEG = Message("{chip} {line} (pin {place})")
_PARTS = Message("On the circuit board, check {parts}.")
_RESULT = Message("Put this in your board file, in place of its [{section}], and run pzb flash --board with that file:")
_GOOD = Message("ok", context="bench")
_BAD = Message("FAIL", context="bench")
_SKIPPED = Message("untested")
_SUMMARY = Message("{good} ok, {bad} failed, {skipped} untested")


class Operator(Protocol):
    def say(self, text: str) -> None: ...

    def listen(self, duration_s: float) -> str | None:
        """A typed line, if one comes in that time. Raises EOFError at the end of input."""

    def pause(self, duration_s: float) -> None: ...


class Bench:
    """Wires go by their keys in the board file, such as `lamps.85`."""

    def __init__(self, connection: Connection, board: Board, operator: Operator, language: Language) -> None:
        self.connection = connection
        self.board = board
        self.language = language
        self.wires = {wire.name: wire for wire in board.wires()}
        self.pins = {name: wire.pin for name, wire in self.wires.items() if isinstance(wire.pin, int)}
        self.desk = connection.desk
        self.reading = NO_READING  # the desk's, as of the last poll
        self.learned: dict[tuple[str, ...], dict[str, Any]] = {}  # by calibration, for the board file
        self.lost: set[str] = set()
        self._sections: list[tuple[str, str]] = []
        self._references: dict[str, str] = {}  # by subject
        self.magnet_side = ""  # or "left_", as in the keys of [magnets]
        self._operator = operator
        self._failures: list[str] = []
        self._good = self._skipped = 0

    def has(self, wire: str) -> bool:
        return wire in self.wires

    def leave_out(self, chip: str) -> None:
        """The lamps and contacts of an expander that does not answer would only fail one by one."""
        self.lost |= {name for name, wire in self.wires.items() if self.board.chip_of(wire) == chip}

    def testable(self, wire: str) -> bool:
        return wire in self.wires and wire not in self.lost

    def place(self, wire: str) -> str:
        if wire not in self.pins:
            chip, line, leg = pintable.leg(self.board, self.wires[wire])
            return _LEG(self.language, chip=chip, line=line, place=leg) if leg else f"{chip} {line}"
        place = pintable.place_of(self.pins[wire])
        return _PLACE(self.language, gp=self.pins[wire], place=place) if place else f"GP{self.pins[wire]}"

    def use(self, wire: str) -> str:
        return use_of(wire)(self.language)

    def label(self, *wires: str) -> str:
        return self.subject("; ".join(f"{self.use(wire)}, {self.place(wire)}" for wire in wires), *wires)

    def subject(self, text: str, *names: str) -> str:
        """If it fails, the verdict names the parts that the board file gives for these wires or sections."""
        self._references[text] = ", ".join(dict.fromkeys(filter(None, map(self.board.reference, names))))
        return text

    def learn(self, place: tuple[str, ...], wiring: dict[str, Any], figures: dict[str, Any]) -> None:
        self.learned[place] = figures
        self._sections.append((".".join(place), editing.section_text(place, wiring | figures)))

    def print_learned(self) -> None:
        for heading, text in self._sections:
            self.say(_RESULT, section=heading)
            self._operator.say(f"\n{text}")

    def say(self, text: Text, **values: object) -> None:
        self._operator.say(text(self.language, **values))

    def ask(self, question: Text, also: Collection[str] = (), **values: object) -> str:
        """YES, NO, SKIP, or one of the further answers."""
        self._operator.say(f"{question(self.language, **values)} {_CHOICES(self.language)}")
        while (answer := self.wait_for_operator(lambda levels: False)) not in (YES, NO, SKIP, *also):
            self.say(_AGAIN)
        return str(answer)

    def wait_for_operator(self, done: Callable[[Levels], object]) -> str | None:
        """None once the board shows what is awaited, else the line that was typed first."""
        while not done(self._poll()):
            if (line := self._operator.listen(POLL_S)) is not None:
                word = line.strip().lower()
                return _WORDS.get(word, word)
        return None

    def line(self) -> str:
        return self.wait_for_operator(lambda levels: False) or ""

    def watch(self, polls: int, done: Callable[[Levels], object] = lambda levels: False) -> list[Levels]:
        """Readings until the board shows what is awaited, or the polls are used up."""
        readings: list[Levels] = []
        while len(readings) < polls and not (readings and done(readings[-1])):
            self._operator.pause(POLL_S)
            readings.append(self._poll())
        return readings

    def settled(self) -> Levels:
        return self.watch(SETTLE_POLLS)[-1]

    def good(self, subject: str, detail: Text | None = None, **values: object) -> None:
        self._good += 1
        self._verdict(_GOOD, subject, detail, values)

    def bad(self, subject: str, mend: Text, **values: object) -> None:
        parts = self._references.get(subject)
        self._failures.append(
            self._verdict(_BAD, subject, mend, values, f" {_PARTS(self.language, parts=parts)}" if parts else "")
        )

    def skip(self, subject: str, reason: Text | None = None, **values: object) -> None:
        self._skipped += 1
        self._verdict(_SKIPPED, subject, reason, values)

    def judge(self, answer: str, subject: str, mend: Text, **values: object) -> None:
        if answer == YES:
            self.good(subject)
        elif answer == SKIP:
            self.skip(subject)
        else:
            self.bad(subject, mend, **values)

    def summarise(self) -> bool:
        """Repeats the failures, which have scrolled away by now. A test in which nothing passed is no pass."""
        self._operator.say("")
        self.say(_SUMMARY, good=self._good, bad=len(self._failures), skipped=self._skipped)
        for failure in self._failures:
            self._operator.say(failure)
        return self._good > 0 and not self._failures

    def _poll(self) -> Levels:
        if self.desk:
            self.reading = self.desk.read()  # which also keeps up what it shows
        return self.connection.levels()

    def _verdict(self, word: Text, subject: str, detail: Text | None, values: dict[str, object], end: str = "") -> str:
        line = f"  {word(self.language):10}{subject}" + (f": {detail(self.language, **values)}{end}" if detail else "")
        self._operator.say(line)
        return line
