"""The layout file: the station, the locomotive and its speeds, the keys and the magnets."""

import re
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from pzb import tomlfile
from pzb.bridges import lines
from pzb.bridges.bridge import FASTEST_KMH
from pzb.bridges.dccex import protocol
from pzb.bridges.dccex.protocol import State, Thing
from pzb.errors import InputError
from pzb.tomlfile import PlaceError, Section

EXAMPLE = Path(__file__).with_name("example.toml")

_STATE_WORDS = {"sensor": ("inactive", "active"), "turnout": ("closed", "thrown"), "output": ("off", "on")}
_KMH_PER_MM_S = 0.0036


def _address(value: Any) -> lines.Address:
    if not isinstance(value, str):
        raise ValueError(f'write the address in quotes, such as "127.0.0.1:{protocol.USUAL_PORT}".')
    try:
        return lines.parse_address(value, protocol.USUAL_PORT)
    except InputError as error:
        raise ValueError(str(error)) from None


def _thing(kind: str, number: str) -> Thing:
    if int(number) > protocol.HIGHEST_ID:
        raise ValueError(f"DCC-EX has no {kind} {number}. Its ids end at {protocol.HIGHEST_ID}.")
    return Thing(kind, int(number))


def _arming(value: Any) -> State | None:
    text = str(value).strip().lower()
    if text == "always":
        return None
    parts = re.fullmatch(r"(sensor|turnout|output)\s*([0-9]{1,9})\s+(\w+)", text)
    if not parts:
        raise ValueError(
            f'{value!r:.60} is no condition. Write it like "turnout 101 closed", "sensor 20 active", '
            '"output 3 off" or "always".'
        )
    words = _STATE_WORDS[parts[1]]
    if parts[3] not in words:
        raise ValueError(f"'{parts[3]:.60}' is no state of this {parts[1]}. Use {' or '.join(words)}.")
    return State(_thing(parts[1], parts[2]), parts[3] == words[1])


def _key(value: Any) -> int | Thing:
    parts = re.fullmatch(r"(f|sensor)\s*([0-9]{1,9})", str(value).strip().lower())
    if parts and parts[1] == "sensor":
        return _thing(parts[1], parts[2])
    if parts and int(parts[2]) <= protocol.HIGHEST_FUNCTION:
        return int(parts[2])
    raise ValueError(f'{value!r:.60} is no key. Write a function from "F0" to "F28", or a button like "sensor 30".')


def _no_truth(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("this needs a number.")
    return value


_Whole = Annotated[int, BeforeValidator(_no_truth)]
_Real = Annotated[float, BeforeValidator(_no_truth)]
_Key = Annotated[int | Thing | None, PlainValidator(_key)]  # a function's number, or a sensor


class Station(Section):
    address: Annotated[lines.Address | None, PlainValidator(_address)] = None
    serial: str | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.address is None) == (self.serial is None):
            raise ValueError("give either address, for the network, or serial, for USB.")
        if self.serial is not None and not (self.serial.strip() and self.serial.isprintable()):
            raise PlaceError(["serial"], 'this needs the name of a port, such as "COM3" or "/dev/ttyACM0".')
        return self


class Unit(Section):
    device: Literal["i60r", "i60m", "ebicab500"] | None = None
    category: Literal["O", "M", "U"] | None = None

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.device == "i60m" and self.category not in (None, "U"):
            raise PlaceError(["category"], 'the I60M has only category U. Write "U", or leave the key out.')
        return self


class Locomotive(Section):
    address: _Whole = Field(ge=1, le=protocol.HIGHEST_ADDRESS)
    axle_gap_mm: _Real = Field(300, ge=0, le=20_000)
    speed_mm_s: dict[int, _Real]

    @model_validator(mode="after")
    def _calibrated(self) -> Self:
        for (_, slower), (step, speed) in pairwise(self._points()):
            if not 1 <= step <= protocol.TOP_STEP:
                raise PlaceError(["speed_mm_s", str(step)], f"speed steps run from 1 to {protocol.TOP_STEP}.")
            if speed < slower:
                raise PlaceError(
                    ["speed_mm_s", str(step)], f"{speed:g} is slower than the step before ({slower:g}). Time it again."
                )
        if not self.speed_mm_s.get(protocol.TOP_STEP):
            raise PlaceError(
                ["speed_mm_s"], f"the top step needs its speed. Add a line like {protocol.TOP_STEP} = 510."
            )
        return self

    def model_mm_s(self, step: int) -> float:
        """Linear between the steps that were timed."""
        (low, slow), (high, fast) = next(pair for pair in pairwise(self._points()) if step <= pair[1][0])
        return slow + (fast - slow) * (step - low) / (high - low)

    def _points(self) -> list[tuple[int, float]]:
        return [(0, 0.0), *sorted(self.speed_mm_s.items())]


class Keys(Section):
    wt: _Key = None
    ft: _Key = None
    bt: _Key = None


class Magnet(Section):
    name: str = Field("", max_length=80)
    sensor: _Whole = Field(ge=0, le=protocol.HIGHEST_ID)
    hz: int
    armed: Annotated[State | None, PlainValidator(_arming)]  # None: always
    direction: Literal["forward", "reverse", "both"] = "both"

    @property
    def thing(self) -> Thing:
        return Thing("sensor", self.sensor)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.hz not in (500, 1000, 2000):
            raise PlaceError(["hz"], f"there is no magnet of {self.hz} Hz. Use 500, 1000 or 2000.")
        if self.armed and self.armed.thing == self.thing:
            raise PlaceError(["armed"], "a magnet cannot be armed by its own sensor. Name what stands for the signal.")
        if re.search(r"[\x00-\x1f\x7f-\x9f]", self.name):
            raise PlaceError(["name"], "this holds a control character. Write the name on one line.")
        return self


class Layout(Section):
    scale: _Real = Field(ge=1, le=500)
    distance_factor: _Real = Field(1, ge=0.1, le=20)
    station: Station
    unit: Unit = Unit()
    locomotive: Locomotive
    keys: Keys = Keys()
    magnets: list[Magnet] = Field(min_length=1, max_length=1000)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        top_kmh = self.speed_kmh(protocol.TOP_STEP)
        if not 10 <= top_kmh <= FASTEST_KMH:
            raise PlaceError(
                ["locomotive", "speed_mm_s", str(protocol.TOP_STEP)],
                f"at 1:{self.scale:g} this is {top_kmh:.0f} km/h, not 10 to {FASTEST_KMH:.0f}. "
                "Give the model's speed in mm/s, and check the scale.",
            )
        taken: dict[object, str] = {magnet.thing: "a magnet" for magnet in self.magnets}
        for name, source in self.keys:
            if source is not None and taken.setdefault(source, name) != name:
                raise PlaceError(["keys", name], f"this is already {taken[source]}. Choose another.")
        return self

    def speed_kmh(self, step: int) -> float:
        return self.locomotive.model_mm_s(step) * self.scale * _KMH_PER_MM_S

    def things(self) -> set[Thing]:
        """All that the station must report."""
        keys = {source for _, source in self.keys if isinstance(source, Thing)}
        return keys | {magnet.thing for magnet in self.magnets} | {m.armed.thing for m in self.magnets if m.armed}


def load(path: Path, with_board: bool) -> Layout:
    layout = tomlfile.load(path, Layout)
    for name, source in (("wt", layout.keys.wt), ("ft", layout.keys.ft)):
        if source is None and not with_board:
            raise InputError(
                f"{path}: keys.{name}: without a board the driver needs this key. "
                f'Add {name} = "F5" or another function under [keys], or give --port.'
            )
    return layout
