"""A lesson file: a route, how the train starts, and the steps to a pass. Without steps it is a free drive."""

from collections.abc import Callable, Iterable
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, StringConstraints, model_validator

from pzb.cab import script
from pzb.cab.routefile import FASTEST_KMH, Metres, Route
from pzb.errors import suggest
from pzb.language import Text
from pzb.tomlfile import PlaceError, Section
from pzb.vectors import expectations
from pzb.vectors.model import Expectation
from pzb.vectors.words import LineError, Words
from pzb_firmware import outputs
from pzb_firmware.rules.settings import DEVICE_NAMES

MOST_STEPS = 50
_LONGEST_LINE = 200
_Read = TypeVar("_Read")


def _one_of(what: str, choices: Iterable[str]) -> AfterValidator:
    def check(word: str) -> str:
        if word.strip().lower() not in choices:
            raise ValueError(f"{word!r:.40} is not {what}. {suggest(word, choices)}")
        return word.strip().lower()

    return AfterValidator(check)


def _line(read: Callable[[Words], _Read]) -> PlainValidator:
    def check(line: object) -> _Read:
        if not isinstance(line, str) or len(line) > _LONGEST_LINE:
            raise ValueError(f'write a text in "quotes" of up to {_LONGEST_LINE} characters.')
        try:
            words = Words(line)
            result = read(words)
            words.end()
        except LineError as error:
            raise ValueError(str(error)) from None
        return result

    return PlainValidator(check)


_OneOrMore = BeforeValidator(lambda value: value if isinstance(value, list) else [value])
_Prose = Annotated[str, StringConstraints(strip_whitespace=True, max_length=1000)]
_Speed = Annotated[float, Field(ge=0, le=FASTEST_KMH, strict=True)]
_Flags = Annotated[list[Annotated[str, _one_of("a state of the unit", outputs.FLAG_NAMES)]], _OneOrMore]


class Phrase(Section):
    """A plain text serves both languages, and so does one of `de` and `en` alone."""

    de: _Prose = ""
    en: _Prose = ""

    @model_validator(mode="before")
    @classmethod
    def _from_plain(cls, value: Any) -> Any:
        if not isinstance(value, str | dict):
            raise ValueError('write a text in "quotes".')
        return {"de": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _not_empty(self) -> Self:
        if not (self.de or self.en):
            raise ValueError("this text is empty. Write something.")
        return self

    @property
    def text(self) -> Text:
        return Text(self.de or self.en, self.en or self.de)


class Start(Section):
    category: Literal["O", "M", "U", "none"] | None = None  # None: O, or a board's own train data
    at_m: Metres = 0
    speed_kmh: _Speed = 0
    cold: bool = False


class Condition(Section):
    """Everything that is given must be true at once."""

    past_m: Metres | None = None
    below_kmh: Annotated[_Speed, Field(gt=0)] | None = None
    above_kmh: _Speed | None = None
    standing: bool = False
    state: _Flags = Field(default=[])
    not_state: _Flags = Field(default=[])
    expect: Annotated[list[Annotated[Expectation, _line(expectations.read)]], _OneOrMore] = Field(default=[])
    for_s: Annotated[float, Field(ge=0, le=3600, strict=True)] = 0

    @model_validator(mode="after")
    def _not_empty(self) -> Self:
        if not self.model_fields_set:
            raise ValueError("this is empty. Say when the step is done, such as until.past_m = 800.")
        return self


class Step(Section):
    hint: Phrase
    until: Condition
    before_m: Metres | None = None
    signals: dict[str, Annotated[str, _one_of("an aspect", ("stop", "slow", "proceed"))]] = Field(default={})
    allow_brake: Annotated[list[Annotated[str, _one_of("a cause", outputs.CAUSE_NAMES[1:])]], _OneOrMore] = Field(
        default=[]
    )
    written_order: bool = False
    demo: Annotated[list[Annotated[script.Order, _line(script.read)]], _OneOrMore, Field(max_length=100)] = Field(
        default=[]
    )


class Lesson(Section):
    title: Phrase
    aim: Phrase | None = None
    summary: Phrase | None = None
    devices: Annotated[
        list[Annotated[str, _one_of("a unit", DEVICE_NAMES)]], _OneOrMore, Field(min_length=1, max_length=3)
    ] = Field(default=list(DEVICE_NAMES))
    start: Start = Start()
    route: Route
    steps: Annotated[list[Step], Field(max_length=MOST_STEPS)] = Field(default=[])

    @model_validator(mode="after")
    def _fits_route(self) -> Self:
        route = self.route
        if self.start.cold and self.start.speed_kmh:
            raise PlaceError(("start", "speed_kmh"), "a cold unit stands. Remove speed_kmh or cold.")
        if self.start.at_m >= route.length_m:
            raise PlaceError(("start", "at_m"), route.beyond_end(self.start.at_m))
        names = [signal.name for signal in route.signals]
        for index, step in enumerate(self.steps):
            if (step.until.past_m or 0) > route.length_m:
                raise PlaceError(("steps", index, "until", "past_m"), route.beyond_end(step.until.past_m or 0))
            for name in step.signals:
                if name not in names:
                    mend = suggest(name, names) if names else "Add it under [[route.signals]]."
                    raise PlaceError(("steps", index, "signals"), f"there is no signal {name!r:.20}. {mend}")
        return self

    @property
    def has_demo(self) -> bool:
        return any(step.demo for step in self.steps)
