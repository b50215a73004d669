"""The line speed under a train: a lower one counts at once, a higher one when the last coach has reached it."""

from ...compat import const

_STRETCHES = const(4)


class LineSpeed:
    def __init__(self) -> None:
        # The slower stretches that the head has left and the tail has not, the oldest first.
        self._behind_ckmh = [0] * _STRETCHES
        self._behind_mm = [0] * _STRETCHES
        self.begin(0)

    def begin(self, speed_ckmh: int) -> None:
        self._head_ckmh = speed_ckmh
        self.behind = 0

    def change(self, speed_ckmh: int, length_mm: int) -> None:
        """The head of a train of that length reaches a new speed."""
        left_ckmh = self._head_ckmh
        self._head_ckmh = speed_ckmh
        if speed_ckmh <= left_ckmh:
            return
        if self.behind == _STRETCHES:  # the latest two become one, which errs on the slow side
            self.behind -= 1
            left_ckmh = min(left_ckmh, self._behind_ckmh[self.behind])
        self._behind_ckmh[self.behind] = left_ckmh
        self._behind_mm[self.behind] = length_mm
        self.behind += 1

    def advance(self, moved_mm: int) -> bool:
        """Returns whether the tail has left a stretch."""
        kept = 0
        for index in range(self.behind):
            if self._behind_mm[index] > moved_mm:
                self._behind_mm[kept] = self._behind_mm[index] - moved_mm
                self._behind_ckmh[kept] = self._behind_ckmh[index]
                kept += 1
        left = kept < self.behind
        self.behind = kept
        return left

    def lowest_ckmh(self) -> int:
        speed_ckmh = self._head_ckmh
        for index in range(self.behind):
            speed_ckmh = min(speed_ckmh, self._behind_ckmh[index])
        return speed_ckmh
