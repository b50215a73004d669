"""The I60R's data entry unit (Dateneinsteller), with keys or with thumbwheels."""

from ...compat import const
from ..inputs import PANEL_ENTER, PANEL_LEFT, PANEL_MINUS, PANEL_PLUS, PANEL_RIGHT, PANEL_SELECT
from ..outputs import SCREEN_CLOSED, SCREEN_EDIT, SCREEN_MENU, SCREEN_TEST
from ..unit import Unit
from . import glyphs

_DRIVER = const(0)
_TRAIN_DATA = const(1)
_TRAIN = const(2)
_TIME = const(3)
_DATE = const(4)
_LOCK = const(5)
_FIRST_DOT = const(0b100000)
_LOCK_CODE = const(3456)
_LOCKED = glyphs.pack("LLLLLL")
_DISPLAY_TEST_MS = const(5000)


class I60rPanel:
    LIT_DIGITS: "tuple[int, ...]" = (0b111111, 0b110111, 0b011111, 0b011011, 0b111111, 0b001111)  # by item

    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self.close()

    def close(self) -> None:
        self.screen = SCREEN_CLOSED
        self._item = _DRIVER
        self._value = 0  # the six digits being edited
        self._place = 0  # the cursor, counted from the right
        self._test_ms = 0
        self._test_count = 0

    def press(self, key: int) -> None:
        if self.screen == SCREEN_CLOSED:
            if key == PANEL_SELECT:
                self.screen = SCREEN_TEST
        elif self._unit.settings.thumbwheels:
            if self.screen == SCREEN_MENU:
                self._press_with_thumbwheels(key)
        elif self.screen == SCREEN_TEST:
            self._press_in_test(key)
        elif self.screen == SCREEN_MENU:
            self._press_in_menu(key)
        else:
            self._press_in_edit(key)

    def step(self) -> None:
        unit = self._unit
        if unit.senses.speed_ckmh:
            self.close()
            return
        if self.screen == SCREEN_TEST and unit.settings.thumbwheels:
            self._test_ms += unit.senses.elapsed_ms
            if self._test_ms >= _DISPLAY_TEST_MS:
                self.screen = SCREEN_MENU
        shows = unit.shows
        shows.screen = self.screen
        if self.screen == SCREEN_TEST:
            shows.dots = glyphs.ALL_DIGITS
            shows.display = glyphs.number(111_111 * (8 if unit.settings.thumbwheels else self._test_count % 10))
            return
        shows.dots = _FIRST_DOT >> self._item
        if self.screen == SCREEN_EDIT:
            shows.cursor = 6 - self._place
            shows.display = glyphs.number(self._value, self.LIT_DIGITS[self._item])
        elif self._item == _LOCK and unit.data.memory_locked:
            shows.display = _LOCKED
        elif self._shows_clock() and not unit.clock.date:
            shows.display = glyphs.DASHES
        else:
            shows.display = glyphs.number(self._stored_value(), self.LIT_DIGITS[self._item])

    def _shows_clock(self) -> bool:
        return self._item == _TIME or self._item == _DATE

    def _press_with_thumbwheels(self, key: int) -> None:
        if key == PANEL_ENTER:
            self._store(self._unit.thumbwheels)
        elif key == PANEL_SELECT:
            self._item += 1
            if self._item == len(self.LIT_DIGITS):
                self.close()

    def _press_in_test(self, key: int) -> None:
        if PANEL_PLUS <= key <= PANEL_RIGHT:
            self._test_count += 1
        elif key == PANEL_SELECT and self._test_count >= 9:
            self.screen = SCREEN_MENU

    def _press_in_menu(self, key: int) -> None:
        if key == PANEL_RIGHT:
            self._item = (self._item + 1) % len(self.LIT_DIGITS)
        elif key == PANEL_LEFT:
            self._item = (self._item - 1) % len(self.LIT_DIGITS)
        elif key == PANEL_ENTER:
            self.close()
        elif (key == PANEL_SELECT or PANEL_PLUS <= key <= PANEL_MINUS) and not self._shows_clock():
            self.screen = SCREEN_EDIT
            self._value = self._stored_value()
            self._place = 0
            if key != PANEL_SELECT:  # the rulebook sets the digits without opening the item first
                self._press_in_edit(key)

    def _press_in_edit(self, key: int) -> None:
        if key == PANEL_LEFT:
            self._move_cursor(1)
        elif key == PANEL_RIGHT:
            self._move_cursor(-1)
        elif key == PANEL_PLUS:
            self._turn_digit(1)
        elif key == PANEL_MINUS:
            self._turn_digit(-1)
        elif key == PANEL_ENTER:
            self._store(self._value)
            self.screen = SCREEN_MENU
        elif key == PANEL_SELECT:
            self.screen = SCREEN_MENU

    def _move_cursor(self, places: int) -> None:
        place = self._place + places
        while 0 <= place < 6:
            if self.LIT_DIGITS[self._item] >> place & 1:
                self._place = place
                return
            place += places

    def _turn_digit(self, change: int) -> None:
        weight = 10**self._place
        digit = self._value // weight % 10
        self._value += ((digit + change) % 10 - digit) * weight

    def _stored_value(self) -> int:
        data = self._unit.data
        clock = self._unit.clock
        if self._item == _DRIVER:
            return data.driver_number
        if self._item == _TRAIN_DATA:
            return data.bra * 10_000 + data.brh
        if self._item == _TRAIN:
            return data.train_number
        if self._item == _TIME:
            return clock.time_ms // 3_600_000 * 1000 + clock.time_ms // 60_000 % 60
        if self._item == _DATE:
            return clock.date % 100 * 10_000 + clock.date // 100 % 100 * 100 + clock.date // 10_000 % 100
        return 0

    def _store(self, value: int) -> None:
        data = self._unit.data
        if self._item == _DRIVER:
            data.driver_number = value
        elif self._item == _TRAIN_DATA:
            self._unit.enter_data(value // 10_000, value % 1000)
        elif self._item == _TRAIN:
            data.train_number = value % 100_000
        elif self._item == _LOCK and value % 10_000 == _LOCK_CODE:
            data.use_lock_code()
