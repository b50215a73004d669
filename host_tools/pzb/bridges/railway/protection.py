"""The bridge to a layout: it hands the station's reports to the track and to each train."""

from pzb.bridges.bridge import Bridge, Say
from pzb.bridges.railway.layout import Layout
from pzb.bridges.railway.motion import UNKNOWN_BRAKING_S
from pzb.bridges.railway.reports import Locomotive, Named, Power, Report, State
from pzb.bridges.railway.track import Track
from pzb.bridges.railway.train import Train
from pzb.language import Message, Text
from pzb.targets import Connection

_NO_BRAKING = Message(
    "The layout file gives no braking_s for locomotive {address}. Its speed is taken to follow the throttle at once, "
    "and magnets count for up to {longest} s after that is shut."
)
_ENDED = Message("Locomotive {address} stands, and is no longer supervised.")
_NOT_STOPPED = Message("The station has not confirmed that locomotive {address} stands. Stop it with a throttle!")


class Protection(Bridge):
    """As a `Bridge` it uses the first train's unit. The loop is given the other `trains` as further users of one."""

    SERVER_LOST = Message(
        "The link to the command station is lost. The locomotive may still be running: stop it with a throttle! "
        "Trying again."
    )

    def __init__(self, layout: Layout, say: Say, log: Say = lambda text: None) -> None:
        """`log` takes what belongs in the terminal alone."""
        super().__init__(say)
        self._layout = layout
        self._log = log
        self.driver = layout.driver(self.outbox)
        self.trains = [Train(layout, locomotive, self.driver, say) for locomotive in layout.fleet]
        self.UNREACHABLE = self.driver.UNREACHABLE
        self.UNIT_LOST = self.trains[0].UNIT_LOST
        self.keeps_silent_line = self.driver.keeps_silent_line
        self._by_address = {train.locomotive.address: train for train in self.trains}
        self._advice = [
            _NO_BRAKING.filled(address=each.address, longest=UNKNOWN_BRAKING_S)
            for each in layout.fleet
            if each.braking_s is None
        ]
        self._ending = False
        self._forget_track()

    def server_opened(self) -> None:
        self.driver.opened()

    def server_lost(self) -> None:
        super().server_lost()
        for train in self.trains:
            train.unit_lost()
        self.status = None
        self.driver.lost()
        self._forget_track()

    def receive(self, data: bytes, elapsed_ms: int) -> None:
        for train in self.trains:
            train.advance(elapsed_ms)
        for report in self.driver.receive(data, elapsed_ms):
            self._see(report)
        self.speed_kmh = self.trains[0].speed_kmh
        if self.online:
            self._track.advance(elapsed_ms)
            while self._advice:
                self._log(self._advice.pop(0))
        self.driver.poll(all(train.motion.stands for train in self.trains))
        self.online = self.driver.answered
        if self.online:
            for train in self.trains:
                train.hold.enforce(elapsed_ms)
        if self.has_ended():
            self.driver.leave()

    def unit_opened(self, connection: Connection) -> None:
        self.trains[0].unit_opened(connection)
        self.device = self.trains[0].device

    def unit_lost(self) -> None:
        super().unit_lost()
        self.trains[0].unit_lost()

    def drive(self, connection: Connection, elapsed_ms: int) -> None:
        self.trains[0].drive(connection, elapsed_ms)
        self.status = self.trains[0].status

    def end(self) -> None:
        self._ending = True
        for train in self.trains:
            train.stop()

    def stop_orders(self) -> bytes:
        return b"".join(train.stop_order() for train in self.trains)

    def has_ended(self) -> bool:
        return self._ending and self.online and all(train.hold.heeded for train in self.trains)

    def farewell(self) -> Text:
        sentences = [
            (_ENDED if self.online and train.hold.heeded else _NOT_STOPPED).filled(address=train.locomotive.address)
            for train in self.trains
        ]
        return Text(*map(" ".join, zip(*sentences, strict=True)))

    def _forget_track(self) -> None:
        self._track = Track(self._layout, self.driver.DIALECT, self.say, self._log)
        for train in self.trains:
            train.forget_track()

    def _see(self, report: Report) -> None:
        match report:
            case Locomotive():
                self._by_address[report.address].see_locomotive(report)
            case Power():
                for train in self.trains:
                    train.motion.power(report.on)
            case State() if report.thing in self.driver.things:
                armed = self._track.see(report, self.online and any(train.motion.may_trip for train in self.trains))
                for train in self.trains:
                    train.see_button(report)
                    if self._track.has_magnet_at(report.thing):
                        train.see_sensor(report.thing, bool(report.on), False, armed)
            case Named() if self._track.has_magnet_at(report.thing):
                armed = self._track.name(report.thing) if report.inside else []
                if named := self._by_address.get(report.address):
                    named.see_sensor(report.thing, report.inside, True, armed)
