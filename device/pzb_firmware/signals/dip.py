"""The dip form: an influence is a carrier that falls well below its usual level, and takes nothing else along.

Interference can cancel a carrier too, but it adds power elsewhere, or it makes the carrier waver all the
time. A fall must stand out from both. `judge` names the stages, which follow it in their order.
"""

from ..compat import const, micropython, ptr32

# As in spectrum.py, for viper cannot compute with an imported constant. A test holds them to it.
_LEVEL = const(16)
_REAL = const(20)
_IMAGINARY = const(23)
_REST = const(19)
_TOTAL = const(29)
_PRESENT = const(33)
_LOST = const(34)
_SETTLED = const(35)
_NOISY = const(36)
_THRESHOLD = const(37)
_BACKGROUND = const(40)
_BACKGROUND_SHIFT = const(6)
_NOISY_BLOCKS = const(64)
_SHARED_SLOTS = const(66)

_AGE = const(_SHARED_SLOTS)  # blocks since the start, until settled
_LEARNT = const(_AGE + 1)  # blocks in a row with carriers, up to _LEARN_BLOCKS
_CHANGE = const(_LEARNT + 1)  # power by which those blocks differed from each other, added up
_DOUBT = const(_CHANGE + 1)  # blocks in a row that contradict _LOST
_ASIDE = const(_DOUBT + 1)  # blocks in a row with unrest that left the carriers alone
_LOW = const(_ASIDE + 1)  # the mask of the carriers that are low in this block
_CEILING = const(_LOW + 1)  # half as much again as the strongest carrier that was learnt, in counts
# One slot for each channel. The first three are in counts << _FINE.
_RECENT = const(_CEILING + 1)  # follows the level in 30 ms
_USUAL = const(_RECENT + 3)  # follows that in 0.5 s, but not during an influence
_BEST = const(_USUAL + 3)  # follows that in 1 s, and only upwards
_WAVER = const(_BEST + 3)  # how far this block's level lies from _RECENT
_EVIDENCE = const(_WAVER + 3)  # how far the last blocks lay below the threshold, added up
_BACK = const(_EVIDENCE + 3)  # blocks in a row in which an influence seemed over
_OTHERS = const(_BACK + 3)  # the other two carriers together, as they were learnt, in counts
_LAST_REAL = const(_OTHERS + 3)  # only while learning
_LAST_IMAGINARY = const(_LAST_REAL + 3)
SLOTS = const(_LAST_IMAGINARY + 3)

THRESHOLD_16THS = const(11)  # of the usual level: between a half and 80%, and nearer to the side that brakes
NOISY_PARTS = const(6)  # wavering by a sixth on average, a carrier comes near its threshold by itself
_FLOOR_32NDS = const(17)  # of the best level: above a half, and below 80% after a drift of 30%
_FINE = const(12)  # so that the slowest follower still moves for a difference of one count
_SKIP_BLOCKS = const(6)  # the carriers' own start is not learnt
_LEARN_BLOCKS = const(_SKIP_BLOCKS + 16)
_SETTLE_BLOCKS = const(48)  # two tries
_CARRIER_COUNTS = const(40)  # together the carriers must reach 2% of full scale
_LOST_BLOCKS = const(3)  # any gap that could hide an influence
_FOUND_BLOCKS = const(10)  # so that a loose wire stays one fault
_BACK_BLOCKS = const(4)  # longer than a click lifts a level


def prepare(state: ptr32) -> None:
    for channel in range(3):
        state[_THRESHOLD + channel] = _CARRIER_COUNTS


@micropython.viper
def judge(state: ptr32) -> int:
    """The mask of the influences that begin with the block just measured."""
    if state[_LEARNT] < _LEARN_BLOCKS:
        return int(_find_carriers(state))
    lost = state[_LOST]
    away = 7 if lost else state[_PRESENT]
    fallen = int(_weigh(state, away, _measure_unrest(state)))
    if away:
        _await_return(state, away)
    _learn(state, away | fallen)

    gone = int(state[_LOW] == 7)  # no track has all three magnets in one place
    doubt = state[_DOUBT] + 1 if gone != lost else 0
    if doubt == (_FOUND_BLOCKS if lost else _LOST_BLOCKS):
        state[_LOST] = gone
        doubt = 0
    state[_DOUBT] = doubt
    began = 0 if gone | lost else fallen
    state[_PRESENT] = state[_PRESENT] | began
    return began


