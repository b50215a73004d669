"""Zusi's cab as its messages describe it. Zusi sends changes only, and every id not named here is skipped."""

from dataclasses import dataclass, field, replace

from pzb.bridges.bridge import FASTEST_KMH
from pzb.bridges.zusi import levers, protocol
from pzb.bridges.zusi.codec import Node
from pzb.language import Message, Text
from pzb.units.wording import CAUSES
from pzb_firmware.rules import inputs, outputs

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
_LZB_LAMPS = {
    outputs.LAMP_H: (0x38, 0x17),
    outputs.LAMP_E40: (0x39, 0x18),
    outputs.LAMP_ENDE: (0x3A, 0x19),
    outputs.LAMP_B: (0x3B, 0x1A),
    outputs.LAMP_UE: (0x3C, 0x1B),
    outputs.LAMP_EL: (0x3D, 0x1D),
    outputs.LAMP_V40: (0x3E, 0x1E),
}
_GUIDANCE = {0x21: 3.6, 0x22: 3.6, 0x23: 1.0}  # Vsoll, Vziel and distance, with the factor to km/h or m
_SIFA_LAMP, _SIFA_HORN = 2, 3
_SIFA_BRAKES = 2  # what the horn sounds for
_INFLUENCES = {inputs.MAGNET_1000: 0x2C, inputs.MAGNET_500: 0x2D, inputs.MAGNET_2000: 0x2E}
_BRAKE_REASON, _HORN, _PICTURE, _LZB_STATE = 0x03, 0x09, 0x0C, 0x0D
_PICTURE_LATE_1000 = 1  # what the lamps mean: a 1000 Hz supervision beyond 700 m
_PICTURES_RESTRICTIVE = (2, 3, 4)  # alone, with yellow and with red
_NOTCH, _LAST_NOTCH = 3, 5
_MOST_NOTCHES = 16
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
    9: outputs.CAUSE_LZB_OVERRUN,
    11: outputs.CAUSE_LZB_OVERRUN,
    12: outputs.CAUSE_LZB_FAILURE,
    13: outputs.CAUSE_LZB_SPEED,
    26: outputs.CAUSE_LZB_NO_ORDER,
    27: outputs.CAUSE_FAULT,
    28: outputs.CAUSE_SWITCHED_OFF,
}
_OTHER_REASONS = {
    9: Message("LZB stop overrun", context="zusi"),
    10: Message("LZB computer failed"),
    11: Message("LZB emergency stop overrun"),
    12: Message("LZB transmission failed", context="zusi"),
    13: Message("too fast after an LZB failure"),
    14: Message("direction switch moved"),
    25: Message("rolling back under LZB"),
    26: Message("200 m with Befehl 40 blinking"),
}
_UNKNOWN_REASON = Message("Zusi's reason {number}")


