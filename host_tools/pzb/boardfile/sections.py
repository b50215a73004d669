"""The sections of a board file, each with the checks that need no other."""

import re
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from pzb import units
from pzb.boardfile import opposites
from pzb.boardfile.pins import (
    AdcPin,
    Input,
    Lamp,
    Output,
    PicoInput,
    PicoLamp,
    PicoOutput,
    Pin,
    PulsePin,
    RelayPin,
    folded,
    inverted_relay,
)
from pzb.errors import shorten
from pzb.language import _
from pzb.userfiles.tomlfile import PlaceError, Section
from pzb_firmware.board import config as configuration
from pzb_firmware.link.messages import MOST_SPARES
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
    older_software: Annotated[bool, LATER] = False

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
    pin: PulsePin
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
    pin: AdcPin | None = None
    carrier_500: PicoOutput | None = None
    carrier_1000: PicoOutput | None = None
    carrier_2000: PicoOutput | None = None
    contact_500: PicoInput | None = None
    contact_1000: PicoInput | None = None
    contact_2000: PicoInput | None = None
    left_pin: Annotated[AdcPin | None, LATER] = None
    left_contact_500: Annotated[PicoInput | None, LATER] = None
    left_contact_1000: Annotated[PicoInput | None, LATER] = None
    left_contact_2000: Annotated[PicoInput | None, LATER] = None
    resting_current: Annotated[bool, LATER] = False

    @model_validator(mode="after")
    def _fits_input(self) -> Self:
        carriers = [f"carrier_{hz}" for hz in MAGNET_HZ]
        needed = [f"contact_{hz}" for hz in MAGNET_HZ] if self.input == "contacts" else ["pin"]
        left = [f"left_{key}" for key in needed]
        if any(getattr(self, key) is not None for key in left):
            needed += left
        if self.input == "tone":
            needed.append("resting_current")
        if self.input == "dip" and any(getattr(self, key) is not None for key in carriers):
            needed += carriers  # all or none: they may also come from elsewhere
        for key, pin in self:
            if key in needed and pin is None:
                raise PlaceError([key], _('input = "{input}" needs this key. Add it with its pin.', input=self.input))
            if key not in (*needed, "input") and pin is not None and pin is not False:
                raise PlaceError(
                    [key], _('input = "{input}" does not use this key. Remove it, or change input.', input=self.input)
                )
        return self


class Inputs(Section):
    wt: Input
    ft: Input
    bt: Input | None = None
    pt: Input | None = None
    direction_v: Annotated[Input | None, LATER] = None
    direction_0: Input | None = None
    direction_m: Input | None = None
    direction_r: Input | None = None
    fault_switch: Input | None = None
    main_off: Input | None = None
    cock_closed: Input | None = None
    bypass_on: Input | None = None
    cab_locked: Input | None = None
    pipe_low: Input | None = None
    brake_acting: Input | None = None
    sifa: Annotated[Input | None, LATER] = None
    lzb_fault_switch: Annotated[Input | None, LATER] = None
    fallback_display: Annotated[Input | None, LATER] = None
    spare_keys: Annotated[Input | None, LATER] = None
    cab_2: Annotated[Input | None, LATER] = None
    breaker_tripped: Annotated[Input | None, LATER] = None
    lamp_breaker_tripped: Annotated[Input | None, LATER] = None
    lamps_dim: Annotated[Input | None, LATER] = None
    lamps_dark: Annotated[Input | None, LATER] = None
    traction_off: Annotated[Input | None, LATER] = None

    @model_validator(mode="before")
    @classmethod
    def _suggests_no_opposite(cls, table: Any) -> Any:
        known = list(cls.model_fields)
        for key, value in table.items() if isinstance(table, dict) else ():
            if folded(key) not in known and (hint := opposites.hint(folded(key), value, known)):
                raise PlaceError([key], hint)
        return table


class Lamps(Section):
    model_config = ConfigDict(alias_generator=lambda name: name.removeprefix("lamp_"))

    lamp_55: Lamp | None = None
    lamp_70: Lamp | None = None
    lamp_85: Lamp | None = None
    b40: Lamp | None = None
    lamp_500: Lamp | None = None
    lamp_1000: Lamp | None = None
    s: Lamp | None = None
    g: Lamp | None = None
    pzb: Lamp | None = None
    b: Annotated[Lamp | None, LATER] = None
    ue: Annotated[Lamp | None, LATER] = None
    h: Annotated[Lamp | None, LATER] = None
    ende: Annotated[Lamp | None, LATER] = None
    e40: Annotated[Lamp | None, LATER] = None
    v40: Annotated[Lamp | None, LATER] = None
    el: Annotated[Lamp | None, LATER] = None
    sifa: Annotated[Lamp | None, LATER] = None
    recorder: PicoLamp | None = None


class Signal(Section):
    red: Lamp | None = None
    yellow: Lamp | None = None
    green: Lamp | None = None
    distant_yellow: Lamp | None = None
    distant_green: Lamp | None = None


def _by_plain_names(table: Any) -> Any:
    if not isinstance(table, dict):
        return table
    named = {}
    for key, value in table.items():
        if not re.fullmatch(r"\w{1,24}", name := folded(key)):
            raise ValueError(_("{name} cannot be a name. Use up to 24 letters, digits or _.", name=shorten(key)))
        if name in named:
            raise ValueError(_("'{key}' is given twice. Remove one.", key=name))
        named[name] = value
    return named


NAMED = BeforeValidator(_by_plain_names)  # for a table whose keys the user chooses


class Spare(Section):
    keys: Annotated[dict[str, Input], NAMED] = Field({}, max_length=MOST_SPARES)
    lamps: Annotated[dict[str, Lamp], NAMED] = Field({}, max_length=MOST_SPARES)


class OnOnePin(Section):
    """A section with one wire, whose `invert` may stand beside its `pin`."""

    @model_validator(mode="before")
    @classmethod
    def _invert_beside(cls, table: Any) -> Any:
        keys = {folded(key): key for key in table} if isinstance(table, dict) else {}
        if "invert" not in keys or "pin" not in keys:
            return table
        rest = {key: value for key, value in table.items() if key != keys["invert"]}
        return rest | {keys["pin"]: {"pin": table[keys["pin"]], "invert": table[keys["invert"]]}}


class Horn(OnOnePin):
    pin: Output | None = None
    tone_hz: int | None = Field(None, ge=100, le=8000)

    @model_validator(mode="after")
    def _has_pin(self) -> Self:
        if self.tone_hz and self.pin is None:
            raise PlaceError(["pin"], _("a tone needs a pin. Add it, or remove tone_hz."))
        if self.tone_hz and isinstance(configuration.pin_of(self.pin), str):
            raise PlaceError(["pin"], _("an expander cannot make a tone. Use a pin of the Pico, or remove tone_hz."))
        return self


class Buzzer(Horn):
    pin: Output


class Brake(Section):
    relay: RelayPin
    second_relay: RelayPin | None = None

    @model_validator(mode="before")
    @classmethod
    def _never_inverted(cls, table: Any) -> Any:
        for key in table if isinstance(table, dict) else ():
            if re.search(r"invert|_(low|nc|n|not|off)$", folded(key)):
                raise PlaceError([key], inverted_relay())
        return table


class Panel(Section):
    strobe: Pin
    clock: Pin
    data: Pin


class Track(Section):
    proceed: PicoInput
    slow: PicoInput | None = None
    coil_500: PicoOutput
    coil_1000: PicoOutput
    coil_2000: PicoOutput
