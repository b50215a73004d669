"""The section [pipe_sensor]: the brake pipe's pressure as a voltage."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from pzb.boardfile.pins import AdcPin
from pzb.boardfile.sections import no_switch
from pzb.language import _
from pzb.userfiles.tomlfile import PlaceError, Section

_CLEAR_VOLTS = (0.2, 3.1)  # so that a broken wire or a short is no pressure
_LEAST_SPAN_VOLTS = 1

_Figure = Annotated[float, BeforeValidator(no_switch)]


class PipeSensor(Section):
    """The defaults suit the usual sensor of 0.5 to 4.5 V, behind a divider of two thirds."""

    pin: AdcPin
    zero_volts: _Figure = 0.33
    full_volts: _Figure = 3.0
    full_bar: _Figure = Field(ge=5, le=20)

    @model_validator(mode="after")
    def _tells_a_break(self) -> Self:
        for key in ("zero_volts", "full_volts"):
            if not _CLEAR_VOLTS[0] <= getattr(self, key) <= _CLEAR_VOLTS[1]:
                raise PlaceError(
                    [key],
                    _(
                        "the pin must stay between 0.2 and 3.1 V, or a broken sensor could pass for a pressure. "
                        "Give the voltage at the pin, behind the divider."
                    ),
                )
        if self.full_volts < self.zero_volts + _LEAST_SPAN_VOLTS:
            raise PlaceError(["full_volts"], _("this must be at least 1 V above zero_volts."))
        return self
