"""Influences from reed or Hall contacts, which stand in for the magnets on a model railway."""

from ..board import reasons
from ..compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from collections.abc import Callable

_CONTACT_HOLD_MS = const(1000)


class ContactMagnets:
    """A contact counts once, until it has been open for a second: that covers bounce and further axles."""

    decoder = None

    def __init__(self, read_closed: "Callable[[], int]") -> None:
        self.read_closed = read_closed
        self._closed = 0
        self._seen = 0  # closed at some time since the last check
        self.held = 0
        self._open_ms = [0, 0, 0]

    def poll(self) -> int:
        closed = self._closed = self.read_closed()
        began = closed & ~self.held
        self.held |= closed
        self._seen |= closed
        return began

    def check(self, elapsed_ms: int) -> int:
        for index in range(3):
            bit = 1 << index
            if self._seen & bit:
                self._open_ms[index] = 0
            elif self.held & bit:
                self._open_ms[index] += elapsed_ms
                if self._open_ms[index] >= _CONTACT_HOLD_MS:
                    self.held &= ~bit
        self._seen = 0
        return reasons.NONE

    def stirring(self) -> int:
        return 0

    def present(self) -> int:
        return self._closed

    def settled(self) -> bool:
        return True
