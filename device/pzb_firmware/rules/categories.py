"""The figures of the train categories (Zugarten), and which train data select which."""

from .outputs import LAMP_55, LAMP_70, LAMP_85


class Category:
    def __init__(
        self,
        code: int,
        lamp: int,
        top_kmh: int,
        end_1000_kmh: int,
        time_1000_s: int,
        curve_500_kmh: "tuple[int, int]",
        restrictive_500_kmh: "tuple[int, int]",
        switch_over_500_kmh: "tuple[int, int]",
    ) -> None:
        self.code = code
        self.lamp = lamp
        self.top_ckmh = top_kmh * 100
        self.end_1000_ckmh = end_1000_kmh * 100
        self.time_1000_ms = time_1000_s * 1000
        self.curve_500_kmh = curve_500_kmh
        self.restrictive_500_kmh = restrictive_500_kmh
        self.switch_over_500_kmh = switch_over_500_kmh


CATEGORY_NAMES = ("O", "M", "U")
UPPER = Category(0, LAMP_85, 165, 85, 23, (65, 45), (45, 25), (30, 10))
MIDDLE = Category(1, LAMP_70, 125, 70, 29, (50, 35), (25, 25), (10, 10))
LOWER = Category(2, LAMP_55, 105, 55, 38, (40, 25), (25, 25), (10, 10))


def category_for(bra: int, brh: int) -> "Category | None":
    """None if the data are implausible."""
    if bra == 1:
        return LOWER
    if bra != 8 or brh == 0:
        return None
    if brh <= 65:
        return LOWER
    return MIDDLE if brh <= 110 else UPPER
