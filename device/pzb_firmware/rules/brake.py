"""The forced brake's latch. Supervisions can only apply it; release has one way, here."""

from ..compat import const
from .outputs import CAUSE_NO_STOP, CAUSE_NONE

STOP_WITHIN_MS = const(15_000)
_NOT_RUNNING = const(-1)


class BrakeLatch:
    def __init__(self, minimum_ms: int, release_ckmh: int) -> None:
        self._minimum_ms = minimum_ms
        self._release_ckmh = release_ckmh
        self.reset()

    def reset(self) -> None:
        self.cause = CAUSE_NONE
        self._remaining_ms = 0
        self._rolling_ms = _NOT_RUNNING  # since the train came down to the release speed
        self._until_stand = False

    def apply(self, cause: int) -> None:
        """The first cause stays."""
        if not self.cause:
            self.cause = cause
            self._remaining_ms = self._minimum_ms

    def advance(self, elapsed_ms: int, speed_ckmh: int) -> None:
        if self._remaining_ms > 0:
            self._remaining_ms -= elapsed_ms
        if not speed_ckmh:
            self._rolling_ms = _NOT_RUNNING
            self._until_stand = False
        elif self._rolling_ms != _NOT_RUNNING:
            self._rolling_ms += elapsed_ms
            if self._rolling_ms >= STOP_WITHIN_MS:
                self._rolling_ms = _NOT_RUNNING
                self._until_stand = True
                self.apply(CAUSE_NO_STOP)
        elif self.cause and speed_ckmh <= self._release_ckmh:
            self._rolling_ms = 0

    def releasable(self, speed_ckmh: int) -> bool:
        return self._remaining_ms <= 0 and speed_ckmh <= self._release_ckmh and not self._until_stand

    def release(self) -> None:
        self.cause = CAUSE_NONE
