"""One locomotive with its own unit. It may run only while that unit holds the brake off."""

from collections.abc import Callable

from pzb.bridges.bridge import Journey, Say
from pzb.bridges.railway import layout, reports
from pzb.bridges.railway.driver import Driver
from pzb.bridges.railway.hold import Hold
from pzb.bridges.railway.motion import Motion
from pzb.bridges.railway.senses import Keys, TrackSensor
from pzb.bridges.railway.throttle import Throttle
from pzb.errors import shorten
from pzb.language import Message, Text
from pzb.targets import Connection, Setup
from pzb.units.status import Status
from pzb.vectors.header import CATEGORY_DATA
from pzb_firmware.link import messages
from pzb_firmware.rules.inputs import DIRECTION_0, KEY_FT, MAGNET_HZ, TROUBLE_S1
from pzb_firmware.rules.outputs import FLAG_FT_RELEASES
from pzb_firmware.rules.settings import DEVICE_NAMES, Settings

BOARD_LOST = Message("The link to the board is lost, so the locomotive is stopped. Check the cable. Trying again.")
_TITLE = Message("Locomotive {address}")
_ABOUT = Message("{title}: {text}")
_MAGNET = Message("{hz} Hz at {speed:.0f} km/h: {name}")
_RESUMED = Message("After the interruption a forced brake is in force (fault S1). Release it with FT.")
_FT_TOO_EARLY = Message("FT came too early: the forced brake cannot be released yet. Wait, then press it again.")
_BY_LEVERS = Message("The desk's levers drive the locomotive. Begin from zero power.")
_NO_SUCH_KEY = Message("The layout file gives a function to {name}, but the board has no such spare key.")
_FT_RELEASES = Message("FT now releases the forced brake. Shut the throttle first.")


