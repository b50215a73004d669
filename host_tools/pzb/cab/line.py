"""The line during a run: the signals' aspects, and the magnets that they, the boards and the traps arm."""

from dataclasses import dataclass
from typing import NamedTuple

from pzb.cab.routefile import Route, Signal
from pzb.vectors.parser import MAGNETS
from pzb_firmware import track

MAGNET_REACH_M = 0.5  # to each side: a train that stops within it stands over the magnet
SLOW_KMH = 40  # aspect `slow` (Hp 2), through the points behind the signal
SLOW_LENGTH_M = 200


@dataclass(frozen=True)
class Magnet:
    at_m: float
    hz: int
    signal: str | None = None  # whose aspect arms it
    trap_kmh: int = 0  # a trap's timer disarms it for a train that is no faster

    @property
    def bit(self) -> int:
        return MAGNETS[str(self.hz)]


class Limit(NamedTuple):
    from_m: float
    to_m: float
    speed_kmh: int


class Line:
    def __init__(self, route: Route) -> None:
        self.route = route
        self.aspects: dict[str, str] = {signal.name: signal.aspect for signal in route.signals}
        self.magnets = sorted(_magnets_of(route), key=lambda magnet: magnet.at_m)
        self._restrictions = [Limit(r.at_m, r.at_m + r.length_m, r.speed_kmh) for r in route.restrictions]

    def armed(self, magnet: Magnet, speed_kmh: float) -> bool:
        if magnet.signal is None:
            return speed_kmh > magnet.trap_kmh or not magnet.trap_kmh
        aspect = self.aspects[magnet.signal]
        return bool(track.armed_magnets(aspect == "proceed", aspect == "slow") & magnet.bit)

    def reached(self, from_m: float, to_m: float) -> list[Magnet]:
        """The magnets whose reach a train enters on that way, in either direction."""
        near_m, far_m = min(from_m, to_m) - MAGNET_REACH_M, max(from_m, to_m) + MAGNET_REACH_M
        return [m for m in self.magnets if near_m <= m.at_m <= far_m and abs(m.at_m - from_m) > MAGNET_REACH_M]

    def under(self, position_m: float) -> list[Magnet]:
        return [magnet for magnet in self.magnets if abs(magnet.at_m - position_m) <= MAGNET_REACH_M]

    def passed_at_stop(self, from_m: float, to_m: float) -> Signal | None:
        return next((s for s in self.route.signals if from_m <= s.at_m < to_m and self.aspects[s.name] == "stop"), None)

    def limits(self) -> list[Limit]:
        """What boards and signals demand, below the speed of the line."""
        slow = (signal for signal in self.route.signals if self.aspects[signal.name] == "slow")
        return self._restrictions + [Limit(signal.at_m, signal.at_m + SLOW_LENGTH_M, SLOW_KMH) for signal in slow]

    def permitted_kmh(self, position_m: float) -> int:
        here = (limit.speed_kmh for limit in self.limits() if limit.from_m <= position_m < limit.to_m)
        return min((self.route.speed_kmh, *here))


def _magnets_of(route: Route) -> list[Magnet]:
    magnets = [Magnet(trap.at_m, trap.hz, trap_kmh=trap.speed_kmh) for trap in route.traps]
    magnets += [Magnet(r.at_m - r.warning_m, 1000) for r in route.restrictions if r.magnet and r.warning_m]
    for signal in route.signals:
        magnets.append(Magnet(signal.at_m, 2000, signal.name))
        for before_m, hz in ((signal.distant_m, 1000), (signal.magnet_500_m, 500)):
            if before_m:
                magnets.append(Magnet(signal.at_m - before_m, hz, signal.name))
    return magnets
