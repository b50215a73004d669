"""An emulated Pico between its parts and its pages. Only the emulator's thread touches the pins."""

import json
import math
import time

from pzb.boardfile import Board
from pzb.cab.rehearsal.controls import Control, controls_of
from pzb.cab.rehearsal.indicators import Indicator, indicators_of
from pzb.cab.simulation.view import Json, Snapshot
from pzb.emulator.image import StoredBoard
from pzb.emulator.pico import Pico
from pzb.emulator.train import MagnetSignal
from pzb.emulator.wiring import Wiring
from pzb.language import Language

_LOOK_S = 0.04
_REREAD_S = 1.0  # `pzb flash` may have brought another board file


class Bench:
    def __init__(self, pico: Pico, stored: StoredBoard, url: str, language: Language | None, dip: bool) -> None:
        """With `dip` the carriers are fed whatever the board file says."""
        self._dip = dip
        self._pico = pico
        self._stored = stored
        self._about = {"url": url, "language": language}
        self._controls: dict[str, Control] = {}
        self._indicators: dict[str, Indicator] = {}
        self._held: dict[str, int] = {}  # the page that holds each key
        self._pages: set[int] = set()
        self._looked_s = -math.inf
        self._lap = time.monotonic(), pico.time_s
        self._pace: float | None = None
        self.snapshot = Snapshot({}, {})
        self._wire(stored.read())

    def attend(self) -> bool:
        """Between two slices of the emulator's time. Returns that it is to go on."""
        now_s, emulated_s = time.monotonic(), self._pico.time_s
        for control in self._controls.values():
            control.follow(emulated_s)
        if now_s - self._lap[0] >= _REREAD_S:
            self._pace = (emulated_s - self._lap[1]) / (now_s - self._lap[0])
            self._lap = now_s, emulated_s
            if (board := self._stored.read()) and board != self._board:
                self._wire(board)
        if self._pages and now_s - self._looked_s >= _LOOK_S:
            self._looked_s = now_s
            self.snapshot = self.snapshot._replace(state=self._state())
        return True

    def join(self, page: int) -> None:
        self._pages.add(page)

    def leave(self, page: int) -> None:
        self._pages.discard(page)
        for name in [name for name, holder in self._held.items() if holder == page]:
            self._set(page, name, 0)

    def receive(self, page: int, message: str) -> None:
        try:
            fields = json.loads(message)
            self._set(page, fields["name"], fields["value"])
        except (KeyError, TypeError, RecursionError):
            raise ValueError("no such input") from None

    def _set(self, page: int, name: str, value: object) -> None:
        self._held.pop(name, None)
        if control := self._controls.get(name):  # it may have gone with the last board file
            control.set(value)
            if value and control.about["kind"] == "key":
                self._held[name] = page

    def _wire(self, board: Board | None) -> None:
        self._board = board
        if wheel := self._controls.get("wheel.pin"):
            wheel.set(0)
            wheel.follow(self._pico.time_s)
        wiring = Wiring()
        if board:
            wiring.wire(self._pico, board)
        if self._dip:
            wiring.magnets = MagnetSignal(self._pico, dip=True)
        if board:
            self._controls = controls_of(board, self._pico, wiring)
            self._indicators = indicators_of(board, self._pico, wiring.parts)
        for control in self._controls.values():
            control.follow(self._pico.time_s)
        parts: dict[str, Control | Indicator] = {**self._indicators, **self._controls}
        scene = {"parts": {name: part.about for name, part in parts.items()}, "panel": bool(board and board.panel)}
        self.snapshot = Snapshot(scene | self._about, self._state())

    def _state(self) -> Json:
        values = {name: indicator.read() for name, indicator in self._indicators.items()}
        values |= {name: control.value for name, control in self._controls.items()}
        return {"values": values, "time_s": round(self._pico.time_s, 1), "pace": self._pace}
