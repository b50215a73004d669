"""Board files: what is wired where. Everything is checked here, before anything is flashed."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from pzb import resources
from pzb.boardfile import checks
from pzb.boardfile.instruments import MOST_EXPANDERS, Digits, Expander, Gauge, I2c, Needle, Pixels, Speedometer
from pzb.boardfile.levers import Levers
from pzb.boardfile.pins import ADC_PINS, PIXELS, Wire, folded, wires_in
from pzb.boardfile.pipe_sensor import PipeSensor
from pzb.boardfile.sections import (
    LATER,
    NAMED,
    Brake,
    Buzzer,
    DeviceName,
    Horn,
    Inputs,
    Lamps,
    Magnets,
    Panel,
    Signal,
    Spare,
    Track,
    Vehicle,
    Wheel,
)
from pzb.boardfile.usb import Usb
from pzb.errors import InputError, suggest
from pzb.language import _
from pzb.userfiles import files, tomlfile
from pzb.userfiles.tomlfile import Section
from pzb_firmware.board.config import NEEDLES

__all__ = ["ADC_PINS", "Board", "DeviceName", "Vehicle", "Wheel", "builtin", "load", "locate"]

_EXPANDER_HEADING = re.compile(r"[ \t]*\[(\[?)[ \t]*expanders?[ \t]*\]", re.IGNORECASE)


def _dotted(table: Any, outer: str = "") -> Any:
    """Without quotes, TOML makes tables of a key with dots."""
    if not isinstance(table, dict):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        name = outer + folded(key)
        flat |= _dotted(value, f"{name}.") if isinstance(value, dict) else {name: value}
    return flat


class Board(Section):
    description: str = Field("", max_length=200)
    vehicle: Vehicle = Vehicle()
    wheel: Wheel | None = None
    magnets: Magnets | None = None
    inputs: Inputs | None = None
    levers: Annotated[Levers | None, LATER] = None
    lamps: Lamps = Lamps()
    signal: Annotated[Signal | None, LATER] = None
    spare: Annotated[Spare | None, LATER] = None
    horn: Horn = Horn()
    sifa_buzzer: Annotated[Buzzer | None, LATER] = None
    brake: Brake | None = None
    pipe_sensor: Annotated[PipeSensor | None, LATER] = None
    panel: Panel | None = None
    track: Track | None = None
    i2c: Annotated[I2c | None, LATER] = None
    expander: Annotated[Expander | None, LATER] = None
    expanders: Annotated[dict[str, Expander], NAMED, LATER] = Field({}, max_length=MOST_EXPANDERS)
    digits: Annotated[Digits | None, LATER] = None
    ws2812: Annotated[Pixels | None, LATER] = None
    speedometer: Annotated[Speedometer | None, LATER] = None
    vsoll: Annotated[Speedometer | None, LATER] = None
    brake_pipe: Annotated[Gauge | None, LATER] = None
    brake_cylinder: Annotated[Gauge | None, LATER] = None
    usb: Annotated[Usb | None, LATER] = None
    references: Annotated[dict[str, Annotated[str, Field(max_length=40)]], BeforeValidator(_dotted), LATER] = Field({})

    def config(self) -> dict[str, Any]:
        """As the firmware gets it: with every key of the first release, and the later ones that are used."""
        config: dict[str, Any] = _stored(self)
        if self.usb:
            config["usb"]["plan"] = self.usb.plan(self)
        return config

    def wires(self) -> Iterator[Wire]:
        return wires_in(self)

    def pins(self) -> Iterator[tuple[str, str, int]]:
        """Section, key and GP number of everything that is wired to the Pico."""
        return ((*wire.name.rpartition(".")[::2], wire.pin) for wire in self.wires() if isinstance(wire.pin, int))

    def expander_pins(self) -> Iterator[tuple[str, str, str]]:
        """The same for what is wired to an expander."""
        on_expanders = (wire for wire in self.wires() if wire.part not in (None, PIXELS))
        return ((*wire.name.rpartition(".")[::2], str(wire.pin)) for wire in on_expanders)

    def chips(self) -> dict[str, Expander]:
        """The expanders by their headings, in the order in which the firmware numbers them."""
        named = {f"expanders.{name}": self.expanders[name] for name in sorted(self.expanders)}
        return {"expander": self.expander} if self.expander else named

    def chip_of(self, wire: Wire) -> str | None:
        """The heading of its expander."""
        if wire.part in (None, PIXELS):
            return None
        return f"expanders.{wire.part}" if wire.part else next(iter(self.chips()))

    def needles(self) -> dict[str, Needle]:
        return {section: needle for section in NEEDLES if (needle := getattr(self, section))}

    def waves(self) -> Iterator[tuple[str, int, int]]:
        """Key, GP number and frequency of every pin that uses PWM."""
        for section, key, pin in self.pins():
            part = getattr(self, section, None)
            if section in ("magnets", "track") and key.startswith(("carrier_", "coil_")):
                yield f"{section}.{key}", pin, int(key.partition("_")[2])
            elif isinstance(part, Needle):
                yield f"{section}.{key}", pin, part.hz
            elif isinstance(part, Horn) and part.tone_hz:
                yield f"{section}.{key}", pin, part.tone_hz

    def reference(self, name: str) -> str:
        """The printed board's parts for a wire, or else for its section."""
        while name and name not in self.references:
            name = name.rpartition(".")[0]
        return self.references.get(name, "")

    def with_device(self, device: str | None) -> "Board":
        if device is None:
            return self
        return self.model_copy(update={"vehicle": self.vehicle.model_copy(update={"device": device})})

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        checks.check(self)
        if self.usb:
            self.usb.check(self)
        return self


def _stored(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _stored(item) for key, item in value.items()}
    if not isinstance(value, Section):
        return value
    return {
        field.alias or name: _stored(item)
        for name, item in value
        if LATER not in (field := type(value).model_fields[name]).metadata or item != field.default
    }


def builtin() -> dict[str, Path]:
    return {path.stem: path for path in sorted(resources.BOARDS.glob("*.toml"), key=lambda path: path.stem)}


def locate(name: str) -> Path:
    """A built-in board by its name, or the user's own file."""
    boards = builtin()
    if path := files.find_named(name, boards):
        return path
    hint = suggest(name, boards)
    raise InputError(_("There is no board '{name}'. {hint} Your own file goes by its path.", name=name, hint=hint))


def load(name: str) -> Board:
    path = locate(name)
    try:
        board = tomlfile.load(path, Board)
    except InputError:
        _explain_unnamed_expanders(path)
        raise
    # Not in the model, which must also take a stored configuration, and that has every section.
    if board.track and "vehicle" in board.model_fields_set:
        raise InputError(
            _("{path}: vehicle: track equipment has only the section [track]. Remove one of the two.", path=path)
        )
    return board


def _explain_unnamed_expanders(path: Path) -> None:
    """A repeated heading is no valid TOML, so the model never sees it."""
    rows = enumerate(files.read_text(path, tomlfile.LIMIT_BYTES).split("\n"), 1)
    headings = [(line, match) for line, row in rows if (match := _EXPANDER_HEADING.match(row))]
    if len(headings) > 1 or (headings and headings[0][1][1]):
        raise InputError(f"{path}:{headings[-1][0]}: {checks.unnamed_expanders()}")
