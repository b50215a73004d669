"""Why the board itself applied the brake or stopped. The names are stored, so they never change."""

from ..compat import const

NONE = const(0)
EXCEPTION = const(1)
INTERRUPTED = const(2)
WATCHDOG = const(3)
CONFIGURATION = const(4)
SAMPLING_STALLED = const(5)
SAMPLES_LOST = const(6)
INPUT_STUCK = const(7)
CARRIERS_LOST = const(8)
WHEEL = const(9)
BRAKE_FEEDBACK = const(10)
HOST_LOST = const(11)
INPUT_NOISY = const(12)
INFLUENCE_LASTS = const(13)
INPUTS_LOST = const(14)
NO_TRAIN = const(15)
COIL_OPEN = const(16)
PIPE_SENSOR = const(17)
NO_MEMORY = const(18)
# By number. On a board, one string takes a third of the heap that the table would.
WORDS = (
    "none exception interrupted watchdog configuration sampling-stalled samples-lost input-stuck carriers-lost "
    "wheel brake-feedback host-lost input-noisy influence-lasts inputs-lost no-train coil-open pipe-sensor "
    "no-memory"
)
NAMES = tuple(WORDS.split())
