"""Hardware in the loop: a jig plays vectors at a board's pins, with or without the board's USB."""

import copy
import time
from collections.abc import Callable
from dataclasses import replace

from pzb.errors import InputError, LinkError
from pzb.jig import feasibility, schedule, sight
from pzb.jig.driver import Driver
from pzb.jig.harness import Clock, Harness
from pzb.jig.jigfile import Jig
from pzb.jig.player import Player
from pzb.language import _
from pzb.targets import Connection
from pzb.vectors import timeline
from pzb.vectors.model import Vector
from pzb.vectors.runner import Result
from pzb.vectors.timeline import Timeline
from pzb_firmware.link import messages
from pzb_firmware.rules.inputs import DIRECTION_0

_MOST_REFUSALS_SHOWN = 20
_PATIENCE_S = 7.0  # outlasts a boot, a passing fault of 5 s, and the 5 s after which a coarse wheel stands
_SPIN_UP_MS = 1000
_SPEED_TOLERANCE = 0.1  # this is to find a missing wire or a wrong wheel, not to judge the odometer


def check(vectors: list[Vector], jig: Jig, linked: bool) -> None:
    """Refuse, with every reason, unless the jig can perform all lines and see all expectations."""
    found = [refusal for vector in vectors for refusal in feasibility.refusals(vector, jig, linked)]
    if len(found) > _MOST_REFUSALS_SHOWN:
        found[_MOST_REFUSALS_SHOWN:] = [_("and {count} more", count=len(found) - _MOST_REFUSALS_SHOWN)]
    if found:
        raise InputError("\n".join(found))


class Runner:
    """For vectors that `check` has passed."""

    def __init__(self, jig: Jig, driver: Driver, connection: Connection | None, clock: Clock = time) -> None:
        self._jig = jig
        self._connection = connection
        self._clock = clock
        self._harness = Harness(jig, driver, clock)

    def run(self, vector: Vector) -> Result:
        self._harness.rest(DIRECTION_0 if vector.setup.cold else 0)
        after = [timeline.steady(timeline.last_speed_kmh(vector), round(sight.WATCH_AFTER_S * 1000))]
        if not self._connection:
            self._reset()
            return self._play(vector, Timeline(vector, timeline.run_up(vector, self._bound_m_s2), after))
        self._begin(self._connection, vector)
        result = self._play(vector, Timeline(vector, after=after))
        self._stop(self._connection)
        return result

    @property
    def _bound_m_s2(self) -> float:
        return self._jig.board.vehicle.acceleration_m_s2

    def _play(self, vector: Vector, line: Timeline) -> Result:
        return Player(self._jig, self._harness, self._clock, self._connection, line).play(vector.name)

    def _reset(self) -> None:
        """A board in reset drops its relay, and a started one pulls it in: that proves both wires."""
        harness = self._harness
        harness.reset()
        if not harness.is_braking(harness.look()):
            raise LinkError(
                _("The board was not reset. Check the wire from {pin} to RUN (pin 30).", pin=self._jig.pins["reset"])
            )
        if not self._await(lambda: not harness.is_braking(harness.look())):
            raise LinkError(
                _(
                    "The board did not release its brake after a reset. Check its power, the common ground, "
                    "the wire to {pin} and the magnet input's bias, or add --on to ask the board.",
                    pin=self._jig.pins["brake.relay"],
                )
            )

    def _begin(self, connection: Connection, vector: Vector) -> None:
        """The wheel gets its first speed while no unit listens, so that the fresh one finds the train running."""
        self._stop(connection, DIRECTION_0 if vector.setup.cold else 0)
        # A passing fault from before, such as carriers that were missing, runs out only while a unit is wired.
        connection.begin(messages.MODE_PINS)
        self._clock.sleep(0.1)
        if not self._await(lambda: self._is_sound(connection)):
            raise LinkError(
                _(
                    "With the jig at rest, the board reports a fault or a magnet. Check the wires to its "
                    "magnet input, restart it, and if that does not help, run: pzb status"
                )
            )
        connection.begin(messages.MODE_MANUAL)
        if speed_kmh := vector.setup.speed_kmh:
            self._spin_up(connection, vector, speed_kmh)
        settings = copy.copy(vector.setup.settings)
        settings.brake_feedback = connection.identity.settings.brake_feedback
        connection.begin(messages.MODE_PINS, replace(vector.setup, settings=settings))

    def _is_sound(self, connection: Connection) -> bool:
        self._harness.look()  # for the feedback contact
        return connection.status().code == "none" and not connection.levels().present

    def _spin_up(self, connection: Connection, vector: Vector, speed_kmh: float) -> None:
        pulse_ms = self._jig.pulse_m * 3600 / speed_kmh
        pulses = max(round(_SPIN_UP_MS / pulse_ms), 3)  # a whole number, so that the vector's own follow in step
        line = Timeline(replace(vector, steps=[]), [timeline.steady(speed_kmh, int(pulses * pulse_ms))])
        self._play(vector, line)
        seen_kmh = connection.levels().speed_ckmh / 100
        if abs(seen_kmh - speed_kmh) > speed_kmh * _SPEED_TOLERANCE + 2:
            raise LinkError(
                _(
                    "The board measures {seen_kmh:.0f} km/h where the jig makes {speed_kmh:g}. Check the wire "
                    "from {pin}, and that `board` in {name} is what the board was flashed with.",
                    seen_kmh=seen_kmh,
                    speed_kmh=speed_kmh,
                    pin=self._jig.pins["wheel"],
                    name=self._jig.name,
                )
            )

    def _stop(self, connection: Connection, controls: int = 0) -> None:
        """With no unit listening, or the board's own would get a moving train back and report a fault."""
        connection.begin(messages.MODE_MANUAL)
        self._harness.rest(controls)
        if not self._await(lambda: not connection.levels().speed_ckmh):
            raise LinkError(_("The board counts pulses while the jig makes none. Unplug its own wheel sensor."))

    def _await(self, condition: Callable[[], bool]) -> bool:
        end_s = self._clock.monotonic() + _PATIENCE_S
        while not condition():
            if self._clock.monotonic() > end_s:
                return False
            self._clock.sleep(schedule.LOOK_S)
        return True
