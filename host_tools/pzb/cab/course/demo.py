"""The driver of a demonstration: it works the same levers and keys as a pupil, by the lesson's `demo` lines."""

from collections import deque
from collections.abc import Iterator

from pzb.cab.course.run import Run
from pzb.cab.course.script import Order
from pzb.cab.simulation.train import SERVICE_BRAKE_M_S2, STEP_S

_PANEL_KEY_S = 0.5
_STOPPING_M_S2 = 0.7
_LAG_S = 0.3  # the train goes on gaining or losing speed for about this long
_SLACK_KMH = 1.5  # within it the levers are left alone
_NOTCH = 10
_UNDER_VSOLL_KMH = 4
_FOLLOWING_PERCENT = 70  # a little more brake than the LZB's steepest curve needs
_SIFA_EVERY_STEPS = 200
LONGEST_REHEARSAL_S = 1800


class DemoDriver:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._orders: deque[Order] = deque()
        self._steps_read = 0
        self._doing: Iterator[None] = iter(())
        self._speed_kmh = run.train.speed_kmh
        self._stop_m: float | None = None
        self._follows = False  # Vsoll
        scripted = any("SIFA" in order.names for step in run.lesson.steps for order in step.demo)
        self._minds_sifa = bool(run.settings.sifa) and not scripted

    def act(self) -> None:
        """Once before each step of the run. A lesson's step adds its lines as it begins."""
        run = self._run
        for step in run.lesson.steps[self._steps_read : run.referee.done + 1]:
            self._orders.extend(step.demo)
            self._steps_read += 1
        while next(self._doing, True) and self._orders:
            self._doing = self._carry_out(self._orders.popleft())
        self._mind_sifa()
        vsoll_kmh = run.vehicle.status.vsoll_kmh
        if self._follows and vsoll_kmh is not None:
            self._speed_kmh = max(vsoll_kmh - _UNDER_VSOLL_KMH, 0)
        run.train.power, run.train.brake = self._levers()

    def gives_up(self) -> bool:
        return self._run.time_s >= LONGEST_REHEARSAL_S

    def _mind_sifa(self) -> None:
        if self._minds_sifa and self._run.steps % _SIFA_EVERY_STEPS == 0:
            self._run.vehicle.set_key("SIFA", False)
            self._run.vehicle.set_key("SIFA", True)

    def _carry_out(self, order: Order) -> Iterator[None]:
        """Yields once for each step of the run that the order takes."""
        vehicle = self._run.vehicle
        match order.verb:
            case "speed":
                self._speed_kmh, self._stop_m, self._follows = order.amount, None, False
            case "vsoll":
                self._stop_m, self._follows = None, True
            case "stop":
                self._stop_m = order.amount
            case "at":
                while self._run.train.position_m < order.amount:
                    yield
            case "wait":
                yield from _wait(order.amount)
            case "hold" | "release":
                vehicle.set_key(order.names[0], order.verb == "hold")
            case "press":
                vehicle.set_key(order.names[0], True)
                yield from _wait(order.amount)
                vehicle.set_key(order.names[0], False)
            case "switch":
                vehicle.set_switch(*order.names)
            case "panel":
                for key in order.names:
                    vehicle.press_panel(key)
                    yield from _wait(_PANEL_KEY_S)

    def _levers(self) -> tuple[int, int]:
        train = self._run.train
        coming_kmh = train.speed_kmh + train.acceleration_m_s2 * _LAG_S * 3.6
        above_kmh = coming_kmh - self._speed_kmh
        full = _FOLLOWING_PERCENT if self._follows and above_kmh < _UNDER_VSOLL_KMH else 100
        brake = full if above_kmh > (0 if train.brake == full else _SLACK_KMH) or not self._speed_kmh else 0
        power = 100 if -above_kmh > (0 if train.power else _SLACK_KMH) else 0
        if self._stop_m is not None:
            left_m = self._stop_m - train.position_m
            needed_m_s2 = train.stopping_distance_m(1) / left_m if left_m > 1 else SERVICE_BRAKE_M_S2
            if needed_m_s2 >= _STOPPING_M_S2 or (train.brake and needed_m_s2 >= _STOPPING_M_S2 / 2):
                brake = max(brake, min(round(needed_m_s2 / SERVICE_BRAKE_M_S2 * 100 / _NOTCH) * _NOTCH, 100))
        return (0, brake) if brake or self._run.vehicle.brakes else (power, 0)


def _wait(duration_s: float) -> Iterator[None]:
    return (None for _ in range(round(duration_s / STEP_S)))


def rehearse(run: Run, kind: type[DemoDriver] = DemoDriver) -> None:
    """Drives the demonstration as fast as it will go, to the verdict or until it is clearly stuck."""
    driver = kind(run)
    while run.referee.step and not driver.gives_up():
        driver.act()
        run.step()
