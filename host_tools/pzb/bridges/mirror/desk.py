"""The board as a simulator's keys, switches, lamps, needles and horn. Our unit takes no part."""

from dataclasses import dataclass

from pzb.bridges.bridge import FASTEST_KMH, Bridge, Say
from pzb.language import Message, Text
from pzb.targets import Connection
from pzb.units.status import Status
from pzb_firmware.link import messages
from pzb_firmware.rules import inputs, outputs
from pzb_firmware.rules.settings import DEVICE_NAMES, LZB80

KEYS = inputs.KEYS | inputs.KEY_SIFA

_REVERSER_SETTLES_MS = 150  # between two contacts none is closed, which reads as V
_FARTHEST_M = 9999  # four digits
_DARK = Status(*[0] * len(Status._fields))._replace(mode=messages.MODE_MANUAL)

_NO_BOARD = Message("Without --port there are no keys; --cab shows the simulator's lamps.")
_ENDED = Message("The desk is disconnected.")


@dataclass(frozen=True)
class Picture:
    """What a simulator's cab shows. As it stands, it is dark."""

    protected: bool = False  # the vehicle has a train protection, which may then hold the relay
    has_lzb: bool = False
    lamps: tuple[int, int, int] = (0, 0, 0)  # on, blinking and opposed
    horn: bool = False
    brake: bool = False
    cause_code: int = outputs.CAUSE_NONE
    speed_kmh: float = 0
    vsoll_kmh: float | None = None  # None is dark
    vziel_kmh: float | None = None
    distance_m: float | None = None

    def status(self) -> Status:
        """As if a unit of ours showed it."""
        guidance = (self.vsoll_kmh, self.vziel_kmh, self.distance_m)
        return _DARK._replace(
            lamps_on=self.lamps[0],
            lamps_blink=self.lamps[1],
            lamps_opposed=self.lamps[2],
            horn_code=outputs.HORN_ON if self.horn else outputs.HORN_OFF,
            paths=outputs.BOTH_PATHS if self.brake or not self.protected else 0,
            cause_code=self.cause_code,
            speed_ckmh=round(min(self.speed_kmh, FASTEST_KMH) * 100),
            lit_values=sum(1 << bit for bit, value in enumerate(guidance) if value is not None),
            vsoll_ckmh=round(min(self.vsoll_kmh or 0, FASTEST_KMH) * 100),
            vziel_value_kmh=round(min(self.vziel_kmh or 0, FASTEST_KMH)),
            distance_value_m=round(min(self.distance_m or 0, _FARTHEST_M)),
        )


class Mirror(Bridge):
    """An adapter gives `picture` and `vehicle`, and passes on what `operate` is told."""

    def __init__(self, say: Say, device: str | None) -> None:
        super().__init__(say)
        self._chosen_device = device
        self._own_device = self.device
        self._sent = 0  # the controls as the simulator was last told them
        self._told_vehicle: int | None = None
        self._direction = self._direction_ms = 0

    def picture(self) -> Picture:
        raise NotImplementedError

    def vehicle(self) -> int | None:
        """Another number for each cab that the driver takes over. None while there is none."""
        raise NotImplementedError

    def operate(self, changed: int, controls: int) -> None:
        raise NotImplementedError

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
        picture = self.picture() if self.online else Picture()
        shown = picture.status()
        controls = 0
        if connection.identity.role != messages.ROLE_SIMULATED:
            controls = connection.set_outputs(
                *picture.lamps,
                shown.horn_code,
                outputs.BOTH_PATHS & ~shown.paths,
                vsoll_kmh=shown.vsoll_kmh,
                vziel_kmh=shown.vziel_kmh,
                distance_m=shown.distance_m,
                speed_kmh=shown.speed_kmh,
            ).controls
        self.device = self._chosen_device or (DEVICE_NAMES[LZB80] if picture.has_lzb else self._own_device)
        self.speed_kmh = shown.speed_kmh
        self.status = shown._replace(controls=controls) if picture.protected else None
        if self.online and self.vehicle() is not None:
            self._tell(self._settled(controls, elapsed_ms))

    def end(self) -> None:
        """A key or the pedal must not stay down in the simulator."""
        if self.online:
            self._tell(self._sent & ~KEYS)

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
        if self._told_vehicle != self.vehicle():
            self._told_vehicle = self.vehicle()
            changed |= controls
        self._sent = controls
        self.operate(changed, controls)
