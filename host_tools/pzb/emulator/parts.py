"""All that a board file wires to a Pico, to be worked and watched by the names in that file."""

from typing import Protocol

from pzb.boardfile import Board
from pzb.boardfile.levers import CombinedLever
from pzb.boardfile.pins import PIXELS, Role
from pzb.emulator.chips import Chip, Expander, Ht16k33, Mcp23017, Pcf8574


class Pins(Protocol):
    def set_contact(self, pin: int, closed: bool) -> None: ...

    def set_analog(self, pin: int, counts: float) -> None: ...

    def driven(self, pin: int) -> bool | None: ...


class Parts:
    """It begins with every contact in its normal position, and the levers at zero."""

    def __init__(self, board: Board, pins: Pins) -> None:
        self._board = board
        self._pins = pins
        self._wires = {wire.name: wire for wire in board.wires()}
        sections = board.chips()
        self.expanders: dict[str, Expander] = {
            heading: Pcf8574() if section.is_pcf else Mcp23017() for heading, section in sections.items()
        }
        self.at: dict[int, Chip] = {sections[heading].address: chip for heading, chip in self.expanders.items()}
        self.vziel, self.distance = Ht16k33(), Ht16k33()
        if digits := board.digits:
            fitted = ((digits.vziel, self.vziel), (digits.distance, self.distance))
            self.at |= {address: module for address, module in fitted if address}
        self.pixels: list[bytes] = []  # the three bytes of each, as they were sent
        for name, wire in self._wires.items():
            if wire.role is Role.INPUT and wire.invert:
                self.set_input(name, False)
        for name, _lever in board.levers.fitted() if board.levers else ():
            self.set_lever(name, 0)

    def set_input(self, name: str, active: bool) -> None:
        """Such as "inputs.wt" or "spare.keys.doors"."""
        wire = self._wires[name]
        closed = active != wire.invert
        if isinstance(wire.pin, int):
            self._pins.set_contact(wire.pin, closed)
        else:
            grounded = self.expanders[str(self._board.chip_of(wire))].grounded
            (grounded.add if closed else grounded.discard)(wire.line)

    def set_lever(self, name: str, position: float) -> None:
        """From 0 to 1, and a combined lever down to -1. One with contacts goes to the nearest notch."""
        lever = getattr(self._board.levers, name)
        if lever.contacts:
            codes = lever.codes()
            zero = lever.zero_notch - 1 if isinstance(lever, CombinedLever) and lever.zero_notch else 0
            notch = zero + round(position * (zero if position < 0 else len(codes) - 1 - zero))
            for number, digit in enumerate(codes[notch], 1):
                self.set_input(f"levers.{name}.{number}", digit == "1")
            return
        span = (lever.full_brake_percent if position < 0 else lever.full_percent) - lever.zero_percent
        dead = (lever.dead_percent if span > 0 else -lever.dead_percent) if position else 0
        self._pins.set_analog(lever.pin, (lever.zero_percent + dead + abs(position) * (span - dead)) * 40.95)

    def is_on(self, name: str) -> bool:
        """An output that nothing drives is off, as the resistors of the guide make it."""
        wire = self._wires[name]
        if isinstance(wire.pin, int):
            return self._pins.driven(wire.pin) is (not wire.invert)
        if wire.part == PIXELS:
            return int(wire.line) < len(self.pixels) and any(self.pixels[int(wire.line)])
        self.follow_resets()
        return self.expanders[str(self._board.chip_of(wire))].driven(wire.line) is (not wire.invert)

    @property
    def on(self) -> set[str]:
        """Every lamp that is lit, and horn and buzzer unless they get a tone."""
        waves = {name for name, _pin, _hz in self._board.waves()} | {"lamps.recorder"}
        outputs = (name for name, wire in self._wires.items() if wire.role is Role.OUTPUT and name not in waves)
        return set(filter(self.is_on, outputs))

    @property
    def lit(self) -> set[str]:
        """The unit's lamps alone, by their keys."""
        return {name.removeprefix("lamps.") for name in self.on if name.startswith("lamps.")}

    @property
    def numbers(self) -> tuple[str, str]:
        return self.vziel.text, self.distance.text

    def answering(self, address: int) -> Chip | None:
        self.follow_resets()
        chip = self.at.get(address)
        return chip if chip and chip.answers else None

    def follow_resets(self, *_states: object) -> None:
        """RESET has a pull-down."""
        for heading, chip in self.expanders.items():
            if isinstance(chip, Mcp23017) and (wire := self._wires.get(f"{heading}.reset")):
                chip.set_reset(bool(self._pins.driven(int(wire.pin))))
