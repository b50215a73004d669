"""Carries entries from the tracker to the two memories, with at most one write to the flash for each call."""

from array import array

from ..compat import TYPE_CHECKING, const
from ..heap import startup_only
from ..rules.inputs import KEYS, TROUBLE_U1, TROUBLE_U3
from ..rules.outputs import FLAG_AWAITING_WT, FLAG_TESTING
from . import layout
from .ring import Ring
from .short_memory import ShortMemory, copy
from .store import Store
from .tracker import Tracker

if TYPE_CHECKING:
    from ..link.reply import Reply
    from ..rules.unit import Unit
    from .store import Flash

PIECE_BYTES = const(128)
STATES_AREA = const(256)  # fetched like a block: a byte for each block, with what it holds
_ENTRIES_A_CALL = const(2)
_CALM_MS = const(2000)
_REST_CALLS = const(4)  # with nothing to do, it looks for work ten times a second
_PAUSE_RESTS = const(10)  # a second without erases, after one and after each piece that a host fetches
_SENDING_CALLS = const(25)


class Recorder:
    @startup_only
    def __init__(self, flash: "Flash", vehicle_number: int) -> None:
        self._store = Store(flash)
        self.write = self._store.program
        self._ring = Ring(self._store)
        self._short = ShortMemory(self._store)
        self.tracker = Tracker(self._ring.power_up, vehicle_number)
        self._entry = array("i", [0] * layout.FIELDS)
        self._piece = bytearray(PIECE_BYTES)
        self._page = bytearray(layout.PAGE_BYTES)
        self._page_source = self._next_page  # binding it later would allocate
        self._sent_area = self._sent_bytes = 0
        self._unit: Unit | None = None
        self._lost = 0
        self._resting_calls = self._pause_rests = 0
        self.sending_calls = 0  # above 0 while a host is reading
        self.troubles = 0
        self._judge()

    def attach(self, unit: "Unit | None", origin: int = layout.FROM_POWER_UP) -> None:
        """Begin a trip of that unit, whose steps must go to `tracker.observe`. It takes over the lock."""
        self.follow_lock()
        self._unit = unit
        if unit:
            unit.data.memory_locked = self._short.locked
            unit.data.memory_read = self._short.read
            self.tracker.begin_trip(unit, origin)
        else:
            self.tracker.end_trip()

    def serve(self, wheels_stand: bool) -> bool:
        """Call it in each cycle in which `write` returns False. Returns whether it has erased, stalling the core."""
        try:
            if self._store.unchecked:
                self._store.check()
                self._judge()
                self._resting_calls = 0
            if self.sending_calls:
                self.sending_calls -= 1
            if self.tracker.waiting():
                self._drain()
            elif self._resting_calls:
                self._resting_calls -= 1
            else:
                self._resting_calls = _REST_CALLS
                return self._tidy(wheels_stand)
        except Exception:  # whatever goes wrong in here, supervision goes on
            self._store.broken = True
            self._judge()
        return False

    def describe(self, reply: "Reply") -> None:
        self.follow_lock()
        reply.add(layout.FORMAT)
        reply.add(self._store.flash.blocks)
        reply.add(self._ring.blank_blocks)
        reply.add(self.troubles)
        reply.add(int(self._short.locked))
        reply.add(int(self._short.read))

    def fetch(self, area: int, piece: int, reply: "Reply") -> bool:
        """Add a piece of a block to the reply, three bytes to a field. False if there is no such piece."""
        if not self._read(area, piece * PIECE_BYTES, self._piece):
            return False
        reply.add_bytes(self._piece, PIECE_BYTES)
        return True

    def send_block(self, area: int, reply: "Reply") -> bool:
        """Put a whole block ahead of the reply, a page to a line. False if there is no such block."""
        if area >= max(self._store.flash.blocks, layout.SHORT_BLOCKS):
            return False
        self._sent_area = area
        self._sent_bytes = 0
        reply.add_lines(layout.BLOCK_PAGES, self._page_source)
        return True

    def _next_page(self) -> bytearray:
        self._read(self._sent_area, self._sent_bytes, self._page)
        self._sent_bytes += layout.PAGE_BYTES
        return self._page

    def _read(self, area: int, offset: int, buffer: bytearray) -> bool:
        if area == STATES_AREA and offset < layout.MOST_BLOCKS:
            copy(self._ring.states, offset, buffer, len(buffer))
        elif area < layout.SHORT_BLOCKS and not self._short.in_flash_only:
            copy(self._short.buffer, area * layout.BLOCK_BYTES + offset, buffer, len(buffer))
        elif area < self._store.flash.blocks:
            self._store.flash.read(area, offset, buffer)
        else:
            return False
        self.sending_calls = _SENDING_CALLS
        self._pause_rests = _PAUSE_RESTS
        return True

    def _tidy(self, wheels_stand: bool) -> bool:
        self.follow_lock()
        if self._store.broken or self._short.save():
            return False
        if self._pause_rests:
            self._pause_rests -= 1
        elif wheels_stand and self._may_stall() and (self._short.make_room() or self._ring.make_room()):
            self._pause_rests = _PAUSE_RESTS
            return True
        return False

    def _drain(self) -> None:
        entry = self._entry
        tracker = self.tracker
        for _ in range(min(tracker.waiting(), _ENTRIES_A_CALL)):
            if tracker.peek(entry):
                lost = entry[layout.LOST]
                entry[layout.LOST] = (lost + self._lost) & layout.WRAP_MASK
                if self._store.broken or not self._ring.has_room():
                    self._lost = (self._lost + 1) & layout.WRAP_MASK
                elif not self._ring.add(entry):
                    return
                entry[layout.LOST] = lost
            self._short.add(entry)
            tracker.drop()

    def follow_lock(self) -> None:
        unit = self._unit
        short = self._short
        if unit and (unit.data.memory_locked or short.locked):
            short.follow(unit.data.memory_locked, unit.data.memory_read)

    def _may_stall(self) -> bool:
        """Whether nobody would notice. An open screen counts, unless a new lock waits for its flash."""
        unit = self._unit
        if unit is None or self.tracker.calm_ms() < _CALM_MS or unit.senses.over or unit.senses.controls & KEYS:
            return False
        if unit.shows.flags & (FLAG_AWAITING_WT | FLAG_TESTING):
            return False
        return not unit.shows.screen or self._short.waits()

    def _judge(self) -> None:
        self.troubles = TROUBLE_U3 if self._store.broken else TROUBLE_U1 if self._ring.nearly_full() else 0
