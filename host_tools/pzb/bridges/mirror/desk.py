"""The board as a simulator's keys, switches, levers, lamps, needles and horn. Our unit takes no part."""

from dataclasses import dataclass

from pzb.bridges.bridge import FASTEST_KMH, Bridge, Say
from pzb.language import Message, Text
from pzb.link.desk import NO_READING, Desk, Reading
from pzb.targets import Connection
from pzb.units.status import Status
from pzb_firmware.link import messages
from pzb_firmware.rules import inputs, outputs
from pzb_firmware.rules.settings import DEVICE_NAMES, LZB80

KEYS = inputs.KEYS | inputs.KEY_SIFA

_REVERSER_SETTLES_MS = 150  # between two contacts none is closed, which reads as V
_EXPANDER_SETTLES_MS = 100  # its switches are debounced anew when it is back
_FARTHEST_M = 9999  # four digits
_LEVER_STEPS = 100
# The usual names of spare keys and lamps, for those that a board file gives in German.
_ENGLISH = {
    "pfeife": "whistle",
    "horn": "whistle",
    "glocke": "bell",
    "licht": "light",
    "luefter": "fan",
    "wischer": "wipers",
    "schleudern": "wheel_slip",
    "tueren": "doors",
    "tueren_links": "doors_left",
    "tueren_rechts": "doors_right",
    "tueren_zu": "doors_close",
}
_DARK = Status(*[0] * len(Status._fields))._replace(mode=messages.MODE_MANUAL)

_NO_BOARD = Message("Without --port there are no keys; --cab shows the simulator's lamps.")
_INPUTS_LOST = Message("An expander with keys or switches does not answer. Check its wires.")
_ENDED = Message("The desk is disconnected.")


def usual_name(spare: str) -> str:
    return _ENGLISH.get(spare.replace("ü", "ue"), spare)


@dataclass(frozen=True)
class Picture:
    """What a simulator's cab shows. As it stands, it is dark."""

    protected: bool = False  # the vehicle has a train protection, which may then hold the relay
    has_lzb: bool = False
    lamps: tuple[int, int, int] = (0, 0, 0)  # on, blinking and opposed
    horn: bool = False
    sifa_horn: bool = False
    brake: bool = False
    cause_code: int = outputs.CAUSE_NONE
    speed_kmh: float = 0
    vsoll_kmh: float | None = None  # None is dark
    vziel_kmh: float | None = None
    distance_m: float | None = None
    pipe_bar: float = 0
    cylinder_bar: float = 0
    spare_on: frozenset[str] = frozenset()
    spare_blinking: frozenset[str] = frozenset()

    def status(self) -> Status:
        """As if a unit of ours showed it."""
        guidance = (self.vsoll_kmh, self.vziel_kmh, self.distance_m)
        return _DARK._replace(
            lamps_on=self.lamps[0],
            lamps_blink=self.lamps[1],
            lamps_opposed=self.lamps[2],
            horn_code=outputs.HORN_ON if self.horn or self.sifa_horn else outputs.HORN_OFF,
            paths=outputs.BOTH_PATHS if self.brake or not self.protected else 0,
            cause_code=self.cause_code,
            speed_ckmh=round(min(self.speed_kmh, FASTEST_KMH) * 100),
            lit_values=sum(1 << bit for bit, value in enumerate(guidance) if value is not None),
            vsoll_ckmh=round(min(self.vsoll_kmh or 0, FASTEST_KMH) * 100),
            vziel_value_kmh=round(min(self.vziel_kmh or 0, FASTEST_KMH)),
            distance_value_m=round(min(self.distance_m or 0, _FARTHEST_M)),
        )


