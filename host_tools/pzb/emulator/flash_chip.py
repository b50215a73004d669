"""What rp2040py's flash chip lacks: a unique id, and the time that erasing and programming take."""

from collections.abc import Callable
from typing import Any

# The maxima of the Pico's W25Q16JV.
LONGEST_PROGRAM_S = 0.003
LONGEST_ERASE_S = 0.4

_PROGRAM, _ERASE, _UNIQUE_ID = 0x02, 0x20, 0x4B
_ID_OFFSET = 5  # the command and four dummy bytes
_STALL_STEP_NS = 10_000
_STALL_STEP_CYCLES = 1250


class FlashChip:
    def __init__(self, chip: Any, serial: int) -> None:
        self._chip = chip
        self._ssi = ssi = chip.ssi
        self._id = serial.to_bytes(8, "big")
        self.program_s = self.erase_s = 0.0
        self.stalled_s = 0.0
        self.writes: list[tuple[float, str, int]] = []  # time, "program" or "erase", flash offset
        self.before_write: Callable[[], None] = lambda: None
        self._shift, ssi._shift_byte = ssi._shift_byte, self._shift_byte
        self._apply, ssi._apply_command = ssi._apply_command, self._apply_command

    def be_slowest(self) -> None:
        self.program_s, self.erase_s = LONGEST_PROGRAM_S, LONGEST_ERASE_S

    def _shift_byte(self, byte: int) -> int:
        answer: int = self._shift(byte)
        command = self._ssi._tx_buffer
        if command[0] == _UNIQUE_ID and _ID_OFFSET < len(command) <= _ID_OFFSET + len(self._id):
            return self._id[len(command) - _ID_OFFSET - 1]
        return answer

    def _apply_command(self) -> None:
        command = self._ssi._tx_buffer
        if len(command) >= 4 and command[0] in (_PROGRAM, _ERASE):
            erase = command[0] == _ERASE
            self.writes.append(
                (self._chip.clock.nanos / 1e9, "erase" if erase else "program", int.from_bytes(command[1:4]))
            )
            self.before_write()
            self._stall(self.erase_s if erase else self.program_s)
        self._apply()

    def _stall(self, duration_s: float) -> None:
        """The core stands still while the timers, the ADC, DMA and PIO go on."""
        self.stalled_s += duration_s
        for _ in range(round(duration_s * 1e9 / _STALL_STEP_NS)):
            self._chip.clock.tick(_STALL_STEP_NS)
            for pio in self._chip.pio:
                if not pio.stopped:
                    pio.advance(_STALL_STEP_CYCLES)
