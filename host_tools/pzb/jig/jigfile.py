"""Jig files: which pin of the jig goes to which wire of the board under test."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, create_model, model_validator

from pzb import boardfile
from pzb.boardfile import Board
from pzb.errors import InputError, suggest
from pzb.language import _
from pzb.userfiles import files, tomlfile
from pzb.userfiles.tomlfile import PlaceError, Section
from pzb_firmware.board import config
from pzb_firmware.rules.inputs import CONTROL_NAMES, MAGNET_HZ
from pzb_firmware.rules.outputs import LAMP_NAMES

EXAMPLES = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.toml"))}
READ_SECTIONS = ("lamps.", "horn.", "brake.")

# Blinka's prefix for a pin's number, and the numbers that are on the header.
_HEADERS = {"raspberry-pi": ("D", range(2, 28)), "u2if": ("GP", (*range(23), 26, 27, 28))}
_PI_PULLED_UP = ("D2", "D3")
_PI_PWM_CHANNELS = {"D12": 0, "D18": 0, "D13": 1, "D19": 1}

PinName = Annotated[str, BeforeValidator(lambda value: str(value).strip() if type(value) in (int, str) else value)]


def _table(*keys: object) -> Any:
    fields: dict[str, Any] = {str(key).lower(): (PinName | None, None) for key in keys}
    return create_model("Pins", __base__=Section, **fields)


_Magnets, _Inputs, _Lamps = _table(*MAGNET_HZ), _table(*CONTROL_NAMES), _table(*LAMP_NAMES)


class _Horn(Section):
    pin: PinName | None = None


class _Brake(Section):
    relay: PinName
    second_relay: PinName | None = None


class JigFile(Section):
    adapter: Literal["raspberry-pi", "u2if", "other"]
    board: str = "pico"
    wheel: PinName
    reset: PinName | None = None
    magnets: _Magnets = _Magnets()  # type: ignore[valid-type]
    inputs: _Inputs = _Inputs()  # type: ignore[valid-type]
    lamps: _Lamps = _Lamps()  # type: ignore[valid-type]
    horn: _Horn = _Horn()
    brake: _Brake

    def pins(self) -> dict[str, str]:
        """Blinka's name of each pin, by its key, such as `lamps.85`."""
        written: dict[str, str] = {}
        for section, table in self.model_dump(exclude={"adapter", "board"}, exclude_none=True).items():
            written |= (
                {f"{section}.{key}": pin for key, pin in table.items()} if isinstance(table, dict) else {section: table}
            )
        return {wire: self._blinka_name(wire, pin) for wire, pin in written.items()}

    def _blinka_name(self, wire: str, pin: str) -> str:
        if self.adapter == "other":
            return pin
        prefix, numbers = _HEADERS[self.adapter]
        match = re.fullmatch(r"(?:d|gp|gpio|bcm)? ?([0-9]{1,2})", pin.lower())
        if not match or int(match[1]) not in numbers:
            raise PlaceError(
                wire.split("."),
                _(
                    "{adapter} has no pin {pin!r:.40} to wire. Use its GPIO number, from {prefix}{first} to "
                    "{prefix}{last}, not the pin's place.",
                    adapter=self.adapter,
                    pin=pin,
                    prefix=prefix,
                    first=numbers[0],
                    last=numbers[-1],
                ),
            )
        return f"{prefix}{int(match[1])}"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        users: dict[str, str] = {}
        for wire, pin in self.pins().items():
            if users.setdefault(pin, wire) != wire:
                raise PlaceError(
                    wire.split("."),
                    _("{pin} is already used by {user}. Choose a free pin.", pin=pin, user=users[pin]),
                )
            if self.adapter == "raspberry-pi" and pin in _PI_PULLED_UP and wire.startswith(READ_SECTIONS):
                raise PlaceError(
                    wire.split("."),
                    _("{pin} has a fixed pull-up, so a broken wire would read as on. Use another pin.", pin=pin),
                )
        return self


