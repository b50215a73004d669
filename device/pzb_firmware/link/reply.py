"""The fields of a reply, in a buffer that is made once."""

from array import array

from .frames import MOST_FIELDS


class Reply:
    def __init__(self) -> None:
        self.fields = array("i", [0] * MOST_FIELDS)
        self.count = 0

    def add(self, value: int) -> None:
        self.fields[self.count] = value
        self.count += 1

    def add_attributes(self, source: object, names: "tuple[str, ...]") -> None:
        fields = self.fields
        count = self.count
        for name in names:
            fields[count] = getattr(source, name)
            count += 1
        self.count = count
