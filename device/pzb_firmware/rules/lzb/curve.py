"""The LZB's braking curve: which deceleration a train gets, and the speed that it allows before a target."""

from ...compat import const, micropython

LEAST_BRH = const(60)

_ROWS_KMH = (160, 200, 250, 300)
# From this BRH on: the fastest speed in km/h, and the deceleration in cm/s² for each row up to that speed.
_COLUMNS = (
    (LEAST_BRH, 120, (21,)),
    (70, 120, (27,)),
    (90, 120, (33,)),
    (101, 200, (39, 33)),
    (120, 200, (45, 39)),
    (145, 300, (51, 45, 39, 33)),
    (163, 300, (57, 51, 45, 39)),
    (184, 300, (64, 57, 51, 45)),
    (206, 300, (71, 64, 57, 51)),
    (228, 300, (79, 71, 64, 57)),
)


@micropython.viper
def _root(square: int) -> int:
    root = 0
    bit = 1 << 14
    while bit:
        if (root + bit) * (root + bit) <= square:
            root += bit
        bit >>= 1
    return root


class Curve:
    """It squares speeds in units of 0.02 km/h, so that 400 km/h stays a small integer."""

    def __init__(self, fixed_mm_s2: int) -> None:
        """A fixed deceleration takes the table's place, unless it is 0."""
        self._fixed_mm_s2 = fixed_mm_s2
        self.deceleration_mm_s2 = self._gain_a_metre = 0

    def choose(self, brh: int, speed_ckmh: int) -> int:
        """Take the deceleration for a train at that speed. Returns the speed, capped where the table ends."""
        deceleration_mm_s2 = self._fixed_mm_s2
        if not deceleration_mm_s2:
            column = len(_COLUMNS) - 1
            while column and brh < _COLUMNS[column][0]:
                column -= 1
            speed_ckmh = min(speed_ckmh, _COLUMNS[column][1] * 100)
            row = 0
            while speed_ckmh > _ROWS_KMH[row] * 100:
                row += 1
            deceleration_mm_s2 = _COLUMNS[column][2][row] * 10
        self.deceleration_mm_s2 = deceleration_mm_s2
        self._gain_a_metre = deceleration_mm_s2 * 648 // 10  # 2·a, with 1 m/s being 180 units
        return speed_ckmh

    def stopping_mm(self, speed_ckmh: int) -> int:
        square = (speed_ckmh >> 1) * (speed_ckmh >> 1)
        gain = self._gain_a_metre
        return square // gain * 1000 + square % gain * 1000 // gain

    def speed_ckmh(self, target_ckmh: int, distance_mm: int) -> int:
        """Only for distances at which the result is a possible speed."""
        gain = self._gain_a_metre
        square = (target_ckmh >> 1) * (target_ckmh >> 1) + distance_mm // 1000 * gain
        return _root(square + distance_mm % 1000 * gain // 1000) << 1
