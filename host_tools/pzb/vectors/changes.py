"""From one state of the inputs to the next, as the lines of a vector."""

from collections.abc import Iterator

from pzb.vectors.parser import KEYS, MAGNETS, SWITCHES, TROUBLES


def position_of(switch: str, controls: int) -> str:
    """The first position is the one with no contact closed. Between two contacts, the first of them counts."""
    positions = SWITCHES[switch]
    return next((name for name, bit in positions.items() if controls & bit), next(iter(positions)))


def switched(before: int, controls: int) -> list[str]:
    """Each switch that has moved, with its position."""
    moved = (name for name in SWITCHES if position_of(name, before) != position_of(name, controls))
    return [f"{name} {position_of(name, controls)}" for name in moved] if before != controls else []


def lines(controls_before: int, controls: int, troubles_before: int, troubles: int) -> Iterator[str]:
    for name, bit in TROUBLES.items():
        if (troubles_before ^ troubles) & bit:
            yield f"{'inject' if troubles & bit else 'clear'} {name}"
    # The direction last: the others decide how the unit becomes active.
    yield from (f"switch {switch}" for switch in reversed(switched(controls_before, controls)))
    for key, bit in KEYS.items():
        if (controls_before ^ controls) & bit:
            yield f"{'hold' if controls & bit else 'release'} {key}"


def over(magnet: int) -> str:
    return f"over {next((hz for hz, bit in MAGNETS.items() if bit == magnet), 'none')}"


def magnets(influences: int) -> Iterator[str]:
    return (f"magnet {hz}" for hz, bit in MAGNETS.items() if influences & bit)
