"""Joins to an emulated Pico what its board file names."""

from pzb.boardfile import Board
from pzb.emulator.buses import I2cBus, PixelStrip
from pzb.emulator.parts import Parts
from pzb.emulator.pico import Pico
from pzb.emulator.train import MagnetSignal, WheelSensor
from pzb_firmware.board import config as configuration


class Wiring:
    """It has `wheel`, `magnets` and `bus` only if the board has."""

    def wire(self, pico: Pico, board: Board) -> None:
        self.parts = Parts(board, pico)
        if board.wheel:
            self.pulse_m = configuration.pulse_um(dict(board.wheel)) / 1e6
            self.wheel = WheelSensor(pico, board.wheel.pin, self.pulse_m)
        if board.magnets:
            self.magnets = MagnetSignal(pico, dip=board.magnets.input == "dip")
        if board.i2c:
            self.bus = I2cBus(pico, self.parts, board.i2c.sda, board.i2c.scl)
        for chip in board.chips().values():
            if chip.reset is not None:
                pico.chip.gpio[chip.reset].add_listener(self.parts.follow_resets)
        if board.ws2812:
            PixelStrip(pico, self.parts, board.ws2812.pin)
