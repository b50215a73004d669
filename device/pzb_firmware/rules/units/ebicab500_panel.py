"""The EBI Cab 500's entry screens: train data, train and driver number, and the memory lock."""

from ...compat import const
from ..categories import category_for
from ..inputs import KEY_WT, PANEL_DATA, PANEL_ENTER, PANEL_HOME, PANEL_LEFT, PANEL_MEMORY, PANEL_NUMBERS, PANEL_RIGHT
from ..outputs import (
    SCREEN_CLOSED,
    SCREEN_CONFIRM,
    SCREEN_DATA,
    SCREEN_MEMORY,
    SCREEN_NUMBERS,
    TEXT_CONFIRM_DATA,
    TEXT_DATA_IMPLAUSIBLE,
    TEXT_DATA_TIMEOUT,
)
from ..unit import Unit
from . import glyphs

SYSTEM_NAME = glyphs.pack("P2b___")  # "PZB" in seven segments
_NAME_MS = const(4000)
_CONFIRM_MS = const(20_000)
_LOCK_CODE = const(1234)
_NUMBER_DIGITS = const(6)
_SHORT_DIGITS = const(4)


class EbiCabPanel:
    _text: int

    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self._digits = bytearray(2 * _NUMBER_DIGITS)
        self._wait_ms = 0
        self.close()

    def close(self) -> None:
        self._open(SCREEN_CLOSED, 0)

    def press(self, key: int) -> None:
        if self._screen == SCREEN_CLOSED or key == PANEL_HOME:
            self.close()
        if self._text == TEXT_CONFIRM_DATA or (self._screen == SCREEN_DATA and self._wait_ms > 0):
            return
        data = self._unit.data
        if key == PANEL_DATA:
            self._open(SCREEN_DATA, _SHORT_DIGITS)
            self._put(0, _SHORT_DIGITS, data.entered_bra * 1000 + data.entered_brh)
            self._wait_ms = _NAME_MS
        elif key == PANEL_NUMBERS:
            self._open(SCREEN_NUMBERS, 2 * _NUMBER_DIGITS)
            self._put(0, _NUMBER_DIGITS, data.train_number)
            self._put(_NUMBER_DIGITS, _NUMBER_DIGITS, data.driver_number)
        elif key == PANEL_MEMORY:
            self._open(SCREEN_MEMORY, _SHORT_DIGITS)
            self._put(0, _SHORT_DIGITS, 0)
        elif self._screen != SCREEN_CLOSED and self._screen != SCREEN_CONFIRM:
            self._edit(key)

    def step(self) -> None:
        unit = self._unit
        if self._wait_ms > 0:
            self._wait_ms -= unit.senses.elapsed_ms
        if self._text == TEXT_CONFIRM_DATA:
            if self._wait_ms <= 0:
                self.close()
                self._text = TEXT_DATA_TIMEOUT
            elif unit.pressed & KEY_WT:
                unit.enter_data(self._digits[0], self._get(1, 3))
                self._text = 0  # the echo stays until the driver leaves the screen
        unit.shows.texts = self._text
        if self._screen != SCREEN_CLOSED:
            self._show()

    def _show(self) -> None:
        shows = self._unit.shows
        shows.screen = self._screen
        if self._screen == SCREEN_DATA and self._wait_ms > 0:
            shows.display = SYSTEM_NAME
            return
        if self._cursor < self._length:
            shows.cursor = self._cursor % _NUMBER_DIGITS + 1
        if self._screen == SCREEN_NUMBERS:
            hidden = self._cursor >= _NUMBER_DIGITS
            shows.entry = glyphs.DASHES if hidden else glyphs.number(self._get(0, _NUMBER_DIGITS))
            return
        shows.entry = glyphs.number(self._get(0, _SHORT_DIGITS) * 100, 0b111100)
        if self._screen == SCREEN_CONFIRM:
            shows.display = _data_display(self._digits[0], self._get(1, 3))
        elif self._screen == SCREEN_DATA and not self._text:
            shows.display = _data_display(self._unit.data.bra, self._unit.data.brh)

    def _open(self, screen: int, length: int) -> None:
        self._screen = screen
        self._length = length
        self._cursor = 0  # at `_length`, it is on the E key
        self._retyped = 0  # a bit for each of the two numbers
        self._text = 0

    def _edit(self, key: int) -> None:
        if key == PANEL_LEFT:
            self._cursor = max(self._cursor - 1, 0)
        elif self._cursor == self._length:
            if key == PANEL_ENTER:
                self._submit()
        elif key == PANEL_RIGHT:
            self._cursor += 1
        elif key <= 9:
            number_bit = 1 << self._cursor // _NUMBER_DIGITS
            if self._screen == SCREEN_NUMBERS and not self._retyped & number_bit:
                self._retyped |= number_bit
                self._put(self._cursor, _NUMBER_DIGITS - self._cursor % _NUMBER_DIGITS, 0)
            self._digits[self._cursor] = key
            self._cursor += 1

    def _submit(self) -> None:
        data = self._unit.data
        if self._screen == SCREEN_NUMBERS:
            data.train_number = self._get(0, _NUMBER_DIGITS)
            data.driver_number = self._get(_NUMBER_DIGITS, _NUMBER_DIGITS)
            self.close()
        elif self._screen == SCREEN_MEMORY:
            if self._get(0, _SHORT_DIGITS) == _LOCK_CODE:
                data.use_lock_code()
            self.close()
        elif category_for(self._digits[0], self._get(1, 3)):
            self._screen = SCREEN_CONFIRM
            self._text = TEXT_CONFIRM_DATA
            self._wait_ms = _CONFIRM_MS
        else:
            self._text = TEXT_DATA_IMPLAUSIBLE
            self._cursor = 0

    def _get(self, first: int, count: int) -> int:
        value = 0
        for index in range(first, first + count):
            value = value * 10 + self._digits[index]
        return value

    def _put(self, first: int, count: int, value: int) -> None:
        while count:
            count -= 1
            self._digits[first + count] = value % 10
            value //= 10


def _data_display(bra: int, brh: int) -> int:
    return glyphs.number(bra * 100_000 + brh * 10, 0b101110)
