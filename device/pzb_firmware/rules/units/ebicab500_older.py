"""The EBI Cab 500 with older software, which supervises alike but shows less (Ril 483.0114, figures 6, 7 and 41)."""

from ...compat import const
from ..outputs import LAMP_G, TEXT_BYPASS, TEXT_COCK_CLOSED, TEXT_FAULT_OPERATION, TEXT_FAULT_SWITCH, TEXT_SUPERVISION
from .ebicab500 import EbiCab500

_FAULT_OPERATION_KMH = const(100)


class OlderEbiCab500(EbiCab500):
    def _indicate(self) -> None:
        super()._indicate()
        shows = self.shows
        shows.lamps_blink &= ~LAMP_G
        if shows.texts & (TEXT_FAULT_SWITCH | TEXT_FAULT_OPERATION):
            shows.texts |= TEXT_SUPERVISION
            shows.text_kmh = _FAULT_OPERATION_KMH
        shows.texts &= ~(TEXT_COCK_CLOSED | TEXT_BYPASS | TEXT_FAULT_OPERATION)
