"""Tells the controller and the keyboard of each contact's change, and when they must be silent.

The unit's debouncing takes up to 40 ms. These take a contact's first sample, as no bounce lasts until the next.
"""

from ..compat import TYPE_CHECKING, const
from ..heap import startup_only
from ..rules.inputs import DIRECTIONS

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ..hardware.parts.inputs import Inputs

V_BIT = const(24)  # after the controls
FIRST_SPARE_BIT = const(32)

_SPARES_WORD = const(1)  # of the desk's inputs, whose module may not be loaded
_QUIET_CYCLES = const(3)


class Contacts:
    @startup_only
    def __init__(
        self, bits: "list[int]", parts: "list[Any]", read_controls: "Callable[[], int]", inputs: "Inputs | None"
    ) -> None:
        self._read_controls = read_controls
        self._inputs = inputs
        self._words = inputs.words if inputs else (0, 0)
        self._parts = parts
        self._numbers = bytearray(2 * FIRST_SPARE_BIT)  # of each bit's contact, from 1
        for number, bit in enumerate(bits):
            self._numbers[bit] = number + 1
        self.taken_over = False  # by a host
        self._closed = -1
        self._controls = self._spares = self._frame = self._dropouts = 0
        self._quiet_cycles = _QUIET_CYCLES

    def read(self, frame: int) -> int:
        """Once a cycle; returns the controls. The USB's frame number stands still while a computer sleeps."""
        closed = self._read_controls()
        spares = self._words[_SPARES_WORD]
        if closed != self._closed or spares != self._spares:
            self._take(closed, spares)
        dropouts = self._inputs.dropouts if self._inputs else 0
        if frame == self._frame or dropouts != self._dropouts or self.taken_over:
            self._quiet_cycles = _QUIET_CYCLES
        elif self._quiet_cycles:
            self._quiet_cycles -= 1
        self._frame = frame
        self._dropouts = dropouts
        for part in self._parts:
            part.serve(not self._quiet_cycles)
        return closed

    def _take(self, closed: int, spares: int) -> None:
        if closed != self._read_controls() or spares != self._words[_SPARES_WORD]:
            return  # a spike
        controls = closed if closed & DIRECTIONS else closed | 1 << V_BIT
        self._tell(controls, controls ^ self._controls, 0)
        self._tell(spares, spares ^ self._spares, FIRST_SPARE_BIT)
        self._closed = closed
        self._controls = controls
        self._spares = spares

    def _tell(self, word: int, changed: int, bit: int) -> None:
        while changed:
            if changed & 1 and (number := self._numbers[bit]):
                for part in self._parts:
                    part.change(number - 1, word & 1)
            changed >>= 1
            word >>= 1
            bit += 1
