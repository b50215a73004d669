"""The dip form: a carrier that falls well below its usual level is an influence.

A click or a voice can cancel a carrier too, but also adds power elsewhere or lifts a level. That is
called unrest. A fall that stands out from the unrest counts at once; any other must last.
"""

from ..compat import const, micropython, ptr32

# From spectrum.py.
_TOTAL = const(16)
_REST = const(17)
_PRESENT = const(20)
_LOST = const(21)
_SETTLED = const(22)
_LEVEL = const(32)
_THRESHOLD = const(35)
_REAL = const(41)
_IMAGINARY = const(44)

_LEARNT = const(26)  # blocks in a row with steady carriers, up to _LEARN_BLOCKS
_DOUBT = const(27)  # blocks in a row that contradict _LOST
_CALM = const(28)  # the usual power outside the carriers: their noise and harmonics
_UNREST = const(29)  # recent power beyond that; fades in 0.5 s
_LOW = const(30)  # the carriers that were below their threshold in the last block
_LIFT = const(31)  # by how much levels lay above the usual in the last block, as counts squared
# One slot for each channel. The first four are in counts << _FINE.
_FIRST = const(67)  # the level at start-up
_NOMINAL = const(70)  # follows drift in 25 s, but never below that
_USUAL = const(73)  # follows drift in 0.4 s, but not during an influence
_RECENT = const(76)  # follows the level in 30 ms
_FLOOR = const(79)  # counts that no drift reaches
_EVIDENCE = const(82)  # how far the last blocks lay below the threshold, added up
_BACK = const(85)  # blocks in a row in which an influence seemed over
_HIGH = const(88)  # turns in a row steadily far above the usual level
_LAST_REAL = const(91)  # only while learning
_LAST_IMAGINARY = const(94)
_UNRESTS = const(97)  # a ring of the last four blocks
_AGE = const(101)  # blocks since the start, until settled
_TURN = const(102)  # counts blocks from 0 to 11
SLOTS = const(103)

_FINE = const(12)
_SKIP_BLOCKS = const(6)  # the carriers' own start is not learnt
_LEARN_BLOCKS = const(_SKIP_BLOCKS + 16)
_SETTLE_BLOCKS = const(48)
_CARRIER_COUNTS = const(40)  # together the carriers must reach 2% of full scale
_LOST_BLOCKS = const(3)  # any gap that could hide an influence
_FOUND_BLOCKS = const(10)
_BACK_BLOCKS = const(4)
_HIGH_TURNS = const(4)


def prepare(state: ptr32) -> None:
    for channel in range(3):
        state[_THRESHOLD + channel] = _CARRIER_COUNTS


@micropython.viper
def _learn(state: ptr32) -> int:
    """Averages the first carriers that are steady. If one is missing, it lies over a magnet."""
    channel = 0
    if state[_AGE] < _SETTLE_BLOCKS:
        state[_AGE] = state[_AGE] + 1
    else:
        state[_SETTLED] = 1
        state[_LOST] = 1
    learnt = state[_LEARNT] + 1
    change = strongest = 0
    while channel < 3:
        real = state[channel + _REAL] - state[channel + _LAST_REAL]
        imaginary = state[channel + _IMAGINARY] - state[channel + _LAST_IMAGINARY]
        change += (real * real + imaginary * imaginary) >> channel  # 2% off, the higher turn faster
        state[channel + _LAST_REAL] = state[channel + _REAL]
        state[channel + _LAST_IMAGINARY] = state[channel + _IMAGINARY]
        recent = 0
        if learnt > _SKIP_BLOCKS:
            recent = state[channel + _RECENT] + (state[channel + _LEVEL] << (_FINE - 4))
        state[channel + _RECENT] = recent
        if recent > strongest:
            strongest = recent
        channel += 1
    state[_CALM] = state[_CALM] + (state[_REST] >> 4) if learnt > _SKIP_BLOCKS else 0
    tones = state[_TOTAL] - state[_REST]
    if tones < 4 * _CARRIER_COUNTS * _CARRIER_COUNTS or state[_REST] > tones or change > tones >> 3:
        learnt = 0
    state[_LEARNT] = learnt
    if learnt < _LEARN_BLOCKS:
        return 0

    missing = channel = 0
    while channel < 3:
        recent = state[channel + _RECENT]
        if recent * 4 < strongest:
            missing |= 1 << channel
            recent = (strongest * 3) >> 3  # so that it ends above a quarter of the strongest
        state[channel + _FIRST] = recent
        state[channel + _NOMINAL] = recent
        state[channel + _USUAL] = recent
        channel += 1
    if missing & (missing - 1):  # a lone tone is no set of carriers
        state[_LEARNT] = 0
        return 0
    state[_PRESENT] = missing
    state[_SETTLED] = 1
    state[_LOST] = 0
    for channel in range(3):
        _follow(state, channel)
    return missing


