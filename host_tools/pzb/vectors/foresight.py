"""Finds the stretches of a drive that a board may take in one long step, with no change to any result.

No rule has to know about this. The same firmware runs here tick by tick, and a long step is tried on a copy.
It is good only if it leaves every attribute of the unit as the ticks do.
"""

import pickle
from collections.abc import Sequence
from typing import NamedTuple

from pzb.link.connection import Connection, Setup
from pzb.link.transports import SimulatedTransport
from pzb_firmware.link import messages
from pzb_firmware.link.drive import Drive
from pzb_firmware.rules.unit import Unit


class Span(NamedTuple):
    """In the order of the fields of RUN and STRIDE."""

    span_ms: int
    moved_mm: int
    speed_ckmh: int  # at its end


class Foresight:
    def __init__(self, setup: Setup) -> None:
        transport = SimulatedTransport()
        self.connection = Connection(transport)  # it must get all that the board gets, except the strides
        self.connection.begin(messages.MODE_LOCK_STEP, setup)
        assert transport.session.drive
        self._drive = transport.session.drive

    def strides(self, runs: Sequence[Span], held: Sequence[int]) -> list[Span]:
        """A few steps that do what these RUN requests do. `held` is the magnets below, controls and troubles."""
        ticks: list[Span] = []

        def note(unit: Unit) -> None:
            ticks.append(Span(unit.senses.elapsed_ms, unit.senses.moved_mm, unit.senses.speed_ckmh))

        before = _state(self._drive)
        self._drive.observer = note
        for run in runs:
            self._drive.run(*run, 0, *held)
        self._drive.observer = None
        return _fewest(before, ticks, _state(self._drive))


def _fewest(before: bytes, ticks: list[Span], after: bytes) -> list[Span]:
    whole = Span(sum(tick.span_ms for tick in ticks), sum(tick.moved_mm for tick in ticks), ticks[-1].speed_ckmh)
    if len(ticks) == 1 or _state_after(before, [whole]) == after:
        return [whole]
    first, second = ticks[: len(ticks) // 2], ticks[len(ticks) // 2 :]
    between = _state_after(before, first)
    return _fewest(before, first, between) + _fewest(between, second, after)


def _state_after(state: bytes, spans: list[Span]) -> bytes:
    drive: Drive = pickle.loads(state)
    for span in spans:
        drive.stride(*span)
    return _state(drive)


def _state(drive: Drive) -> bytes:
    """All of it but the length of the last step, which the next one overwrites."""
    drive.unit.senses.elapsed_ms = drive.unit.senses.moved_mm = 0
    return pickle.dumps(drive)
