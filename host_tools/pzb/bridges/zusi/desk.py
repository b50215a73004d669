"""Desk mode: Zusi's side of the mirror."""

from pzb.bridges.bridge import Say
from pzb.bridges.mirror.desk import Mirror, Picture
from pzb.bridges.zusi import protocol
from pzb.bridges.zusi.client import Client
from pzb.bridges.zusi.reverser import notch_for
from pzb.language import Message
from pzb.units.wording import CAUSES
from pzb_firmware.rules import inputs, outputs

_BRAKE = Message("Forced brake in Zusi ({cause}).")


class Desk(Mirror, Client):
    def __init__(self, say: Say, device: str | None, notches: str) -> None:
        super().__init__(say, device)
        self._notches = notches
        self._braking = False
        self._told_notch: tuple[int, int] | None = None  # the train, and its reverser's notch

    def vehicle(self) -> int:
        return self.cab.trains

    def picture(self) -> Picture:
        cab = self.cab
        vsoll_kmh, vziel_kmh, distance_m = cab.guidance
        return Picture(
            protected=bool(cab.indusi),
            has_lzb=cab.has_lzb,
            lamps=cab.all_lamps,
            horn=cab.horn or bool(cab.sifa_horn),
            brake=cab.brake or cab.sifa_brakes,
            cause_code=outputs.CAUSE_SIFA if cab.sifa_brakes and not cab.brake else cab.cause_code,
            speed_kmh=cab.speed_kmh,
            vsoll_kmh=vsoll_kmh,
            vziel_kmh=vziel_kmh,
            distance_m=distance_m,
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
        told_train, told_notch = self._told_notch or (None, None)
        corrected = told_train == cab.trains and told_notch != notch  # Zusi's answer has shown the guess to be wrong
        if notch is not None and (changed & inputs.DIRECTIONS or corrected):
            self._told_notch = cab.trains, notch
            self.outbox += protocol.reverser(notch)

    def _cab_changed(self) -> None:
        cab = self.cab
        braking = cab.brake or cab.sifa_brakes
        if braking and not self._braking:
            self.say(_BRAKE.filled(cause=cab.cause if cab.brake else CAUSES["sifa"]))
        self._braking = braking