@dataclass(frozen=True)
class Jig:
    name: str
    adapter: str
    pins: dict[str, str]
    board: Board

    @property
    def form(self) -> str:
        """Of the board's magnet input: tone, dip or contacts."""
        assert self.board.magnets
        return self.board.magnets.input

    @property
    def pulse_m(self) -> float:
        assert self.board.wheel
        return config.pulse_um(dict(self.board.wheel)) / 1e6


def load(name: str) -> Jig:
    """An example by its name, or the user's own file."""
    path = EXAMPLES.get(name.lower(), Path(name))
    if not path.suffix and len(path.parts) <= 1 and not path.is_file():
        raise InputError(
            _(
                "There is no jig '{name}'. {hint} Your own file goes by its path.",
                name=name,
                hint=suggest(name, EXAMPLES),
            )
        )
    path = files.find(path)
    file = tomlfile.load(path, JigFile)
    beside = path.parent / file.board
    try:
        board = boardfile.load(str(beside) if beside.suffix or beside.is_file() else file.board)
    except InputError as error:
        raise InputError(f"{path}: board: {error}") from None
    if board.track:
        raise InputError(
            _("{path}: board: this is track equipment, which runs no vector. Name a vehicle's board.", path=path)
        )
    if not (board.wheel and board.magnets and board.brake):
        raise InputError(_("{path}: board: a jig needs [wheel], [magnets] and [brake]. Name another board.", path=path))
    if board.wheel.distance_factor != 1:
        raise InputError(
            _(
                "{path}: board: it counts distances {distance_factor:g}-fold, so no pulses can give a "
                "vector's speeds and distances at once. Test it with a copy of its file that has "
                "distance_factor = 1.",
                path=path,
                distance_factor=board.wheel.distance_factor,
            )
        )
    jig = Jig(str(path), file.adapter, file.pins(), board)
    if problems := [*_misfits(jig), *_pwm_clashes(jig)]:
        raise InputError("\n".join(f"{path}: {problem}" for problem in problems))
    return jig


def _misfits(jig: Jig) -> list[str]:
    on_board = {wire.name for wire in jig.board.wires()}
    problems = [
        _("{wire}: the board has no such pin. Remove the key, or name the right board.", wire=wire)
        for wire in jig.pins
        if wire.startswith(("inputs.", *READ_SECTIONS)) and wire not in on_board
    ]
    problems += [
        _("{wire}: a jig cannot work an inverted wire. Remove the key.", wire=wire.name)
        for wire in jig.board.wires()
        if wire.invert and wire.name in jig.pins
    ]
    if jig.board.horn.tone_hz and "horn.pin" in jig.pins:
        problems.append(_("horn.pin: this horn gets a tone, which a jig cannot read. Remove the key, and use --on."))
    if jig.board.brake and jig.board.brake.second_relay is not None and "brake.second_relay" not in jig.pins:
        problems.append(_("brake.second_relay: the board has two relays, and either may brake. Add this key."))
    if jig.form == "dip":
        missing = [f"magnets.{hz}" for hz in MAGNET_HZ if f"magnets.{hz}" not in jig.pins]
        problems += [_("{wire}: the dip form needs all three carriers. Add this key.", wire=wire) for wire in missing]
    return problems


def _pwm_clashes(jig: Jig) -> list[str]:
    """Each wave has a frequency of its own, so no two may share the counter that makes it."""
    waves = [wire for wire in jig.pins if wire == "wheel" or (wire.startswith("magnets.") and jig.form != "contacts")]
    users: dict[object, str] = {}
    problems = []
    for wire in waves:
        pin = jig.pins[wire]
        if jig.adapter == "u2if":
            counter: object = int(pin.removeprefix("GP")) >> 1 & 7
            rule = _("one PWM slice. GP 2n, 2n+1, 2n+16 and 2n+17 share one")
        else:
            counter = _PI_PWM_CHANNELS.get(pin, pin) if jig.adapter == "raspberry-pi" else pin
            rule = _("one PWM channel. Up to the Pi 4, D12 and D18 share one, as do D13 and D19")
        if users.setdefault(counter, wire) != wire:
            problems.append(
                _(
                    "{wire}: {pin} and {user} are on {rule}; move one of the two.",
                    wire=wire,
                    pin=pin,
                    user=users[counter],
                    rule=rule,
                )
            )
    return problems
