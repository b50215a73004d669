"""A lesson: a route, how the train starts, and the steps to a pass. Without steps it is a free drive.

A field here is a key of a lesson file.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, get_args

from pzb import units
from pzb.cab.course import script
from pzb.cab.simulation.centre import CENTRE_EVENTS
from pzb.cab.simulation.routefile import FASTEST_KMH, Aspect, Metres, Route
from pzb.cab.simulation.schema import Length, MistakeError, OneOf, OneOrMore, Range, Table, Written
from pzb.errors import InputError, suggest
from pzb.language import Message, Text, _
from pzb.units.status import Status
from pzb.vectors import expectations, parser
from pzb.vectors.model import Command, Inputs, Vector
from pzb.vectors.words import Words
from pzb_firmware.link import messages
from pzb_firmware.rules import outputs
from pzb_firmware.rules.settings import DEVICE_NAMES

FREE_DRIVE = "free-drive"
OWN = "own/"  # before the name of each of a teacher's lessons
MOST_STEPS = 50


class Expect:
    """What follows `expect` in a vector."""

    def __init__(self, line: str) -> None:
        self.line = line
        words = Words(line)
        self._expectation = expectations.read(words)
        words.end()
        self.subject, self.wanted = self._expectation.subject, self._expectation.wanted

    def holds(self, status: Status) -> bool:
        return self._expectation.accepts(self._expectation.observe(status))

    def __reduce__(self) -> tuple[Any, ...]:
        return Expect, (self.line,)  # an expectation is made of functions


def _order(line: str) -> script.Order:
    words = Words(line)
    order = script.read(words)
    words.end()
    return order


def _switch(line: str) -> script.Order:
    return _order(f"switch {line}")


_Prose = Annotated[str, Length(1000)]
_Speed = Annotated[float, Range(ge=0, le=FASTEST_KMH)]
_Flag = Annotated[str, OneOf(Message("a state of the unit", context="lesson"), outputs.FLAG_NAMES)]
_Aspect = Annotated[str, OneOf(Message("an aspect", context="lesson"), get_args(Aspect))]
_Cause = Annotated[str, OneOf(Message("a cause", context="lesson"), outputs.CAUSE_NAMES[1:])]
_Event = Annotated[str, OneOf(Message("a message of the LZB centre"), [name.lower() for name in CENTRE_EVENTS])]
_Cases = Annotated[Sequence[Annotated[str, Length(60)]], Length(10), OneOrMore]
_Device = Annotated[str, OneOf(Message("a unit", context="lesson"), DEVICE_NAMES)]


@dataclass(frozen=True, kw_only=True)
class Phrase(Table):
    """A plain text serves both languages, and so does one of `de` and `en` alone."""

    de: _Prose = ""
    en: _Prose = ""

    @classmethod
    def prepare(cls, written: object) -> object:
        if not isinstance(written, str | dict):
            raise ValueError(_('write a text in "quotes".'))
        return {"de": written} if isinstance(written, str) else written

    def __post_init__(self) -> None:
        if not (self.de or self.en):
            raise ValueError(_("this text is empty. Write something."))

    @classmethod
    def of(cls, text: Text, **values: object) -> "Phrase":
        return cls(**text.filled(**values)._asdict())

    @property
    def text(self) -> Text:
        return Text(self.de or self.en, self.en or self.de)


@dataclass(frozen=True, kw_only=True)
class Start(Table):
    category: Literal["O", "M", "U", "none"] | None = None  # None: O, or a board's own train data
    at_m: Metres = 0
    speed_kmh: _Speed = 0
    cold: bool = False
    sifa: bool | None = None  # this and the next two: None keeps what the vehicle has
    zl_m: Annotated[int, Range(ge=10, le=990)] | None = None
    vmz_kmh: Annotated[int, Range(ge=10, le=FASTEST_KMH)] | None = None


@dataclass(frozen=True, kw_only=True)
class Condition(Table):
    """Everything that is given must be true at once."""

    past_m: Metres | None = None
    below_kmh: Annotated[float, Range(gt=0, le=FASTEST_KMH)] | None = None
    above_kmh: _Speed | None = None
    standing: bool = False
    key: Literal["WT", "FT", "BT", "PT", "SIFA"] | None = None
    switch: Annotated[Sequence[Annotated[script.Order, Written(_switch)]], Length(10), OneOrMore] = ()
    state: Annotated[Sequence[_Flag], OneOrMore] = ()
    not_state: Annotated[Sequence[_Flag], OneOrMore] = ()
    expect: Annotated[Sequence[Annotated[Expect, Written(Expect)]], OneOrMore] = ()
    bra: Annotated[int, Range(ge=1, le=9)] | None = None
    brh: Annotated[int, Range(ge=1, le=999)] | None = None
    for_s: Annotated[float, Range(ge=0, le=3600)] = 0

    def __post_init__(self) -> None:
        if (self.bra is None) != (self.brh is None):
            message = _("bra and brh go together. Write both, such as 8 and 150.")
            raise MistakeError(("brh" if self.bra is None else "bra",), message)

    @classmethod
    def prepare(cls, written: object) -> object:
        if written == {}:
            raise ValueError(_("this is empty. Say when the step is done, such as until.past_m = 800."))
        return written


@dataclass(frozen=True, kw_only=True)
class Step(Table):
    hint: Phrase
    until: Condition
    before_m: Metres | None = None
    signals: Mapping[str, _Aspect] = field(default_factory=dict)
    allow_brake: Annotated[Sequence[_Cause], OneOrMore] = ()
    written_order: bool = False
    max_kmh: Annotated[int, Range(ge=5, le=FASTEST_KMH)] | None = None
    faults: _Cases = ()
    clear_faults: _Cases = ()
    lzb: _Event | None = None
    demo: Annotated[Sequence[Annotated[script.Order, Written(_order)]], Length(100), OneOrMore] = ()


@dataclass(frozen=True, kw_only=True)
class Note(Table):
    at_s: Annotated[float, Range(ge=0, le=36_000)]
    text: Phrase
    signals: Mapping[str, _Aspect] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Replay(Table):
    """A run that has happened, shown on the lesson's route before the pupil drives there."""

    vector: Annotated[str, Length(50_000, least=1)]
    at_m: Metres = 0
    notes: Annotated[Sequence[Note], Length(MOST_STEPS)] = ()
    outcome: Phrase | None = None

    def __post_init__(self) -> None:
        try:
            vector = self.read()
        except InputError as error:
            raise MistakeError(("vector",), str(error)) from None
        actions = [step.action for step in vector.steps]
        commands = [action for action in actions if isinstance(action, Command) and action.kind != messages.CLOCK]
        if commands or any(isinstance(action, Inputs) and action.troubles for action in actions):
            message = _("a replay shows speeds, magnets, keys and switches. Remove the other lines.")
            raise MistakeError(("vector",), message)

    def read(self) -> Vector:
        return parser.parse(self.vector, "vector")


