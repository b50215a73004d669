"""The [route] of a lesson file: what stands beside the line and lies in it. A field here is a key there."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

from pzb.cab.simulation.schema import Length, MistakeError, OneOf, Range, Table
from pzb.language import Message, _

LONGEST_M = 100_000
FASTEST_KMH = 300
MOST_OF_A_KIND = 100
SLOW_KMH = 40  # of Hp 2, where no figure says otherwise

Aspect = Literal["stop", "slow", "proceed"]
Metres = Annotated[float, Range(ge=0, le=LONGEST_M)]
Kmh = Annotated[int, Range(ge=5, le=FASTEST_KMH)]
_Name = Annotated[str, Length(8, least=1)]
_Stretch = Annotated[float, Range(gt=0, le=LONGEST_M)]
_KINDS = ("signals", "shunting_signals", "crossings", "boards", "test_magnets", "restrictions", "traps", "lzb")


@dataclass(frozen=True, kw_only=True)
class Signal(Table):
    """A main signal with its distant signal and their three magnets."""

    name: _Name
    at_m: Metres
    aspect: Aspect = "stop"
    distant_m: Metres = 1000  # this and the next are counted back from the main signal; 0: there is none
    magnet_500_m: Metres = 250
    system: Annotated[str, OneOf(Message("a signal system"), ("hv", "ks"))] = "hv"
    slow_kmh: Annotated[int, Range(ge=10, le=160)] = SLOW_KMH

    def __post_init__(self) -> None:
        if self.slow_kmh % 10:
            raise MistakeError(("slow_kmh",), _("a signal shows speeds in tens of km/h. Write 40 or 60, say."))


@dataclass(frozen=True, kw_only=True)
class ShuntingSignal(Table):
    """A Sperrsignal with a 2000 Hz magnet."""

    name: _Name
    at_m: Metres
    aspect: Literal["stop", "proceed"] = "stop"


@dataclass(frozen=True, kw_only=True)
class Crossing(Table):
    """A level crossing. Its signal shows BÜ 0, and arms a 1000 Hz magnet, unless the crossing is secured."""

    name: _Name
    at_m: Metres
    aspect: Literal["stop", "proceed"] = "stop"
    signal_m: Metres = 700  # how far before it that signal stands; 0: there is none


@dataclass(frozen=True, kw_only=True)
class Board(Table):
    """Ne 1 with a 2000 Hz magnet, or a lone Ne 2 with a 1000 Hz one. Both are always armed."""

    kind: Annotated[str, OneOf(Message("a board", context="line"), ("ne1", "ne2"))]
    at_m: Metres

    @classmethod
    def prepare(cls, written: object) -> object:
        if isinstance(written, dict) and isinstance(written.get("kind"), str):
            return written | {"kind": "".join(written["kind"].split())}  # the signal book writes "Ne 1"
        return written


@dataclass(frozen=True, kw_only=True)
class CheckMagnet(Table):
    """The test magnet at a depot's exit: 2000 Hz, always armed."""

    at_m: Metres


@dataclass(frozen=True, kw_only=True)
class LzbStretch(Table):
    at_m: Metres
    length_m: _Stretch
    speed_kmh: Kmh = 200  # of the line, for a guided train

    @property
    def end_m(self) -> float:
        return self.at_m + self.length_m


@dataclass(frozen=True, kw_only=True)
class Restriction(Table):
    at_m: Metres
    length_m: _Stretch
    speed_kmh: Kmh
    warning_m: Metres = 1000  # how far before it the warning board stands; 0: there is none
    magnet: bool = True  # a 1000 Hz magnet at the warning board


@dataclass(frozen=True, kw_only=True)
class Trap(Table):
    at_m: Metres
    speed_kmh: Kmh
    hz: Literal[1000, 2000] = 2000


@dataclass(frozen=True, kw_only=True)
class Route(Table):
    length_m: Annotated[float, Range(ge=200, le=LONGEST_M)]
    speed_kmh: Kmh = 160
    signals: Annotated[Sequence[Signal], Length(MOST_OF_A_KIND)] = ()
    restrictions: Annotated[Sequence[Restriction], Length(MOST_OF_A_KIND)] = ()
    traps: Annotated[Sequence[Trap], Length(MOST_OF_A_KIND)] = ()
    shunting_signals: Annotated[Sequence[ShuntingSignal], Length(MOST_OF_A_KIND)] = ()
    crossings: Annotated[Sequence[Crossing], Length(MOST_OF_A_KIND)] = ()
    boards: Annotated[Sequence[Board], Length(MOST_OF_A_KIND)] = ()
    test_magnets: Annotated[Sequence[CheckMagnet], Length(MOST_OF_A_KIND)] = ()
    lzb: Annotated[Sequence[LzbStretch], Length(MOST_OF_A_KIND)] = ()

    def __post_init__(self) -> None:
        names: set[str] = set()
        for kind in _KINDS:
            for index, thing in enumerate(getattr(self, kind)):
                if thing.at_m > self.length_m:
                    raise MistakeError((kind, index, "at_m"), self.beyond_end(thing.at_m))
                for key in ("distant_m", "magnet_500_m", "warning_m", "signal_m"):
                    if getattr(thing, key, 0) > thing.at_m:
                        raise MistakeError((kind, index, key), _before_start(key, getattr(thing, key), thing.at_m))
                if name := getattr(thing, "name", None):
                    if name in names:
                        message = _("two signals are named '{name}'. Rename one.", name=name)
                        raise MistakeError((kind, index, "name"), message)
                    names.add(name)
        for index, one in enumerate(self.lzb):
            if any(one.at_m <= other.end_m and other.at_m <= one.end_m for other in self.lzb[:index]):
                message = _("two LZB stretches meet. Make them one, and lower its speed with a restriction.")
                raise MistakeError(("lzb", index, "at_m"), message)

    @property
    def aspects(self) -> dict[str, str]:
        """Of all that has a name, at the start."""
        named: list[Signal | ShuntingSignal | Crossing] = [*self.signals, *self.shunting_signals, *self.crossings]
        return {thing.name: thing.aspect for thing in named}

    def can_show(self, name: str, aspect: str) -> bool:
        return name in self.aspects and (aspect != "slow" or any(signal.name == name for signal in self.signals))

    def beyond_end(self, place_m: float) -> str:
        return _(
            "{place:g} m is beyond the end of the route at {end:g} m. Lower it, or raise length_m.",
            place=place_m,
            end=self.length_m,
        )


def _before_start(key: str, before_m: float, at_m: float) -> str:
    return _(
        "{before:g} m before {place:g} m is before the start of the route. "
        "Raise at_m, or set {key} lower; 0 leaves it out.",
        before=before_m,
        place=at_m,
        key=key,
    )
