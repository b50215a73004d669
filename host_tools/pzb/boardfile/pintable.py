"""A board's pins as a builder needs them: GP number, place on the Pico, key and use."""

from collections.abc import Iterator
from typing import NamedTuple

from pzb.boardfile import Board
from pzb.boardfile.keys import use_of
from pzb.boardfile.pins import Role, Wire
from pzb.language import Language, Message, Text

# The header's 40 pins in order, counted anticlockwise from the left of the USB socket.
HEADER = (
    *(0, 1, "GND", 2, 3, 4, 5, "GND", 6, 7, 8, 9, "GND", 10, 11, 12, 13, "GND", 14, 15),
    *(16, 17, "GND", 18, 19, 20, 21, "GND", 22, "RUN", 26, 27, "AGND", 28, "VREF", "3V3", "EN", "GND", "VSYS", "VBUS"),
)
_HEADINGS = (
    Message("GP", context="pintable"),
    Message("Pin", context="pintable"),
    Message("Key", context="pintable"),
    Message("Use", context="pintable"),
)
_OWN_LED = Message("own LED")
_INVERTED = Message("{use}, inverted")
_ALL_OPEN = Message("With every contact of the direction switch open, the direction is {direction}.")
_NO_NEUTRAL = Message(
    "A neutral position without a contact then counts as forward. For a contact at V, add direction_v."
)
_SUPERVISES_NOTHING = Message(
    "Without {sections} the board supervises nothing by itself: the yellow lamp blinks and the brake is on, "
    "until a computer drives it."
)
_DARK_IN_RESET = Message("Each inverted output needs 4.7 kΩ to 3.3 V, or it may be on while the Pico starts.")
_OUTPUT_ONLY = Message("{wire}: the MCP23017's datasheet allows A7 and B7 as outputs only. Better choose another line.")
_NO_PICO_W = Message("Take a plain Pico. With LZB, a magnet signal and these parts, a Pico W may run out of memory.")
_BUTTON = Message("USB: {name} is button {number}.")
_KEYS = {
    "hold": Message("USB: {name} holds the key {key}."),
    "on": Message("USB: {name} taps the key {key} when it goes on."),
    "off": Message("USB: {name} taps the key {key} when it goes off."),
}
UNNOTICED = Message(
    "{use}: not every broken wire can be noticed. A potentiometer needs a resistor at each end (470 Ω for 10 kΩ) and "
    "valid_percent; contacts need a closed one in every notch."
)


class Row(NamedTuple):
    gp: str
    place: str
    key: str
    use: str


def place_of(pin: int | str) -> int | None:
    """The physical pin of a GP number or a supply's name. The Pico's own LED has none."""
    return HEADER.index(pin) + 1 if pin in HEADER else None


def expander_place(output: str) -> int:
    """The leg of an MCP23017 or a PCF8574 in its DIP package."""
    bit = int(output[1])
    return bit + {"A": 21, "B": 1, "P": 4 if bit < 4 else 5}[output[0]]


def headings(language: Language) -> Row:
    return Row(*(heading(language) for heading in _HEADINGS))


def leg(board: Board, wire: Wire) -> tuple[str, str, int | None]:
    """For a wire that is not on the Pico: its chip, its line as the datasheet names it, and the leg."""
    heading = board.chip_of(wire)
    if heading is None:
        return "WS2812", f"#{wire.line}", None
    chip = board.chips()[heading]
    title = f"{chip.chip.upper()} {heading.partition('.')[2]}".strip()
    return title, wire.line if chip.is_pcf else f"GP{wire.line}", expander_place(wire.line)


def rows(board: Board, language: Language) -> list[Row]:
    """The Pico's pins, and then those of the other parts."""
    table = []
    for wire in sorted(board.wires(), key=lambda wire: (board.chip_of(wire) or wire.part or "", wire.line.zfill(2))):
        if isinstance(wire.pin, int):
            line, place = f"GP{wire.pin}", str(place_of(wire.pin) or _OWN_LED(language))
        else:
            chip, line, number = leg(board, wire)
            place = f"{chip}: {number}" if number else chip
        use = use_of(wire.name)
        table.append(Row(line, place, wire.name, _INVERTED(language, use=use) if wire.invert else use(language)))
    return table


def notes(board: Board) -> Iterator[Text]:
    """What the wiring means, where a builder might expect something else."""
    if not (inputs := board.inputs):
        return
    yield _ALL_OPEN.filled(direction="V" if inputs.direction_v is None else "0")
    if inputs.direction_v is None and inputs.direction_0 is None and inputs.direction_r is not None:
        yield _NO_NEUTRAL
    if missing := [f"[{section}]" for section in ("wheel", "magnets") if not getattr(board, section)]:
        yield _SUPERVISES_NOTHING.filled(sections=", ".join(missing))
    extras = board.levers or board.spare or board.signal or board.ws2812 or board.brake_pipe or board.brake_cylinder
    if board.vehicle.device == "lzb80" and board.magnets and board.magnets.pin and extras:
        yield _NO_PICO_W
    wires = list(board.wires())
    if any(wire.invert and wire.role is Role.OUTPUT and wire.line[0] != "P" for wire in wires):
        yield _DARK_IN_RESET
    for wire in wires:
        if wire.role is Role.INPUT and wire.line in ("A7", "B7"):
            yield _OUTPUT_ONLY.filled(wire=wire.name)
    for name, lever in board.levers.fitted() if board.levers else ():
        if not lever.notices_broken_wire:
            yield UNNOTICED.filled(use=use_of(f"levers.{name}"))
    if usb := board.usb:
        for number, contact in enumerate(usb.contacts(board), 1):
            if usb.joystick:
                yield _BUTTON.filled(name=contact.name, number=number)
            yield from (_KEYS[kind].filled(name=contact.name, key=key) for kind, key in contact.keys if key)
