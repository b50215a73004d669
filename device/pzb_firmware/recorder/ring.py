"""The long-term memory: blocks written in turn, with a reserve of erased ones ahead."""

from array import array

from ..compat import const, micropython, ptr8
from ..heap import startup_only
from . import layout
from .layout import BLANK, BLOCK_BYTES, DIRTY, HEADER_BYTES, NEEDS_KEY, PAGE_BYTES, POSITION, SHORT_BLOCKS, USED
from .store import Store

_RESERVE_SHARE = const(8)
_LOW_BLOCKS = const(2)


@micropython.viper
def _next(states: ptr8, blocks: int, block: int, wanted: int) -> int:
    """The first block after this one whose state has its bit in `wanted`. There must be one."""
    while True:
        block = block + 1 if block + 1 < blocks else int(SHORT_BLOCKS)
        if wanted >> states[block] & 1:
            return block


class Ring:
    @startup_only
    def __init__(self, store: Store) -> None:
        self._store = store
        self._blocks = store.flash.blocks
        self._reserve = self._blocks // _RESERVE_SHARE
        self._cursor = array("i", [0] * layout.CURSOR_CELLS)
        self._cursor[NEEDS_KEY] = 1
        self.states = bytearray(layout.MOST_BLOCKS)
        self.blank_blocks = 0
        self._head = self._blocks - 1
        self._sequence = 0
        self._offset = BLOCK_BYTES  # of the page being filled
        self._scan()
        self.power_up = self._sequence * layout.BLOCK_PAGES + self._offset // PAGE_BYTES
        self._begin_page()

    def _scan(self) -> None:
        store = self._store
        states = self.states
        for block in range(SHORT_BLOCKS, self._blocks):
            state = store.classify(block)
            if state == BLANK:
                self.blank_blocks += 1
            elif state < 0:
                if ~state > self._sequence:
                    self._sequence = ~state
                    self._head = block
                state = USED
            elif state == layout.UNMARKED:
                store.claim(block)
                state = DIRTY
            states[block] = state
        # The last page may end in a torn entry, so writing goes on in the next.
        while self._sequence and store.is_blank(self._head, self._offset - PAGE_BYTES):
            self._offset -= PAGE_BYTES

    def nearly_full(self) -> bool:
        return self.blank_blocks < _LOW_BLOCKS

    def has_room(self) -> bool:
        return self._offset < BLOCK_BYTES or self.blank_blocks > 0

    def add(self, entry: "array[int]") -> bool:
        """Stage an entry, given room. False if it has to wait for the next page."""
        store = self._store
        if self._offset == BLOCK_BYTES:
            self._open_block()
        if layout.append(entry, self._cursor, store.page, PAGE_BYTES):
            store.stage(self._head, self._offset)
            return True
        self._offset += PAGE_BYTES
        self._begin_page()
        return False

    def make_room(self) -> bool:
        """One step towards a full reserve. Returns whether it has erased."""
        if self.blank_blocks >= self._reserve:
            return False
        store = self._store
        block = _next(self.states, self._blocks, self._head, 1 << USED | 1 << DIRTY)
        if self.states[block] == USED:
            # It is struck out first, so that what a torn erase leaves is never read.
            self._confirm(block)
            self.states[block] = DIRTY
            for index in range(layout.MARK_BYTES, HEADER_BYTES):
                store.page[index] = 0
            store.stage(block, 0)
            return False
        store.erase(block)
        self.states[block] = BLANK
        self.blank_blocks += 1
        return True

    def _begin_page(self) -> None:
        self._cursor[POSITION] = 0
        if self._offset % layout.SECTION_BYTES == 0:
            self._cursor[POSITION] = HEADER_BYTES
            self._cursor[NEEDS_KEY] = 1

    def _open_block(self) -> None:
        self._head = _next(self.states, self._blocks, self._head, 1 << BLANK)
        self._confirm(self._head)
        self.states[self._head] = USED
        self.blank_blocks -= 1
        self._sequence += 1
        self._offset = 0
        layout.put_sequence(self._store.page, self._sequence)

    def _confirm(self, block: int) -> None:
        if self._store.classify(block) == layout.UNMARKED:
            self._store.broken = True
