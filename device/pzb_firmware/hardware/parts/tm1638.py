"""The I60R's data entry unit on a TM1638 "LED&KEY" module: its right six digits and its keys."""

from machine import Pin

from ...compat import TYPE_CHECKING, const
from ...heap import startup_only
from ...rules.inputs import PANEL_ENTER, PANEL_LEFT, PANEL_MINUS, PANEL_PLUS, PANEL_RIGHT, PANEL_SELECT
from ...signals.debounce import Debouncer

if TYPE_CHECKING:
    from ...board.config import Config
    from ...rules.outputs import Indications

_READ_KEYS = const(0x42)
_WRITE_ONE = const(0x44)
_DISPLAY_ON = const(0x8B)
_ADDRESS = const(0xC0)
_FIRST_DIGIT = const(2)
_DOT = const(0x80)
# Segments a to g of each of glyphs.GLYPHS.
_SEGMENTS = b"\x00\x3f\x06\x5b\x4f\x66\x6d\x7d\x07\x7f\x6f\x40\x73\x7c\x38\x3e\x6d\x50"
_KEYS = (PANEL_SELECT, PANEL_LEFT, PANEL_RIGHT, PANEL_MINUS, PANEL_PLUS, PANEL_ENTER)  # S1 to S6
_TEST_KEY = const(1 << 7)  # S8
_ADDRESSES = const(16)
_TURNS = const(96)  # in so many calls, each digit is written even if it has not changed


class Tm1638:
    """Each call of a pin takes microseconds, which keeps the clock under the chip's 1 MHz."""

    @startup_only
    def __init__(self, panel: "Config") -> None:
        self._strobe = Pin(panel["strobe"], Pin.OUT, value=1)
        self._clock = Pin(panel["clock"], Pin.OUT, value=1)
        self._data = Pin(panel["data"], Pin.OPEN_DRAIN, Pin.PULL_UP, value=1)
        self._debouncer = Debouncer(0)
        self._keys = 0
        self._turn = 0
        self._shown = bytearray(6)
        self.test_key_down = False
        self.silent = False
        self._uncleared = 0
        for address in range(_ADDRESSES):
            self._write(address, 0)
        self._command(_DISPLAY_ON)

    def serve(self, shows: "Indications", phase_ms: int) -> int:
        """In turn, rewrite one digit or read the keys. Returns a key that went down, or -1."""
        self._turn = (self._turn + 1) % _TURNS
        if self._turn & 1 and self._uncleared:
            self._set_up_again()
            return -1
        if self._turn & 1:
            place = (self._turn >> 1) % 6
            segments = _SEGMENTS[shows.display >> 5 * (5 - place) & 31]
            if shows.cursor == place + 1 and phase_ms % 500 >= 300:
                segments = 0
            if shows.dots >> (5 - place) & 1:
                segments |= _DOT
            if segments != self._shown[place] or self._turn < 12:
                self._shown[place] = segments
                self._write(2 * (_FIRST_DIGIT + place), segments)
            return -1
        keys = self._read_keys()
        self.silent = keys < 0
        if self.silent:
            keys = 0
            self._uncleared = _ADDRESSES + 1
        keys = self._debouncer.update(keys)
        pressed = keys & ~self._keys
        self._keys = keys
        self.test_key_down = bool(keys & _TEST_KEY)
        for bit in range(len(_KEYS)):
            if pressed >> bit & 1:
                return _KEYS[bit]
        return -1

    def _set_up_again(self) -> None:
        """A module that lost its supply comes back dark and with any content. One write a call fits the frame."""
        self._uncleared -= 1
        self._turn = 1 if self._uncleared else -1  # every digit follows
        if self._uncleared:
            self._write(self._uncleared - 1, 0)
        else:
            self._command(_DISPLAY_ON)

    def _write(self, address: int, value: int) -> None:
        self._command(_WRITE_ONE)
        self._strobe(0)
        self._send(_ADDRESS | address)
        self._send(value)
        self._strobe(1)

    def _command(self, command: int) -> None:
        self._strobe(0)
        self._send(command)
        self._strobe(1)

    def _send(self, byte: int) -> None:
        clock = self._clock
        data = self._data
        for bit in range(8):
            clock(0)
            data(byte >> bit & 1)
            clock(1)
        data(1)

    def _read_keys(self) -> int:
        """Of the four bytes, the nth has key S(n) in bit 0 and S(n + 4) in bit 4.

        Returns -1 if the module does not answer. The pull-up then gives ones, also in each byte's bit 3, which no key
        has. The first and the last byte's are read, for a wire that comes loose or back in between.
        """
        clock = self._clock
        keys = 0
        self._strobe(0)
        self._send(_READ_KEYS)
        for bit in range(32):
            clock(0)
            clock(1)
            if not bit & 3:
                if self._data():
                    keys |= 1 << (bit >> 3) + (bit & 4)
            elif (bit == 3 or bit == 27) and self._data():
                keys = -1
        self._strobe(1)
        return keys
