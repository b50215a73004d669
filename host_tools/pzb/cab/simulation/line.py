"""The line during a run: the signals' aspects, the magnets that are armed, and what all of it demands of a train."""

from dataclasses import dataclass
from typing import NamedTuple

from pzb.cab.simulation.routefile import LzbStretch, Route
from pzb.vectors.parser import MAGNETS
from pzb_firmware.rules import track

MAGNET_REACH_M = 0.5  # to each side: a train that stops within it stands over the magnet
SLOW_LENGTH_M = 200  # of aspect `slow`: the points behind the signal
MAGNET_BELOW_KMH = 80  # the 1000 Hz curves are no use for announcing more
WT_BELOW_KMH = 100


@dataclass(frozen=True)
class Magnet:
    at_m: float
    hz: int
    purpose: str  # "signal", "restriction", "crossing", "ne1", "ne2", "trap" or "test"
    signal: str | None = None  # whose aspect arms it
    trap_kmh: int = 0  # a trap's timer disarms it for a train that is no faster

    @property
    def bit(self) -> int:
        return MAGNETS[str(self.hz)]


class Limit(NamedTuple):
    from_m: float
    to_m: float
    speed_kmh: int


class Mark(NamedTuple):
    at_m: float
    name: str


class Line:
    def __init__(self, route: Route) -> None:
        self.route = route
        self.aspects = route.aspects
        self.magnets = sorted(_magnets_of(route), key=lambda magnet: magnet.at_m)
        self._restrictions = [Limit(r.at_m, r.at_m + r.length_m, r.speed_kmh) for r in route.restrictions]
        self._slow_kmh = {signal.name: signal.slow_kmh for signal in route.signals}
        self._main_at = {signal.at_m: signal.name for signal in route.signals}
        self._profiles: dict[bool, tuple[dict[str, str], list[tuple[float, int]]]] = {}

    def armed(self, magnet: Magnet, speed_kmh: float) -> bool:
        if magnet.signal is None:
            return speed_kmh > magnet.trap_kmh or not magnet.trap_kmh
        if magnet.hz == 1000 and not self._warns(magnet.signal, magnet.at_m, MAGNET_BELOW_KMH):
            return False
        aspect = self.aspects[magnet.signal]
        return bool(track.armed_magnets(aspect == "proceed", aspect == "slow") & magnet.bit)

    def _warns(self, name: str, at_m: float, below_kmh: int) -> bool:
        """Whether the distant signal there announces a stop or a low speed. Below a red light it is dark."""
        if at_m in self._main_at and self.aspects[self._main_at[at_m]] == "stop":
            return False
        aspect = self.aspects[name]
        return aspect == "stop" or (aspect == "slow" and self._slow_kmh[name] < below_kmh)

    def reached(self, from_m: float, to_m: float) -> list[Magnet]:
        """The magnets whose reach a train enters on that way, in either direction."""
        near_m, far_m = min(from_m, to_m) - MAGNET_REACH_M, max(from_m, to_m) + MAGNET_REACH_M
        return [m for m in self.magnets if near_m <= m.at_m <= far_m and abs(m.at_m - from_m) > MAGNET_REACH_M]

    def under(self, position_m: float) -> list[Magnet]:
        return [magnet for magnet in self.magnets if abs(magnet.at_m - position_m) <= MAGNET_REACH_M]

    def stops(self) -> list[Mark]:
        """What only a written order lets a train pass."""
        route = self.route
        signals = [Mark(s.at_m, s.name) for s in route.signals] + [Mark(s.at_m, s.name) for s in route.shunting_signals]
        boards = [Mark(board.at_m, "Ne 1") for board in route.boards if board.kind == "ne1"]
        return [signal for signal in signals if self.aspects[signal.name] == "stop"] + boards

    def passed_at_stop(self, from_m: float, to_m: float) -> Mark | None:
        return next((stop for stop in self.stops() if from_m <= stop.at_m < to_m), None)

    def open_crossings(self) -> list[Mark]:
        return [Mark(c.at_m, c.name) for c in self.route.crossings if self.aspects[c.name] == "stop"]

    def warnings(self) -> list[float]:
        """The places after which the rulebook asks for WT, whether or not a magnet lies there."""
        route = self.route
        distants = [(s.name, s.at_m - s.distant_m) for s in route.signals if s.distant_m]
        distants += [(c.name, c.at_m - c.signal_m) for c in route.crossings if c.signal_m]
        return [
            *(at_m for name, at_m in distants if self._warns(name, at_m, WT_BELOW_KMH)),
            *(r.at_m - r.warning_m for r in route.restrictions if r.warning_m and r.speed_kmh < WT_BELOW_KMH),
            *(board.at_m for board in route.boards if board.kind == "ne2"),
        ]

    def landmarks(self) -> list[Mark]:
        route = self.route
        return [
            *(Mark(signal.at_m, signal.name) for signal in route.signals),
            *(Mark(signal.at_m, signal.name) for signal in route.shunting_signals),
            *(Mark(crossing.at_m, crossing.name) for crossing in route.crossings),
            *(Mark(board.at_m, f"Ne {board.kind[-1]}") for board in route.boards),
        ]

    def limits(self) -> list[Limit]:
        """What boards and signals demand, below the speed of the line."""
        slow = (signal for signal in self.route.signals if self.aspects[signal.name] == "slow")
        return self._restrictions + [Limit(s.at_m, s.at_m + SLOW_LENGTH_M, s.slow_kmh) for s in slow]

    def stretch_at(self, position_m: float) -> LzbStretch | None:
        return next((stretch for stretch in self.route.lzb if stretch.at_m <= position_m < stretch.end_m), None)

    def permitted_kmh(self, position_m: float, guided: bool = False) -> int:
        stretch = self.stretch_at(position_m) if guided else None
        here = (limit.speed_kmh for limit in self.limits() if limit.from_m <= position_m < limit.to_m)
        return min(((stretch or self.route).speed_kmh, *here))

    def profile(self, guided: bool) -> list[tuple[float, int]]:
        """Each place at which the permitted speed changes, with the speed from there on."""
        if guided not in self._profiles or self._profiles[guided][0] != self.aspects:
            spans = [*self.limits(), *((stretch.at_m, stretch.end_m) for stretch in self.route.lzb)]
            steps: list[tuple[float, int]] = []
            for place_m in sorted({0.0, *(span[0] for span in spans), *(span[1] for span in spans)}):
                speed_kmh = self.permitted_kmh(place_m, guided)
                if place_m < self.route.length_m and (not steps or steps[-1][1] != speed_kmh):
                    steps.append((place_m, speed_kmh))
            self._profiles[guided] = dict(self.aspects), steps
        return self._profiles[guided][1]


def _magnets_of(route: Route) -> list[Magnet]:
    magnets = [Magnet(trap.at_m, trap.hz, "trap", trap_kmh=trap.speed_kmh) for trap in route.traps]
    magnets += [
        Magnet(r.at_m - r.warning_m, 1000, "restriction") for r in route.restrictions if r.magnet and r.warning_m
    ]
    magnets += [Magnet(board.at_m, 2000 if board.kind == "ne1" else 1000, board.kind) for board in route.boards]
    magnets += [Magnet(magnet.at_m, 2000, "test") for magnet in route.test_magnets]
    magnets += [Magnet(signal.at_m, 2000, "signal", signal.name) for signal in route.shunting_signals]
    magnets += [Magnet(c.at_m - c.signal_m, 1000, "crossing", c.name) for c in route.crossings if c.signal_m]
    for signal in route.signals:
        magnets.append(Magnet(signal.at_m, 2000, "signal", signal.name))
        for before_m, hz in ((signal.distant_m, 1000), (signal.magnet_500_m, 500)):
            if before_m:
                magnets.append(Magnet(signal.at_m - before_m, hz, "signal", signal.name))
    return magnets
