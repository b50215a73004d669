"""Turns the board's own failures into troubles for the rules, and keeps their reasons for later."""

from ..compat import TYPE_CHECKING, const
from ..heap import heap, startup_only
from ..rules.inputs import TROUBLE_S1, TROUBLE_S2, TROUBLE_S3, TROUBLE_S4
from . import reasons

if TYPE_CHECKING:
    from .fault_log import FaultLog

PASSING_MS = const(5000)
# S1 ends by itself. The rules find a failing brake themselves, so that needs no entry.
_TROUBLES = {
    reasons.WATCHDOG: TROUBLE_S1,
    reasons.HOST_LOST: TROUBLE_S1,
    reasons.INPUT_STUCK: TROUBLE_S1,
    reasons.CARRIERS_LOST: TROUBLE_S1,
    reasons.INPUT_NOISY: TROUBLE_S1,
    reasons.INFLUENCE_LASTS: TROUBLE_S1,
    reasons.INPUTS_LOST: TROUBLE_S1,
    reasons.COIL_OPEN: TROUBLE_S1,
    reasons.PIPE_SENSOR: TROUBLE_S2,
    reasons.WHEEL: TROUBLE_S3,
    reasons.SAMPLING_STALLED: TROUBLE_S4,
    reasons.SAMPLES_LOST: TROUBLE_S4,
}


class Health:
    @startup_only
    def __init__(self, log: "FaultLog") -> None:
        self._log = log
        self._passing_ms = 0
        self._reported = 0
        self._unsaved = 0  # a bit for each reason
        self._saved = 0
        self.reason = reasons.NONE  # the latest since power-up
        self.sample_losses = 0  # while a unit depended on them

    def report(self, reason: int) -> None:
        trouble = _TROUBLES.get(reason, 0)
        if trouble == TROUBLE_S1:
            self._passing_ms = PASSING_MS
        else:
            self._reported |= trouble
        if reason == reasons.SAMPLES_LOST:
            self.sample_losses += 1
        self.reason = reason
        self._unsaved |= 1 << reason & ~self._saved

    def take_troubles(self, elapsed_ms: int) -> int:
        troubles = self._reported
        self._reported = 0
        if self._passing_ms > 0:
            self._passing_ms -= elapsed_ms
            troubles |= TROUBLE_S1
        return troubles

    def save(self) -> bool:
        """Store one new reason. It allocates and stalls, so the brake must have been applied.

        Each reason is stored once after power-up, so that a loose wire cannot wear out the flash.
        """
        if not self._unsaved:
            return False
        reason = 0
        while not self._unsaved >> reason & 1:
            reason += 1
        self._unsaved &= ~(1 << reason)
        self._saved |= 1 << reason
        with heap:
            self._log.add(reason)
        return True
