"""What a unit shows and does. Each tuple of names is in the order of its codes or bit numbers."""

from ..compat import const

LAMP_55 = const(1 << 0)  # also the I60M's lamp 45
LAMP_70 = const(1 << 1)
LAMP_85 = const(1 << 2)
LAMP_B40 = const(1 << 3)
LAMP_500 = const(1 << 4)
LAMP_1000 = const(1 << 5)
LAMP_S = const(1 << 6)
LAMP_G = const(1 << 7)
LAMP_PZB = const(1 << 8)
LAMP_B = const(1 << 9)
LAMP_UE = const(1 << 10)
LAMP_H = const(1 << 11)
LAMP_ENDE = const(1 << 12)
LAMP_E40 = const(1 << 13)
LAMP_V40 = const(1 << 14)
LAMP_EL = const(1 << 15)
LAMP_SIFA = const(1 << 16)
PZB_LAMPS = const((1 << 9) - 1)
ALL_LAMPS = const((1 << 17) - 1)
_LAMP_WORDS = "55 70 85 B40 500 1000 S G PZB B UE H ENDE E40 V40 EL SIFA"
LAMP_NAMES = tuple(_LAMP_WORDS.split())  # as CONTROL_NAMES

# The LZB's guidance values (Führungsgrößen).
VALUE_VSOLL = const(1 << 0)
VALUE_VZIEL = const(1 << 1)
VALUE_DISTANCE = const(1 << 2)
VALUE_DUTY = const(1 << 3)  # from a host that calibrates: the needles' speeds are duties, in hundredths of a percent

# The needles' PWM. It is inaudible, and sampled at 16 kHz all its harmonics fold to 0, 4 or 8 kHz, far from any magnet.
NEEDLE_HZ = const(20_000)
SERVO_HZ = const(50)

HORN_OFF = const(0)
HORN_ON = const(1)
HORN_INTERMITTENT = const(2)
HORN_NAMES = ("off", "on", "intermittent")

BOTH_PATHS = const(3)

CAUSE_NONE = const(0)
CAUSE_VIGILANCE = const(1)
CAUSE_SPEED_1000 = const(2)
CAUSE_SPEED_500 = const(3)
CAUSE_SPEED_BEFEHL = const(4)
CAUSE_MAGNET_2000 = const(5)
CAUSE_UNAUTHORISED_RELEASE = const(6)
CAUSE_TOP_SPEED = const(7)
CAUSE_NO_STOP = const(8)
CAUSE_FAULT_SWITCH = const(9)
CAUSE_FAULT = const(10)
CAUSE_FUNCTION_TEST = const(11)
CAUSE_STANDING_ON_MAGNET = const(12)
CAUSE_SWITCHED_OFF = const(13)
CAUSE_LZB_SPEED = const(14)
CAUSE_LZB_OVERRUN = const(15)
CAUSE_LZB_END = const(16)
CAUSE_LZB_FAILURE = const(17)
CAUSE_LZB_NO_ORDER = const(18)
CAUSE_SIFA = const(19)
CAUSE_NAMES = (
    "none",
    "vigilance",
    "speed-1000",
    "speed-500",
    "speed-befehl",
    "magnet-2000",
    "unauthorised-release",
    "top-speed",
    "no-stop",
    "fault-switch",
    "fault",
    "function-test",
    "standing-on-magnet",
    "switched-off",
    "lzb-speed",
    "lzb-overrun",
    "lzb-end",
    "lzb-failure",
    "lzb-no-order",
    "sifa",
)

TEXT_FORCED_BRAKE = const(1 << 0)
TEXT_OVERSPEED = const(1 << 1)
TEXT_UNAUTHORISED_RELEASE = const(1 << 2)
TEXT_VIGILANCE = const(1 << 3)
TEXT_MAGNET_2000 = const(1 << 4)
TEXT_SUPERVISION = const(1 << 5)
TEXT_COCK_CLOSED = const(1 << 6)
TEXT_BYPASS = const(1 << 7)
TEXT_FAULT_SWITCH = const(1 << 8)
TEXT_FAULT_OPERATION = const(1 << 9)
TEXT_FUNCTION_TEST = const(1 << 10)
TEXT_TEST_DUE = const(1 << 11)
TEXT_ENTER_DATA = const(1 << 12)
TEXT_SUBSTITUTE_DATA = const(1 << 13)
TEXT_CONFIRM_DATA = const(1 << 14)
TEXT_DATA_IMPLAUSIBLE = const(1 << 15)
TEXT_DATA_TIMEOUT = const(1 << 16)
TEXT_MEMORY_LOCKED = const(1 << 17)
TEXT_WT_STUCK = const(1 << 18)
TEXT_NAMES = (
    "forced-brake",
    "overspeed",
    "unauthorised-release",
    "vigilance",
    "magnet-2000",
    "supervision",
    "cock-closed",
    "bypass",
    "fault-switch",
    "fault-operation",
    "function-test",
    "test-due",
    "enter-data",
    "substitute-data",
    "confirm-data",
    "data-implausible",
    "data-timeout",
    "memory-locked",
    "wt-stuck",
)

