"""Plays a vector at a board's pins in real time, and then judges what was seen."""

from dataclasses import replace
from typing import NamedTuple

from pzb.jig import schedule, sight
from pzb.jig.harness import LEAST_MAGNET_S, Clock, Harness
from pzb.jig.jigfile import Jig
from pzb.jig.schedule import Chore, Magnet, Wave
from pzb.language import _
from pzb.targets import Connection
from pzb.units.status import Status
from pzb.vectors.model import Command, Expectation, Inputs, Step
from pzb.vectors.runner import Result, Sample
from pzb.vectors.timeline import Timeline
from pzb_firmware.rules.inputs import TROUBLE_FEEDBACK

_MOST_LATE_S = 0.2
_UNASKED = Status(*[0] * len(Status._fields))


class _Glance(NamedTuple):
    """An expectation's instant. The board is asked between two looks, either of which may agree with it."""

    step: Step
    sample: Sample
    clock_s: float
    looks: list[sight.Levels]


class Player:
    def __init__(self, jig: Jig, harness: Harness, clock: Clock, connection: Connection | None, line: Timeline) -> None:
        self._jig = jig
        self._harness = harness
        self._clock = clock
        self._connection = connection
        self._line = line
        self._history = sight.History()
        self._glances: list[_Glance] = []
        self._origin_s = self._began_s = self._ended_s = 0.0
        expectations = (step.action for _time_s, step in line.steps if isinstance(step.action, Expectation))
        self._visible = {each.subject: each.observe for each in expectations if sight.wires_for(each.subject, jig)}

    def play(self, name: str) -> Result:
        result = Result(name)
        self._origin_s = self._began_s = self._clock.monotonic()
        for time_s, _order, action in schedule.events(self._line, self._jig.pulse_m, LEAST_MAGNET_S):
            late_s = self._clock.monotonic() - self._origin_s - time_s
            if late_s > _MOST_LATE_S:
                result.error = _(
                    "{name}: at {time_s:.2f} s the jig was {late_s:.2f} s late, so the rest would prove "
                    "nothing. Close other programs, and repeat.",
                    name=name,
                    time_s=time_s - self._line.start_s,
                    late_s=late_s,
                )
                return result
            self._clock.sleep(max(-late_s, 0))
            match action:
                case Wave():
                    self._harness.turn_wheel(action)
                case Magnet(channel, under):
                    self._harness.set_magnet(channel, under)
                case Step():
                    self._perform(time_s, action)
                case Chore.LOOK if late_s < schedule.LOOK_S:  # a slow jig looks less often, rather than fall behind
                    self._look()
                case Chore.ASK:
                    self._ask()
        self._ended_s = self._clock.monotonic()
        for glance in self._glances:
            self._judge(result, glance)
        result.duration_s = self._line.steps[-1][0] - self._line.start_s if self._line.steps else 0
        return result

    def _perform(self, time_s: float, step: Step) -> None:
        distance_m, speed_kmh = self._line.at(time_s)
        match step.action:
            case Inputs(controls=controls, troubles=troubles):
                self._harness.set_controls(controls)
                self._harness.feedback_fails = bool(troubles & TROUBLE_FEEDBACK)
            case Command(kind, values):
                assert self._connection
                self._connection.command(kind, *values)
                if not speed_kmh:  # a row of panel keys takes no time in a vector, and at a stand none is missed
                    self._origin_s = self._clock.monotonic() - time_s
            case Expectation():
                place = (time_s - self._line.start_s, distance_m - self._line.start_m, speed_kmh)
                if self._glances and self._glances[-1].sample[:3] == place:
                    self._glances.append(self._glances[-1]._replace(step=step))
                    return
                looks = [self._look()]
                status = self._ask()
                if self._connection:
                    looks.append(self._look())
                self._glances.append(_Glance(step, Sample(*place, 0, status), self._clock.monotonic(), looks))

    def _look(self) -> sight.Levels:
        levels = self._harness.look()
        now_s = self._clock.monotonic()
        for wire, high in levels.items():
            self._history.note(now_s, wire, high)
        return levels

    def _ask(self) -> Status:
        if not self._connection:
            return _UNASKED
        status = self._connection.status()
        for subject, observe in self._visible.items():
            self._history.note(self._clock.monotonic(), subject, observe(status))
        return status

    def _judge(self, result: Result, glance: _Glance) -> None:
        step = glance.step
        assert isinstance(step.action, Expectation)
        if step.action.subject in self._visible:
            seen = self._seen(step.action, glance)
            step = replace(step, action=replace(step.action, observe=lambda status: seen))
        result.judge(step, glance.sample)

    def _seen(self, expectation: Expectation, glance: _Glance) -> str:
        subject = expectation.subject
        wires = sight.wires_for(subject, self._jig)
        steady = [sight.steady_state(subject, wires, levels) for levels in glance.looks]
        states = sight.states_at(self._history, subject, wires, glance.clock_s, steady[-1])
        if not self._connection:
            return next(filter(expectation.accepts, states), states[0])
        told = expectation.observe(glance.sample.status)
        if told in ("blink", "intermittent"):
            watched_s = (self._began_s, self._ended_s)
            agrees = told in states or not sight.can_show_blinking(self._history, subject, glance.clock_s, watched_s)
        else:
            agrees = told in steady
        if agrees:
            return told
        pins = ", ".join(self._jig.pins[wire] for wire in wires)
        return _(
            "{steady} at the jig's {pins}, while the board says {told}. Check that wire.",
            steady=steady[-1],
            pins=pins,
            told=told,
        )
