"""How a board file names a wire: a pin of the Pico, a line of an expander or a pixel, and its polarity."""

import json
import re
from collections.abc import Callable, Iterator
from enum import Enum, auto
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, get_args

from pydantic import AfterValidator, BeforeValidator, PlainSerializer, WrapValidator

from pzb.errors import suggest
from pzb.language import _
from pzb.userfiles.tomlfile import PlaceError, Section

ADC_PINS = (26, 27, 28)
PIXELS = "ws2812"
MOST_PIXELS = 30
COLOURS = ("red", "yellow", "green", "blue", "white")
_LED_PIN = 25
_PINS = (*range(23), *ADC_PINS)
_LINE = re.compile(r"(?:(?P<part>[\w-]+) *\. *)?(?:G?P(?=[A-Z]))?(?P<port>[A-Z]?)(?P<bit>[0-9]{1,3})", re.IGNORECASE)


class Role(Enum):
    """Marks the keys that are wires."""

    INPUT = auto()
    OUTPUT = auto()
    OTHER = auto()


class Wire(NamedTuple):
    place: tuple[str | int, ...]  # of its key in the file
    role: Role
    pin: int | str  # 4, "A0", "left.A0" or "ws2812.0"
    invert: bool

    @property
    def name(self) -> str:
        """Such as lamps.85, levers.power, or levers.brake.1 for a notch contact."""
        parts = self.place[:2] + self.place[3:] if self.place[0] == "levers" else self.place
        return ".".join(part if isinstance(part, str) else str(part + 1) for part in parts)

    @property
    def part(self) -> str | None:
        """None on the Pico, and empty on the only expander."""
        return self.pin.rpartition(".")[0] if isinstance(self.pin, str) else None

    @property
    def line(self) -> str:
        return str(self.pin).rpartition(".")[2]


def wires_in(section: Section, outer: tuple[str | int, ...] = ()) -> Iterator[Wire]:
    for name, value in section:
        field = type(section).model_fields[name]
        place = (*outer, field.alias or name)
        role = role_of(field.rebuild_annotation())
        several = isinstance(value, list) or (isinstance(value, dict) and not isinstance(value, WireTable))
        keyed = (value.items() if isinstance(value, dict) else enumerate(value)) if several else ()
        for at, item in [((*place, key), item) for key, item in keyed] if several else [(place, value)]:
            if isinstance(item, Section):
                yield from wires_in(item, at)
            elif role and item is not None:
                table = item if isinstance(item, dict) else {"pin": item}
                yield Wire(at, role, table["pin"], "invert" in table)


def role_of(annotation: Any) -> Role | None:
    if isinstance(annotation, Role):
        return annotation
    return next(filter(None, map(role_of, get_args(annotation))), None)


def pwm_slice(pin: int) -> int:
    """A slice makes one frequency. Its two channels, with a duty each, serve the even and the odd pins."""
    return pin >> 1 & 7


def folded(key: str) -> str:
    return key.lower().replace("-", "_")


def inverted(pin: int | str) -> str:
    """As a board file has it."""
    return f"{{ pin = {json.dumps(pin)}, invert = true }}"


def inverted_relay() -> str:
    return _(
        "the brake relay cannot be inverted. A pin is low while the Pico resets or is dead, and that must brake. "
        "Use a relay module that pulls in on high, or put an NPN transistor before its input."
    )


class WireTable(dict[str, Any]):
    """A wire with more to it than its pin."""


def _pin_number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(_("this needs a pin's number, such as 4 for GP4."))
    if isinstance(value, dict):
        raise ValueError(_("this pin has no polarity. Give its number alone."))
    if isinstance(value, str) and _line(value):
        raise ValueError(_("this needs a pin of the Pico itself, such as 4 for GP4."))
    return value.strip().lower().removeprefix("gp").removeprefix("io") if isinstance(value, str) else value


def _on_header(pin: int) -> int:
    if pin not in _PINS:
        raise ValueError(
            _("a Pico has no GP{pin} to wire. Use 0 to 22 or 26 to 28: the GP number, not the pin's place.", pin=pin)
        )
    return pin


def _measuring(pin: int) -> int:
    if pin not in ADC_PINS:
        raise ValueError(_("GP{pin} cannot measure a voltage. Use 26, 27 or 28.", pin=pin))
    return pin


