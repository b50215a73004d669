"""What stands by the line, as a desk's five signal lamps can show it."""

from collections.abc import Iterator
from typing import NamedTuple

from pzb.cab.simulation.line import Line

_MAIN = {"stop": {"red"}, "slow": {"green", "yellow"}, "proceed": {"green"}}
_DISTANT = {"stop": {"distant_yellow"}, "slow": {"distant_green", "distant_yellow"}, "proceed": {"distant_green"}}


class Mast(NamedTuple):
    at_m: float
    lamps: set[str]
    speed_kmh: int = 0  # that it names


def masts(line: Line) -> list[Mast]:
    """In their order. What shares a mast shows together, but below a red light all is dark."""
    by_place: dict[float, Mast] = {}
    for at_m, lamps, speed_kmh in _signs(line):
        _at_m, lit, named_kmh = by_place.get(at_m, Mast(at_m, set()))
        lit = lit | lamps
        by_place[at_m] = Mast(at_m, {"red"}) if "red" in lit else Mast(at_m, lit, named_kmh or speed_kmh)
    return [by_place[at_m] for at_m in sorted(by_place)]


def lamps_ahead(line: Line, position_m: float, sight_m: float) -> set[str]:
    return next((mast.lamps for mast in masts(line) if 0 <= mast.at_m - position_m <= sight_m), set())


def _signs(line: Line) -> Iterator[Mast]:
    route, aspects = line.route, line.aspects
    for signal in route.signals:
        aspect = aspects[signal.name]
        speed_kmh = signal.slow_kmh if aspect == "slow" else 0
        yield Mast(signal.at_m, _MAIN[aspect], speed_kmh)
        if signal.distant_m:
            yield Mast(signal.at_m - signal.distant_m, _DISTANT[aspect], speed_kmh)
    for crossing in route.crossings:
        yield Mast(crossing.at_m, _MAIN[aspects[crossing.name]])
        if crossing.signal_m:
            yield Mast(crossing.at_m - crossing.signal_m, _DISTANT[aspects[crossing.name]])
    for restriction in route.restrictions:
        yield Mast(restriction.at_m, {"yellow"}, restriction.speed_kmh)
        if restriction.warning_m:
            yield Mast(restriction.at_m - restriction.warning_m, _DISTANT["slow"], restriction.speed_kmh)
    yield from (Mast(signal.at_m, _MAIN[aspects[signal.name]]) for signal in route.shunting_signals)
    yield from (Mast(board.at_m, _DISTANT["stop"]) for board in route.boards)
