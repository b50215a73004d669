"""The tone form: a frequency that appears, stands out and keeps its phase is an influence."""

from ..compat import const, micropython, ptr32

# From spectrum.py.
_TOTAL = const(16)
_REST = const(17)
_TREBLE = const(18)
_CLIPPED = const(19)
_PRESENT = const(20)
_SETTLED = const(22)
_LEVEL = const(32)
_THRESHOLD = const(35)
_POWER = const(38)
_REAL = const(41)
_IMAGINARY = const(44)
_BIAS = const(1 << 14)

_CLUTTER = const(26)
_STRAY_1 = const(27)
_STRAY_2 = const(28)
_STRAY_3 = const(29)
_LAST_REAL = const(50)
_LAST_IMAGINARY = const(53)
_LAST_LEVEL = const(56)
_RUN = const(59)
_HANG = const(62)
_PEAK = const(65)
SLOTS = const(68)

_ON_COUNTS = const(80)
_OFF_COUNTS = const(50)
_HANG_BLOCKS = const(6)
_SURE_BLOCKS = const(40)


def prepare(state: ptr32) -> None:
    state[_SETTLED] = 1
    for channel in range(3):
        state[_THRESHOLD + channel] = _ON_COUNTS
        state[_LAST_REAL + channel] = state[_LAST_IMAGINARY + channel] = _BIAS


@micropython.viper
def judge(state: ptr32) -> int:
    channel = 0
    level = state[_LEVEL]
    if level < state[_LEVEL + 1]:
        level = state[_LEVEL + 1]
    if level < state[_LEVEL + 2]:
        level = state[_LEVEL + 2]
    share = 5 + 3 * state[_CLIPPED]
    floor = (level * share) >> 6
    rest = state[_REST] + state[_TREBLE]
    tones = state[_TOTAL] - state[_REST]
    stray = state[_TOTAL]
    present = state[_PRESENT]
    began = 0
    while channel < 3:
        level = state[channel + _LEVEL]
        power = state[channel + _POWER]
        bit = 1 << channel
        run = 0
        clear = level >= _OFF_COUNTS and level >= floor and power * 3 > rest
        if clear and tones > rest:
            real = state[channel + _REAL] - _BIAS
            imaginary = state[channel + _IMAGINARY] - _BIAS
            last_real = state[channel + _LAST_REAL] - _BIAS
            last_imaginary = state[channel + _LAST_IMAGINARY] - _BIAS
            along = real * last_real + imaginary * last_imaginary
            across = real * last_imaginary - imaginary * last_real
            if across < 0:
                across = 0 - across
            steady = across * 4 < along * (2 + channel * channel)
            if steady:
                stray -= power
            if level >= _ON_COUNTS:
                run = state[channel + _RUN] + 1 if steady else 1
                if run > _SURE_BLOCKS:
                    run = _SURE_BLOCKS
                needed = _SURE_BLOCKS
                if tones > state[_CLUTTER] * 6:
                    needed = 3
                    if channel == 2 and steady and power > rest * 2 and state[_LAST_LEVEL + 2] * 6 > level:
                        needed = 1
                if run >= needed and (present & bit) == 0:
                    began |= bit
                    present |= bit
                    state[channel + _PEAK] = 0
        state[channel + _RUN] = run
        if present & bit:
            if run > 0 and level > state[channel + _PEAK]:
                state[channel + _PEAK] = level
            if clear or level * 2 > state[channel + _PEAK]:
                state[channel + _HANG] = _HANG_BLOCKS
            else:
                state[channel + _HANG] = state[channel + _HANG] - 1
                if state[channel + _HANG] == 0:
                    present ^= bit
        state[channel + _LAST_REAL] = state[channel + _REAL]
        state[channel + _LAST_IMAGINARY] = state[channel + _IMAGINARY]
        state[channel + _LAST_LEVEL] = level
        channel += 1
    state[_PRESENT] = present

    if present or stray < 0:
        stray = 0
    level = state[_STRAY_1]
    if level > state[_STRAY_2]:
        level = state[_STRAY_2]
    if level > state[_STRAY_3]:
        level = state[_STRAY_3]
    state[_STRAY_3] = state[_STRAY_2]
    state[_STRAY_2] = state[_STRAY_1]
    state[_STRAY_1] = stray
    clutter = state[_CLUTTER] - (state[_CLUTTER] >> 5)
    state[_CLUTTER] = level if level > clutter else clutter
    return began
