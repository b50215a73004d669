"""A built image on an emulated Pico, wired up as its board file says."""

import math
from pathlib import Path

from pzb import boardfile
from pzb.boardfile import Board
from pzb.emulator.pico import Pico
from pzb.emulator.stream import EmulatorStream
from pzb.emulator.wiring import Wiring
from pzb.errors import LinkError
from pzb.image import builder, firmware, micropython
from pzb.language import _
from pzb.link.connection import Connection
from pzb.link.transports import FramedTransport

_BOOT_S = 3.0


def build(
    board: Board, main: str | None = None, runtime: Path | None = None, more: dict[str, bytes] | None = None
) -> bytes:
    """The flash of a board, with another main.py or MicroPython if one is given, and more files."""
    contents = firmware.files_for(board) | (more or {}) | ({firmware.MAIN: main.encode()} if main else {})
    return builder.build_flash(micropython.load(runtime), contents)


class WiredPico(Pico, Wiring):
    def __init__(self, board: Board | str = "pico", flash: bytes | None = None, usb: bool = True) -> None:
        board = boardfile.load(board) if isinstance(board, str) else board
        super().__init__(flash or build(board), usb=usb)
        self._config = board.config()
        self.wire(self, board)
        self.relay_edges = self.watch(board.brake.relay) if board.brake else []

    @property
    def braking(self) -> bool:
        return not self.is_high(self._config["brake"]["relay"])

    def boot(self) -> float:
        """Run until the brake is released, or a board that never would has begun its loop. Returns the time."""
        releases = all(self._config[section] for section in ("wheel", "magnets", "brake"))
        if not self.run_until(lambda: not self.braking if releases else self.chip.watchdog.timer.enable, _BOOT_S):
            output = self.usb.read().decode(errors="replace")
            raise LinkError(_("The emulated board did not start: {output}", output=output))
        return self.relay_edges[-1][0] if releases else self.time_s

    def lit(self, lamp: str) -> bool:
        return self.parts.is_on(f"lamps.{lamp}")

    def set_input(self, name: str, active: bool) -> None:
        self.parts.set_input(f"inputs.{name}", active)

    def await_watchdog(self) -> float:
        """Run until the firmware ends a cycle, and return that time."""
        watchdog = self.chip.watchdog
        fed_s: list[float] = []
        write = watchdog.write_uint32
        watchdog.write_uint32 = lambda offset, value: (fed_s.append(self.time_s), write(offset, value))  # type: ignore[func-returns-value]
        self.run_until(lambda: fed_s, 1, 0.0005)
        watchdog.write_uint32 = write
        return fed_s[0]

    def press(self, name: str, duration_s: float = 0.06) -> None:
        self.set_input(name, True)
        self.run(duration_s)
        self.set_input(name, False)
        self.run(0.06)

    def transport(self) -> FramedTransport:
        return FramedTransport(EmulatorStream(self), "emulator", math.inf)

    def connect(self) -> Connection:
        return Connection(self.transport())
