"""What a unit senses, as bit masks. Zero is always the normal state."""

from ..compat import const

MAGNET_500 = const(1)
MAGNET_1000 = const(2)
MAGNET_2000 = const(4)
ALL_MAGNETS = const(7)
MAGNET_HZ = (500, 1000, 2000)  # by bit number
# A host may lay a magnet on one side only, as seen from cab 1. It shifts its bit so far.
ON_RIGHT = const(3)
ON_LEFT = const(6)

# The brake pipe.
PIPE_FULL_MBAR = const(5000)
PIPE_READY_MBAR = const(3000)  # a unit is ready above this
PIPE_TEST_MBAR = const(4800)  # the function test wants "about 5 bar"

# Controls: keys, switches and contacts. The direction is V while none of its bits is set.
KEY_WT = const(1 << 0)
KEY_FT = const(1 << 1)
KEY_BT = const(1 << 2)
KEY_PT = const(1 << 3)
DIRECTION_0 = const(1 << 4)
DIRECTION_M = const(1 << 5)
DIRECTION_R = const(1 << 6)
FAULT_SWITCH = const(1 << 7)
MAIN_OFF = const(1 << 8)
COCK_CLOSED = const(1 << 9)
BYPASS_ON = const(1 << 10)
CAB_LOCKED = const(1 << 11)
PIPE_LOW = const(1 << 12)
BRAKE_ACTING = const(1 << 13)  # the brake's feedback contact
KEY_SIFA = const(1 << 14)  # the pedal. It is down most of the time, so it is not among the KEYS
LZB_FAULT_SWITCH = const(1 << 15)
FALLBACK_DISPLAY = const(1 << 16)  # Ersatzbild
SPARE_KEYS = const(1 << 17)  # the driver uses the cab's second WT, FT and BT
CAB_2 = const(1 << 18)  # the cab at the other end leads
BREAKER_TRIPPED = const(1 << 19)  # the circuit breaker of the unit's supply
LAMP_BREAKER_TRIPPED = const(1 << 20)
LAMPS_DIM = const(1 << 21)  # with the next, the brightness knob
LAMPS_DARK = const(1 << 22)
TRACTION_OFF = const(1 << 23)  # the vehicle's main breaker and pantograph: for remedies and the recorder, no rule
UNPOWERED = const(MAIN_OFF | BREAKER_TRIPPED)
KEYS = const(KEY_WT | KEY_FT | KEY_BT | KEY_PT)
DIRECTIONS = const(DIRECTION_0 | DIRECTION_M | DIRECTION_R)
# By bit number; these are also the input names in a board file.
_CONTROL_WORDS = (
    "wt ft bt pt direction_0 direction_m direction_r fault_switch main_off cock_closed bypass_on cab_locked "
    "pipe_low brake_acting sifa lzb_fault_switch fallback_display spare_keys cab_2 breaker_tripped "
    "lamp_breaker_tripped lamps_dim lamps_dark traction_off"
)
CONTROL_NAMES = tuple(_CONTROL_WORDS.split())  # a board lets go of it after start-up, which a literal would not allow

# Troubles: what self-monitoring has found. U are irregularities, S are faults (Störungen).
TROUBLE_U1 = const(1 << 0)  # recorder nearly full
TROUBLE_U2 = const(1 << 1)  # passing error
TROUBLE_U3 = const(1 << 2)  # recorder broken
TROUBLE_U4 = const(1 << 3)  # substitute data taken
TROUBLE_S1 = const(1 << 4)  # supply or magnet circuit, possibly passing
TROUBLE_S2 = const(1 << 5)  # brake intervention
TROUBLE_S3 = const(1 << 6)  # odometry
TROUBLE_S4 = const(1 << 7)  # core unit
TROUBLE_DISPLAY = const(1 << 8)  # the EBI Cab's screen has failed
TROUBLE_FEEDBACK = const(1 << 9)  # injected only: the brake's feedback contact never closes
TROUBLE_BATTERY = const(1 << 21)  # injected only: the recorder's battery is exhausted
# By bit number. After `feedback` come the rows of the LZB's fault table, which are injected only.
TROUBLE_NAMES = (
    "U1",
    "U2",
    "U3",
    "U4",
    "S1",
    "S2",
    "S3",
    "S4",
    "display",
    "feedback",
    "brake-all-dark",
    "only-ue-lit",
    "ue-dark",
    "main-switch-trips",
    "befehl-40-blinks",
    "keys-dead",
    "horn-silent",
    "b-dark",
    "other-lamp-failed",
    "fault-switch-dead",
    "lasting",
    "battery",
)

# Keys of the data entry unit are events, not a mask. 0 to 9 are the digits.
PANEL_SELECT = const(10)
PANEL_ENTER = const(11)
PANEL_PLUS = const(12)
PANEL_MINUS = const(13)
PANEL_LEFT = const(14)
PANEL_RIGHT = const(15)
PANEL_DATA = const(16)
PANEL_NUMBERS = const(17)
PANEL_MEMORY = const(18)
PANEL_HOME = const(19)
PANEL_NAMES = ("select", "enter", "plus", "minus", "left", "right", "data", "numbers", "memory", "home")


def heard(magnets: int, left: int) -> int:
    """Of magnets that may lie on one side, those that the right or the left vehicle magnet passes over."""
    return (magnets | magnets >> (ON_LEFT if left else ON_RIGHT)) & ALL_MAGNETS


class Senses:
    """Everything a unit is told for one step. It gets spans, never counters, so no rule can see a wrap."""

    def __init__(self) -> None:
        self.elapsed_ms = 0
        self.moved_mm = 0
        self.speed_ckmh = 0  # hundredths of a km/h, here and everywhere
        self.influences = 0  # magnets that began in this step
        self.over = 0  # magnets under the vehicle now
        self.controls = 0
        self.troubles = 0
        self.pipe_mbar = PIPE_FULL_MBAR  # what the driver's valve feeds, or what a sensor measures
        self.pipe_measured = False