@dataclass
class Cab:
    system: str = ""  # Zusi's name for the vehicle's train protection
    trains: int = 0  # counts each train that the driver takes over
    clock_ms: int | None = None  # the simulated time of day
    speed_kmh: float = 0.0
    influences: int = 0  # of the latest message alone
    controls: int = 0  # keys and switches
    direction: int | None = None  # reported only when the reverser moves
    notches: dict[int, int] = field(default_factory=dict)  # of the directions in which the reverser has been
    notch_count: int | None = None
    category: str | None = None
    indusi: dict[int, int] = field(default_factory=dict)  # the latest value of each attribute of its state
    lzb_values: dict[int, float] = field(default_factory=dict)  # likewise
    sifa_lamp: bool = False
    sifa_horn: int = 0
    # The rest is a desk's alone. `gauges` has the pressures in bar, and each spare lamp's mode.
    gauges: dict[str, float] = field(default_factory=dict, compare=False)
    lever_notches: dict[str, levers.Notches] = field(default_factory=dict, compare=False)

    @property
    def lamps(self) -> tuple[int, int, int]:
        """The PZB's: on, blinking and opposed, as a unit shows them."""
        return self._lit(_LAMPS)

    @property
    def all_lamps(self) -> tuple[int, int, int]:
        """With the LZB's and the Sifa's."""
        on, blink, opposed = self._lit(_LAMPS | _LZB_LAMPS)
        return on | outputs.LAMP_SIFA * self.sifa_lamp, blink, opposed

    @property
    def guidance(self) -> list[float | None]:
        """Vsoll and Vziel in km/h, and the distance in m. None is dark."""
        values = (self.lzb_values.get(number, -1) * factor for number, factor in _GUIDANCE.items())
        return [value if self.lzb_guides and value >= 0 else None for value in values]

    @property
    def spare_lamps(self) -> tuple[frozenset[str], frozenset[str]]:
        """On, and blinking."""
        modes = {name: self.gauges.get(name) for name in protocol.SPARE_LAMPS | protocol.DOOR_LAMPS}
        on = frozenset(name for name, mode in modes.items() if mode == _ON)
        return on, frozenset(name for name, mode in modes.items() if mode in (_BLINKS, _BLINKS_OPPOSED))

    @property
    def has_lzb(self) -> bool:
        return _LZB_STATE in self.indusi

    @property
    def sifa_brakes(self) -> bool:
        return self.sifa_horn == _SIFA_BRAKES

    @property
    def horn(self) -> bool:
        return bool(self.indusi.get(_HORN))

    @property
    def brake(self) -> bool:
        return bool(self.indusi.get(_BRAKE_REASON))

    @property
    def cause_code(self) -> int:
        """CAUSE_NONE also for a forced brake that has no like in our units, such as one for rolling back."""
        return _CAUSES.get(self.indusi.get(_BRAKE_REASON, 0), outputs.CAUSE_NONE)

    @property
    def cause(self) -> Text:
        number = self.indusi.get(_BRAKE_REASON, 0)
        if number in _OTHER_REASONS:
            return _OTHER_REASONS[number]
        return (
            CAUSES[outputs.CAUSE_NAMES[_CAUSES[number]]] if number in _CAUSES else _UNKNOWN_REASON.filled(number=number)
        )

    @property
    def restrictive(self) -> bool:
        """By the lamps too, for a vehicle that does not say what they mean."""
        return self.indusi.get(_PICTURE) in _PICTURES_RESTRICTIVE or bool(self.lamps[2])

    @property
    def supervised(self) -> bool:
        """Whether Zusi shows anything that an earlier magnet or stop has brought about."""
        lit = self.lamps[0] & (outputs.LAMP_500 | outputs.LAMP_1000 | outputs.LAMP_B40)
        blinking = self.lamps[1] & (outputs.LAMP_55 | outputs.LAMP_70 | outputs.LAMP_85)
        return (
            bool(lit or blinking) or self.restrictive or self.brake or self.indusi.get(_PICTURE) == _PICTURE_LATE_1000
        )

    @property
    def lzb_guides(self) -> bool:
        return bool(self.indusi.get(_LZB_STATE))

    def after(self, message: Node) -> "Cab":
        cab = replace(self, influences=0, indusi=dict(self.indusi), lzb_values=dict(self.lzb_values))
        for instruments in message.find(protocol.DATA_FTD):
            cab._read_instruments(instruments)
        for operation in message.find(protocol.DATA_OPERATION):
            cab._read_operation(operation)
        if any(node.whole(protocol.NEW_TRAIN) for node in message.find(protocol.DATA_PROG)):
            cab.trains += 1
            cab.direction = cab.notch_count = None
            cab.notches, cab.lever_notches = {}, {}
            cab.controls &= ~inputs.KEYS
        return cab

    def _lit(self, lamps: dict[int, tuple[int, int]]) -> tuple[int, int, int]:
        modes = {lamp: self.indusi.get(new, self.indusi.get(old)) for lamp, (new, old) in lamps.items()}
        on, blink, opposed = (
            sum(lamp for lamp, mode in modes.items() if mode == wanted) for wanted in (_ON, _BLINKS, _BLINKS_OPPOSED)
        )
        return on, blink | opposed, opposed

    def _read_instruments(self, instruments: Node) -> None:
        if (speed_m_s := instruments.single(protocol.SPEED)) is not None:
            self.speed_kmh = min(abs(speed_m_s) * 3.6, FASTEST_KMH)
        if (days := instruments.single(protocol.CLOCK)) is not None:
            self.clock_ms = round(days * DAY_MS) % DAY_MS
        singles = {"pipe_bar": protocol.PIPE, "cylinder_bar": protocol.CYLINDER} | protocol.SPARE_LAMPS
        gauges = {name: instruments.single(number) for name, number in singles.items()}
        for doors in instruments.find(protocol.DOORS):
            gauges |= {name: doors.whole(number) for name, number in protocol.DOOR_LAMPS.items()}
        self.gauges = self.gauges | {name: value for name, value in gauges.items() if value is not None}
        for sifa in instruments.find(protocol.SIFA):
            if (lamp := sifa.whole(_SIFA_LAMP)) is not None:
                self.sifa_lamp = lamp == _ON
            if (horn := sifa.whole(_SIFA_HORN)) is not None:
                self.sifa_horn = horn
        for protection in instruments.find(protocol.TRAIN_PROTECTION):
            system = protection.text(1) or self.system
            if self.system not in ("", system):
                self.indusi.clear()  # another vehicle may lack some lamps, and would never switch them off
                self.lzb_values.clear()
            self.system = system
            for settings in protection.find(protocol.INDUSI_SETTINGS):
                self._read_settings(settings)
            for state in protection.find(protocol.INDUSI_STATE):
                values = {number: state.whole(number) for number in range(_LAMPS[outputs.LAMP_S][0] + 1)}
                self.indusi |= {number: value for number, value in values.items() if value is not None}
                self.lzb_values |= {
                    number: value for number in _GUIDANCE if (value := state.single(number)) is not None
                }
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
        for lever in operation.find(2):
            self.lever_notches = levers.learn(self.lever_notches, lever)
            for function in lever.find(2):
                if (direction := _REVERSER_FUNCTIONS.get(function.whole(1) or 0)) is not None:
                    self.direction = direction
                    self._read_notch(direction, lever.whole(_NOTCH), lever.whole(_LAST_NOTCH))

    def _read_notch(self, direction: int, notch: int | None, last_notch: int | None) -> None:
        if notch is not None and notch < _MOST_NOTCHES:
            self.notches = {direction: notch} | self.notches
        if last_notch is not None and last_notch < _MOST_NOTCHES:
            self.notch_count = last_notch + 1

    def _set(self, control: int, closed: bool) -> None:
        self.controls = self.controls | control if closed else self.controls & ~control
