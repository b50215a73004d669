"""Irregularities and faults: which are present, which stay, and which is shown."""

from ..compat import const
from .inputs import TROUBLE_S1, TROUBLE_S2, TROUBLE_S3, TROUBLE_S4

FAULTS = TROUBLE_S1 | TROUBLE_S2 | TROUBLE_S3 | TROUBLE_S4
_LASTING = TROUBLE_S2 | TROUBLE_S3 | TROUBLE_S4
_FEEDBACK_WITHIN_MS = const(3000)


class Troubles:
    def __init__(self, noticed: int) -> None:
        """`noticed` masks the troubles that this kind of unit knows."""
        self._noticed = noticed
        self.reset()

    def reset(self) -> None:
        self.present = 0
        self.code = 0
        self.raised = 0  # by the rules themselves, until they take it back
        self.lingering = 0  # their code shows even if they are over
        self._unanswered_ms = 0

    def raise_anew(self, trouble: int) -> None:
        """Announce a trouble even if it is present already."""
        self.raised |= trouble
        self.present &= ~trouble

    def step(self, elapsed_ms: int, reported: int, brake_unanswered: bool) -> int:
        """Returns the troubles that began."""
        if not brake_unanswered:
            self._unanswered_ms = 0
        elif self._unanswered_ms < _FEEDBACK_WITHIN_MS:
            self._unanswered_ms += elapsed_ms
        else:
            self.raised |= TROUBLE_S2
        present = (reported | self.raised | self.present & _LASTING) & self._noticed
        began = present & ~self.present
        self.present = present
        self.code = 0
        while (present | self.lingering) >> self.code:
            self.code += 1
        return began
