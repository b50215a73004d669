"""The falling check speeds after a 1000 Hz and a 500 Hz magnet."""

from ..compat import const
from .categories import Category

_PLATEAU_MS = const(2500)
_CURVE_500_M = const(153)


def after_1000_ckmh(category: Category, age_ms: int) -> int:
    """The top speed for a moment, then linear in time."""
    if age_ms >= category.time_1000_ms:
        return category.end_1000_ckmh
    if age_ms <= _PLATEAU_MS:
        return category.top_ckmh
    drop_ckmh = category.top_ckmh - category.end_1000_ckmh
    return category.top_ckmh - drop_ckmh * (age_ms - _PLATEAU_MS) // (category.time_1000_ms - _PLATEAU_MS)


def after_500_ckmh(curve_kmh: "tuple[int, int]", distance_mm: int) -> int:
    """A braking curve: the square of the speed is linear in distance."""
    start_ckmh = curve_kmh[0] * 100
    end_ckmh = curve_kmh[1] * 100
    if distance_mm >= _CURVE_500_M * 1000 or start_ckmh == end_ckmh:
        return end_ckmh
    # Divided in two goes to stay within a small integer.
    drop_a_metre = (start_ckmh * start_ckmh - end_ckmh * end_ckmh) // _CURVE_500_M
    square = start_ckmh * start_ckmh - drop_a_metre * (distance_mm // 100) // 10
    # Newton's square root; from the start speed, three rounds reach 0.01 km/h.
    root = (start_ckmh + square // start_ckmh) >> 1
    root = (root + square // root) >> 1
    return (root + square // root) >> 1