@micropython.viper
def _measure_unrest(state: ptr32) -> int:
    """Power that no magnet adds: outside the carriers beyond three times the usual, or on top of one."""
    channel = shaken = 0
    usual = state[_BACKGROUND + 3] >> _BACKGROUND_SHIFT
    state[_BACKGROUND + 3] = state[_BACKGROUND + 3] + state[_REST] - usual
    unrest = state[_REST] - usual * 3
    if unrest < 0:
        unrest = 0
    while channel < 3:
        above = state[channel + _LEVEL] - ((state[channel + _USUAL] * 9) >> (_FINE + 3))
        if above > 0:
            unrest += above * above
        waver = (state[channel + _LEVEL] << _FINE) - state[channel + _RECENT]
        state[channel + _RECENT] = state[channel + _RECENT] + (waver >> 4)
        state[channel + _WAVER] = (waver if waver > 0 else 0 - waver) >> _FINE
        shaken += (waver >> _FINE) * (waver >> _FINE)
        channel += 1
    # Unrest that leaves the carriers alone for longer than a click is a whine, and is usual from now on.
    state[_ASIDE] = state[_ASIDE] + 1 if unrest > shaken * 8 else 0
    if state[_ASIDE] == 3:
        state[_BACKGROUND + 3] = state[_REST] << _BACKGROUND_SHIFT
        state[_ASIDE] = 0
    return unrest


@micropython.viper
def _weigh(state: ptr32, away: int, unrest: int) -> int:
    """The mask of the carriers that have fallen, besides those that are `away` already."""
    channel = low = fallen = others = 0
    while channel < 3:
        bit = 1 << channel
        level = state[channel + _LEVEL]
        threshold = state[channel + _THRESHOLD]
        before = state[channel + _EVIDENCE]
        evidence = threshold - level
        if evidence > 0:
            low |= bit
            fall = (state[channel + _USUAL] >> _FINE) - level
            if fall * fall < unrest * (16 >> channel):  # a click, unless it lasts; those hit the low carriers most
                evidence >>= 3
            elif evidence > (threshold * 5) >> 4:  # a throttle's edge must not count for more than a magnet
                evidence = (threshold * 5) >> 4
            if before:  # a fall must not raise the bar that it has to pass
                state[channel + _WAVER] = state[channel + _BACKGROUND] >> _BACKGROUND_SHIFT
        evidence += before
        # One carrier's edge can dent another for a block, so a fall needs two. 2000 Hz feels that least and
        # brakes at once: it needs one, unless the others seem to be going as well.
        sure = before > 0 or (channel == 2 and others > 0)
        others += level - threshold - (threshold >> 3)
        # A fall to half gathers that much in one block, and a fall to 80% with the rated noise never.
        enough = ((threshold * 5) >> 5) + (state[channel + _BACKGROUND] >> (_BACKGROUND_SHIFT - 1))
        # A train that creeps takes the threshold along, but not the best level.
        crept = state[channel + _RECENT] < (state[channel + _BEST] >> 5) * _FLOOR_32NDS
        if away & bit:
            evidence = 0
        elif (sure and evidence > enough) or crept:
            fallen |= bit
            state[channel + _RECENT] = level << _FINE
            evidence = threshold  # it stays fallen while it is not yet reported
        state[channel + _EVIDENCE] = evidence if evidence > 0 else 0
        channel += 1
    state[_LOW] = low | fallen
    return fallen


@micropython.viper
def _await_return(state: ptr32, away: int) -> int:
    """An influence ends a little above where it began."""
    for channel in range(3):
        level = state[channel + _LEVEL]
        threshold = state[channel + _THRESHOLD]
        floor = (state[channel + _BEST] >> 5) * _FLOOR_32NDS
        above = level * 8 > threshold * 9 or (state[channel + _RECENT] >> _FINE) * 16 > threshold * 17
        if away >> channel & 1:
            back = state[channel + _BACK] + 1 if above and level << _FINE > floor + (floor >> 3) else 0
            if back == _BACK_BLOCKS:
                state[_PRESENT] = state[_PRESENT] & (7 ^ (1 << channel))
                state[channel + _RECENT] = level << _FINE
                back = 0
            state[channel + _BACK] = back
    return 0