class Train:
    def __init__(self, plan: layout.Layout, locomotive: layout.Locomotive, driver: Driver, say: Say) -> None:
        self._plan = plan
        self._driver = driver
        self._say_aloud = say
        self._settings: Settings | None = None
        self._journey: Journey | None = None
        self._by_levers = False
        self._interrupted = False  # since the last journey began
        self.locomotive = locomotive
        self.throttle: Throttle | None = None  # if its board has levers or function keys
        name = locomotive.name
        self.title = Text(name, name) if name else _TITLE.filled(address=locomotive.address)
        self.UNIT_LOST = self._about(BOARD_LOST)
        self.device = DEVICE_NAMES[0]
        self.status: Status | None = None
        self.note: Text | None = None  # the last thing said about it
        self.phone_keys: Callable[[], int] = lambda: 0
        self.motion = Motion(locomotive.acceleration_s, locomotive.braking_s)
        self.hold = Hold(locomotive.address, self.motion, driver, plan.station.last_resort == "stop-all", self._note)
        self.forget_track()

    @property
    def speed_kmh(self) -> float:
        return self._plan.full_size_kmh(self._model_mm_s())

    def forget_track(self) -> None:
        self._keys = Keys(self._plan.keys_of(self.locomotive))
        self._sensors: dict[tuple[reports.Thing, bool], TrackSensor] = {}
        self._influences = 0

    def advance(self, elapsed_ms: int) -> None:
        self.motion.advance(elapsed_ms)
        model_mm = self._model_mm_s() * elapsed_ms / 1000
        for sensor in self._sensors.values():
            sensor.advance(elapsed_ms, model_mm)

    def see_locomotive(self, report: reports.Locomotive) -> None:
        self.motion.command(report)
        self.hold.see(report)
        if self.throttle:
            self.throttle.see(report)
        for function in self._keys.see_functions(report.functions):
            self._driver.function(report.address, function, False)

    def see_button(self, state: reports.State) -> None:
        self._keys.see_button(state)

    def see_sensor(self, thing: reports.Thing, closed: bool, named: bool, armed: list[layout.Magnet]) -> None:
        """Whoever tripped a sensor, it was not a locomotive that has stood for a while."""
        ours = self._driver.answered and self.motion.may_trip
        if (thing, named) not in self._sensors:
            self._sensors[thing, named] = TrackSensor(self.locomotive.axle_gap_mm)
        if self._sensors[thing, named].report(closed, ours) and ours:
            heading = "forward" if self.motion.forward else "reverse"
            for magnet in armed:
                if magnet.direction in ("both", heading) and magnet.locomotive in (None, self.locomotive.address):
                    self._influences |= 1 << MAGNET_HZ.index(magnet.hz)
                    self._say(_MAGNET.filled(hz=magnet.hz, speed=self.speed_kmh, name=magnet.title))

    def unit_opened(self, connection: Connection) -> None:
        if self._settings is None:
            settings = self._settings = connection.identity.settings
            unit = self.locomotive.unit or self._plan.unit
            if unit.device:
                settings.device = DEVICE_NAMES.index(unit.device)
            if unit.category:
                settings.bra, settings.brh = CATEGORY_DATA[unit.category]
            self.device = DEVICE_NAMES[settings.device]
        desk, locomotive = connection.desk, self.locomotive
        self._by_levers = bool(desk and desk.has_levers and locomotive.levers)
        if desk and not self.throttle:
            self.throttle = Throttle(self._plan, locomotive, self._driver, self._note)
            if self._by_levers:
                self._say(_BY_LEVERS)
        for spare in sorted(locomotive.functions.keys() - set(desk.spare_keys if desk else ())):
            self._say(_NO_SUCH_KEY.filled(name=shorten(spare)))

    def unit_lost(self) -> None:
        """Also for a lost station, without which the unit is blind."""
        if self.status and self._settings:  # the driver may have entered data, or the unit dropped them
            dropped = "substitute-data" in self.status.flags
            self._settings.bra, self._settings.brh = (0, 0) if dropped else (self.status.bra, self.status.brh)
        self._journey = self.status = None
        self._interrupted = True
        self.stop()

    def stop(self) -> None:
        self.hold.apply()
        if self.throttle:
            self.throttle.halt()
            self.throttle.press(frozenset())

    def stop_order(self) -> bytes:
        """What is to be sent if the bridge dies now. A locomotive with another throttle is left to that."""
        running = self._by_levers and not (self.hold.applied and self.hold.heeded)
        address = self.locomotive.address
        return self._driver.stop_order(address) if running and address in self._driver.latest else b""

    def drive(self, connection: Connection, elapsed_ms: int) -> None:
        if not self._driver.answered:
            _stay_braked(connection)
            return
        influences, self._influences = self._influences, 0
        keys = self._keys.take(elapsed_ms) | self.phone_keys()
        if not self._journey:
            self._journey = self._begin(connection)
            keys = 0  # they may have been pressed long ago, while there was no unit
        before, speed_kmh = self.status or self._journey.status, self.speed_kmh
        moved_mm = speed_kmh / 3.6 * elapsed_ms * self._plan.distance_factor
        self._journey.run(elapsed_ms, moved_mm, speed_kmh, influences, keys)
        self.status = self._journey.status
        if self.hold.alarm:  # nothing may advise a release while the locomotive runs on
            self.status = self.status._replace(flag_bits=self.status.flag_bits & ~FLAG_FT_RELEASES)
        if not (self._drive_by_desk(connection, elapsed_ms, self.status.brake) or self.status.brake):
            self.hold.applied = False
        elif not self.hold.applied:
            self.hold.apply()
        self._explain_ft(before, self.status)

    def _drive_by_desk(self, connection: Connection, elapsed_ms: int, braked: bool) -> bool:
        """Returns whether the desk wants the locomotive held. On a dead track it must not gather speed."""
        if not (self.throttle and connection.desk):
            return False
        blocked = braked or not (self._by_levers and self.motion.powered)
        if blocked:
            self.throttle.halt()
        stands = self.hold.applied and self.hold.heeded
        self.throttle.drive(connection.desk.read(), elapsed_ms, may_start=stands and not blocked)
        return self._by_levers and self.throttle.halted

    def _begin(self, connection: Connection) -> Journey:
        """Magnets may have been missed in an interruption, so the unit then begins braked, in its start programme."""
        assert self._settings
        setup = Setup(self._settings, cold=self._interrupted, speed_kmh=0 if self._interrupted else self.speed_kmh)
        journey = Journey(connection, messages.MODE_DESK, setup, self._say)
        if self._interrupted:
            journey.inject(DIRECTION_0, TROUBLE_S1)
            journey.inject(DIRECTION_0)
            self._interrupted = False
            self._say(_RESUMED)
        return journey

    def _explain_ft(self, before: Status, now: Status) -> None:
        """A model stands at once, so its driver finds the brake's least duration long."""
        if not (before.brake and now.brake):
            return
        if now.controls & ~before.controls & KEY_FT:
            self._say(_FT_TOO_EARLY)
        elif "ft-releases" in now.flags and "ft-releases" not in before.flags:
            self._say(_FT_RELEASES)

    def _model_mm_s(self) -> float:
        return self.locomotive.model_mm_s(abs(self.motion.speed) * self.locomotive.top_step)

    def _about(self, text: Text) -> Text:
        return _ABOUT.filled(title=self.title, text=text) if len(self._plan.fleet) > 1 else text

    def _say(self, text: Text) -> None:
        self._note(self._about(text))

    def _note(self, text: Text) -> None:
        self.note = text
        self._say_aloud(text)


def _stay_braked(connection: Connection) -> None:
    """With no station there is no unit: a board goes dark and drops its relay, whatever is pressed."""
    if connection.identity.role == messages.ROLE_VEHICLE and connection.status().mode != messages.MODE_MANUAL:
        connection.begin(messages.MODE_MANUAL)
