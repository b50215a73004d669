"""The LZB's train data, and their entry: the I60R's panel, with one more item for ZL and VMZ."""

from ...compat import TYPE_CHECKING, const
from ..train_data import TrainData
from ..units.i60r_panel import I60rPanel
from .curve import LEAST_BRH

if TYPE_CHECKING:
    from ..settings import Settings

_FASTEST_KMH = const(400)
_TRAIN_ITEM = const(6)  # the last, which has no dot
_LIKE_BRA = const(8)
_LAST_BRA = const(9)
USUAL_ZL_M = const(200)
USUAL_VMZ_KMH = const(200)


def as_for_pzb(bra: int) -> int:
    """The slow brakes 1 and 2 give category U, and the others choose it by BRH."""
    if bra == 2:
        return 1
    return _LIKE_BRA if 2 < bra <= _LAST_BRA else bra


class LzbData(TrainData):
    def __init__(self, settings: "Settings") -> None:
        super().__init__(settings)
        self.zl_m = settings.zl_m or USUAL_ZL_M
        self.vmz_kmh = settings.vmz_kmh or USUAL_VMZ_KMH

    def enter(self, bra: int, brh: int) -> bool:
        if not super().enter(as_for_pzb(bra), brh):
            return False
        self.bra = self.entered_bra = bra
        return True

    def allow_guidance(self) -> bool:
        return not self.substitute and self.brh >= LEAST_BRH


class LzbPanel(I60rPanel):
    LIT_DIGITS = I60rPanel.LIT_DIGITS + (0b111111,)

    def _stored_value(self) -> int:
        data = self._unit.data
        return data.zl_m * 1000 + data.vmz_kmh if self._item == _TRAIN_ITEM else super()._stored_value()

    def _store(self, value: int) -> None:
        if self._item != _TRAIN_ITEM:
            super()._store(value)
        elif value % 1000 <= _FASTEST_KMH:
            self._unit.enter_train(value // 1000, value % 1000)
