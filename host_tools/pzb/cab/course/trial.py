"""A driver for a lesson with no demonstration. It keeps the rules and makes for what each step's `until` asks.

It knows the whole line and reacts at once. If it passes, the lesson can be passed; if not, that proves nothing.
"""

import math
from collections.abc import Iterator

from pzb.cab.course.advice import CATEGORIES
from pzb.cab.course.demo import DemoDriver
from pzb.cab.course.lesson import Step
from pzb.cab.course.progress import lacks_data, needs_way, wrong_switch
from pzb.cab.course.run import Run
from pzb.cab.simulation.view import switch_positions
from pzb.vectors.parser import KEYS
from pzb_firmware.rules.units import i60m

_MARGIN_KMH = 2
_BRAKING_M_S2 = 0.8
_SHORT_OF_M = 10
_PATIENCE_S = 60  # at a stand; longer than any timer of a unit


class TrialDriver(DemoDriver):
    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._last_m = run.train.position_m
        self._stood_m = -math.inf
        self._step: Step | None = None

    def act(self) -> None:
        run, step = self._run, self._run.referee.step
        assert step
        at_m = run.train.position_m
        self._stood_m = self._stood_m if run.train.speed_ckmh else at_m
        if step is self._step:  # and so has had its effect
            self._work_unit(step)
        self._step = step
        self._speed_kmh = min(
            math.sqrt(max(kmh - _MARGIN_KMH, 0) ** 2 + 2 * _BRAKING_M_S2 * max(goal_m - _SHORT_OF_M - at_m, 0) * 3.6**2)
            for goal_m, kmh in self._goals(step)
        )
        self._last_m = at_m
        self._mind_sifa()
        run.train.power, run.train.brake = self._levers()

    def gives_up(self) -> bool:
        return super().gives_up() or self._run.idle_s > _PATIENCE_S + (self._step.until.for_s if self._step else 0)

    def _work_unit(self, step: Step) -> None:
        run, until = self._run, step.until
        vehicle, flags, stands = run.vehicle, run.vehicle.status.flags, not run.train.speed_ckmh
        switch = wrong_switch(until, vehicle.status)
        if switch and (stands or switch[0] in ("display", "keys")):
            vehicle.set_switch(*switch)
        elif not until.switch and switch_positions(vehicle.controls)["direction"] != "V":
            vehicle.set_switch("direction", "V")
        if until.bra and until.brh and stands and lacks_data(until, vehicle.status):
            vehicle.enter_data(until.bra, until.brh)
        at_m, guided = run.train.position_m, "guided" in flags
        warned = any(self._last_m <= place_m < at_m for place_m in run.line.warnings())
        near = (magnet for magnet in run.line.magnets if magnet.hz == 2000 and -2 < magnet.at_m - at_m < _SHORT_OF_M)
        passing = any(run.line.armed(one, 0) and (step.written_order or one.purpose == "test") for one in near)
        wanted = {
            "WT": "vigilance" not in step.allow_brake and (warned or "awaiting-wt" in flags),
            "FT": {"awaiting-ft", "ft-hands-over"}.intersection(flags)
            or ("ft-releases" in flags and stands)
            or ("ft-frees" in flags and "freed" in until.state),
            "PT": "testing" in until.state and stands,
            "BT": "awaiting-bt" in flags and "awaiting-bt" not in until.state,
        }
        for key, due in wanted.items():
            asked = key == until.key and at_m >= (until.past_m or 0)
            down = (bool(due or asked) and not vehicle.controls & KEYS[key]) or (key == "BT" and passing and not guided)
            if down != bool(vehicle.controls & KEYS[key]):
                vehicle.set_key(key, down)

    def _goals(self, step: Step) -> Iterator[tuple[float, float]]:
        """Places, and the most km/h from each on."""
        run, until = self._run, step.until
        line, status, at_m = run.line, run.vehicle.status, run.train.position_m
        guided, past_m = "guided" in status.flags, until.past_m or 0
        yield at_m, min(line.permitted_kmh(at_m, guided), step.max_kmh or math.inf)
        at_a_stand = until.switch or until.bra or {"testing", "restrictive"}.intersection(until.state)
        if until.standing or "testing" in status.flags or (at_a_stand and not needs_way(until, run.now)):
            yield (past_m + 2 * _SHORT_OF_M if past_m > at_m else at_m), 0
        if until.below_kmh:
            yield past_m, until.below_kmh
        if any(cause.startswith("speed") for cause in step.allow_brake):
            return
        if guided:
            yield at_m, status.vsoll_kmh if status.vsoll_kmh is not None else run.train.speed_kmh + _MARGIN_KMH
            yield from [(at_m + status.distance_m, 0)] if status.vziel_kmh == 0 and status.distance_m else []
            return
        yield from ((limit.from_m, limit.speed_kmh) for limit in line.limits() if at_m < limit.to_m)
        yield from ((stop.at_m, 0) for stop in line.stops() if at_m < stop.at_m and not step.written_order)
        yield from ((one.at_m, 0) for one in line.open_crossings() if at_m < one.at_m > self._stood_m + 50)
        yield from self._supervised()

    def _supervised(self) -> Iterator[tuple[float, float]]:
        run = self._run
        status, at_m = run.vehicle.status, run.train.position_m
        category, plain = CATEGORIES[status.category_code], run.device == "i60m"
        curve_500_kmh = category.restrictive_500_kmh if "restrictive" in status.flags else category.curve_500_kmh
        ends_kmh = {
            1000: (i60m.CHECK_1000_CKMH if plain else category.end_1000_ckmh) / 100,
            500: i60m.CHECK_500_CKMH / 100 if plain else curve_500_kmh[1],
            2000: 40,
        }
        yield at_m, status.limit_kmh or math.inf
        yield from ((at_m, ends_kmh[hz]) for hz in (1000, 500) if str(hz) in status.flags)
        for magnet in run.line.magnets:
            if magnet.at_m > at_m and magnet.trap_kmh:
                yield magnet.at_m, magnet.trap_kmh
            elif magnet.at_m > at_m and magnet.hz != 1000 and run.line.armed(magnet, 0):
                yield magnet.at_m, ends_kmh[magnet.hz]
