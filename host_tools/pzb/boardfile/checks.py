"""The checks of a board file that need more than one of its sections."""

from collections.abc import Iterator
from itertools import combinations
from typing import TYPE_CHECKING, get_args

from pzb.boardfile.pins import PIXELS, Role, Wire, inverted, pwm_slice
from pzb.errors import suggest
from pzb.language import _
from pzb.userfiles.tomlfile import PlaceError, Section
from pzb_firmware.rules.outputs import NEEDLE_HZ, SERVO_HZ

if TYPE_CHECKING:
    from pzb.boardfile import Board


def check(board: "Board") -> None:
    wires = list(board.wires())
    _check_role(board, wires)
    _check_bus(board)
    for wire in wires:
        if wire.part == PIXELS:
            _check_pixel(board, wire)
        elif wire.part is not None:
            _check_line(board, wire)
    if board.ws2812 and not any(wire.part == PIXELS for wire in wires):
        raise PlaceError([PIXELS], _('no lamp is a pixel. Give one as 85 = "ws2812.0", or remove this section.'))
    _check_used_once(board, wires)
    _check_slices(board)
    _check_references(board, wires)


def unnamed_expanders() -> str:
    return _('each of several expanders has a name. Head them such as [expanders.left], and write "left.A0".')


def _check_role(board: "Board", wires: list[Wire]) -> None:
    if board.track:
        parts = [key for key in ("digits", "expander", "expanders") if getattr(board, key)]
        if others := [wire.place[0] for wire in wires if wire.place[0] != "track"] + parts:
            raise PlaceError(others[:1], _("track equipment has only the section [track]. Remove one of the two."))
    elif not board.inputs:
        raise PlaceError(
            ["inputs"], _("a vehicle needs the section [{section}]. See: pzb boards copy pico FILE", section="inputs")
        )
    elif board.vehicle.sifa and board.inputs.sifa is None:
        raise PlaceError(["vehicle", "sifa"], _("the Sifa needs its pedal. Add sifa with a pin under [inputs]."))
    elif board.inputs.direction_r is None and board.inputs.cab_2 is None:
        for wire in wires:
            if wire.name.startswith("magnets.left_"):
                raise PlaceError(
                    wire.place,
                    _("nothing would make the left magnet the active one. Add direction_r or cab_2 under [inputs]."),
                )


def _check_bus(board: "Board") -> None:
    if board.expander and board.expanders:
        raise PlaceError(["expander"], unnamed_expanders())
    if PIXELS in board.expanders:
        raise PlaceError(["expanders", PIXELS], _("this name is that of the pixels. Choose another."))
    chips = board.chips()
    for heading in (*chips, *["digits"] * bool(board.digits)):
        if not board.i2c:
            raise PlaceError(heading.split("."), _("this part hangs on I²C. Add the section [i2c] with sda and scl."))
    if board.i2c and not (chips or board.digits):
        raise PlaceError(["i2c"], _("nothing hangs on this bus. Add [expander] or [digits], or remove it."))
    for other, heading in combinations(chips, 2):
        if chips[other].address == chips[heading].address:
            raise PlaceError(
                [*heading.split("."), "address"],
                _("[{other}] has this address too. Give each its own, by its pins A0 to A2.", other=other),
            )


def _check_pixel(board: "Board", wire: Wire) -> None:
    if wire.place[0] not in ("lamps", "signal", "spare") or wire.role is not Role.OUTPUT:
        raise PlaceError(wire.place, _("only a lamp can be a pixel. Give this a pin."))
    if wire.invert:
        raise PlaceError(wire.place, _("a pixel has no polarity. Remove invert."))
    if not board.ws2812:
        raise PlaceError(wire.place, _("this is a pixel. Add the section [ws2812] with its pin."))


def _check_line(board: "Board", wire: Wire) -> None:
    chips = board.chips()
    if wire.part and wire.part not in board.expanders:
        hint = suggest(wire.part, board.expanders) if board.expanders else ""
        missing = _("there is no section [expanders.{name}]. {hint}", name=wire.part, hint=hint or _("Add it."))
        raise PlaceError(wire.place, missing)
    if not chips:
        raise PlaceError(wire.place, _("this is a line of an expander. Add the section [expander]."))
    if not wire.part and len(chips) > 1:
        choices = ", ".join(f'"{name}.{wire.line}"' for name in board.expanders)
        raise PlaceError(wire.place, _("there are several expanders. Say which: {choices}.", choices=choices))
    heading = str(board.chip_of(wire))
    chip = chips[heading]
    if chip.is_pcf != wire.line.startswith("P"):
        lines = "P0 … P7" if chip.is_pcf else "A0 … A7, B0 … B7"
        raise PlaceError(
            wire.place,
            _(
                'with chip = "{chip}", [{heading}] has the lines {lines}. Use one of them, or change chip.',
                chip=chip.chip,
                heading=heading,
                lines=lines,
            ),
        )
    if wire.role is Role.OUTPUT and chip.is_pcf and not wire.invert:
        raise PlaceError(
            wire.place,
            _(
                "a PCF8574 starts high and can only pull low. Wire this to be on when low, and write: {table}",
                table=inverted(wire.pin),
            ),
        )
    if wire.role is Role.OUTPUT and not chip.is_pcf and chip.reset is None:
        raise PlaceError(
            [*heading.split("."), "reset"],
            _("this key is missing. Add it: the chip's RESET puts its lamps out when something fails."),
        )


def _check_used_once(board: "Board", wires: list[Wire]) -> None:
    users: dict[tuple[str | None, str], str] = {}
    for wire in wires:
        line = (board.chip_of(wire) or wire.part, wire.line)
        if line in users:
            name = wire.pin if wire.part or wire.line[0] == "P" else f"GP{wire.pin}"  # as in the datasheets
            raise PlaceError(
                wire.place, _("{pin} is already used by {user}. Choose a free pin.", pin=name, user=users[line])
            )
        users[line] = wire.name


def _check_slices(board: "Board") -> None:
    for (other, other_pin, other_hz), (wire, pin, hz) in combinations(board.waves(), 2):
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
        if pwm_slice(pin) == pwm_slice(other_pin) and (hz != other_hz or hz not in (NEEDLE_HZ, SERVO_HZ)):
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


def _check_references(board: "Board", wires: list[Wire]) -> None:
    """A printed board keeps the parts of a wire that is struck out, so only an impossible name is refused."""
    names = set(_key_names(type(board)))
    for key in board.references:
        if key not in names and not key.startswith(("spare.keys.", "spare.lamps.", "expanders.")):
            hint = suggest(key, [wire.name for wire in wires])
            raise PlaceError(["references", key], _("nothing of this name is wired. {hint}", hint=hint))


def _key_names(section: type[Section], outer: str = "") -> Iterator[str]:
    for name, field in section.model_fields.items():
        yield (key := outer + (field.alias or name))
        for kind in (field.annotation, *get_args(field.annotation)):
            if isinstance(kind, type) and issubclass(kind, Section):
                yield from _key_names(kind, f"{key}.")
