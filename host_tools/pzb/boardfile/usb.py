"""The section [usb]: the board as a game controller and a keyboard."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from pzb.boardfile import keycodes
from pzb.boardfile.sections import NAMED
from pzb.errors import suggest
from pzb.language import _
from pzb.userfiles.tomlfile import PlaceError, Section
from pzb_firmware.rules.inputs import CONTROL_NAMES
from pzb_firmware.usb.contacts import FIRST_SPARE_BIT, V_BIT

if TYPE_CHECKING:
    from pzb.boardfile import Board

_PZB_KEYS = {"wt": "page_down", "ft": "end", "bt": "delete"}
# A pedal is down most of the time, and a game wants a stroke for each time that it is pressed anew.
_SIFA_KEYS = {"zusi": "space", "tsw": "q", "tsc": "num_enter"}


class Keys(Section):
    hold: str = ""
    on: str = ""
    off: str = ""

    @model_validator(mode="before")
    @classmethod
    def _short_form(cls, table: Any) -> Any:
        """A key alone is held. A digit may come without its quotes."""
        if table is False:
            return {}
        table = table if isinstance(table, dict) else {"hold": table}
        return {key: str(name) if type(name) is int else name for key, name in table.items()}


class Contact(NamedTuple):
    name: str
    bit: int  # as the firmware counts them
    keys: Keys


class Usb(Section):
    joystick: bool = False
    keyboard: Literal["zusi", "tsw", "tsc"] | None = None
    layout: Literal["de", "us"] | None = None
    keys: Annotated[dict[str, Keys], NAMED] = Field({})

    def contacts(self, board: "Board") -> list[Contact]:
        """In the order of the buttons. Spare keys keep the file's, so that a new last one moves no other."""
        keys = {}
        if self.keyboard:
            keys = {name: Keys(hold=key) for name, key in _PZB_KEYS.items()}
            keys["sifa"] = Keys(on=_SIFA_KEYS[self.keyboard])
        keys |= self.keys
        return [Contact(name, bit, keys.get(name, Keys())) for name, bit in _bits(board)]

    def plan(self, board: "Board") -> dict[str, Any]:
        """All worked out, so that the firmware needs no names."""
        contacts = [
            [contact.bit, *(keycodes.code(key, self.layout) for _kind, key in contact.keys)]
            for contact in self.contacts(board)
        ]
        return {"contacts": contacts, "levers": [name for name, _ in board.levers.fitted()] if board.levers else []}

    def check(self, board: "Board") -> None:
        if board.track:
            raise PlaceError(["usb"], _("track equipment has only the section [track]. Remove one of the two."))
        names = [name for name, _bit in _bits(board)]
        for name in self.keys:
            if name not in names:
                raise PlaceError(
                    ["usb", "keys", name],
                    _("neither [inputs] nor [spare.keys] has this name. {hint}", hint=suggest(name, names)),
                )

    @model_validator(mode="before")
    @classmethod
    def _without_plan(cls, table: Any) -> Any:
        """That of a stored board file is worked out anew."""
        return {key: value for key, value in table.items() if key != "plan"} if isinstance(table, dict) else table

    @model_validator(mode="after")
    def _has_known_keys(self) -> Self:
        if not (self.joystick or self.keyboard or self.keys):
            raise ValueError(_('this section does nothing. Add joystick = true or keyboard = "zusi", or remove it.'))
        for name, keys in self.keys.items():
            for kind, key in keys:
                try:
                    keycodes.code(key, self.layout)
                except ValueError as error:
                    raise PlaceError(["keys", name, *[kind] * (kind != "hold")], str(error)) from None
        return self


def _bits(board: "Board") -> Iterator[tuple[str, int]]:
    wired = {name for name, wire in board.inputs or () if wire is not None}
    for bit, name in enumerate(CONTROL_NAMES):
        if name == "direction_0" and "direction_v" in wired:  # 0 then needs no contact
            yield from (("direction_v", V_BIT), (name, bit))
        elif name in wired:
            yield name, bit
    spares = board.spare.keys if board.spare else {}
    yield from ((name, FIRST_SPARE_BIT + sorted(spares).index(name)) for name in spares)
