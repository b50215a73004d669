"""Board files: what is wired where. Everything is checked here, before anything is flashed."""

from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from pzb import resources
from pzb.boardfile.instruments import NEEDLES, Digits, Expander, I2c, Needle
from pzb.boardfile.pins import ADC_PINS, LampPin, Pin, pwm_slice
from pzb.boardfile.sections import LATER, Brake, DeviceName, Horn, Inputs, Lamps, Magnets, Panel, Track, Vehicle, Wheel
from pzb.errors import InputError, suggest
from pzb.language import _
from pzb.userfiles import files, tomlfile
from pzb.userfiles.tomlfile import PlaceError, Section
from pzb_firmware.rules.outputs import NEEDLE_HZ

__all__ = [
    "ADC_PINS",
    "LATER",
    "Board",
    "Brake",
    "DeviceName",
    "Horn",
    "Inputs",
    "LampPin",
    "Lamps",
    "Magnets",
    "Panel",
    "Pin",
    "Track",
    "Vehicle",
    "Wheel",
    "builtin",
    "load",
    "locate",
]

_NOT_PINS = {"diameter_mm", "pulses_per_turn", "scale", "distance_factor", "input", "tone_hz"}
_NOT_PINS |= {"address", "vziel", "distance", "brightness", "marks_kmh", "duty_percent"}


class Board(Section):
    description: str = Field("", max_length=200)
    vehicle: Vehicle = Vehicle()
    wheel: Wheel | None = None
    magnets: Magnets | None = None
    inputs: Inputs | None = None
    lamps: Lamps = Lamps()
    horn: Horn = Horn()
    brake: Brake | None = None
    panel: Panel | None = None
    track: Track | None = None
    i2c: Annotated[I2c | None, LATER] = None
    expander: Annotated[Expander | None, LATER] = None
    digits: Annotated[Digits | None, LATER] = None
    speedometer: Annotated[Needle | None, LATER] = None
    vsoll: Annotated[Needle | None, LATER] = None

    def config(self) -> dict[str, Any]:
        """As the firmware gets it: with every key of the first release, and the later ones that are used."""
        return _stored(self)

    def pins(self) -> Iterator[tuple[str, str, int]]:
        """Section, key and GP number of everything that is wired to the Pico."""
        return ((section, key, pin) for section, key, pin in self._wires() if isinstance(pin, int))

    def expander_pins(self) -> Iterator[tuple[str, str, str]]:
        """The same for the lamps on the expander, with A0 to B7."""
        return ((section, key, pin) for section, key, pin in self._wires() if isinstance(pin, str))

    def waves(self) -> Iterator[tuple[str, int, int]]:
        """Key, GP number and frequency of every pin that uses PWM."""
        for section, key, pin in self.pins():
            if key.startswith(("carrier_", "coil_")):
                yield f"{section}.{key}", pin, int(key.partition("_")[2])
            elif section in NEEDLES:
                yield f"{section}.{key}", pin, NEEDLE_HZ
            elif section == "horn" and self.horn.tone_hz:
                yield f"{section}.{key}", pin, self.horn.tone_hz

    def _wires(self) -> Iterator[tuple[str, str, int | str]]:
        for section, table in self.config().items():
            if isinstance(table, dict) and section != "vehicle":
                for key, pin in table.items():
                    if pin is not None and key not in _NOT_PINS:
                        yield section, key, pin

    def with_device(self, device: str | None) -> "Board":
        if device is None:
            return self
        return self.model_copy(update={"vehicle": self.vehicle.model_copy(update={"device": device})})

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for section in ("wheel", "magnets", "inputs", "brake"):
            if not self.track and not getattr(self, section):
                raise PlaceError(
                    [section],
                    _("a vehicle needs the section [{section}]. See: pzb boards copy pico FILE", section=section),
                )
        if self.vehicle.sifa and self.inputs and self.inputs.sifa is None:
            raise PlaceError(["vehicle", "sifa"], _("the Sifa needs its pedal. Add sifa with a pin under [inputs]."))
        for section in (*(section for section, _key, _pin in self._wires()), *["digits"] * bool(self.digits)):
            if self.track and section != "track":
                raise PlaceError([section], _("track equipment has only the section [track]. Remove one of the two."))
        self._check_bus()
        self._check_used_once()
        self._check_slices()
        return self

    def _check_bus(self) -> None:
        for _section, key, _output in self.expander_pins():
            if not self.expander:
                raise PlaceError(["lamps", key], _("this is an output of the expander. Add the section [expander]."))
        for section in ("expander", "digits"):
            if getattr(self, section) and not self.i2c:
                raise PlaceError([section], _("this part hangs on I²C. Add the section [i2c] with sda and scl."))
        if self.i2c and not (self.expander or self.digits):
            raise PlaceError(["i2c"], _("nothing hangs on this bus. Add [expander] or [digits], or remove it."))

    def _check_used_once(self) -> None:
        users: dict[int | str, str] = {}
        for section, key, pin in self._wires():
            if pin in users:
                name = f"GP{pin}"  # also the datasheet's name for an output of the expander
                raise PlaceError(
                    [section, key], _("{pin} is already used by {user}. Choose a free pin.", pin=name, user=users[pin])
                )
            users[pin] = f"{section}.{key}"

    def _check_slices(self) -> None:
        for (other, other_pin, other_hz), (wire, pin, hz) in combinations(self.waves(), 2):
            if hz == other_hz and pin % 16 == other_pin % 16:
                raise PlaceError(
                    wire.split("."),
                    _(
                        "GP{pin} shares a PWM channel with {other}, so both would get the same signal. GP n and "
                        "n+16 share a channel; move one of the two.",
                        pin=pin,
                        other=other,
                    ),
                )
            if pwm_slice(pin) == pwm_slice(other_pin) and not hz == other_hz == NEEDLE_HZ:
                raise PlaceError(
                    wire.split("."),
                    _(
                        "GP{pin} shares a PWM slice with {other}, which cannot make {hz} Hz and {other_hz} Hz "
                        "apart. GP 2n, 2n+1, 2n+16 and 2n+17 share a slice; move one of the two.",
                        pin=pin,
                        other=other,
                        hz=hz,
                        other_hz=other_hz,
                    ),
                )


def _stored(section: Section) -> dict[str, Any]:
    return {
        field.alias or name: _stored(value) if isinstance(value, Section) else value
        for name, value in section
        if LATER not in (field := type(section).model_fields[name]).metadata or value != field.default
    }


def builtin() -> dict[str, Path]:
    return {path.stem: path for path in sorted(resources.BOARDS.glob("*.toml"), key=lambda path: path.stem)}


def locate(name: str) -> Path:
    """A built-in board by its name, or the user's own file."""
    boards = builtin()
    if name.lower() in boards:
        return boards[name.lower()]
    path = Path(name)
    if not path.suffix and len(path.parts) <= 1 and not path.is_file():
        raise InputError(
            _(
                "There is no board '{name}'. {hint} Your own file goes by its path.",
                name=name,
                hint=suggest(name, boards),
            )
        )
    return files.find(path)


def load(name: str) -> Board:
    path = locate(name)
    board = tomlfile.load(path, Board)
    # Not in the model, which must also take a stored configuration, and that has every section.
    if board.track and "vehicle" in board.model_fields_set:
        raise InputError(
            _("{path}: vehicle: track equipment has only the section [track]. Remove one of the two.", path=path)
        )
    return board