# Flags: no driver sees them, but they let a teaching tool explain the lamps without knowing a rule.
FLAG_ACTIVE = const(1 << 0)
FLAG_FAULT_OPERATION = const(1 << 1)
FLAG_AWAITING_WT = const(1 << 2)
FLAG_1000 = const(1 << 3)
FLAG_500 = const(1 << 4)
FLAG_RESTRICTIVE = const(1 << 5)
FLAG_START_PROGRAMME = const(1 << 6)
FLAG_FT_FREES = const(1 << 7)
FLAG_FREED = const(1 << 8)
FLAG_BEFEHL = const(1 << 9)
FLAG_OVERSPEED = const(1 << 10)
FLAG_FT_RELEASES = const(1 << 11)
FLAG_TESTING = const(1 << 12)
FLAG_SUBSTITUTE_DATA = const(1 << 13)
FLAG_MEMORY_LOCKED = const(1 << 14)
FLAG_GUIDED = const(1 << 15)  # the LZB supervises, which it still does after a transmission failure
FLAG_TRANSMISSION_FAILED = const(1 << 16)
FLAG_AWAITING_FT = const(1 << 17)
FLAG_FT_HANDS_OVER = const(1 << 18)
FLAG_AWAITING_BT = const(1 << 19)
FLAG_LEFT_MAGNET = const(1 << 20)  # the active vehicle magnet, as seen from cab 1
FLAG_DIMMED = const(1 << 21)
FLAG_RECORDER_BROKEN = const(1 << 22)  # this and the next are what the recorder's lamp shows
FLAG_BATTERY_FLAT = const(1 << 23)
FLAG_SIFA_SOUNDS = const(1 << 24)
FLAG_NAMES = (
    "active",
    "fault-operation",
    "awaiting-wt",
    "1000",
    "500",
    "restrictive",
    "start-programme",
    "ft-frees",
    "freed",
    "befehl",
    "overspeed",
    "ft-releases",
    "testing",
    "substitute-data",
    "memory-locked",
    "guided",
    "transmission-failed",
    "awaiting-ft",
    "ft-hands-over",
    "awaiting-bt",
    "left-magnet",
    "dimmed",
    "recorder-broken",
    "battery-flat",
    "sifa-sounds",
)

SCREEN_CLOSED = const(0)
SCREEN_TEST = const(1)
SCREEN_MENU = const(2)
SCREEN_EDIT = const(3)
SCREEN_DATA = const(4)
SCREEN_CONFIRM = const(5)
SCREEN_NUMBERS = const(6)
SCREEN_MEMORY = const(7)
SCREEN_NAMES = ("closed", "test", "menu", "edit", "data", "confirm", "numbers", "memory")


class Indications:
    """The result of a step. It is derived anew each time; no rule reads it back."""

    def __init__(self) -> None:
        self.paths = BOTH_PATHS  # brake paths that are braking; the relay is energised only at 0
        self.cause = CAUSE_NONE
        self.limit_ckmh = 0  # 0: none
        self.lamps_on = 0
        self.lamps_blink = 0
        self.lamps_opposed = 0  # those blinking lamps that are lit while the others are dark
        self.horn = HORN_OFF
        self.sifa_horn = 0  # while the Sifa sounds, 1 + what the horn would be without it
        self.pipe_mbar = 0  # for a gauge
        self.flags = 0
        self.code = 0  # the trouble shown, as its bit number + 1
        self.texts = 0
        self.text_kmh = 0
        self.screen = SCREEN_CLOSED
        self.display = 0  # see glyphs
        self.entry = 0
        self.dots = 0
        self.cursor = 0  # 1 to 6 from the left; 0: none
        self.darken_values()

    def darken_values(self) -> None:
        self.lit_values = 0  # which of the next three are shown
        self.vsoll_ckmh = self.vziel_kmh = self.distance_m = 0

    def lit_lamps(self, phase_ms: int) -> int:
        """The lamps that are lit at a moment within the blink period of one second."""
        if phase_ms < 500:
            return self.lamps_on | (self.lamps_blink & ~self.lamps_opposed)
        return self.lamps_on | self.lamps_opposed

    def horn_sounds(self, phase_ms: int) -> bool:
        return self.horn != HORN_OFF and sounds(self.horn, phase_ms)


def sounds(horn: int, phase_ms: int) -> bool:
    return horn == HORN_ON or (horn == HORN_INTERMITTENT and phase_ms % 500 < 250)
