"""What runs on an emulated Pico: the board file in its flash, and whether it has started."""

from contextlib import suppress
from pathlib import Path

from pzb.boardfile import Board
from pzb.emulator.pico import Pico
from pzb.emulator.stream import EmulatorStream
from pzb.errors import InputError, LinkError
from pzb.image import builder, micropython
from pzb.link.transports import FramedTransport
from pzb_firmware.board import config as configuration
from pzb_firmware.link import messages

_LONGEST_START_S = 2.0  # emulated; a program that never sleeps is served after that
_ATTEMPTS = 3  # of two emulated seconds each


class StoredBoard:
    """It changes when the emulated Pico is flashed."""

    def __init__(self, pico: Pico, image: Path) -> None:
        self._pico = pico
        self._storage = slice(0)
        with suppress(InputError):  # any other program may be emulated too
            runtime = micropython.load(image)
            self._storage = slice(runtime.storage_offset, runtime.storage_offset + runtime.storage_bytes)

    @property
    def is_named(self) -> bool:
        """Even if it cannot be read."""
        return configuration.PATH.encode() in bytes(self._pico.chip.flash[self._storage])

    def read(self) -> Board | None:
        if not self.is_named:
            return None
        with suppress(InputError):  # without littlefs
            volume = builder.file_system(bytearray(self._pico.chip.flash[self._storage]), mount=False)
            from littlefs import LittleFSError

            with suppress(LittleFSError, OSError, ValueError, KeyError):
                volume.mount()
                with volume.open(configuration.PATH, "rb") as file:
                    return Board.model_validate(configuration.decode(file.read()))
        return None


def start(pico: Pico, has_firmware: bool) -> bool:
    """Whether it has started. Our firmware must answer; another program might take a greeting for its input."""
    pico.run_until(lambda: pico.chip.core.waiting and pico.usb.connected, _LONGEST_START_S)
    if not has_firmware:
        return True
    transport = FramedTransport(EmulatorStream(pico), "emulator", float("inf"))
    for _attempt in range(_ATTEMPTS):
        with suppress(LinkError):
            transport.exchange(messages.HELLO, ())
            return True
    return False
