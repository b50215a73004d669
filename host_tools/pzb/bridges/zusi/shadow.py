"""Shadow mode: our unit rides along on Zusi's train, in Zusi's time, and is compared with Zusi's own."""

from collections.abc import Callable
from dataclasses import replace

from pzb.bridges.bridge import Journey, Say
from pzb.bridges.zusi.assumptions import Evidence
from pzb.bridges.zusi.cab import DAY_MS, Cab
from pzb.bridges.zusi.client import Client
from pzb.bridges.zusi.differences import Comparison, Difference
from pzb.language import Message, Text
from pzb.targets import Connection, Setup
from pzb.units.wording import DEVICES
from pzb.vectors.header import CATEGORY_DATA
from pzb_firmware.link import messages
from pzb_firmware.link.drive import SPAN_MS
from pzb_firmware.rules.inputs import DIRECTION_0
from pzb_firmware.rules.settings import DEVICE_NAMES

_STANDING_KMH = 1
_LEAP_MS = 10_000  # a longer step of the clock is another journey
_FLAGS_SINCE = (3, 4, 2)

_TOO_OLD = Message("Zusi reports influences only from version {version} on, so nothing is compared. Update Zusi.")
_WAITS = Message(
    "Zusi's train is already supervised, and nothing says since where. The comparison begins when that ends."
)
_BEGINS = Message("The comparison with our {device} begins. It knows of no earlier influence.")
_ENDED = Message("Differences: {count}. Shorter than the tolerance, and not listed: {brief}.")
_NOTHING = Message("Nothing was compared.")


class Shadow(Client):
    def __init__(
        self, say: Say, device: str | None, tolerance_ms: int, log: Callable[[Difference], object] | None
    ) -> None:
        super().__init__(say)
        self._chosen_device = device
        self._log = log
        self._comparison = Comparison(tolerance_ms, self._record)
        self._journey: Journey | None = None
        self._pending: list[Cab] | None = None  # None while there is no unit to take them
        self._last = Cab()  # what the unit was last told
        self._direction = 0  # assumed until Zusi reports the reverser
        self._own_clock_ms = 0
        self._compared = False
        self._joined_late = False  # Zusi's train is under a supervision whose start our unit has missed
        self.evidence = Evidence()

    def server_lost(self) -> None:
        super().server_lost()
        if self._pending:
            self._pending.clear()

    def unit_opened(self, connection: Connection) -> None:
        self.device = self._chosen_device or DEVICE_NAMES[connection.identity.settings.device]
        self._pending = []
        self._queue()

    def unit_lost(self) -> None:
        super().unit_lost()
        self._journey = self._pending = None

    def drive(self, connection: Connection, elapsed_ms: int) -> None:
        cabs, self._pending = self._pending or [], []
        self._own_clock_ms = (self._own_clock_ms + elapsed_ms) % DAY_MS
        if self.cab.clock_ms is None and self.cab.indusi:  # without Zusi's clock, ours must do
            cabs = [replace(cab, clock_ms=self._own_clock_ms) for cab in (*cabs, replace(self.cab, influences=0))]
        for cab, following in zip(cabs, [*cabs[1:], None], strict=False):
            if not (following and self._adds_nothing(cab, following)):
                self._follow(connection, cab)
        if not cabs and self._journey:
            connection.status()  # a board must hear from its host while Zusi is paused

    def farewell(self) -> Text:
        comparison = self._comparison
        return _ENDED.filled(count=comparison.count, brief=comparison.brief_count) if self._compared else _NOTHING

    @property
    def _too_old(self) -> bool:
        return () < self.version < _FLAGS_SINCE

    def _greeted(self, version: str) -> None:
        super()._greeted(version)
        if self._too_old:
            self.say(_TOO_OLD.filled(version=".".join(map(str, _FLAGS_SINCE))))

    def _cab_changed(self) -> None:
        self.evidence.observe(self.cab)
        self._queue()

    def _queue(self) -> None:
        if self._pending is not None and self.cab.indusi:
            self._pending.append(self.cab)

    def _adds_nothing(self, cab: Cab, following: Cab) -> bool:
        """Zusi sends more often than a board answers, so plain running is taken in longer spans."""
        same = replace(self._last, clock_ms=cab.clock_ms, speed_kmh=cab.speed_kmh, influences=0)
        return self._journey is not None and cab == same and self._span_ms(following) <= SPAN_MS

    def _span_ms(self, cab: Cab) -> int:
        return ((cab.clock_ms or 0) - (self._last.clock_ms or 0)) % DAY_MS

    def _follow(self, connection: Connection, cab: Cab) -> None:
        if not self._journey or cab.trains != self._last.trains or self._span_ms(cab) > _LEAP_MS:
            # No lamp shows the start programme until the train moves, so a standing train is taken to be before it.
            self._journey = self._begin(connection, cab, cab.restrictive or cab.speed_kmh < _STANDING_KMH)
        elif self._joined_late and not (cab.supervised or "awaiting-wt" in self._journey.status.flags):
            self._journey = self._begin(connection, cab, start_programme=False)
        journey, last, span_ms = self._journey, self._last, self._span_ms(cab)
        controls = self._controls(last)
        if span_ms:
            journey.run(span_ms, (last.speed_kmh + cab.speed_kmh) / 7.2 * span_ms, cab.speed_kmh, 0, controls)
        if cab.category and cab.category != last.category:
            connection.command(messages.DATA, *CATEGORY_DATA[cab.category])
        if any(cab.lamps):
            self._direction = 0
        if cab.influences or self._controls(cab) != controls or not span_ms:
            journey.run(0, 0, cab.speed_kmh, cab.influences, self._controls(cab))
        self._last = cab
        self.status = journey.status
        if cab.lzb_guides or self._joined_late or self._too_old:
            self._comparison.suspend()
        else:
            self._compared = True
            self._comparison.observe(span_ms, cab.clock_ms or 0, journey.distance_mm / 1000, journey.status, cab)

    def _begin(self, connection: Connection, cab: Cab, start_programme: bool) -> Journey:
        settings = connection.identity.settings
        settings.device = DEVICE_NAMES.index(self.device)
        settings.brake_feedback = settings.sifa = 0  # a board's contacts do not count here
        if cab.category:
            settings.bra, settings.brh = CATEGORY_DATA[cab.category]
        self._direction = DIRECTION_0 if cab.speed_kmh < _STANDING_KMH and not any(cab.lamps) else 0
        self._last = cab
        self._comparison.suspend()
        self._joined_late = cab.supervised
        if not self._too_old:
            self.say(_WAITS if self._joined_late else _BEGINS.filled(device=DEVICES[self.device]))
        setup = Setup(settings, cold=start_programme, speed_kmh=cab.speed_kmh)
        return Journey(connection, messages.MODE_LIVE, setup, self.say)

    def _controls(self, cab: Cab) -> int:
        return cab.controls | (self._direction if cab.direction is None else cab.direction)

    def _record(self, difference: Difference) -> None:
        self.say(difference.text())
        if self._log:
            self._log(difference)
