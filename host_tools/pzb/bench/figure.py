"""One line of the benchmark's report."""

from typing import NamedTuple

from pzb.language import _, number


class Figure(NamedTuple):
    measure: str
    value: str  # empty in a heading
    bar: str = ""
    met: bool = True


def quantity(value: float, unit: str, decimals: int = 0) -> str:
    return f"{number(value, decimals=decimals)} {unit}".strip()


def at_most(measure: str, value: float, bar: float, unit: str, decimals: int = 0) -> Figure:
    wanted = _("at most {bar}", bar=quantity(bar, unit, 1 if bar % 1 else 0))
    return Figure(measure, quantity(value, unit, decimals), wanted, value <= bar)


def at_least(measure: str, value: float, bar: float, unit: str, decimals: int = 0) -> Figure:
    return Figure(measure, quantity(value, unit, decimals), _("at least {bar}", bar=quantity(bar, unit)), value >= bar)