class Mirror(Bridge):
    """An adapter gives `picture` and `vehicle`, and passes on what `operate`, `press` and `move` are told."""

    def __init__(self, say: Say, device: str | None) -> None:
        super().__init__(say)
        self._chosen_device = device
        self._own_device = self.device
        self._sent = 0  # the controls as the simulator was last told them
        self._sent_spares: frozenset[str] = frozenset()
        self._sent_levers = {"power": 0.0, "brake": 0.0}
        self._used_keys, self._used_spares, self._used_levers = 0, frozenset[str](), set[str]()
        self._has_levers = self.has_board = False
        self.spare_keys: tuple[str, ...] = ()
        self.spare_lamps: tuple[str, ...] = ()
        self._told_vehicle: int | None = None
        self._direction = self._direction_ms = self._doubt_ms = 0

    def picture(self) -> Picture:
        raise NotImplementedError

    def vehicle(self) -> int | None:
        """Another number for each cab that the driver takes over. None while there is none."""
        raise NotImplementedError

    def operate(self, changed: int, controls: int) -> None:
        raise NotImplementedError

    def press(self, spare: str, down: bool) -> None:
        raise NotImplementedError

    def move(self, changed: set[str], power: float, brake: float) -> None:
        """Each from 0 to 1."""
        raise NotImplementedError

    def unit_opened(self, connection: Connection) -> None:
        self._own_device = DEVICE_NAMES[connection.identity.settings.device]
        self.device = self._chosen_device or self._own_device
        self.has_board = connection.identity.role != messages.ROLE_SIMULATED
        if self.has_board:
            connection.begin(messages.MODE_MANUAL)
        else:
            self.say(_NO_BOARD)
        if desk := connection.desk:
            self._has_levers, self.spare_keys, self.spare_lamps = desk.has_levers, desk.spare_keys, desk.spare_lamps

    def unit_lost(self) -> None:
        super().unit_lost()
        self._let_go(brake=float(self._has_levers))

    def drive(self, connection: Connection, elapsed_ms: int) -> None:
        picture = self.picture() if self.online else Picture()
        shown = picture.status()
        controls = 0
        desk = connection.desk
        if self.has_board:
            controls = connection.set_outputs(
                *picture.lamps,
                int(picture.horn) if desk and desk.has_buzzer else shown.horn_code,
                outputs.BOTH_PATHS & ~shown.paths,
                vsoll_kmh=shown.vsoll_kmh,
                vziel_kmh=shown.vziel_kmh,
                distance_m=shown.distance_m,
                speed_kmh=shown.speed_kmh,
            ).controls
        reading = _serve(desk, picture) if desk else NO_READING  # last, so that it tells if the controls were lost
        if reading.inputs_lost and not self._doubt_ms:
            self.say(_INPUTS_LOST)
        self._doubt_ms = _EXPANDER_SETTLES_MS if reading.inputs_lost else max(self._doubt_ms - elapsed_ms, 0)
        self.device = self._chosen_device or (DEVICE_NAMES[LZB80] if picture.has_lzb else self._own_device)
        self.speed_kmh = shown.speed_kmh
        self.status = shown._replace(controls=controls) if picture.protected else None
        if self.online and self.vehicle() is not None:
            power, brake = (round(at * _LEVER_STEPS) / _LEVER_STEPS for at in (reading.power_lever, reading.brake))
            self._tell(self._settled(controls, elapsed_ms), reading.spare_keys, power, brake)

    def end(self) -> None:
        self._let_go(self._sent_levers["brake"])

    def farewell(self) -> Text:
        return _ENDED

    def _let_go(self, brake: float) -> None:
        """No key or pedal may stay down in the simulator, and no power on."""
        if self.online:
            self._tell(self._sent & ~KEYS, frozenset(), 0, brake)

    def _settled(self, controls: int, elapsed_ms: int) -> int:
        """A lost expander's switches read as normal, though nobody has moved them."""
        if self._doubt_ms:
            controls = controls & KEYS | self._sent & ~KEYS
        direction = controls & inputs.DIRECTIONS
        self._direction_ms = self._direction_ms + elapsed_ms if direction == self._direction else 0
        self._direction = direction
        if self._direction_ms < _REVERSER_SETTLES_MS:
            direction = self._sent & inputs.DIRECTIONS
        return controls & ~inputs.DIRECTIONS | direction

    def _tell(self, controls: int, spares: frozenset[str], power: float, brake: float) -> None:
        """A switch or lever that is not wired reads as normal, so that position is sent only when it is reached.

        Each new cab is told of all that has been used, since a key's release may have been lost with the link.
        """
        levers = {"power": power, "brake": brake}
        changed, pressed = controls ^ self._sent, spares ^ self._sent_spares
        moved = {name for name, position in levers.items() if position != self._sent_levers[name]}
        self._sent, self._sent_spares, self._sent_levers = controls, spares, levers
        self._used_keys |= changed & KEYS
        self._used_spares |= pressed
        self._used_levers |= moved
        if self._told_vehicle != self.vehicle():
            self._told_vehicle = self.vehicle()
            changed, pressed, moved = changed | controls | self._used_keys, self._used_spares, self._used_levers
        self.operate(changed, controls)
        for spare in sorted(pressed):
            self.press(spare, spare in spares)
        self.move(moved, power, brake)


def _serve(desk: Desk, picture: Picture) -> Reading:
    """Shows the rest of the picture."""
    on, blinking = (
        {spare for spare in desk.spare_lamps if spare in parts or usual_name(spare) in parts}
        for parts in (picture.spare_on, picture.spare_blinking)
    )
    return desk.show(
        spare=on,
        spare_blinking=blinking,
        pipe_bar=picture.pipe_bar,
        cylinder_bar=picture.cylinder_bar,
        buzzer=picture.sifa_horn,
    )