@micropython.viper
def judge(state: ptr32) -> int:
    """The mask of the influences that begin with the block just measured."""
    channel = 0
    level = 0
    if state[_LEARNT] < _LEARN_BLOCKS:
        return int(_learn(state))

    # Unrest, as counts squared. Only what lasts four blocks is remembered, and no magnet's own edges.
    calm = state[_CALM]
    unrest = state[_REST] - calm * 2 - (state[_TOTAL] >> 8)  # rounding alone leaves that much
    if unrest < 0:
        state[_CALM] = calm + ((state[_REST] - calm) >> 9)
        unrest = 0
    else:
        state[_CALM] = calm + (calm >> 11) + 1
    unrest = (unrest >> 1) + state[_LIFT] * 4
    present = state[_PRESENT]
    turn = state[_TURN]
    state[_TURN] = turn + 1 if turn < 11 else 0
    state[(turn & 3) + _UNRESTS] = unrest
    level = 0 if present else unrest
    while level > 0 and channel < 4:
        if state[channel + _UNRESTS] < level:
            level = state[channel + _UNRESTS]
        channel += 1
    lately = state[_UNREST] - ((state[_UNREST] + 255) >> 8)
    if level > lately >> 4:
        lately = (level if level < 1 << 25 else 1 << 25) << 4
    state[_UNREST] = lately
    if lately > unrest:
        unrest = lately

    lost = state[_LOST]
    low = fallen = lift = others = channel = 0
    while channel < 3:
        bit = 1 << channel
        level = state[channel + _LEVEL]
        threshold = state[channel + _THRESHOLD]
        recent = state[channel + _RECENT]
        recent += ((level << _FINE) - recent) >> 4
        fall = (state[channel + _USUAL] >> _FINE) - level
        evidence = state[channel + _EVIDENCE] + threshold - level
        if level < threshold:
            low |= bit
            # An edge of one carrier can dent another for a block. 2000 Hz feels that least and brakes
            # at once, so it does not wait for a second block, unless all three seem to be going.
            sure = state[_LOW] & bit != 0 or (channel == 2 and others > 0)
            if evidence > (threshold * 3 >> 4 if sure and fall * fall > unrest else threshold * 16):
                fallen |= bit
        elif fall < 0 - (level >> 3):
            fall += level >> 3
            lift += fall * fall
        others += level - threshold - (threshold >> 3)
        if recent >> _FINE < state[channel + _FLOOR]:  # crept onto a magnet, and the threshold went along
            low |= bit
            fallen |= bit

        if present & bit or lost:
            back = 0
            above = level * 8 > threshold * 9 or (recent >> _FINE) * 16 > threshold * 17
            if above and level * 16 > state[channel + _FLOOR] * 19:
                back = state[channel + _BACK] + 1
            if back == _BACK_BLOCKS:
                present &= 7 ^ bit
                fallen &= 7 ^ bit
                recent = level << _FINE
                back = 0
            state[channel + _BACK] = back
            evidence = 0
        elif fallen & bit:
            recent = level << _FINE
            evidence = threshold * 16  # it stays fallen while it is not yet reported
        state[channel + _RECENT] = recent
        state[channel + _EVIDENCE] = evidence if evidence > 0 else 0
        channel += 1
    state[_LOW] = low
    state[_LIFT] = lift

    gone = int(low == 7)
    doubt = state[_DOUBT] + 1 if gone != lost else 0
    if doubt == (_FOUND_BLOCKS if lost else _LOST_BLOCKS):
        state[_LOST] = gone
        doubt = 0
    state[_DOUBT] = doubt
    began = 0 if gone | lost else fallen & (7 ^ present)
    state[_PRESENT] = present | began

    channel = turn >> 2
    if not (turn & 3) | lost | ((present | low) & (1 << channel)):
        _follow(state, channel)
    return began


@micropython.viper
def _follow(state: ptr32, channel: int) -> int:
    """Follows one carrier's drift, and sets its threshold. Each has its turn every twelfth block."""
    usual = state[channel + _USUAL]
    recent = state[channel + _RECENT]
    nominal = state[channel + _NOMINAL]
    high = 0
    waver = (state[channel + _LEVEL] << _FINE) - recent
    if recent * 8 > usual * 9 and waver < recent >> 3 and 0 - waver < recent >> 3:
        high = state[channel + _HIGH] + 1
    if high == _HIGH_TURNS:  # what was learnt had been weakened, by a magnet or by a slow start
        usual = recent
        state[_UNREST] = state[_LIFT] = high = 0
    elif state[_UNREST] < (usual >> _FINE) * (usual >> _FINE) >> 3:
        usual += (recent - usual) >> 4
    state[channel + _HIGH] = high
    state[channel + _USUAL] = usual

    if usual * 2 > nominal * 3:
        state[channel + _FIRST] = usual
    nominal += (usual - nominal) >> 10
    if nominal < state[channel + _FIRST]:
        nominal = state[channel + _FIRST]
    state[channel + _NOMINAL] = nominal
    state[channel + _THRESHOLD] = (usual * 21) >> (_FINE + 5)  # 66%: between a half and 80%
    state[channel + _FLOOR] = (nominal * 17) >> (_FINE + 5)  # 53%: below 80% after a drift of 30%
    return 0
