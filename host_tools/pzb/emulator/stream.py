"""An emulated board's USB as a stream. The board runs only while its host waits for it."""

from pzb.emulator.pico import Pico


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
