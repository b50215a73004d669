"""Zusi's cab as its messages describe it. Zusi sends changes only, and every id not named here is skipped."""

from dataclasses import dataclass, field, replace

from pzb.bridges.bridge import FASTEST_KMH
from pzb.bridges.zusi import protocol
from pzb.bridges.zusi.codec import Node
from pzb_firmware import inputs, outputs

DAY_MS = 86_400_000

_ON, _BLINKS, _BLINKS_OPPOSED = 1, 2, 3
# For each lamp: the attribute with its blink mode, and the older one that only says whether it is lit just now.
_LAMPS = {
    outputs.LAMP_55: (0x32, 0x06),
    outputs.LAMP_70: (0x31, 0x07),
    outputs.LAMP_85: (0x30, 0x08),
    outputs.LAMP_B40: (0x34, 0x0B),
    outputs.LAMP_500: (0x33, 0x0A),
    outputs.LAMP_1000: (0x2F, 0x05),
    outputs.LAMP_S: (0x3F, 0x1F),
    outputs.LAMP_G: (0x24, 0x1C),
}
_INFLUENCES = {inputs.MAGNET_1000: 0x2C, inputs.MAGNET_500: 0x2D, inputs.MAGNET_2000: 0x2E}
_BRAKE_REASON, _HORN, _LZB_STATE = 0x03, 0x09, 0x0D
_CATEGORIES = {2: "U", 3: "M", 4: "O"}
_ACTIVE_TRAIN_DATA = 6
_REVERSER_FUNCTIONS = {0x23: 0, 0x24: inputs.DIRECTION_M, 0x25: inputs.DIRECTION_0, 0x26: inputs.DIRECTION_R}
_CAUSES = {
    0: outputs.CAUSE_NONE,
    1: outputs.CAUSE_VIGILANCE,
    2: outputs.CAUSE_SPEED_1000,
    3: outputs.CAUSE_SPEED_500,
    4: outputs.CAUSE_MAGNET_2000,
    5: outputs.CAUSE_NO_STOP,
    6: outputs.CAUSE_TOP_SPEED,
    7: outputs.CAUSE_FUNCTION_TEST,
    8: outputs.CAUSE_UNAUTHORISED_RELEASE,
    27: outputs.CAUSE_FAULT,
    28: outputs.CAUSE_SWITCHED_OFF,
}


@dataclass
class Cab:
    system: str = ""  # Zusi's name for the vehicle's train protection
    trains: int = 0  # counts each train that the driver takes over
    clock_ms: int | None = None  # the simulated time of day
    speed_kmh: float = 0.0
    influences: int = 0  # of the latest message alone
    controls: int = 0  # keys and switches
    direction: int | None = None  # reported only when the reverser moves
    category: str | None = None
    indusi: dict[int, int] = field(default_factory=dict)  # the latest value of each attribute of its state

    @property
    def lamps(self) -> tuple[int, int, int]:
        """On, blinking and opposed, as a unit shows them."""
        modes = {lamp: self.indusi.get(new, self.indusi.get(old)) for lamp, (new, old) in _LAMPS.items()}
        on, blink, opposed = (
            sum(lamp for lamp, mode in modes.items() if mode == wanted) for wanted in (_ON, _BLINKS, _BLINKS_OPPOSED)
        )
        return on, blink | opposed, opposed

    @property
    def horn(self) -> bool:
        return bool(self.indusi.get(_HORN))

    @property
    def brake(self) -> bool:
        return bool(self.indusi.get(_BRAKE_REASON))

    @property
    def cause_code(self) -> int:
        """CAUSE_NONE also for a forced brake that has no like in our units, such as the LZB's."""
        return _CAUSES.get(self.indusi.get(_BRAKE_REASON, 0), outputs.CAUSE_NONE)

    @property
    def lzb_guides(self) -> bool:
        return bool(self.indusi.get(_LZB_STATE))

    def after(self, message: Node) -> "Cab":
        cab = replace(self, influences=0, indusi=dict(self.indusi))
        for instruments in message.find(protocol.DATA_FTD):
            cab._read_instruments(instruments)
        for operation in message.find(protocol.DATA_OPERATION):
            cab._read_operation(operation)
        if any(node.whole(protocol.NEW_TRAIN) for node in message.find(protocol.DATA_PROG)):
            cab.trains += 1
            cab.direction = None
            cab.controls &= ~inputs.KEYS
        return cab

    def _read_instruments(self, instruments: Node) -> None:
        if (speed_m_s := instruments.single(protocol.SPEED)) is not None:
            self.speed_kmh = min(abs(speed_m_s) * 3.6, FASTEST_KMH)
        if (days := instruments.single(protocol.CLOCK)) is not None:
            self.clock_ms = round(days * DAY_MS) % DAY_MS
        for protection in instruments.find(protocol.TRAIN_PROTECTION):
            system = protection.text(1) or self.system
            if self.system not in ("", system):
                self.indusi.clear()  # another vehicle may lack some lamps, and would never switch them off
            self.system = system
            for settings in protection.find(protocol.INDUSI_SETTINGS):
                self._read_settings(settings)
            for state in protection.find(protocol.INDUSI_STATE):
                values = {number: state.whole(number) for number in range(_LAMPS[outputs.LAMP_S][0] + 1)}
                self.indusi |= {number: value for number, value in values.items() if value is not None}
                self.influences |= sum(magnet for magnet, number in _INFLUENCES.items() if values[number])

    def _read_settings(self, settings: Node) -> None:
        for control, number in protocol.SWITCH_SETTINGS.items():
            if position := settings.whole(number):
                self._set(control, position == protocol.SWITCH_OPERATED)
        for code in (settings.whole(1), *(data.whole(5) for data in settings.find(_ACTIVE_TRAIN_DATA))):
            self.category = _CATEGORIES.get(code or 0, self.category)

    def _read_operation(self, operation: Node) -> None:
        for command in (key.whole(2) for key in operation.find(1)):
            for control, down in protocol.KEY_DOWN_COMMANDS.items():
                if command in (down, down + 1):
                    self._set(control, command == down)
        for function in operation.find(2, 2):
            self.direction = _REVERSER_FUNCTIONS.get(function.whole(1) or 0, self.direction)

    def _set(self, control: int, closed: bool) -> None:
        self.controls = self.controls | control if closed else self.controls & ~control
