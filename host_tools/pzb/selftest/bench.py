"""What every part of the self-test needs: the board, the operator, waiting, and verdicts."""

from collections.abc import Callable, Collection
from typing import Protocol

from pzb.boardfile import Board, pintable
from pzb.language import Language, Message, Text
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
        self.pins = {f"{section}.{key}": pin for section, key, pin in board.pins()}
        self.expander_pins = {f"{section}.{key}": pin for section, key, pin in board.expander_pins()}
        self._operator = operator
        self._failures: list[str] = []
        self._good = self._skipped = 0

    def has(self, wire: str) -> bool:
        return wire in self.pins or wire in self.expander_pins

    def place(self, wire: str) -> str:
        if output := self.expander_pins.get(wire):
            return "MCP23017 " + _PLACE(self.language, gp=output, place=pintable.expander_place(output))
        place = pintable.place_of(self.pins[wire])
        return _PLACE(self.language, gp=self.pins[wire], place=place) if place else f"GP{self.pins[wire]}"

    def use(self, wire: str) -> str:
        return pintable.USES[wire](self.language)

    def label(self, *wires: str) -> str:
        return "; ".join(f"{self.use(wire)}, {self.place(wire)}" for wire in wires)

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
        while not done(self.connection.levels()):
            if (line := self._operator.listen(POLL_S)) is not None:
                word = line.strip().lower()
                return _WORDS.get(word, word)
        return None

    def watch(self, polls: int, done: Callable[[Levels], object] = lambda levels: False) -> list[Levels]:
        """Readings until the board shows what is awaited, or the polls are used up."""
        readings: list[Levels] = []
        while len(readings) < polls and not (readings and done(readings[-1])):
            self._operator.pause(POLL_S)
            readings.append(self.connection.levels())
        return readings

    def settled(self) -> Levels:
        return self.watch(SETTLE_POLLS)[-1]

    def good(self, subject: str, detail: Text | None = None, **values: object) -> None:
        self._good += 1
        self._verdict(_GOOD, subject, detail, values)

    def bad(self, subject: str, mend: Text, **values: object) -> None:
        self._failures.append(self._verdict(_BAD, subject, mend, values))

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

    def _verdict(self, word: Text, subject: str, detail: Text | None, values: dict[str, object]) -> str:
        line = f"  {word(self.language):10}{subject}" + (f": {detail(self.language, **values)}" if detail else "")
        self._operator.say(line)
        return line
