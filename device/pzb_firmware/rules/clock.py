"""The calendar clock. The Pico has no battery, so it is unset until a host sets it."""

from ..compat import const

DAY_MS = const(86_400_000)
_MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


class Clock:
    def __init__(self) -> None:
        self.date = 0  # local date as YYYYMMDD; 0: unset
        self.time_ms = 0  # since midnight

    def advance(self, elapsed_ms: int) -> None:
        self.time_ms += elapsed_ms
        if self.time_ms >= DAY_MS:
            self.time_ms -= DAY_MS
            if self.date:
                self._next_day()

    def _next_day(self) -> None:
        year = self.date // 10000
        month = self.date // 100 % 100
        leap_year = year % 4 == 0 and (year % 100 != 0 or year % 400 == 0)
        if self.date % 100 < (29 if month == 2 and leap_year else _MONTH_DAYS[month - 1]):
            self.date += 1
        elif month < 12:
            self.date = year * 10000 + (month + 1) * 100 + 1
        else:
            self.date = (year + 1) * 10000 + 101