@dataclass(frozen=True, kw_only=True)
class Lesson(Table):
    chapter: Phrase | None = None  # begins with this lesson
    title: Phrase
    aim: Phrase | None = None
    summary: Phrase | None = None
    source: Phrase | None = None
    exam: bool = False
    devices: Annotated[Sequence[_Device], Length(len(DEVICE_NAMES), least=1), OneOrMore] = tuple(DEVICE_NAMES)
    start: Start = field(default_factory=Start)
    route: Route
    steps: Annotated[Sequence[Step], Length(MOST_STEPS)] = ()
    replay: Replay | None = None

    def __post_init__(self) -> None:
        route = self.route
        if self.start.cold and self.start.speed_kmh:
            raise MistakeError(("start", "speed_kmh"), _("a cold unit stands. Remove speed_kmh or cold."))
        if self.start.at_m >= route.length_m:
            raise MistakeError(("start", "at_m"), route.beyond_end(self.start.at_m))
        if self.exam and not self.steps:
            raise MistakeError(("exam",), _("an exam ends with its last step. Add one under [[steps]]."))
        if self.replay and self.replay.at_m >= route.length_m:
            raise MistakeError(("replay", "at_m"), route.beyond_end(self.replay.at_m))
        for index, note in enumerate(self.replay.notes if self.replay else ()):
            self._check_aspects(note.signals, ("replay", "notes", index, "signals"))
        for index, step in enumerate(self.steps):
            if (step.until.past_m or 0) > route.length_m:
                raise MistakeError(("steps", index, "until", "past_m"), route.beyond_end(step.until.past_m or 0))
            if step.lzb and not route.lzb:
                raise MistakeError(("steps", index, "lzb"), _("the route has no LZB. Add it under [[route.lzb]]."))
            self._check_aspects(step.signals, ("steps", index, "signals"))
            self._check_cases(step.faults, ("steps", index, "faults"))
            self._check_cases(step.clear_faults, ("steps", index, "clear_faults"))

    def _check_aspects(self, aspects: Mapping[str, str], place: Sequence[str | int]) -> None:
        names = list(self.route.aspects)
        for name, aspect in aspects.items():
            if name not in names:
                mend = suggest(name, names) if names else _("Add it under [[route.signals]].")
                raise MistakeError(place, _("there is no signal {name!r:.20}. {mend}", name=name, mend=mend))
            if not self.route.can_show(name, aspect):
                raise MistakeError(place, _("only a main signal can show 'slow'. Write 'stop' or 'proceed'."))

    def _check_cases(self, cases: Sequence[str], place: Sequence[str | int]) -> None:
        for unit in map(units.describe, self.devices):
            for case in (case for case in cases if case not in unit.faults):
                message = _(
                    "the {unit} has no fault {case!r:.60}. Name the lesson's units under devices. {mend}",
                    unit=unit.title,
                    case=case,
                    mend=suggest(case, list(unit.faults)),
                )
                raise MistakeError(place, message)

    @property
    def has_demo(self) -> bool:
        return any(step.demo for step in self.steps)
