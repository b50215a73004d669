"""The layout file: the station, the locomotives with their speeds and keys, and the magnets."""

import re
from collections.abc import Iterator
from contextvars import ContextVar
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, PrivateAttr, model_validator

from pzb import units
from pzb.boardfile import DeviceName
from pzb.bridges import lines
from pzb.bridges.bridge import FASTEST_KMH
from pzb.bridges.links import is_board
from pzb.bridges.railway.dialect import Condition, Dialect
from pzb.bridges.railway.driver import Driver
from pzb.bridges.railway.reports import HIGHEST_ADDRESS, HIGHEST_FUNCTION, TOP_STEP, Thing
from pzb.errors import InputError
from pzb.language import _
from pzb.userfiles import tomlfile
from pzb.userfiles.tomlfile import Place, PlaceError, Section
from pzb_firmware.rules.inputs import MAGNET_HZ

MOST_LOCOMOTIVES = 16  # a Z21 tells one client about no more
LONGEST_NAME = 80
LONGEST_RAMP_S = 240  # 255 in CV 3 or 4 gives 228 s
KMH_PER_MM_S = 0.0036
TOP_SPEEDS_KMH = (10, FASTEST_KMH)

_reading_for: ContextVar[type[Driver]] = ContextVar("driver")


def _dialect() -> Dialect:
    return _reading_for.get().DIALECT


def _address(value: Any) -> lines.Address:
    port = _dialect().usual_port
    if not isinstance(value, str):
        raise ValueError(_('write the address in quotes, such as "127.0.0.1:{port}".', port=port))
    try:
        return lines.parse_address(value, port)
    except InputError as error:
        raise ValueError(str(error)) from None


