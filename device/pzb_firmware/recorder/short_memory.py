"""The short-distance memory (Kurzwegspeicher): a ring in RAM, which the lock freezes and copies to flash."""

from array import array

from ..compat import const, micropython, ptr8
from ..heap import startup_only
from . import layout
from .layout import BLOCK_BYTES, HEADER_BYTES, NEEDS_KEY, PAGE_BYTES, POSITION, SECTION_BYTES, SHORT_BLOCKS
from .store import Store

_BYTES = const(8192)
_PAGE_BYTES = const(256)
# Bytes of the first block's header, which are programmed in this order.
_LOCKED = const(8)
_READ = const(9)
_RELEASED = const(10)


@micropython.viper
def copy(source: ptr8, offset: int, target: ptr8, count: int) -> int:
    for index in range(count):
        target[index] = source[offset + index]
    return 0


class ShortMemory:
    @startup_only
    def __init__(self, store: Store) -> None:
        self._store = store
        self.buffer = bytearray(_BYTES)
        self._cursor = array("i", [0] * layout.CURSOR_CELLS)
        self._clear()
        self._stored = 0  # the last of the header's bytes that is programmed
        self._dirty_blocks = 0
        self._uncopied_bytes = 0
        for block in range(SHORT_BLOCKS - 1, -1, -1) if store.flash.blocks else ():
            if store.classify(block) == layout.UNMARKED:
                store.claim(block)
                self._dirty_blocks = SHORT_BLOCKS
        if store.flash.blocks and not self._dirty_blocks:
            for index in (_LOCKED, _READ, _RELEASED):
                if store.header[index] != 0xFF:
                    self._stored = index
        if self._stored == _RELEASED:
            self._stored = 0
            self._dirty_blocks = SHORT_BLOCKS
        self.locked = self.in_flash_only = self._stored != 0
        self.read = self._stored == _READ
        self._releasing = False

    def add(self, entry: "array[int]") -> None:
        while not self.locked and not layout.append(entry, self._cursor, self.buffer, self._offset + _PAGE_BYTES):
            self._begin_page((self._offset + _PAGE_BYTES) % _BYTES)

    def follow(self, locked: bool, read: bool) -> None:
        """The state of the unit's lock."""
        if self.locked and not locked:
            self._releasing = self._stored != 0
            self._uncopied_bytes = 0
            self.in_flash_only = False
            self._clear()
        self.locked = locked
        self.read = read

    def save(self) -> bool:
        """Stage the next page that brings the flash in line with the lock. False if there is none."""
        if self._releasing:
            self._set(_RELEASED)
            self._releasing = False
            self._stored = 0
            self._dirty_blocks = SHORT_BLOCKS
        elif not self.locked or self._dirty_blocks:
            return False
        elif not self._stored:
            self._set(_LOCKED)
            self._uncopied_bytes = _BYTES
        elif self._uncopied_bytes:
            self._copy_page()
        elif self.read and self._stored == _LOCKED:
            self._set(_READ)
        else:
            return False
        return True

    def waits(self) -> bool:
        """Whether the lock cannot be stored before an erase."""
        return self.locked and self._dirty_blocks > 0

    def make_room(self) -> bool:
        """Erase one block of a released copy; the one with the header goes last. Returns whether it has."""
        if not self._dirty_blocks:
            return False
        self._dirty_blocks -= 1
        self._store.erase(self._dirty_blocks)
        return True

    def _set(self, index: int) -> None:
        self._stored = index
        self._store.page[index] = 0
        self._store.stage(0, 0)

    def _copy_page(self) -> None:
        """The newest section goes first, in case the power fails."""
        done_bytes = _BYTES - self._uncopied_bytes
        section = self._offset // SECTION_BYTES - done_bytes // SECTION_BYTES
        offset = (section * SECTION_BYTES + done_bytes % SECTION_BYTES) % _BYTES
        copy(self.buffer, offset, self._store.page, PAGE_BYTES)
        self._store.stage(offset // BLOCK_BYTES, offset % BLOCK_BYTES)
        self._uncopied_bytes -= PAGE_BYTES

    def _clear(self) -> None:
        layout.blank_out(self.buffer, 0, _BYTES)
        self._begin_page(0)

    def _begin_page(self, offset: int) -> None:
        self._offset = self._cursor[POSITION] = offset
        if offset % SECTION_BYTES == 0:
            layout.blank_out(self.buffer, offset, offset + SECTION_BYTES)
            self._cursor[POSITION] += HEADER_BYTES
            self._cursor[NEEDS_KEY] = 1
