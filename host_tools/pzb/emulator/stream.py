"""An emulated board's USB as a stream. The board runs only while its host waits for it."""

from pzb import boardfile
from pzb.emulator.pico import Pico
from pzb.image import builder, firmware, micropython

_BOOT_S = 3.0


class EmulatorStream:
    def __init__(self, pico: Pico) -> None:
        self.pico = pico

    def write(self, data: bytes) -> None:
        self.pico.usb.write(data)

    def read(self) -> bytes:
        self.pico.run_until(self.pico.usb.has_data, 0.02, 0.0005)
        return self.pico.usb.read()

    def close(self) -> None:
        pass


def boot_stream() -> EmulatorStream:
    """A freshly built board `pico`, once it has released the brake."""
    board = boardfile.load("pico")
    pico = Pico(builder.build_flash(micropython.load(None), firmware.files_for(board)))
    relay = board.config()["brake"]["relay"]
    pico.run_until(lambda: pico.is_high(relay), _BOOT_S)
    return EmulatorStream(pico)
