"""The sections of a board file for a desk's instruments: needles, and the parts on I²C."""

from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from pzb.boardfile.pins import Pin
from pzb.boardfile.sections import no_switch
from pzb.language import _
from pzb.userfiles.tomlfile import PlaceError, Section

NEEDLES = ("speedometer", "vsoll")
MOST_MARKS = 12


def _address_from(first: int) -> AfterValidator:
    """Each part has three address pins."""

    def check(address: int) -> int:
        if not first <= address < first + 8:
            raise ValueError(
                _(
                    "this part's address is one of {first} to {last}, as its pins A0 to A2 say. Write it with the 0x.",
                    first=hex(first),
                    last=hex(first + 7),
                )
            )
        return address

    return AfterValidator(check)


def _in_any_base(value: Any) -> Any:
    try:
        return int(value, 0) if isinstance(value, str) else value
    except ValueError:
        return value


_Figure = BeforeValidator(no_switch)
_DigitsAddress = Annotated[int, BeforeValidator(_in_any_base), _address_from(0x70)]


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
    reset: Pin
    address: Annotated[int, BeforeValidator(_in_any_base), _address_from(0x20)] = 0x20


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


class Needle(Section):
    pin: Pin
    marks_kmh: list[Annotated[float, Field(ge=0, le=400), _Figure]] = Field(min_length=2, max_length=MOST_MARKS)
    duty_percent: list[Annotated[float, Field(ge=0, le=100), _Figure]]

    @model_validator(mode="after")
    def _is_a_scale(self) -> Self:
        if self.marks_kmh[0] or any(higher - lower < 1 for lower, higher in pairwise(self.marks_kmh)):
            raise PlaceError(["marks_kmh"], _("the marks must begin with 0 and rise, such as [0, 100, 200]."))
        if len(self.duty_percent) != len(self.marks_kmh):
            raise PlaceError(
                ["duty_percent"],
                _(
                    "there are {marks} marks, but {duties} duties. Give one for each mark.",
                    marks=len(self.marks_kmh),
                    duties=len(self.duty_percent),
                ),
            )
        if any(higher <= lower for lower, higher in pairwise(self.duty_percent)):
            raise PlaceError(
                ["duty_percent"],
                _("the duties must rise with the marks. If the needle goes backwards, swap its wires."),
            )
        return self
