"""The points of a run that are worth drawing."""

from typing import NamedTuple

from pzb.units.status import Status
from pzb.vectors.parser import KEYS

_EVERY_M = 4
_MOST_POINTS = 50_000


class Point(NamedTuple):
    position_m: float
    speed_kmh: float
    limit_kmh: float | None
    brake: bool
    keys: str  # those that went down here
    vsoll_kmh: float | None = None


class Trace:
    def __init__(self, hides_limits: bool) -> None:
        self.points: list[Point] = []
        self.shown: list[Point] = [] if hides_limits else self.points
        self._keys: set[str] = set()

    def extend(self, position_m: float, speed_kmh: float, status: Status) -> None:
        keys = {name for name in ("WT", "FT", "BT") if status.controls & KEYS[name]}
        pressed, self._keys = " ".join(sorted(keys - self._keys)), keys
        vsoll_kmh = status.vsoll_kmh if "guided" in status.flags else None  # the function test shows a sample
        point = Point(round(position_m, 1), speed_kmh, status.limit_kmh, status.brake, pressed, vsoll_kmh)
        if len(self.points) < _MOST_POINTS and (not self.points or _worth_drawing(self.points[-1], point)):
            self.points.append(point)
            if self.shown is not self.points:
                self.shown.append(point._replace(limit_kmh=None, vsoll_kmh=None))


def _worth_drawing(last: Point, point: Point) -> bool:
    return (
        abs(point.position_m - last.position_m) >= _EVERY_M
        or abs(point.speed_kmh - last.speed_kmh) >= 2
        or abs((point.limit_kmh or 0) - (last.limit_kmh or 0)) >= 1
        or point.brake != last.brake
        or bool(point.keys)
    )
