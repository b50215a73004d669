"""The 1000 Hz and 500 Hz supervisions of PZB 90, with their restrictive modes and the release."""

from ..compat import const
from .categories import LOWER, Category
from .curves import after_500_ckmh, after_1000_ckmh
from .outputs import FLAG_500, FLAG_1000, FLAG_FREED, FLAG_FT_FREES, FLAG_RESTRICTIVE, FLAG_START_PROGRAMME
from .overlay import OLDEST_MS, Overlay

NO_LIMIT_CKMH = const(100_000)

_LENGTH_1000_MM = const(1_250_000)
_FREE_AFTER_MM = const(700_000)
_FREE_FOR_MM = const(_LENGTH_1000_MM - _FREE_AFTER_MM)  # also the length of the start programme
_LENGTH_500_MM = const(250_000)
_SHORTENED_BY_MM = const(50_000)
_SHORT_WITHIN_MM = const(100_000)
_RESTRICTIVE_1000_CKMH = const(4500)
_SWITCH_OVER_CKMH = const(1000)
_SWITCH_OVER_MS = const(15_000)
_START_SHOWN_ABOVE_CKMH = const(500)
_YELLOW_GAP_MS = const(500)


class Supervision:
    """`advance` and the events change the state; `evaluate` then derives the public attributes."""

    def __init__(self) -> None:
        self._after_1000 = Overlay()
        self._after_500 = Overlay()
        self._began_in = LOWER  # the category of the running supervisions, before any substitute data
        self.forget()

    def forget(self) -> None:
        self._after_1000.count = 0
        self._after_500.count = 0
        self._start_mm = 0  # what is left of the start programme
        self._start_shown = False
        self._starting = False  # the start programme runs, and no magnet has come since
        self._freed = False  # the 1000 Hz supervisions and the start programme run on hidden
        self._hidden_mm = 0  # what is left of those that were freed before this start programme
        self._slow_ms = 0
        self._slow_mm = 0
        self._wink = False
        self._yellow_gap_ms = 0
        self._clear_results()

    def _clear_results(self) -> None:
        self.limit_1000_ckmh = self.limit_500_ckmh = NO_LIMIT_CKMH
        self.flags = 0
        self.shown_ckmh = 0  # the final speed of the supervision that the lamps show; 0: none
        self.yellow = self.shown_restrictive = self.restrictive_500 = False
        self._switch_over_ckmh = 0  # 0 while nothing is left to turn restrictive

    def start_programme(self) -> None:
        """As if the train had stopped 700 m after a further 1000 Hz magnet. Whatever runs, runs on beside it."""
        if self._freed:
            self._hidden_mm = max(self._start_mm, self._after_1000.longest_mm())
            self._after_1000.count = 0
            self._freed = False
        self._start_mm = _FREE_FOR_MM
        self._start_shown = False
        self._starting = True

    def magnet_1000(self) -> None:
        self._starting = False
        self._wink = self.yellow  # so that the driver sees this one being taken, too
        if self._freed:
            self._after_1000.count = self._start_mm = 0
        watch = self._after_1000.start(_LENGTH_1000_MM)  # left of `=`, the call would allocate a bound method
        if self._freed or self._hidden_mm:
            watch.age_ms = OLDEST_MS
        self._freed = False
        self._hidden_mm = 0

    def show_1000(self) -> None:
        if self._wink:
            self._yellow_gap_ms = _YELLOW_GAP_MS
        self._start_shown = True
        for index in range(self._after_1000.count):
            self._after_1000.watches[index].shown = True

    def magnet_500(self) -> bool:
        """False if the driver had freed the train although this magnet lay ahead."""
        restrictive = False
        if not self._freed:
            restrictive = self._start_mm > 0
            for index in range(self._after_1000.count):
                restrictive = restrictive or self._after_1000.watches[index].restrictive
        length_mm = _LENGTH_500_MM - _SHORTENED_BY_MM if restrictive else _LENGTH_500_MM
        watch = self._after_500.start(length_mm)
        watch.restrictive = watch.restrictive or restrictive
        return not (self._freed or self._hidden_mm)

    def free(self) -> None:
        """As of the last `evaluate`, which is what the driver saw."""
        if self.flags & FLAG_FT_FREES and (self._after_1000.count or self._start_mm):
            self._freed = True

    def revoke_freeing(self) -> None:
        self._freed = False

    def advance(self, elapsed_ms: int, moved_mm: int, speed_ckmh: int) -> None:
        if self._yellow_gap_ms > 0:
            self._yellow_gap_ms -= elapsed_ms
        if self._start_mm:
            self._start_mm = max(self._start_mm - moved_mm, 0)
            self._hidden_mm = max(self._hidden_mm - moved_mm, 0)  # never longer than the start programme
            if not self._start_mm:
                self._starting = False
            elif self._starting and speed_ckmh > _START_SHOWN_ABOVE_CKMH:
                self._start_shown = True
        if self._after_1000.count:
            self._after_1000.advance(elapsed_ms, moved_mm)
        if self._freed and not (self._after_1000.count or self._start_mm):
            self._freed = False
        if self._after_500.count:
            self._after_500.advance(elapsed_ms, moved_mm)

        if speed_ckmh < self._switch_over_ckmh:
            self._slow_ms += elapsed_ms
            self._slow_mm += moved_mm
            if self._slow_ms >= _SWITCH_OVER_MS:
                self._turn_restrictive()
        else:
            self._slow_ms = self._slow_mm = 0

    def evaluate(self, category: Category, substitute: bool, speed_ckmh: int) -> None:
        self._clear_results()
        if not substitute or not (self._after_1000.count or self._after_500.count):
            self._began_in = category
        elif self._began_in is not category:
            # A change of cab brings the substitute data, and must not ease what runs: both categories apply.
            lower = self._began_in.top_ckmh < category.top_ckmh
            self._evaluate(category if lower else self._began_in, speed_ckmh)
            category = self._began_in if lower else category
        self._evaluate(category, speed_ckmh)

    def _evaluate(self, category: Category, speed_ckmh: int) -> None:
        if self._freed:
            self.flags = FLAG_FREED
        elif self._after_1000.count or self._start_mm:
            self._evaluate_1000(category)
        if self._after_500.count:
            self._evaluate_500(category, speed_ckmh)

    def _evaluate_1000(self, category: Category) -> None:
        flags = FLAG_START_PROGRAMME if self._starting else FLAG_1000
        shown = shown_restrictive = recent = recent_shown = False
        if self._start_mm:
            flags |= FLAG_RESTRICTIVE
            shown = shown_restrictive = self._start_shown
        watches = self._after_1000.watches
        oldest_ms = -1  # of those that are not restrictive; it has the lowest curve
        for index in range(self._after_1000.count):
            watch = watches[index]
            flags |= FLAG_1000
            restrictive = watch.restrictive
            if restrictive:
                flags |= FLAG_RESTRICTIVE
            elif watch.age_ms > oldest_ms:
                oldest_ms = watch.age_ms
            is_recent = watch.length_mm - watch.distance_mm > _FREE_FOR_MM
            recent = recent or is_recent
            if watch.shown:
                shown = True
                shown_restrictive = shown_restrictive or restrictive
                recent_shown = recent_shown or is_recent
        if oldest_ms >= 0 and not self._switch_over_ckmh:
            self._switch_over_ckmh = _SWITCH_OVER_CKMH
        # Every curve ends above the restrictive speed.
        self.limit_1000_ckmh = (
            _RESTRICTIVE_1000_CKMH if flags & FLAG_RESTRICTIVE else after_1000_ckmh(category, oldest_ms)
        )
        self.flags = flags if recent else flags | FLAG_FT_FREES
        if shown:
            self.shown_restrictive = shown_restrictive
            self.shown_ckmh = _RESTRICTIVE_1000_CKMH if shown_restrictive else category.end_1000_ckmh
            self.yellow = recent_shown and self._yellow_gap_ms <= 0

    def _evaluate_500(self, category: Category, speed_ckmh: int) -> None:
        flags = self.flags & ~FLAG_FT_FREES | FLAG_500
        shown_kmh = category.curve_500_kmh
        switch_over_kmh = category.switch_over_500_kmh
        normal_1000 = self._switch_over_ckmh > 0
        for index in range(self._after_500.count):
            watch = self._after_500.watches[index]
            curve_kmh = category.curve_500_kmh
            if watch.restrictive:
                self.restrictive_500 = True
                flags |= FLAG_RESTRICTIVE
                shown_kmh = curve_kmh = category.restrictive_500_kmh
            # A faster train is spared the square root.
            if (normal_1000 or not watch.restrictive) and speed_ckmh < switch_over_kmh[0] * 100:
                switch_over_ckmh = after_500_ckmh(switch_over_kmh, watch.distance_mm)
                self._switch_over_ckmh = max(self._switch_over_ckmh, switch_over_ckmh)
            limit_ckmh = after_500_ckmh(curve_kmh, watch.distance_mm)
            if limit_ckmh < self.limit_500_ckmh:
                self.limit_500_ckmh = limit_ckmh
        self.flags = flags
        self.yellow = False
        self.shown_restrictive = self.restrictive_500
        self.shown_ckmh = shown_kmh[1] * 100

    def _turn_restrictive(self) -> None:
        for index in range(self._after_1000.count):
            self._after_1000.watches[index].restrictive = True
        for index in range(self._after_500.count):
            watch = self._after_500.watches[index]
            if not watch.restrictive and watch.distance_mm - self._slow_mm <= _SHORT_WITHIN_MM:
                watch.length_mm -= _SHORTENED_BY_MM
            watch.restrictive = True
