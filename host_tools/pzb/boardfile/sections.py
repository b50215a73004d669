"""The sections of a board file, each with the checks that need no other."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, ValidationInfo, field_validator, model_validator

from pzb import units
from pzb.boardfile.pins import ADC_PINS, LampOutput, LampPin, Pin
from pzb.language import _
from pzb.userfiles.tomlfile import PlaceError, Section
from pzb_firmware.board import config as configuration
from pzb_firmware.rules.categories import category_for
from pzb_firmware.rules.inputs import MAGNET_HZ
from pzb_firmware.rules.settings import DEVICE_NAMES

_PULSE_MM = (25, 2000)  # at full size
LATER = object()  # marks a key that the first release lacks. Its tools refuse such a key, so it is stored only if used

if TYPE_CHECKING:
    DeviceName = str
else:
    DeviceName = Literal[DEVICE_NAMES]


def no_switch(value: Any) -> Any:
    if isinstance(value, bool):  # it would pass for 0 or 1
        raise ValueError(_("this key is no switch. Give its value in place of true or false."))
    return value


class _Figures(Section):
    @field_validator("*", mode="before")
    @classmethod
    def _not_a_switch(cls, value: Any, info: ValidationInfo) -> Any:
        is_switch = cls.model_fields[str(info.field_name)].annotation is bool
        return value if is_switch else no_switch(value)


class Vehicle(_Figures):
    device: DeviceName = DEVICE_NAMES[0]
    bra: int = Field(8, ge=0, le=99)
    brh: int = Field(150, ge=0, le=999)
    substitute_bra: int = Field(1, ge=0, le=99)
    substitute_brh: int = Field(50, ge=0, le=999)
    top_speed_kmh: int | None = Field(None, ge=10, le=400)
    brake_time_s: float = Field(7, ge=0, le=600)
    acceleration_m_s2: float = Field(5, ge=0, le=100)
    vehicle_class: int = Field(0, ge=0, le=999)
    number: int = Field(0, ge=0, le=999_999_999)
    zl_m: Annotated[int, LATER] = Field(200, ge=1, le=999)
    vmz_kmh: Annotated[int, LATER] = Field(200, ge=10, le=400)
    deceleration_m_s2: Annotated[float | None, LATER] = Field(None, ge=0.1, le=2)
    sifa: Annotated[bool, LATER] = False

    @model_validator(mode="after")
    def _plausible(self) -> Self:
        mend = _("Use BRA 1, or BRA 8 with a BRH above 0.")
        if self.bra and not units.describe(self.device).category_for(self.bra, self.brh):
            raise PlaceError(
                ["bra"], _("these train data are implausible. {mend} BRA 0 means none are entered.", mend=mend)
            )
        if not category_for(self.substitute_bra, self.substitute_brh):
            raise PlaceError(["substitute_bra"], _("these substitute data are implausible. {mend}", mend=mend))
        return self


class Wheel(_Figures):
    pin: Pin
    diameter_mm: float = Field(gt=0, le=2500)
    pulses_per_turn: int = Field(ge=1, le=1000)
    scale: float = Field(1, ge=1, le=500)
    distance_factor: float = Field(1, ge=0.1, le=20)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if not 300 <= self.diameter_mm * self.scale <= 5000:
            raise PlaceError(
                ["diameter_mm"],
                _(
                    "at a scale of 1:{scale:g} this wheel would be {diameter_mm:g} mm at full size, not 300 to "
                    "5000. Give the diameter in mm, and for a model its scale, such as scale = 87.",
                    scale=self.scale,
                    diameter_mm=self.diameter_mm * self.scale,
                ),
            )
        pulse_mm = configuration.pulse_um(dict(self)) / 1000
        if not _PULSE_MM[0] <= pulse_mm <= _PULSE_MM[1]:
            mend = _("Use fewer pulses a turn.") if pulse_mm < _PULSE_MM[0] else _("Use more pulses a turn.")
            raise PlaceError(
                ["pulses_per_turn"],
                _(
                    "one pulse would be {pulse_mm:.0f} mm at full size, not {least} to {most}. {mend}",
                    pulse_mm=pulse_mm,
                    least=_PULSE_MM[0],
                    most=_PULSE_MM[1],
                    mend=mend,
                ),
            )
        return self


class Magnets(Section):
    input: Literal["tone", "dip", "contacts"] = "tone"
    pin: Pin | None = None
    carrier_500: Pin | None = None
    carrier_1000: Pin | None = None
    carrier_2000: Pin | None = None
    contact_500: Pin | None = None
    contact_1000: Pin | None = None
    contact_2000: Pin | None = None

    @model_validator(mode="after")
    def _fits_input(self) -> Self:
        carriers = [f"carrier_{hz}" for hz in MAGNET_HZ]
        needed = [f"contact_{hz}" for hz in MAGNET_HZ] if self.input == "contacts" else ["pin"]
        if self.input == "dip" and any(getattr(self, key) is not None for key in carriers):
            needed += carriers  # all or none: they may also come from elsewhere
        for key, pin in self:
            if key in needed and pin is None:
                raise PlaceError([key], _('input = "{input}" needs this key. Add it with its pin.', input=self.input))
            if key not in (*needed, "input") and pin is not None:
                raise PlaceError(
                    [key], _('input = "{input}" does not use this key. Remove it, or change input.', input=self.input)
                )
        if self.pin is not None and self.pin not in ADC_PINS:
            raise PlaceError(["pin"], _("GP{pin} cannot measure a voltage. Use 26, 27 or 28.", pin=self.pin))
        return self


class Inputs(Section):
    wt: Pin
    ft: Pin
    bt: Pin | None = None
    pt: Pin | None = None
    direction_0: Pin | None = None
    direction_m: Pin | None = None
    direction_r: Pin | None = None
    fault_switch: Pin | None = None
    main_off: Pin | None = None
    cock_closed: Pin | None = None
    bypass_on: Pin | None = None
    cab_locked: Pin | None = None
    pipe_low: Pin | None = None
    brake_acting: Pin | None = None
    sifa: Annotated[Pin | None, LATER] = None
    lzb_fault_switch: Annotated[Pin | None, LATER] = None
    fallback_display: Annotated[Pin | None, LATER] = None
    spare_keys: Annotated[Pin | None, LATER] = None


class Lamps(Section):
    model_config = ConfigDict(alias_generator=lambda name: name.removeprefix("lamp_"))

    lamp_55: LampOutput | None = None
    lamp_70: LampOutput | None = None
    lamp_85: LampOutput | None = None
    b40: LampOutput | None = None
    lamp_500: LampOutput | None = None
    lamp_1000: LampOutput | None = None
    s: LampOutput | None = None
    g: LampOutput | None = None
    pzb: LampOutput | None = None
    b: Annotated[LampOutput | None, LATER] = None
    ue: Annotated[LampOutput | None, LATER] = None
    h: Annotated[LampOutput | None, LATER] = None
    ende: Annotated[LampOutput | None, LATER] = None
    e40: Annotated[LampOutput | None, LATER] = None
    v40: Annotated[LampOutput | None, LATER] = None
    el: Annotated[LampOutput | None, LATER] = None
    sifa: Annotated[LampOutput | None, LATER] = None
    recorder: LampPin | None = None


class Horn(Section):
    pin: Pin | None = None
    tone_hz: int | None = Field(None, ge=100, le=8000)

    @model_validator(mode="after")
    def _has_pin(self) -> Self:
        if self.tone_hz and self.pin is None:
            raise PlaceError(["pin"], _("a tone needs a pin. Add it, or remove tone_hz."))
        return self


class Brake(Section):
    relay: Pin
    second_relay: Pin | None = None


class Panel(Section):
    strobe: Pin
    clock: Pin
    data: Pin


class Track(Section):
    proceed: Pin
    slow: Pin | None = None
    coil_500: Pin
    coil_1000: Pin
    coil_2000: Pin
