"""What a page may send. These messages are between the page and its own server, and are no public interface."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, model_validator

from pzb.cab.routefile import Aspect
from pzb.vectors.parser import PANEL_KEYS, SWITCHES


class _Input(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class Key(_Input):
    type: Literal["key"]
    name: Literal["WT", "FT", "BT", "PT"]
    down: bool


class Lever(_Input):
    type: Literal["lever"]
    name: Literal["power", "brake"]
    percent: Annotated[int, Field(ge=0, le=100)]


class Notch(_Input):
    """Both levers as one, for the keyboard."""

    type: Literal["notch"]
    faster: bool
    held: bool = False  # a key that repeats stops at zero, so that releasing the brake adds no power


class Switch(_Input):
    type: Literal["switch"]
    name: str
    position: str

    @model_validator(mode="after")
    def _exists(self) -> Self:
        if self.position not in SWITCHES.get(self.name, ()):
            raise ValueError("no such switch")
        return self


class Panel(_Input):
    type: Literal["panel"]
    key: Annotated[str, Field(pattern=f"^([0-9]|{'|'.join(PANEL_KEYS)})$")]


class Thumbwheels(_Input):
    type: Literal["thumbwheels"]
    value: Annotated[int, Field(ge=0, le=999_999)]


class SetSignal(_Input):
    type: Literal["signal"]
    name: str
    aspect: Aspect


class SetFault(_Input):
    type: Literal["fault"]
    case: str
    present: bool


class Load(_Input):
    type: Literal["load"]
    lesson: str
    device: Literal["i60r", "i60m", "ebicab500"] | None = None  # None keeps the one last asked for
    mode: Literal["ready", "drive", "demo"] = "ready"


class Pause(_Input):
    type: Literal["pause"]
    paused: bool


class Pace(_Input):
    type: Literal["pace"]
    factor: Annotated[float, Field(ge=0.1, le=20)]


Driving = Key | Lever | Notch | Switch | Panel | Thumbwheels
Input = Driving | SetSignal | SetFault | Load | Pause | Pace
_ADAPTER: TypeAdapter[Input] = TypeAdapter(Annotated[Input, Field(discriminator="type")])


def parse(message: str) -> Input:
    """Raises ValueError."""
    return _ADAPTER.validate_json(message)
