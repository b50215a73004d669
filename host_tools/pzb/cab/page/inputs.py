"""What a page may send. These messages are between the page and its own session, and are no public interface."""

import json
from dataclasses import dataclass
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

from pzb.cab.simulation.centre import CENTRE_EVENTS
from pzb.cab.simulation.routefile import Aspect
from pzb.cab.simulation.schema import Range
from pzb.vectors.parser import KEYS, PANEL_KEYS, SWITCHES
from pzb_firmware.rules.settings import DEVICE_NAMES


@dataclass(frozen=True)
class Key:
    type: Literal["key"]
    name: Annotated[str, KEYS]
    down: bool


@dataclass(frozen=True)
class Lever:
    type: Literal["lever"]
    name: Literal["power", "brake"]
    percent: Annotated[int, Range(ge=0, le=100)]


@dataclass(frozen=True)
class Notch:
    """Both levers as one, for the keyboard."""

    type: Literal["notch"]
    faster: bool
    held: bool = False  # a key that repeats stops at zero, so that releasing the brake adds no power


@dataclass(frozen=True)
class Switch:
    type: Literal["switch"]
    name: Annotated[str, SWITCHES]
    position: str

    def __post_init__(self) -> None:
        if self.position not in SWITCHES[self.name]:
            raise ValueError("no such position")


@dataclass(frozen=True)
class Panel:
    type: Literal["panel"]
    key: Annotated[str, (*"0123456789", *PANEL_KEYS)]


@dataclass(frozen=True)
class Thumbwheels:
    type: Literal["thumbwheels"]
    value: Annotated[int, Range(ge=0, le=999_999)]


@dataclass(frozen=True)
class Readout:
    """The page has saved the recording."""

    type: Literal["readout"]


@dataclass(frozen=True)
class SetSignal:
    type: Literal["signal"]
    name: str
    aspect: Aspect


@dataclass(frozen=True)
class SetFault:
    type: Literal["fault"]
    case: str
    present: bool


@dataclass(frozen=True)
class CentreEvent:
    type: Literal["lzb"]
    what: Annotated[str, CENTRE_EVENTS]


@dataclass(frozen=True)
class Load:
    type: Literal["load"]
    lesson: str
    device: Annotated[str, DEVICE_NAMES] | None = None  # None keeps the one last asked for
    mode: Literal["ready", "drive", "demo", "replay"] = "ready"
    older_software: bool | None = None  # the EBI Cab's. None keeps the last choice


@dataclass(frozen=True)
class Pause:
    type: Literal["pause"]
    paused: bool


@dataclass(frozen=True)
class Pace:
    type: Literal["pace"]
    factor: Annotated[float, Range(ge=0.1, le=20)]


Driving = Key | Lever | Notch | Switch | Panel | Thumbwheels
Input = Driving | Readout | SetSignal | SetFault | CentreEvent | Load | Pause | Pace
_HINTS = {kind: get_type_hints(kind, include_extras=True) for kind in get_args(Input)}
_KINDS = {get_args(hints["type"])[0]: kind for kind, hints in _HINTS.items()}


def parse(message: str) -> Input:
    """Raises ValueError."""
    try:
        fields = json.loads(message)
        kind = _KINDS[fields["type"]]
        if not all(_fits(value, _HINTS[kind][name]) for name, value in fields.items()):
            raise ValueError("a field is out of range")
        parsed: Input = kind(**fields)
    except (KeyError, TypeError, RecursionError):
        raise ValueError("no such input") from None
    return parsed


def _fits(value: Any, hint: Any) -> bool:
    """A field is annotated with its `Range`, or with a collection of its choices."""
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is Annotated:
        base, allowed = arguments
        return _fits(value, base) and (allowed.holds(value) if isinstance(allowed, Range) else value in allowed)
    if origin in (Union, UnionType):
        return any(_fits(value, argument) for argument in arguments)
    if origin is Literal:
        return value in arguments
    return type(value) is hint or (hint is float and type(value) is int)
