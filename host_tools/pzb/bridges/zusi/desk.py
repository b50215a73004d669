"""Desk mode: the board is Zusi's keys, switches, lamps, needles and horn. Our unit takes no part."""

from pzb.bridges.bridge import FASTEST_KMH, Say
from pzb.bridges.zusi import protocol
from pzb.bridges.zusi.cab import Cab
from pzb.bridges.zusi.client import Client
from pzb.bridges.zusi.reverser import notch_for
from pzb.bridges.zusi.reverser import parse_notches as parse_notches
from pzb.language import Message, Text
from pzb.targets import Connection
from pzb.units.status import Status
from pzb.units.wording import CAUSES
from pzb_firmware.link import messages
from pzb_firmware.rules import inputs, outputs
from pzb_firmware.rules.settings import DEVICE_NAMES, LZB80

_REVERSER_SETTLES_MS = 150  # between two contacts none is closed, which reads as V
_FARTHEST_M = 9999  # four digits
_DARK = Status(*[0] * len(Status._fields))._replace(mode=messages.MODE_MANUAL)

_BRAKE = Message("Forced brake in Zusi ({cause}).")
_NO_BOARD = Message("Without --port there are no keys; --cab shows Zusi's lamps.")
_ENDED = Message("The desk is disconnected.")


class Desk(Client):
    def __init__(self, say: Say, device: str | None, notches: str) -> None:
        super().__init__(say)
        self._chosen_device = device
        self._own_device = self.device
        self._braking = False
        self._notches = notches
        self._sent = 0  # the controls as Zusi was last told them
        self._told_train: int | None = None
        self._told_notch: int | None = None
        self._direction = self._direction_ms = 0

    def unit_opened(self, connection: Connection) -> None:
        self._own_device = DEVICE_NAMES[connection.identity.settings.device]
        self.device = self._chosen_device or self._own_device
        if connection.identity.role == messages.ROLE_SIMULATED:
            self.say(_NO_BOARD)
        else:
            connection.begin(messages.MODE_MANUAL)

    def unit_lost(self) -> None:
        super().unit_lost()
        self.end()

    def drive(self, connection: Connection, elapsed_ms: int) -> None:
        cab = self.cab
        shown = _status_of(cab, self.online)
        controls = 0
        if connection.identity.role != messages.ROLE_SIMULATED:
            controls = connection.set_outputs(
                *cab.all_lamps,
                shown.horn_code,
                outputs.BOTH_PATHS & ~shown.paths,
                vsoll_kmh=shown.vsoll_kmh,
                vziel_kmh=shown.vziel_kmh,
                distance_m=shown.distance_m,
                speed_kmh=cab.speed_kmh,
            ).controls
        if not self.online:
            self._braking = False
            return
        self._tell(self._settled(controls, elapsed_ms))
        braking = cab.brake or cab.sifa_brakes
        if braking and not self._braking:
            self.say(_BRAKE.filled(cause=cab.cause if cab.brake else CAUSES["sifa"]))
        self._braking = braking
        self.device = self._chosen_device or (DEVICE_NAMES[LZB80] if cab.has_lzb else self._own_device)
        self.status = shown._replace(controls=controls) if cab.indusi else None

    def end(self) -> None:
        """A key or the pedal must not stay down in Zusi."""
        if self.online:
            self._tell(self._sent & ~(inputs.KEYS | inputs.KEY_SIFA))

    def farewell(self) -> Text:
        return _ENDED

    def _settled(self, controls: int, elapsed_ms: int) -> int:
        direction = controls & inputs.DIRECTIONS
        self._direction_ms = self._direction_ms + elapsed_ms if direction == self._direction else 0
        self._direction = direction
        if self._direction_ms < _REVERSER_SETTLES_MS:
            direction = self._sent & inputs.DIRECTIONS
        return controls & ~inputs.DIRECTIONS | direction

    def _tell(self, controls: int) -> None:
        """A switch that is not wired reads as normal, so a normal position is sent only when it is reached."""
        changed = controls ^ self._sent
        if self._told_train != self.cab.trains:
            self._told_train = self.cab.trains
            self._told_notch = None
            changed |= controls
        self._sent = controls
        for control in protocol.DESK_KEYS:
            if changed & control:
                self.outbox += protocol.key(control, bool(controls & control))
        for control in protocol.DESK_SWITCHES:
            if changed & control:
                self.outbox += protocol.switch(control, bool(controls & control))
        notch = notch_for(controls & inputs.DIRECTIONS, self._notches, self.cab.notches, self.cab.notch_count)
        corrected = self._told_notch not in (None, notch)  # Zusi's answer has shown that the guess was wrong
        if notch is not None and (changed & inputs.DIRECTIONS or corrected):
            self._told_notch = notch
            self.outbox += protocol.reverser(notch)


def _status_of(cab: Cab, online: bool) -> Status:
    """Zusi's cab, as if a unit of ours showed it."""
    on, blink, opposed = cab.all_lamps
    vsoll_kmh, vziel_kmh, distance_m = guidance = cab.guidance
    return _DARK._replace(
        lamps_on=on,
        lamps_blink=blink,
        lamps_opposed=opposed,
        horn_code=outputs.HORN_ON if cab.horn or cab.sifa_horn else outputs.HORN_OFF,
        paths=outputs.BOTH_PATHS if cab.brake or cab.sifa_brakes or not (online and cab.indusi) else 0,
        cause_code=outputs.CAUSE_SIFA if cab.sifa_brakes and not cab.brake else cab.cause_code,
        speed_ckmh=round(cab.speed_kmh * 100),
        lit_values=sum(1 << bit for bit, value in enumerate(guidance) if value is not None),
        vsoll_ckmh=round(min(vsoll_kmh or 0, FASTEST_KMH) * 100),
        vziel_value_kmh=round(min(vziel_kmh or 0, FASTEST_KMH)),
        distance_value_m=round(min(distance_m or 0, _FARTHEST_M)),
    )
