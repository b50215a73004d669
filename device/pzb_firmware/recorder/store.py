"""The recorder's flash, a page at a time: stage it, program it in a later frame, and check it in the one after."""

from ..compat import TYPE_CHECKING, const, micropython, ptr8
from ..heap import startup_only
from . import layout

if TYPE_CHECKING:
    from typing import Protocol

    class Flash(Protocol):
        """The blocks that are reserved for the recorder, numbered from 0."""

        blocks: int
        store_id: int

        def read(self, block: int, offset: int, buffer: bytearray) -> None: ...

        def program(self, block: int, offset: int, page: bytearray) -> None: ...

        def erase(self, block: int) -> None: ...

        def owns(self, block: int) -> bool:
            """Whether the file system still keeps this block reserved. It is slow, and allocates."""


_PAGE_BYTES = const(256)


@micropython.viper
def _took(page: ptr8, found: ptr8) -> int:
    """Whether all that was programmed is there. It leaves the page blank for its next use."""
    wrong = 0
    for index in range(_PAGE_BYTES):
        if page[index] != 0xFF:
            wrong |= page[index] ^ found[index]
            page[index] = 0xFF
    return 0 if wrong else 1


@micropython.viper
def _is_blank(page: ptr8) -> int:
    ones = 0xFF
    for index in range(_PAGE_BYTES):
        ones &= page[index]
    return 1 if ones == 0xFF else 0


class Store:
    @startup_only
    def __init__(self, flash: "Flash") -> None:
        self.flash = flash
        self.page = bytearray(b"\xff" * _PAGE_BYTES)  # only what is to be programmed; blank elsewhere
        self.header = bytearray(layout.HEADER_BYTES)
        self._found = bytearray(_PAGE_BYTES)
        self._block = self._offset = 0
        self.staged = self.unchecked = False
        self.broken = flash.blocks == 0

    def classify(self, block: int) -> int:
        """As layout.classify. It leaves the block's header in `header`."""
        self.flash.read(block, 0, self.header)
        return layout.classify(self.header, block, self.flash.store_id)

    def claim(self, block: int) -> None:
        """For a block without its mark: a power cut during an erase, or the file system has taken it back."""
        if not self.broken and not self.flash.owns(block):
            self.broken = True

    def is_blank(self, block: int, offset: int) -> bool:
        self.flash.read(block, offset, self._found)
        return _is_blank(self._found) != 0

    def stage(self, block: int, offset: int) -> None:
        self._block = block
        self._offset = offset
        self.staged = True

    def program(self) -> bool:
        """False if nothing was staged. Otherwise it may have taken 3 ms, which leaves the frame no time for more."""
        if not self.staged:
            return False
        self.staged = False
        self.unchecked = True
        try:
            if not self.broken:
                self.flash.program(self._block, self._offset, self.page)
        except Exception:
            self.broken = True
        return True

    def check(self) -> None:
        self.unchecked = False
        self.flash.read(self._block, self._offset, self._found)
        if not _took(self.page, self._found):
            self.broken = True

    def erase(self, block: int) -> None:
        """This stalls the core. The mark follows only a whole erase, so a marked blank block can be trusted."""
        self.flash.erase(block)
        for page in range(layout.BLOCK_PAGES):
            if not self.is_blank(block, page * _PAGE_BYTES):
                self.broken = True
        layout.put_mark(self.page, block, self.flash.store_id)
        self.stage(block, 0)
