"""One line of the benchmark's report."""

from typing import NamedTuple


class Figure(NamedTuple):
    measure: str
    value: str
    bar: str = ""
    met: bool = True


def at_most(measure: str, value: float, bar: float, unit: str, decimals: int = 0) -> Figure:
    return Figure(measure, f"{value:.{decimals}f} {unit}".strip(), f"at most {bar:g} {unit}".strip(), value <= bar)


def at_least(measure: str, value: float, bar: float, unit: str) -> Figure:
    return Figure(measure, f"{value:.0f} {unit}", f"at least {bar:g} {unit}", value >= bar)
