"""The sections of a board file for a desk's instruments: needles, pixels, and the parts on I²C."""

from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from pzb.boardfile.pins import PicoOutput, Pin
from pzb.boardfile.sections import LATER, OnOnePin, no_switch
from pzb.language import _
from pzb.userfiles.tomlfile import PlaceError, Section
from pzb_firmware.rules.outputs import NEEDLE_HZ, SERVO_HZ

MOST_MARKS = 12
MOST_EXPANDERS = 6
PULSE_US = (400, 2600)


def _check_address(address: int, first: int) -> int:
    """Each part has three address pins."""
    if not first <= address < first + 8:
        raise ValueError(
            _(
                "this part's address is one of {first} to {last}, as its pins A0 to A2 say. Write it with the 0x.",
                first=hex(first),
                last=hex(first + 7),
            )
        )
    return address


def _in_any_base(value: Any) -> Any:
    try:
        return int(value, 0) if isinstance(value, str) else value
    except ValueError:
        return value


_Figure = BeforeValidator(no_switch)
_DigitsAddress = Annotated[int, BeforeValidator(_in_any_base), AfterValidator(lambda at: _check_address(at, 0x70))]


class I2c(Section):
    sda: Pin
    scl: Pin

    @model_validator(mode="after")
    def _on_one_controller(self) -> Self:
        if self.sda & 1:
            raise PlaceError(["sda"], _("SDA needs an even GP number. Are sda and scl swapped?"))
        if self.scl % 4 != self.sda % 4 + 1:
            fitting = ", ".join(str(pin) for pin in (*range(1, 22, 2), 27) if pin % 4 == self.sda % 4 + 1)
            raise PlaceError(["scl"], _("with SDA on GP{sda}, SCL must be one of {pins}.", sda=self.sda, pins=fitting))
        return self


class Expander(Section):
    chip: Annotated[Literal["mcp23017", "pcf8574"], LATER] = "mcp23017"
    reset: Pin | None = None
    address: Annotated[int, BeforeValidator(_in_any_base)] = 0x20

    @property
    def is_pcf(self) -> bool:
        return self.chip == "pcf8574"

    @model_validator(mode="after")
    def _fits_chip(self) -> Self:
        try:
            _check_address(self.address, 0x38 if self.is_pcf and self.address >= 0x30 else 0x20)  # the PCF8574A's
        except ValueError as error:
            raise PlaceError(["address"], str(error)) from None
        if self.is_pcf and self.reset is not None:
            raise PlaceError(["reset"], _("a PCF8574 has no reset. Remove this key."))
        return self


class Pixels(Section):
    pin: Pin
    brightness_percent: Annotated[int, _Figure] = Field(25, ge=1, le=100)
    order: Literal["grb", "rgb"] = "grb"


class Digits(Section):
    vziel: _DigitsAddress | None = None
    distance: _DigitsAddress | None = None
    brightness: Annotated[int, _Figure] = Field(8, ge=1, le=16)

    @model_validator(mode="after")
    def _told_apart(self) -> Self:
        if self.vziel == self.distance:
            raise PlaceError(
                ["distance"], _("give vziel, distance or both, each with an address of its own, such as 0x70 and 0x71.")
            )
        return self


class Needle(OnOnePin):
    """A moving coil has duties, and a servo has pulses."""

    MARKS: ClassVar[str]

    pin: PicoOutput
    duty_percent: list[Annotated[float, Field(ge=0, le=100), _Figure]] | None = None
    pulse_us: Annotated[list[Annotated[float, Field(ge=PULSE_US[0], le=PULSE_US[1]), _Figure]] | None, LATER] = None

    @property
    def marks(self) -> list[float]:
        marks: list[float] = getattr(self, self.MARKS)
        return marks

    @property
    def hz(self) -> int:
        return SERVO_HZ if self.pulse_us else NEEDLE_HZ

    @model_validator(mode="after")
    def _is_a_scale(self) -> Self:
        least_step, example = (1, "[0, 100, 200]") if self.MARKS == "marks_kmh" else (0.05, "[0, 5, 10]")
        if self.marks[0] or any(higher - lower < least_step for lower, higher in pairwise(self.marks)):
            raise PlaceError(
                [self.MARKS], _("the marks must begin with 0 and rise, such as {example}.", example=example)
            )
        if (self.duty_percent is None) == (self.pulse_us is None):
            raise PlaceError(["duty_percent"], _("give duty_percent for a moving coil, or pulse_us for a servo."))
        key = "duty_percent" if self.pulse_us is None else "pulse_us"
        values = getattr(self, key)
        if len(values) != len(self.marks):
            raise PlaceError(
                [key],
                _(
                    "there are {marks} marks, but {values} values. Give one for each mark.",
                    marks=len(self.marks),
                    values=len(values),
                ),
            )
        if values != sorted(set(values)) and not self.pulse_us:
            raise PlaceError(
                [key], _("the duties must rise with the marks. If the needle goes backwards, swap its wires.")
            )
        if sorted(set(values)) not in (values, values[::-1]):
            raise PlaceError([key], _("the pulses must all rise with the marks, or all fall."))
        return self


class Speedometer(Needle):
    MARKS: ClassVar[str] = "marks_kmh"

    marks_kmh: list[Annotated[float, Field(ge=0, le=400), _Figure]] = Field(min_length=2, max_length=MOST_MARKS)


class Gauge(Needle):
    MARKS: ClassVar[str] = "marks_bar"

    marks_bar: list[Annotated[float, Field(ge=0, le=16), _Figure]] = Field(min_length=2, max_length=MOST_MARKS)
