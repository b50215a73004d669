"""A driver at a real desk, for one run: what they ask of the session, and what the desk is to show. It does no I/O."""

import math
from enum import Enum, auto
from typing import Any

from pzb.cab.course.run import Run
from pzb.cab.simulation import pressures, signal_lamps
from pzb.cab.simulation.levers import Levers
from pzb.cab.simulation.train import STEP_S
from pzb.language import Message, Text
from pzb.link.desk import NO_READING, Reading
from pzb_firmware.rules import inputs

_EXAM_SIGHT_M = 500  # as through the windscreen
_READING_S = 2  # a WT that comes sooner after the end still belongs to the run
_NO_SWITCH = inputs.KEYS | inputs.KEY_SIFA | inputs.BRAKE_ACTING

_BROKEN = Message("A lever's wire is broken: no power, and full brake. Check it with pzb selftest.")
_LOCKED = Message("Power is locked. Bring the power lever back to zero first.")
_BRAKED = Message("The train pulls only with the brake released.")
_TO_V = Message("Before you begin, set the desk's direction switch to V.")
_THROUGH_0 = Message("The unit begins at 0. Turn the desk's direction switch to 0 first, or choose V on the page.")
_RELEASE = Message("This run begins on the move. Release the desk's brake before you begin.")
_BEGIN = Message("At the desk, WT begins the run.")
_AGAIN = Message("At the desk, WT begins the run again.")
_NEXT = Message("At the desk, WT leads to the next lesson.")


class Wish(Enum):
    DRIVE = auto()  # a hand is on the desk
    BEGIN = auto()
    PREPARE = auto()  # a switch has been turned, which a unit that waits must not take for part of its run
    AGAIN = auto()
    NEXT = auto()


class DeskDriver:
    def __init__(self, run: Run, has_levers: bool) -> None:
        self._run = run
        self._has_levers = has_levers
        self._levers = Levers(run.train)
        self._reading = NO_READING
        self._moved = False
        self._keys = inputs.KEYS  # one that is down already does not count
        self._wt_counts = False
        self._ended_s = 0.0

    def shows(self) -> dict[str, Any]:
        """The arguments of `Desk.show`."""
        run = self._run
        sight_m = _EXAM_SIGHT_M if run.lesson.exam else math.inf
        return {
            "signal": signal_lamps.lamps_ahead(run.line, run.train.position_m, sight_m),
            "pipe_bar": pressures.pipe_bar(run.train, run.vehicle.status),
            "cylinder_bar": pressures.cylinder_bar(run.train, run.vehicle.status),
        }

    def take(self, reading: Reading, waiting: bool) -> Wish | None:
        """Once for each tick."""
        run, levers = self._run, self._levers
        turned = self._reading is not NO_READING and (reading.controls ^ self._reading.controls) & ~_NO_SWITCH
        self._reading = reading
        self._moved = self._has_levers and levers.take(reading)
        self._ended_s = self._ended_s + STEP_S if self._has_ended() else 0
        pressed, tapped_wt = self._watch_keys(waiting or self._ended_s >= _READING_S)
        if not waiting:
            if tapped_wt:
                return Wish.NEXT if self._has_passed() else Wish.AGAIN
            return Wish.DRIVE if self._moved or pressed else None
        if run.lesson.start.cold and reading.controls & inputs.DIRECTIONS:
            run.vehicle.controls &= ~inputs.DIRECTIONS  # the desk's switch holds the unit at 0 from here on
        if turned:
            return Wish.BEGIN if run.lesson.start.cold and reading.direction == "V" else Wish.PREPARE
        return Wish.BEGIN if tapped_wt or (self._moved and levers.power and not levers.locked) else None

    def drive(self) -> None:
        """Before each step that is the driver's."""
        vehicle = self._run.vehicle
        if self._has_levers:
            self._levers.drive(self._moved, vehicle.brakes or bool(vehicle.status.controls & inputs.TRACTION_OFF))

    def note(self, waiting: bool, demonstrated: bool) -> Text | None:
        run, levers, start = self._run, self._levers, self._run.lesson.start
        if levers.broken:
            return _BROKEN
        held_at_0 = start.cold and run.vehicle.controls & inputs.DIRECTION_0 and self._reading.direction == "V"
        if held_at_0 and not run.referee.verdict:
            return _THROUGH_0
        if waiting and not start.cold and self._reading.direction != "V":
            return _TO_V
        if waiting:
            return _RELEASE if start.speed_kmh and levers.brake else _BEGIN
        if self._has_ended():
            return _NEXT if self._has_passed() and not demonstrated else _AGAIN
        if levers.in_charge and levers.power and not run.vehicle.brakes:
            return _LOCKED if levers.locked else _BRAKED if levers.brake and not run.train.speed_ckmh else None
        return None

    def _watch_keys(self, wt_leads_on: bool) -> tuple[bool, bool]:
        """Whether a key has gone down, and whether WT has come up again after a press that leads on."""
        vehicle = self._run.vehicle
        short_taps = vehicle.status.controls & ~vehicle.controls & ~vehicle.broken("stuck")
        keys = (self._reading.controls | short_taps) & inputs.KEYS
        pressed, self._keys = keys & ~self._keys, keys
        counted = self._wt_counts and wt_leads_on
        self._wt_counts = bool(keys & inputs.KEY_WT) and (counted or (wt_leads_on and bool(pressed & inputs.KEY_WT)))
        return bool(pressed), counted and not keys & inputs.KEY_WT

    def _has_ended(self) -> bool:
        """An exam has a sheet, which no key may discard."""
        run = self._run
        over = bool(run.referee.verdict or run.at_end) and not (run.task or run.lesson.exam)
        return over and (self._has_passed() or not run.train.speed_ckmh)

    def _has_passed(self) -> bool:
        verdict = self._run.referee.verdict
        return bool(verdict and verdict.passed)
