"""The dip form: a carrier that falls well below its usual level is an influence."""

from ..compat import const, micropython, ptr32

# From spectrum.py.
_TOTAL = const(16)
_REST = const(17)
_PRESENT = const(20)
_LOST = const(21)
_SETTLED = const(22)
_LEVEL = const(32)
_THRESHOLD = const(35)

_AGE = const(26)  # blocks since the start, until settled
_LEARNT = const(27)  # blocks in a row with carriers, up to _LEARN_BLOCKS
_DOUBT = const(28)  # blocks in a row that contradict _LOST
# One slot for each channel. The first three are in counts << _FINE.
_NOMINAL = const(50)  # the level at start-up
_USUAL = const(53)  # follows drift, in about 2 s
_RECENT = const(56)  # follows the level, in about 30 ms
_EVIDENCE = const(59)  # how far the last blocks lay below the threshold, added up
_LAST_LEVEL = const(62)
_BACK = const(65)  # blocks in a row that an influence has seemed over
_HIGH = const(68)  # blocks in a row far above the usual level
SLOTS = const(71)

_FINE = const(12)
_SKIP_BLOCKS = const(8)  # the carriers' own start is not learnt
_LEARN_BLOCKS = const(_SKIP_BLOCKS + 16)
_SETTLE_BLOCKS = const(48)
_CARRIER_COUNTS = const(40)  # the strongest carrier must reach 2% of full scale
_LOST_BLOCKS = const(3)
_FOUND_BLOCKS = const(10)
_BACK_BLOCKS = const(4)
_HIGH_BLOCKS = const(100)


def prepare(state: ptr32) -> None:
    for channel in range(3):
        state[_THRESHOLD + channel] = _CARRIER_COUNTS


@micropython.viper
def _learn(state: ptr32) -> int:
    """Averages the first carriers that last. One that is missing among them lies over a magnet."""
    if state[_AGE] < _SETTLE_BLOCKS:
        state[_AGE] = state[_AGE] + 1
    else:
        state[_SETTLED] = 1
        state[_LOST] = 1
    learnt = state[_LEARNT] + 1
    if state[_REST] * 2 > state[_TOTAL] or state[_TOTAL] < 4 * _CARRIER_COUNTS * _CARRIER_COUNTS:
        learnt = 0
    state[_LEARNT] = learnt
    strongest = 0
    for channel in range(3):
        recent = 0
        if learnt > _SKIP_BLOCKS:
            recent = state[channel + _RECENT] + (state[channel + _LEVEL] << (_FINE - 4))
        state[channel + _RECENT] = recent
        if recent > strongest:
            strongest = recent
    if learnt < _LEARN_BLOCKS:
        return 0
    present = 0
    for channel in range(3):
        recent = state[channel + _RECENT]
        if recent * 4 < strongest:
            present |= 1 << channel
            recent = (strongest * 3) >> 3
        state[channel + _NOMINAL] = recent
        state[channel + _USUAL] = recent
    state[_PRESENT] = present
    state[_SETTLED] = 1
    state[_LOST] = 0
    return present


@micropython.viper
def judge(state: ptr32) -> int:
    """The mask of the influences that begin with the block just measured."""
    channel = 0
    level = 0
    if state[_LEARNT] < _LEARN_BLOCKS:
        return int(_learn(state))
    present = state[_PRESENT]
    frozen = present | (state[_LOST] * 7)
    clean = state[_REST] * 2 < state[_TOTAL]
    low = fallen = 0
    while channel < 3:
        bit = 1 << channel
        level = state[channel + _LEVEL]
        usual = state[channel + _USUAL]
        recent = state[channel + _RECENT]
        recent += ((level << _FINE) - recent) >> 4
        state[channel + _RECENT] = recent
        floor = (state[channel + _NOMINAL] * 35) >> 6
        threshold = (usual * 21) >> (_FINE + 5)
        state[channel + _THRESHOLD] = threshold

        evidence = threshold - level
        if evidence > 0:
            low |= bit
        enough = threshold >> 2
        if evidence > enough:
            evidence = enough
        evidence += state[channel + _EVIDENCE]
        if evidence < 0:
            evidence = 0
        if evidence > enough or recent < floor:
            fallen |= bit
            evidence = enough
        state[channel + _EVIDENCE] = evidence
        if channel == 2 and level * 2 < threshold and state[_LAST_LEVEL + 2] * 3 < threshold * 4:
            fallen |= bit
        state[channel + _LAST_LEVEL] = level

        if frozen & bit:
            back = 0
            if level * 8 > threshold * 9 and (level << _FINE) > floor + (floor >> 3):
                back = state[channel + _BACK] + 1
            if back >= _BACK_BLOCKS:
                back = _BACK_BLOCKS
                present &= 7 ^ bit
                fallen &= 7 ^ bit
                state[channel + _RECENT] = usual
            state[channel + _BACK] = back
        elif clean:
            state[channel + _BACK] = 0
            state[channel + _USUAL] = usual + ((recent - usual) >> 10)
            high = state[channel + _HIGH] + 1 if recent * 3 > usual * 4 else 0
            if high == _HIGH_BLOCKS:
                high = 0
                state[channel + _USUAL] = recent
                state[channel + _NOMINAL] = recent
            state[channel + _HIGH] = high
        channel += 1

    lost = state[_LOST]
    gone = int((low | fallen) == 7)
    doubt = state[_DOUBT] + 1 if gone != lost else 0
    if doubt == (_FOUND_BLOCKS if lost else _LOST_BLOCKS):
        state[_LOST] = gone
        doubt = 0
    state[_DOUBT] = doubt
    began = 0 if gone | lost else fallen & (7 ^ present)
    state[_PRESENT] = present | began
    return began
