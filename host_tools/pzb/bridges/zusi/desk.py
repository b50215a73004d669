"""Desk mode: Zusi's side of the mirror."""

from pzb.bridges.bridge import Say
from pzb.bridges.mirror.desk import Mirror, Picture, usual_name
from pzb.bridges.zusi import protocol
from pzb.bridges.zusi.client import Client
from pzb.bridges.zusi.levers import Notches
from pzb.bridges.zusi.reverser import notch_for
from pzb.language import Message
from pzb.targets import Connection
from pzb.units.wording import CAUSES
from pzb_firmware.rules import inputs, outputs

_BRAKE = Message("Forced brake in Zusi ({cause}).")
_UNKNOWN_SPARE = Message("Zusi has nothing for the board file's spare {name}. It knows: {names}.")


class Desk(Mirror, Client):
    INSTRUMENTS = protocol.DESK_INSTRUMENTS

    def __init__(self, say: Say, device: str | None, notches: str) -> None:
        super().__init__(say, device)
        self._notches = notches
        self._braking = False
        self._told_notches: dict[str, tuple[int, int]] = {}  # for each lever, the train and the notch

    def unit_opened(self, connection: Connection) -> None:
        super().unit_opened(connection)
        lamps = protocol.SPARE_LAMPS | protocol.DOOR_LAMPS
        for spares, known in ((self.spare_keys, protocol.SPARE_KEYS), (self.spare_lamps, lamps)):
            for spare in spares:
                if usual_name(spare) not in known:
                    self.say(_UNKNOWN_SPARE.filled(name=spare, names=", ".join(known)))

    def vehicle(self) -> int:
        return self.cab.trains

    def picture(self) -> Picture:
        cab = self.cab
        vsoll_kmh, vziel_kmh, distance_m = cab.guidance
        spare_on, spare_blinking = cab.spare_lamps
        return Picture(
            protected=bool(cab.indusi),
            has_lzb=cab.has_lzb,
            lamps=cab.all_lamps,
            horn=cab.horn,
            sifa_horn=bool(cab.sifa_horn),
            brake=cab.brake or cab.sifa_brakes,
            cause_code=outputs.CAUSE_SIFA if cab.sifa_brakes and not cab.brake else cab.cause_code,
            speed_kmh=cab.speed_kmh,
            vsoll_kmh=vsoll_kmh,
            vziel_kmh=vziel_kmh,
            distance_m=distance_m,
            pipe_bar=cab.gauges.get("pipe_bar", 0),
            cylinder_bar=cab.gauges.get("cylinder_bar", 0),
            spare_on=spare_on,
            spare_blinking=spare_blinking,
        )

    def operate(self, changed: int, controls: int) -> None:
        for control in protocol.DESK_KEYS:
            if changed & control:
                self.outbox += protocol.key(control, bool(controls & control))
        for control in protocol.DESK_SWITCHES:
            if changed & control:
                self.outbox += protocol.switch(control, bool(controls & control))
        cab = self.cab
        notch = notch_for(controls & inputs.DIRECTIONS, self._notches, cab.notches, cab.notch_count)
        if notch is not None:
            self._put("reverser", notch, bool(changed & inputs.DIRECTIONS))

    def press(self, spare: str, down: bool) -> None:
        if command := protocol.SPARE_KEYS.get(usual_name(spare)):
            self.outbox += protocol.command(*command, down)

    def move(self, changed: set[str], power: float, brake: float) -> None:
        for name, position in (("power", power), ("brake", brake)):
            self._put(name, self.cab.lever_notches.get(name, Notches()).at(position), name in changed)

    def _put(self, lever: str, notch: int, moved: bool) -> None:
        """Also when Zusi's answer has shown that the notch was guessed wrong."""
        train, told = self._told_notches.get(lever, (None, None))
        if told != notch if train == self.cab.trains else moved:
            self._told_notches[lever] = self.cab.trains, notch
            self.outbox += protocol.lever(lever, notch)

    def _cab_changed(self) -> None:
        cab = self.cab
        braking = cab.brake or cab.sifa_brakes
        if braking and not self._braking:
            self.say(_BRAKE.filled(cause=cab.cause if cab.brake else CAUSES["sifa"]))
        self._braking = braking
