"""The tools' self-test, told to a page: each step with the wires that it is about."""

from collections.abc import Callable, Collection
from typing import Any

from pzb import selftest
from pzb.boardfile import Board, pintable
from pzb.cab.site.builder.port import Page
from pzb.language import Language, Text
from pzb.link.connection import Connection
from pzb.selftest import contacts, levers, mfa, needles, outputs, panel, pipe, sensors
from pzb.selftest.bench import Bench
from pzb.units.status import Levels
from pzb_firmware.board.config import NEEDLES
from pzb_firmware.link import messages

# The wires to show while a step names none.
SECTIONS: dict[Callable[[Bench], None], tuple[str, ...]] = {
    mfa.lamps: ("lamps.", "signal.", "spare.lamps."),
    mfa.digits: ("i2c.",),
    needles.check: NEEDLES,
    outputs.sounders: ("horn.", "sifa_buzzer."),
    outputs.relays: ("brake.",),
    contacts.controls: ("inputs.", "spare.keys."),
    levers.check: ("levers.",),
    panel.panel: ("panel.",),
    sensors.wheel: ("wheel.",),
    sensors.magnets: ("magnets.",),
    pipe.check: ("pipe_sensor.",),
}


class _StopError(Exception):
    """The user has had enough."""


def run(connection: Connection, board: Board, page: Page, language: Language) -> dict[str, Any]:
    operator = _Operator(connection, page)
    bench = _PageBench(connection, board, operator, language)
    connection.begin(messages.MODE_MANUAL)
    finished = True
    try:
        for part in selftest.WALK:
            bench.turn_to(SECTIONS.get(part, ()))
            part(bench)
    except _StopError:
        finished = False
    connection.release()
    bench.summarise()
    return {"finished": finished, "summary": bench.texts[-1]}


class _Operator:
    def __init__(self, connection: Connection, page: Page) -> None:
        self._connection = connection
        self.page = page
        self.step = 0  # an answer names its step, so that a late one is not taken for the next

    def say(self, text: str) -> None:
        """`_PageBench` has told the page."""

    def listen(self, duration_s: float) -> str | None:
        message = self.page.listen(duration_s, not self._connection.holds_brake)
        if message.get("stop"):
            raise _StopError
        return str(message["answer"]) if message.get("step") == self.step else None

    def pause(self, duration_s: float) -> None:
        self.listen(duration_s)


class _PageBench(Bench):
    _operator: _Operator
    texts: tuple[str, ...] = ()
    _named: tuple[str, ...] = ()  # wires, since the last text
    _shown: tuple[str, ...] = ()
    _of_part: tuple[str, ...] = ()
    _others: dict[str, str] | None = None  # a question's answers besides yes and no

    def turn_to(self, sections: tuple[str, ...]) -> None:
        self._of_part = tuple(name for name in self.wires if name.startswith(sections))
        self._named = self._shown = ()

    def use(self, wire: str) -> str:
        self._named += tuple(name for name in self.wires if f"{name}.".startswith(f"{wire}."))  # a lever's contacts too
        return super().use(wire)

    def say(self, text: Text, **values: object) -> None:
        if text is not outputs.LAMP_HINT:  # the page has a list to choose from
            self.texts += (text(self.language, **values),)
            self._shown, self._named = self._named or self._shown, ()
            self._show(None)

    def ask(self, question: Text, also: Collection[str] = (), **values: object) -> str:
        self.say(question, **values)
        wires = also.items() if isinstance(also, dict) else ()
        self._others = {Bench.use(self, wire): answer for answer, wire in wires if wire not in self._shown}
        answer = self.line()
        self._others = None
        return answer

    def wait_for_operator(self, done: Callable[[Levels], object]) -> str | None:
        self._show("enter" if self._others is None else "yes-no")
        answer = super().wait_for_operator(done)
        self._show(None)
        self.texts = ()
        return answer

    def _verdict(self, word: Text, subject: str, detail: Text | None, values: dict[str, object], end: str = "") -> str:
        line = super()._verdict(word, subject, detail, values, end)
        said = word(self.language)
        verdict = {"kind": word(Language.EN).lower(), "word": said, "text": line.strip().removeprefix(said).strip()}
        self._operator.page.tell(verdict=verdict | {"notes": self.texts})
        self.texts = self._named = self._shown = ()
        return line

    def _show(self, answers: str | None) -> None:
        self._operator.step += 1
        wires = [self._describe(name) for name in dict.fromkeys(self._shown or self._of_part)]
        step = {"number": self._operator.step, "texts": self.texts, "answers": answers, "others": self._others}
        self._operator.page.tell(step=step | {"wires": wires})

    def _describe(self, name: str) -> dict[str, object]:
        pin = self.wires[name].pin
        return {
            "key": None if self.board.references else f"{name}={pin}",  # a printed board follows no drawing
            "use": Bench.use(self, name),
            "place": self.place(name),
            "leg": pintable.place_of(pin),
            "parts": self.board.reference(name),
        }
