"""The section [levers]: potentiometers or notch contacts for power and brake."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, model_validator

from pzb.boardfile.pins import AdcPin, Input, folded
from pzb.boardfile.sections import no_switch
from pzb.language import _
from pzb.userfiles.tomlfile import PlaceError, Section

MOST_CONTACTS = 8
MOST_NOTCHES = 32
LEAST_TRAVEL_PERCENT = 10
_CONTACT_KEYS = ("contacts", "notches", "zero_notch")

_Percent = Annotated[float, Field(ge=0, le=100), BeforeValidator(no_switch)]


class Lever(Section):
    ENDS: ClassVar[tuple[str, ...]] = ("full_percent",)

    pin: AdcPin | None = None
    zero_percent: _Percent = 10
    full_percent: _Percent = 90
    dead_percent: _Percent = 0
    notches_percent: list[_Percent] | None = Field(None, min_length=2, max_length=MOST_NOTCHES)
    valid_percent: list[_Percent] | None = Field(None, min_length=2, max_length=2)
    pull: bool = True
    contacts: list[Input] | None = Field(None, min_length=1, max_length=MOST_CONTACTS)
    notches: list[str] | None = Field(None, min_length=2, max_length=MOST_NOTCHES)

    def codes(self) -> list[str]:
        """The contacts that are closed in each notch."""
        count = len(self.contacts or ())
        return self.notches or [("0" * index + "1").ljust(count, "0") for index in range(count)]

    @property
    def notices_broken_wire(self) -> bool:
        return all("1" in code for code in self.codes()) if self.contacts else self.valid_percent is not None

    @model_validator(mode="before")
    @classmethod
    def _short_forms(cls, table: Any) -> Any:
        """A pin alone, and `invert` for the usual ends the other way round."""
        if isinstance(table, int | str):
            return {"pin": table}
        if not isinstance(table, dict) or "invert" not in map(folded, table):
            return table
        rest = {folded(key): value for key, value in table.items()}
        invert = rest.pop("invert")
        if not isinstance(invert, bool):
            raise PlaceError(["invert"], _("It should be true or false."))
        ends = ("zero_percent", *cls.ENDS)
        if invert and rest.keys() & {*ends, "contacts"}:
            raise PlaceError(["invert"], _("this lever's own figures say which way it runs. Remove invert."))
        return rest | {key: 100 - cls.model_fields[key].default for key in ends if invert}

    @model_validator(mode="after")
    def _of_one_kind(self) -> Self:
        if (self.pin is None) == (self.contacts is None):
            raise ValueError(_("a lever has either pin, for a potentiometer, or contacts. Give one of the two."))
        for key, value in self:
            if value != type(self).model_fields[key].default and (key in _CONTACT_KEYS) != bool(self.contacts):
                kind = "contacts" if self.contacts else "pin"
                raise PlaceError([key], _("a lever with {kind} does not use this key. Remove it.", kind=kind))
        if self.contacts:
            self._check_codes(len(self.contacts))
        else:
            self._check_travel()
        return self

    def _check_codes(self, count: int) -> None:
        codes = self.codes()
        if len(codes) < 2 or len(set(codes)) < len(codes) or any(len(c) != count or c.strip("01") for c in codes):
            raise PlaceError(
                ["notches"],
                _(
                    'give two or more different notches, each with a 0 or 1 for every contact, such as "{example}".',
                    example="1".ljust(count, "0"),
                ),
            )

    def _check_travel(self) -> None:
        ends = [getattr(self, key) for key in self.ENDS]
        for key, end in zip(self.ENDS, ends, strict=True):
            if abs(end - self.zero_percent) - self.dead_percent < LEAST_TRAVEL_PERCENT:
                raise PlaceError(
                    [key],
                    _(
                        "this leaves under {least} % of travel beyond zero and its dead zone. "
                        "Run: pzb selftest --calibrate",
                        least=LEAST_TRAVEL_PERCENT,
                    ),
                )
        if notches := self.notches_percent:
            one_sided = len(ends) == 1
            offsets = [(notch - self.zero_percent) * (1 if ends[0] > self.zero_percent else -1) for notch in notches]
            if not any((offset if one_sided else abs(offset)) <= self.dead_percent for offset in offsets):
                raise PlaceError(["notches_percent"], _("no notch lies at zero_percent. Add that one."))
        used = [self.zero_percent, *ends, *(notches or ())]
        if self.valid_percent and not self.valid_percent[0] < min(used) <= max(used) < self.valid_percent[1]:
            raise PlaceError(["valid_percent"], _("this range must enclose the lever's whole travel, such as [2, 98]."))


class CombinedLever(Lever):
    ENDS: ClassVar[tuple[str, ...]] = ("full_percent", "full_brake_percent")

    zero_percent: _Percent = 50
    dead_percent: _Percent = 5
    full_brake_percent: _Percent = 10
    zero_notch: Annotated[int, BeforeValidator(no_switch)] | None = None

    @model_validator(mode="after")
    def _has_zero_between(self) -> Self:
        if self.contacts and not 1 < (self.zero_notch or 0) < len(self.codes()):
            raise PlaceError(
                ["zero_notch"], _("say which notch is zero, counted from 1 at full brake. It cannot be at an end.")
            )
        if (self.full_percent > self.zero_percent) == (self.full_brake_percent > self.zero_percent):
            raise PlaceError(["zero_percent"], _("zero must lie between full_brake_percent and full_percent."))
        return self


class Levers(Section):
    power: Lever | None = None
    brake: Lever | None = None
    combined: CombinedLever | None = None

    def fitted(self) -> Iterator[tuple[str, Lever]]:
        return ((name, lever) for name, lever in self if lever)

    @model_validator(mode="after")
    def _drives_safely(self) -> Self:
        if bool(self.combined) == bool(self.power or self.brake):
            raise ValueError(_("give power, brake or both, or else combined alone."))
        if lever := self.power or self.combined:
            powered = lever.codes()[getattr(lever, "zero_notch", None) or 1 :]
            if any("1" not in code for code in powered):
                raise PlaceError(
                    ["power" if self.power else "combined", "notches"],
                    _("with every contact open this lever gives power, and so would a broken wire. Add a contact."),
                )
        return self
