"""A built image on an emulated Pico, wired up as its board file says."""

import math
from pathlib import Path

from pzb import boardfile
from pzb.boardfile import Board
from pzb.emulator.pico import Pico
from pzb.emulator.stream import EmulatorStream
from pzb.emulator.train import MagnetSignal, WheelSensor
from pzb.errors import LinkError
from pzb.image import builder, firmware, micropython
from pzb.language import _
from pzb.link.connection import Connection
from pzb.link.transports import FramedTransport
from pzb_firmware.board import config as configuration

_BOOT_S = 3.0


def build(board: Board, main: str | None = None, runtime: Path | None = None) -> bytes:
    """The flash of a board, with another main.py or MicroPython if one is given."""
    contents = firmware.files_for(board) | ({firmware.MAIN: main.encode()} if main else {})
    return builder.build_flash(micropython.load(runtime), contents)


class WiredPico(Pico):
    def __init__(self, board: Board | str = "pico", flash: bytes | None = None, usb: bool = True) -> None:
        board = boardfile.load(board) if isinstance(board, str) else board
        super().__init__(flash or build(board), usb=usb)
        self._config = config = board.config()
        self.relay_edges = self.watch(config["brake"]["relay"])
        self.pulse_m = configuration.pulse_um(config["wheel"]) / 1e6
        self.wheel = WheelSensor(self, config["wheel"]["pin"], self.pulse_m)
        self.magnets = MagnetSignal(self, dip=config["magnets"]["input"] == "dip")

    @property
    def braking(self) -> bool:
        return not self.is_high(self._config["brake"]["relay"])

    def boot(self) -> float:
        """Run until the brake is released, and return the time that took."""
        if not self.run_until(lambda: not self.braking, _BOOT_S):
            output = self.usb.read().decode(errors="replace")
            raise LinkError(_("The emulated board did not start: {output}", output=output))
        return self.relay_edges[-1][0]

    def lit(self, lamp: str) -> bool:
        return self.is_high(self._config["lamps"][lamp])

    def set_input(self, name: str, closed: bool) -> None:
        self.set_contact(self._config["inputs"][name], closed)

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
