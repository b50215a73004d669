"""Debouncing for a word of contacts at once."""


class Debouncer:
    def __init__(self, closed: int) -> None:
        self._previous = closed
        self._stable = closed

    def update(self, closed: int) -> int:
        """A contact changes once two samples in a row agree."""
        unsettled = closed ^ self._previous
        self._previous = closed
        self._stable = self._stable & unsettled | closed & ~unsettled
        return self._stable
