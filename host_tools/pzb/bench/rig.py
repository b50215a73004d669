"""What the emulated measurements share: a board as slow as silicon, a host that watches it, and the scenes."""

import itertools
from pathlib import Path

from pzb import boardfile
from pzb.boardfile import Board
from pzb.emulator.pico import Pico
from pzb.emulator.wired import WiredPico, build
from pzb.link.transports import encode
from pzb_firmware.link import messages

_TELEMETRY_S = 0.1


def started(
    runtime: Path | None,
    board: Board | str = "pico",
    main: str | None = None,
    timed_boot: bool = False,
    **vehicle: float | str | bool,
) -> WiredPico:
    """A board that supervises, with the flash cache, and a flash chip as slow as its datasheet allows."""
    board = boardfile.load(board) if isinstance(board, str) else board
    board = board.model_copy(update={"vehicle": board.vehicle.model_copy(update=vehicle)})
    pico = WiredPico(board, build(board, main, runtime))
    if board.inputs and board.inputs.direction_v is not None:
        pico.set_input("direction_v", True)
    if board.panel:
        pico.set_level(board.panel.data, False)  # as a module answers that has no key down
    pico.flash_chip.be_slowest()
    if timed_boot:
        pico.model_cache()
    pico.boot()
    if not timed_boot:  # the model takes twice as long to run
        pico.model_cache()
        pico.run(0.04)
    return pico


class Telemetry:
    """A host that asks for the status ten times a second."""

    def __init__(self, pico: Pico) -> None:
        self._pico = pico
        self._sequence = itertools.cycle(range(256, 512))
        self._on = True
        self._ask()

    def stop(self) -> None:
        self._on = False
        self._pico.run(0.05)

    def _ask(self) -> None:
        if self._on:
            self._pico.usb.write(encode((messages.PROTOCOL_VERSION, messages.STATUS, next(self._sequence))))
            self._pico.after(_TELEMETRY_S, self._ask)


def overlay_supervisions(pico: WiredPico) -> None:
    """Three acknowledged 1000 Hz magnets and a 500 Hz one, on top of the start programme."""
    for hz in (1000, 1000, 1000, 500):
        pico.magnets.influence(hz, 0.01)
        pico.press("wt")
