"""What can be chosen about a chart."""

from dataclasses import dataclass
from enum import StrEnum

from pzb.language import Language


class Axis(StrEnum):
    DISTANCE = "distance"
    TIME = "time"


class Style(StrEnum):
    PLAIN = "plain"
    STRIP = "strip"


@dataclass(frozen=True)
class Options:
    title: str
    language: Language
    over: Axis | None = None
    style: Style | None = None
    start: float | None = None  # in metres or seconds, as the axis
    end: float | None = None
    origin_m: float = 0  # the place at which the trip begins