@micropython.viper
def _learn(state: ptr32, away: int) -> int:
    """Follows the carriers that are not `away`, and counts the block as too noisy or not."""
    channel = 0
    noisy = -1
    carriers = state[_USUAL] + state[_USUAL + 1] + state[_USUAL + 2]
    while channel < 3:
        usual = state[channel + _USUAL]
        background = state[channel + _BACKGROUND]
        if not away >> channel & 1:
            background += state[channel + _WAVER] - (background >> _BACKGROUND_SHIFT)
            state[channel + _BACKGROUND] = background
            # A quarter more is no drift: what was learnt had been weakened, by a magnet or a slow start.
            recent = state[channel + _RECENT]
            usual += (recent - usual) >> (5 if recent * 4 > usual * 5 else 8)
            state[channel + _USUAL] = usual
            state[channel + _THRESHOLD] = (usual * THRESHOLD_16THS) >> (_FINE + 4)
            if usual > state[channel + _BEST]:
                state[channel + _BEST] = state[channel + _BEST] + ((usual - state[channel + _BEST]) >> 9)
        if background * NOISY_PARTS > usual >> (_FINE - _BACKGROUND_SHIFT):
            noisy = 1
        # If one alone outgrows the ceiling, it is someone else's tone, which no magnet would damp.
        if (usual >> _FINE) * state[channel + _OTHERS] > state[_CEILING] * ((carriers - usual) >> _FINE):
            noisy = 1
        channel += 1
    noisy += state[_NOISY]
    if noisy >= 0 and noisy <= 2 * _NOISY_BLOCKS:
        state[_NOISY] = noisy
    return 0


@micropython.viper
def stirs(state: ptr32) -> int:
    """A dip's first 0.3 ms take only a 100th off the level, as the window is a triangle."""
    recent = state[_RECENT + 2] >> _FINE
    least = recent - (recent >> 7) - (state[_BACKGROUND + 2] >> (_BACKGROUND_SHIFT - 2))
    return 1 if state[_LEVEL + 2] < least and not state[_PRESENT] & 4 else 0


@micropython.viper
def _find_carriers(state: ptr32) -> int:
    """Averages the first carriers that are steady. If one is missing, it lies over a magnet."""
    channel = 0
    if state[_AGE] < _SETTLE_BLOCKS:
        state[_AGE] = state[_AGE] + 1
    else:
        state[_SETTLED] = state[_LOST] = 1
    learnt = state[_LEARNT] + 1
    if learnt == _SKIP_BLOCKS + 1:
        state[_RECENT] = state[_RECENT + 1] = state[_RECENT + 2] = state[_BACKGROUND + 3] = state[_CHANGE] = 0
    change = strongest = 0
    while channel < 3:
        real = state[channel + _REAL] - state[channel + _LAST_REAL]
        imaginary = state[channel + _IMAGINARY] - state[channel + _LAST_IMAGINARY]
        change += (real * real + imaginary * imaginary) >> channel  # 2% off, the higher turn faster
        state[channel + _LAST_REAL] = state[channel + _REAL]
        state[channel + _LAST_IMAGINARY] = state[channel + _IMAGINARY]
        if learnt > _SKIP_BLOCKS:
            state[channel + _RECENT] = state[channel + _RECENT] + (state[channel + _LEVEL] << (_FINE - 4))
            if state[channel + _RECENT] > strongest:
                strongest = state[channel + _RECENT]
        channel += 1
    tones = state[_TOTAL] - state[_REST]
    if tones < _CARRIER_COUNTS * _CARRIER_COUNTS or state[_REST] > tones or change > tones:
        learnt = 0
    if learnt > _SKIP_BLOCKS:
        state[_BACKGROUND + 3] = state[_BACKGROUND + 3] + (state[_REST] << (_BACKGROUND_SHIFT - 4))
        state[_CHANGE] = state[_CHANGE] + (change >> 4)
        if state[_CHANGE] > tones >> 3:  # on average, so that a throttle's edges do not prevent it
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
        state[channel + _BEST] = state[channel + _USUAL] = recent
        state[channel + _THRESHOLD] = (recent * THRESHOLD_16THS) >> (_FINE + 4)
        channel += 1
    if missing & (missing - 1):  # a lone tone is no set of carriers
        state[_LEARNT] = 0
        return 0
    state[_CEILING] = (strongest * 3) >> (_FINE + 1)
    recent = state[_USUAL] + state[_USUAL + 1] + state[_USUAL + 2]
    for channel in range(3):  # a missing one may turn out to be the strongest by far
        state[channel + _OTHERS] = (recent - state[channel + _USUAL]) >> (_FINE + 2 * (missing >> channel & 1))
    state[_PRESENT] = missing
    state[_SETTLED] = 1
    state[_LOST] = 0
    return missing
