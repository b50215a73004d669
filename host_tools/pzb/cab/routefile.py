"""The [route] of a lesson file: signals, speed restrictions and speed traps."""

from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from pzb.tomlfile import PlaceError, Section

LONGEST_M = 100_000
FASTEST_KMH = 180
MOST_OF_A_KIND = 100

Aspect = Literal["stop", "slow", "proceed"]
Metres = Annotated[float, Field(ge=0, le=LONGEST_M, strict=True)]
Kmh = Annotated[int, Field(ge=5, le=FASTEST_KMH, strict=True)]


class Signal(Section):
    """A main signal with its distant signal and their three magnets."""

    name: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=8)]
    at_m: Metres
    aspect: Aspect = "stop"
    distant_m: Metres = 1000  # this and the next are counted back from the main signal; 0: there is none
    magnet_500_m: Metres = 250


class Restriction(Section):
    at_m: Metres
    length_m: Annotated[Metres, Field(gt=0)]
    speed_kmh: Kmh
    warning_m: Metres = 1000  # how far before it the warning board stands; 0: there is none
    magnet: bool = True  # a 1000 Hz magnet at the warning board


class Trap(Section):
    at_m: Metres
    speed_kmh: Kmh
    hz: Literal[1000, 2000] = 2000


class Route(Section):
    length_m: Annotated[Metres, Field(ge=200)]
    speed_kmh: Kmh = 160
    signals: Annotated[list[Signal], Field(max_length=MOST_OF_A_KIND)] = Field(default=[])
    restrictions: Annotated[list[Restriction], Field(max_length=MOST_OF_A_KIND)] = Field(default=[])
    traps: Annotated[list[Trap], Field(max_length=MOST_OF_A_KIND)] = Field(default=[])

    @model_validator(mode="after")
    def _fits(self) -> Self:
        for kind in ("signals", "restrictions", "traps"):
            for index, thing in enumerate(getattr(self, kind)):
                if thing.at_m > self.length_m:
                    raise PlaceError((kind, index, "at_m"), self.beyond_end(thing.at_m))
                for key in ("distant_m", "magnet_500_m", "warning_m"):
                    if getattr(thing, key, 0) > thing.at_m:
                        raise PlaceError(
                            (kind, index, key),
                            f"{getattr(thing, key):g} m before {thing.at_m:g} m is before the start of the route. "
                            f"Raise at_m, or set {key} lower; 0 leaves it out.",
                        )
        names = [signal.name for signal in self.signals]
        for index, name in enumerate(names):
            if name in names[:index]:
                raise PlaceError(("signals", index, "name"), f"two signals are named '{name}'. Rename one.")
        return self

    def beyond_end(self, place_m: float) -> str:
        return f"{place_m:g} m is beyond the end of the route at {self.length_m:g} m. Lower it, or raise length_m."
