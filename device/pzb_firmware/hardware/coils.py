"""The pins of the track equipment: two contacts for the signal's aspect, and a tone for each coil."""

from ..compat import TYPE_CHECKING
from ..rules.inputs import MAGNET_HZ
from ..rules.track import armed_magnets
from ..signals.debounce import Debouncer
from .gpio import Contacts, SquareWave

if TYPE_CHECKING:
    from ..board.config import Config


class Coils:
    def __init__(self, track: "Config") -> None:
        self._coils = [SquareWave(track[f"coil_{hz}"], hz) for hz in MAGNET_HZ]
        self._contacts = Contacts([track["proceed"], track["slow"]])
        self._debouncer = Debouncer(0)
        self.show_stop()

    def follow_signal(self) -> None:
        closed = self._debouncer.update(self._contacts.read())
        self._arm(armed_magnets(bool(closed & 1), bool(closed & 2)))

    def show_stop(self) -> None:
        self._arm(armed_magnets(False, False))

    def _arm(self, magnets: int) -> None:
        for bit in range(3):
            self._coils[bit].value(magnets >> bit & 1)