def _line(text: str) -> str | None:
    """Of an expander or the pixels, in the stored spelling."""
    match = _LINE.fullmatch(text.strip())
    if not match:
        return None
    part, port, bit = folded(match["part"] or ""), match["port"].upper(), int(match["bit"])
    if part == PIXELS:
        if port or bit >= MOST_PIXELS:
            raise ValueError(_('the pixels are "ws2812.0" to "ws2812.{last}".', last=MOST_PIXELS - 1))
    elif not port and (not part or part.isdigit()):
        return None
    elif port not in ("A", "B", "P") or bit > 7:
        raise ValueError(
            _("an expander has no line {name}. Use A0 to A7 or B0 to B7; on a PCF8574, P0 to P7.", name=f"{port}{bit}")
        )
    return f"{part}.{port}{bit}".lstrip(".")


def _or_elsewhere(value: Any, on_pico: Callable[[Any], int]) -> int | str:
    return (isinstance(value, str) and _line(value)) or on_pico(value)


def _or_table(keys: tuple[str, ...], value: Any, plain: Callable[[Any], int | str]) -> Any:
    """A table that says no more than its pin is stored as that pin, which earlier releases can read."""
    if not isinstance(value, dict):
        return plain(value)
    table = {folded(key).replace("color", "colour"): item for key, item in value.items()}
    for key in table:
        if key not in keys:
            raise PlaceError([key], _("unknown key. {hint}", hint=suggest(key, keys)))
    if "pin" not in table:
        raise PlaceError(["pin"], _("this key is missing. Add it."))
    stored = WireTable(pin=plain(table["pin"]))
    invert = str(table.get("invert", False)).strip().lower()
    if invert not in ("true", "false"):
        raise PlaceError(["invert"], _("It should be true or false."))
    if invert == "true":
        stored["invert"] = True
    if "colour" in table:
        stored["colour"] = colour = str(table["colour"]).strip().lower()
        if not str(stored["pin"]).startswith(f"{PIXELS}."):
            raise PlaceError(["colour"], _('only a pixel, such as "ws2812.0", has a colour. Remove it.'))
        if colour not in COLOURS:
            raise PlaceError(["colour"], _("unknown colour. {hint}", hint=suggest(colour, COLOURS)))
    return stored if len(stored) > 1 else stored["pin"]


def _either_way(value: Any, plain: Callable[[Any], int]) -> Any:
    wire = _or_table(("pin", "invert"), value, plain)
    return wire["pin"] if isinstance(wire, dict) else wire


def _relay(value: Any, plain: Callable[[Any], int]) -> Any:
    if isinstance(value, str) and _line(value):
        raise ValueError(
            _("the brake relay needs a pin of the Pico itself. An expander would hold it when the Pico fails.")
        )
    if not isinstance(value, dict):
        return plain(value)
    wire = _or_table(("pin", "invert"), value, lambda pin: _relay(pin, plain))
    if isinstance(wire, dict):
        raise ValueError(inverted_relay())
    return wire


# These wrap the plain number's checks. As a union, each mistake would get an error for each alternative.
_Number = Annotated[int, BeforeValidator(_pin_number), PlainSerializer(lambda wire: wire)]
_Header = Annotated[_Number, AfterValidator(_on_header)]
_HeaderOrLed = Annotated[_Number, AfterValidator(lambda pin: pin if pin == _LED_PIN else _on_header(pin))]
_Elsewhere = WrapValidator(_or_elsewhere)
_Invertible = WrapValidator(partial(_or_table, ("pin", "invert")))

Pin = Annotated[_Header, Role.OTHER]
AdcPin = Annotated[Pin, AfterValidator(_measuring)]
PulsePin = Annotated[Pin, WrapValidator(_either_way)]  # pulses count the same in both polarities
RelayPin = Annotated[Pin, WrapValidator(_relay)]
if TYPE_CHECKING:
    Input = int | str | dict[str, Any]
    Output = Input
    Lamp = Input
    PicoInput = Input
    PicoOutput = Input
    PicoLamp = Input
else:
    PicoInput = Annotated[_Header, _Invertible, Role.INPUT]
    PicoOutput = Annotated[_Header, _Invertible, Role.OUTPUT]
    PicoLamp = Annotated[_HeaderOrLed, _Invertible, Role.OUTPUT]
    Input = Annotated[_Header, _Elsewhere, _Invertible, Role.INPUT]
    Output = Annotated[_Header, _Elsewhere, _Invertible, Role.OUTPUT]
    Lamp = Annotated[
        _HeaderOrLed, _Elsewhere, WrapValidator(partial(_or_table, ("pin", "invert", "colour"))), Role.OUTPUT
    ]
