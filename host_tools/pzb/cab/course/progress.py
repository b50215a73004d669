"""Follows a list of steps, and says what the present one still lacks."""

from collections.abc import Sequence
from typing import NamedTuple

from pzb.cab.course.lesson import Condition, Step
from pzb.units.status import Status
from pzb.vectors.changes import position_of
from pzb.vectors.parser import KEYS

# What only a magnet or a stretch of line brings about, or ends.
_STATES_BY_WAY = {"awaiting-wt", "1000", "500", "befehl", "ft-frees", "overspeed", "guided", "awaiting-bt"}
_ENDED_BY_WAY = {"start-programme", "1000", "500", "restrictive", "freed", "guided"}
_SHOWN_BY_WAY = {"lamp 1000", "lamp 500", "lamp G", "lamp ENDE", "lamp SIFA", "limit", "vsoll", "vziel", "distance"}


class Moment(NamedTuple):
    time_s: float
    position_m: float
    status: Status


class Progress:
    def __init__(self, steps: Sequence[Step]) -> None:
        self.steps = steps
        self.done = 0  # the number of steps done, and so the index of the present one
        self._begun = 0
        self._true_since_s: float | None = None

    @property
    def step(self) -> Step | None:
        return self.steps[self.done] if self.done < len(self.steps) else None

    def begun(self) -> Sequence[Step]:
        """The steps that have begun since the last call."""
        first, self._begun = self._begun, self.done + 1
        return self.steps[first : self._begun]

    def advance(self, now: Moment) -> bool:
        """Returns whether the present step has just been done."""
        step = self.step
        if step is None or not holds(step.until, now):
            self._true_since_s = None
            return False
        if self._true_since_s is None:
            self._true_since_s = now.time_s
        if now.time_s - self._true_since_s < step.until.for_s:
            return False
        self.done += 1
        self._true_since_s = None
        return True


def holds(until: Condition, now: Moment) -> bool:
    status = now.status
    return (
        (until.past_m is None or now.position_m >= until.past_m)
        and (until.below_kmh is None or status.speed_kmh < until.below_kmh)
        and (until.above_kmh is None or status.speed_kmh > until.above_kmh)
        and not (until.standing and status.speed_ckmh)
        and (until.key is None or status.controls & KEYS[until.key] != 0)
        and wrong_switch(until, status) is None
        and all(state in status.flags for state in until.state)
        and not any(state in status.flags for state in until.not_state)
        and all(expect.holds(status) for expect in until.expect)
        and not lacks_data(until, status)
    )


def wrong_switch(until: Condition, status: Status) -> tuple[str, ...] | None:
    """The first that is not yet where it should be, and that position."""
    wanted = (order.names for order in until.switch)
    return next((names for names in wanted if position_of(names[0], status.controls) != names[1]), None)


def lacks_data(until: Condition, status: Status) -> bool:
    return bool(until.bra) and ("substitute-data" in status.flags or (status.bra, status.brh) != (until.bra, until.brh))


def needs_way(until: Condition, now: Moment) -> bool:
    """Whether a train that stands must move for the step to be done."""
    if (until.past_m or 0) > now.position_m or until.above_kmh is not None:
        return True
    flags = set(now.status.flags)
    unmet = [expect for expect in until.expect if not expect.holds(now.status)]
    lacking = {"ft-frees" if state == "freed" else state for state in until.state if state not in flags} - flags
    return not until.standing and bool(
        lacking & _STATES_BY_WAY
        or flags & _ENDED_BY_WAY.intersection(until.not_state)
        or any(one.subject in _SHOWN_BY_WAY or (one.subject == "cause" and one.wanted != "none") for one in unmet)
    )
