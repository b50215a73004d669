"""Checks the values of a request, and takes a BATCH apart into the requests that it holds."""

from array import array

from ..compat import const
from . import messages as m

COUNT_BITS = const(4)  # a request in a batch begins with its kind, shifted by these, and its count of values
_COUNT_MASK = const((1 << COUNT_BITS) - 1)


class Request:
    """`values` has just the length that `kind` has in `messages.LARGEST`, so it can be unpacked into names."""

    def __init__(self) -> None:
        self._lists = {len(limits): [0] * len(limits) for limits in m.LARGEST.values()}
        self._fields = array("i")
        self._next = self._end = 0
        self.kind = m.REFUSED
        self.values = self._lists[0]

    def load(self, kind: int, fields: "array[int]", count: int) -> int:
        """Take a frame's fields. Returns the refusal, if any."""
        self._fields = fields
        self._next = m.HEADER_FIELDS
        self._end = count if kind == m.BATCH else 0
        return self._fill(kind, m.HEADER_FIELDS, count)

    def has_more(self) -> bool:
        return self._next < self._end

    def next_in_batch(self) -> int:
        """Returns the refusal, if any."""
        head = self._fields[self._next]
        first = self._next + 1
        self._next = first + (head & _COUNT_MASK)
        kind = head >> COUNT_BITS
        if self._next > self._end or kind not in m.BATCHED:
            return m.BAD_VALUE
        return self._fill(kind, first, self._next)

    def drop(self) -> None:
        self._end = 0

    def _fill(self, kind: int, first: int, end: int) -> int:
        limits = m.LARGEST.get(kind)
        if limits is None:
            return m.UNKNOWN_KIND
        self.kind = kind
        self.values = values = self._lists[len(limits)]
        fields = self._fields
        index = 0
        for largest in limits:
            value = fields[first + index] if first + index < end else 0
            if value > largest:
                return m.BAD_VALUE
            values[index] = value
            index += 1  # noqa: SIM113 - enumerate would allocate
        return 0