def _no_truth(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(_("this needs a number."))
    return value


def _one_line(text: str) -> str:
    if re.search(r"[\x00-\x1f\x7f-\x9f]", text):
        raise ValueError(_("this holds a control character. Write the name on one line."))
    return text


def _port(text: str) -> str:
    if not (text.strip() and text.isprintable()):
        raise ValueError(_('this needs the name of a port, such as "COM3" or "/dev/ttyACM0".'))
    return text.strip()


def _function(value: Any) -> int:
    found = re.fullmatch(r"F?\s*([0-9]{1,2})", str(value).strip(), re.IGNORECASE)
    if not found or int(found[1]) > HIGHEST_FUNCTION:
        raise ValueError(_('this needs a function from "F0" to "F{highest}".', highest=HIGHEST_FUNCTION))
    return int(found[1])


def _in_lower_case(functions: dict[str, int]) -> dict[str, int]:
    return {spare.lower(): function for spare, function in functions.items()}


_Whole = Annotated[int, BeforeValidator(_no_truth)]
_Real = Annotated[float, BeforeValidator(_no_truth)]
_Name = Annotated[str, Field(max_length=LONGEST_NAME), AfterValidator(_one_line)]
_Port = Annotated[str, AfterValidator(_port)]
_Key = Annotated[int | Thing | None, PlainValidator(lambda value: _dialect().key(value))]
_Function = Annotated[int, PlainValidator(_function)]


class Station(Section):
    address: Annotated[lines.Address | None, PlainValidator(_address)] = None
    serial: _Port | None = None
    last_resort: Literal["warn", "stop-all"] = "warn"

    @property
    def place(self) -> lines.Address | str:
        return self.address or str(self.serial)

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if not _dialect().has_usb and (self.serial or not self.address):
            raise ValueError(
                _("{station} is reached over the network. Give address alone.", station=_dialect().station)
            )
        if (self.address is None) == (self.serial is None):
            raise ValueError(_("give either address, for the network, or serial, for USB."))
        return self


class Unit(Section):
    device: DeviceName | None = None
    category: Literal["O", "M", "U"] | None = None

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.device and not units.describe(self.device).pzb90 and self.category not in (None, "U"):
            raise PlaceError(["category"], _('the I60M has only category U. Write "U", or leave the key out.'))
        return self


class Keys(Section):
    """Each is a function's number, or a push button."""

    wt: _Key = None
    ft: _Key = None
    bt: _Key = None


class Locomotive(Section):
    address: _Whole = Field(ge=1, le=HIGHEST_ADDRESS)
    name: _Name = ""
    axle_gap_mm: _Real = Field(300, ge=0, le=20_000)
    acceleration_s: _Real = Field(0, ge=0, le=LONGEST_RAMP_S)
    braking_s: _Real | None = Field(None, ge=0, le=LONGEST_RAMP_S)
    steps: _Whole = TOP_STEP
    speed_mm_s: dict[int, _Real]
    port: _Port = "sim"
    unit: Unit | None = None
    keys: Keys | None = None
    levers: bool = True  # those of its board, if that has any, are its throttle
    functions: Annotated[dict[str, _Function], AfterValidator(_in_lower_case)] = Field({})  # by the board's spare keys

    @property
    def top_step(self) -> int:
        return min(self.steps, TOP_STEP)  # "128 steps" counts the two stops

    @model_validator(mode="after")
    def _calibrated(self) -> Self:
        if self.steps not in (14, 28, TOP_STEP, 128):
            raise PlaceError(["steps"], _("a decoder has 14, 28 or 128 speed steps."))
        for (_below, slower), (step, speed) in pairwise(self._points()):
            place = ["speed_mm_s", str(step)]
            if not 1 <= step <= self.top_step:
                raise PlaceError(place, _("speed steps run from 1 to {top}.", top=self.top_step))
            if speed < slower:
                raise PlaceError(
                    place,
                    _(
                        "{speed:g} is slower than the step before ({slower:g}). Time it again.",
                        speed=speed,
                        slower=slower,
                    ),
                )
        if not self.speed_mm_s.get(self.top_step):
            raise PlaceError(
                ["speed_mm_s"],
                _(
                    "the top step needs its speed. Add a line like {top} = 510, or say with steps = 28 or 14 "
                    "how many the table has.",
                    top=self.top_step,
                ),
            )
        return self

    def model_mm_s(self, step: float) -> float:
        """Linear between the steps that were timed."""
        (low, slow), (high, fast) = next(pair for pair in pairwise(self._points()) if step <= pair[1][0])
        return slow + (fast - slow) * (step - low) / (high - low)

    def step_for(self, model_mm_s: float) -> float:
        """The lowest that gives this speed, or the top one."""
        for (low, slow), (high, fast) in pairwise(self._points()):
            if model_mm_s <= fast:
                return low + (high - low) * (model_mm_s - slow) / (fast - slow) if fast > slow else low
        return self.top_step

    def _points(self) -> list[tuple[int, float]]:
        return [(0, 0.0), *sorted(self.speed_mm_s.items())]


class Magnet(Section):
    name: _Name = ""
    sensor: Annotated[Thing, PlainValidator(lambda value: _dialect().sensor(value))]
    hz: int
    armed: Annotated[Condition | None, PlainValidator(lambda value: _dialect().condition(value))]  # None: always
    direction: Literal["forward", "reverse", "both"] = "both"
    locomotive: _Whole | None = None  # the only one that trips this sensor
    railcom: bool = False  # the detector names the train

    @property
    def title(self) -> str:
        return self.name or str(self.sensor)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.hz not in MAGNET_HZ:
            raise PlaceError(["hz"], _("there is no magnet of {hz} Hz. Use 500, 1000 or 2000.", hz=self.hz))
        if self.armed and self.armed.thing == self.sensor:
            raise PlaceError(
                ["armed"], _("a magnet cannot be armed by its own sensor. Name what stands for the signal.")
            )
        if self.railcom and not _dialect().kinds[self.sensor.kind].names_trains:
            raise PlaceError(
                ["railcom"], _("{sensor} cannot name a train. Use a detector on CAN or LocoNet.", sensor=self.sensor)
            )
        return self


class Layout(Section):
    scale: _Real = Field(ge=1, le=500)
    distance_factor: _Real = Field(1, ge=0.1, le=20)
    station: Station
    unit: Unit = Unit()
    keys: Keys = Keys()
    locomotive: Locomotive | None = None
    locomotives: list[Locomotive] = Field([], max_length=MOST_LOCOMOTIVES)
    magnets: list[Magnet] = Field(min_length=1, max_length=1000)
    _driver_type: type[Driver] = PrivateAttr(default_factory=lambda: _reading_for.get())

    @property
    def fleet(self) -> list[Locomotive]:
        return [self.locomotive] if self.locomotive else self.locomotives

    def driver(self, outbox: bytearray) -> Driver:
        return self._driver_type(self.station.place, outbox, [each.address for each in self.fleet], self.things())

    def full_size_kmh(self, model_mm_s: float) -> float:
        return model_mm_s * self.scale * KMH_PER_MM_S

    def keys_of(self, locomotive: Locomotive) -> Keys:
        return locomotive.keys or self.keys

    def things(self) -> set[Thing]:
        """All that the bridge listens to."""
        keys = {key for each in self.fleet for _name, key in self.keys_of(each) if isinstance(key, Thing)}
        return keys | {magnet.sensor for magnet in self.magnets} | {m.armed.thing for m in self.magnets if m.armed}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if bool(self.locomotive) == bool(self.locomotives):
            raise PlaceError(["locomotive"], _("give either one [locomotive], or a [[locomotives]] section for each."))
        self._check_fleet()
        self._check_keys()
        self._check_magnets()
        return self

    def _placed_fleet(self) -> Iterator[tuple[Place, Locomotive]]:
        for index, locomotive in enumerate(self.fleet):
            yield ["locomotive"] if self.locomotive else ["locomotives", index], locomotive

    def _check_fleet(self) -> None:
        taken: set[int | str] = set()
        for place, locomotive in self._placed_fleet():
            top_kmh = self.full_size_kmh(locomotive.model_mm_s(locomotive.top_step))
            if not TOP_SPEEDS_KMH[0] <= top_kmh <= TOP_SPEEDS_KMH[1]:
                raise PlaceError([*place, "speed_mm_s", str(locomotive.top_step)], implausible(self.scale, top_kmh))
            for key, value in (("address", locomotive.address), ("port", locomotive.port)):
                if value in taken and (key == "address" or is_board(locomotive.port)):
                    raise PlaceError([*place, key], _("another locomotive has this already. Each needs its own."))
            taken |= {locomotive.address, locomotive.port}

    def _check_keys(self) -> None:
        buttons: dict[object, str] = {magnet.sensor: _("a magnet") for magnet in self.magnets}
        for place, locomotive in self._placed_fleet():
            functions: dict[object, str] = {}
            uses = [([*(place if locomotive.keys else []), "keys"], *use) for use in self.keys_of(locomotive)]
            uses += [([*place, "functions"], *use) for use in locomotive.functions.items()]
            for table, name, key in uses:
                taken = buttons if isinstance(key, Thing) else functions
                if key in taken:
                    raise PlaceError([*table, name], _("this is already {use}. Choose another.", use=taken[key]))
                if key is not None:
                    taken[key] = _("{key} of locomotive {address}", key=name, address=locomotive.address)

    def _check_magnets(self) -> None:
        addresses = [locomotive.address for locomotive in self.fleet]
        for index, magnet in enumerate(self.magnets):
            if magnet.locomotive not in (None, *addresses):
                raise PlaceError(
                    ["magnets", index, "locomotive"],
                    _("the file has no such locomotive. Use one of: {addresses}.", addresses=str(addresses)[1:-1]),
                )
            if len(addresses) > 1 and not (magnet.railcom or magnet.locomotive):
                raise PlaceError(
                    ["magnets", index],
                    _(
                        "this sensor cannot tell the locomotives apart. Add railcom = true if it names the train, "
                        "or locomotive = {address} if only that one trips it.",
                        address=addresses[0],
                    ),
                )
        for place, locomotive in self._placed_fleet():
            if not any(magnet.locomotive in (None, locomotive.address) for magnet in self.magnets):
                raise PlaceError([*place, "address"], _("no magnet acts on this locomotive. Give it some."))


def implausible(scale: float, top_kmh: float) -> str:
    return _(
        "at 1:{scale:g} this is {speed:.0f} km/h, not {least} to {most:.0f}. "
        "Give the model's speed in mm/s, and check the scale.",
        scale=scale,
        speed=top_kmh,
        least=TOP_SPEEDS_KMH[0],
        most=TOP_SPEEDS_KMH[1],
    )


def load(path: Path, driver_type: type[Driver], with_board: bool = False, with_phone: bool = False) -> Layout:
    """`with_board` speaks of the first locomotive."""
    token = _reading_for.set(driver_type)
    try:
        layout = tomlfile.load(path, Layout)
    finally:
        _reading_for.reset(token)
    for index, locomotive in enumerate(layout.fleet):
        if with_phone or is_board(locomotive.port) or (with_board and not index):
            continue
        keys = layout.keys_of(locomotive)
        if name := next((name for name, key in (("wt", keys.wt), ("ft", keys.ft)) if key is None), None):
            raise InputError(
                _(
                    "{path}: keys.{key}: without a board the driver of locomotive {address} needs this key. "
                    'Add {key} = "F5" or another function to its keys, or give --cab or --port.',
                    path=path,
                    key=name,
                    address=locomotive.address,
                )
            )
    return layout
