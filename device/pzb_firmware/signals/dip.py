"""The dip form: an influence is a carrier that falls well below its usual level, and takes nothing else along.

Interference can cancel a carrier too, but it adds power elsewhere, or it makes the carrier waver all the
time. A fall must stand out from both. docs/reference/decoder.md has the rules as a table.
"""

from ..compat import const, micropython, ptr32
from . import spectrum
from .spectrum import (
    BACKGROUND,
    BACKGROUND_SHIFT,
    IMAGINARY,
    LEVEL,
    LOST,
    NOISY,
    NOISY_BLOCKS,
    PRESENT,
    REAL,
    REST,
    SETTLED,
    THRESHOLD,
    TOTAL,
)

_AGE = const(spectrum.SLOTS)  # blocks since the start, until settled
_LEARNT = const(_AGE + 1)  # blocks in a row with carriers, up to _LEARN_BLOCKS
_CHANGE = const(_LEARNT + 1)  # power by which those blocks differed from each other, added up
_DOUBT = const(_CHANGE + 1)  # blocks in a row that contradict LOST
_ASIDE = const(_DOUBT + 1)  # blocks in a row with unrest that left the carriers alone
_CEILING = const(_ASIDE + 1)  # half as much again as the strongest carrier that was learnt, in counts
# One slot for each channel. The first three are in counts << _FINE.
_RECENT = const(_CEILING + 1)  # follows the level in 30 ms
_USUAL = const(_RECENT + 3)  # follows that in 0.5 s, but not during an influence
_BEST = const(_USUAL + 3)  # follows that in 1 s, and only upwards
_EVIDENCE = const(_BEST + 3)  # how far the last blocks lay below the threshold, added up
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
        state[THRESHOLD + channel] = _CARRIER_COUNTS


@micropython.viper
def judge(state: ptr32) -> int:
    """The mask of the influences that begin with the block just measured. Once it has learnt, it calls nothing."""
    channel = level = 0
    if state[_LEARNT] < _LEARN_BLOCKS:
        return int(_learn(state))
    present = state[PRESENT]
    lost = state[LOST]

    # Unrest is power that no magnet adds: outside the carriers beyond three times the usual, or on top of one.
    level = state[BACKGROUND + 3]
    state[BACKGROUND + 3] = level + state[REST] - (level >> BACKGROUND_SHIFT)
    unrest = state[REST] - (level >> BACKGROUND_SHIFT) * 3
    if unrest < 0:
        unrest = 0
    carriers = state[_USUAL] + state[_USUAL + 1] + state[_USUAL + 2]
    while channel < 3:
        level = state[channel + LEVEL] - ((state[channel + _USUAL] * 9) >> (_FINE + 3))
        if level > 0:
            unrest += level * level
        channel += 1

    noisy = -1
    low = fallen = others = shaken = channel = 0
    while channel < 3:
        bit = 1 << channel
        level = state[channel + LEVEL]
        threshold = state[channel + THRESHOLD]
        background = state[channel + BACKGROUND]
        usual = state[channel + _USUAL]
        floor = (state[channel + _BEST] >> 5) * _FLOOR_32NDS
        waver = (level << _FINE) - state[channel + _RECENT]
        recent = state[channel + _RECENT] + (waver >> 4)
        shaken += (waver >> _FINE) * (waver >> _FINE)

        evidence = threshold - level
        if evidence > 0:
            low |= bit
            fall = (usual >> _FINE) - level
            if fall * fall < unrest * (16 >> channel):  # a click, unless it lasts; those hit the low carriers most
                evidence >>= 3
            elif evidence > (threshold * 5) >> 4:  # a throttle's edge must not count for more than a magnet
                evidence = (threshold * 5) >> 4
        evidence += state[channel + _EVIDENCE]
        # One carrier's edge can dent another for a block, so a fall needs two. 2000 Hz feels that least and
        # brakes at once: it needs one, unless the others seem to be going as well.
        sure = state[channel + _EVIDENCE] > 0 or (channel == 2 and others > 0)
        others += level - threshold - (threshold >> 3)
        # A fall to half gathers that much in one block, and a fall to 80% with the rated noise never.
        enough = ((threshold * 5) >> 5) + (background >> (BACKGROUND_SHIFT - 1))

        if present & bit or lost:  # it ends a little above where it began
            back = 0
            above = level * 8 > threshold * 9 or (recent >> _FINE) * 16 > threshold * 17
            if above and level << _FINE > floor + (floor >> 3):
                back = state[channel + _BACK] + 1
            if back == _BACK_BLOCKS:
                present &= 7 ^ bit
                recent = level << _FINE
                back = 0
            state[channel + _BACK] = back
            evidence = 0
        elif (sure and evidence > enough) or recent < floor:  # a train that creeps takes the threshold along
            low |= bit
            fallen |= bit
            recent = level << _FINE
            evidence = threshold  # it stays fallen while it is not yet reported
        else:
            if not (low & bit and state[channel + _EVIDENCE]):  # a fall must not raise the bar that it has to pass
                background += ((waver if waver > 0 else 0 - waver) >> _FINE) - (background >> BACKGROUND_SHIFT)
                state[channel + BACKGROUND] = background
            # A quarter more is no drift: what was learnt had been weakened, by a magnet or a slow start.
            usual += (recent - usual) >> (5 if recent * 4 > usual * 5 else 8)
            state[channel + _USUAL] = usual
            state[channel + THRESHOLD] = (usual * THRESHOLD_16THS) >> (_FINE + 4)
            if usual > state[channel + _BEST]:
                state[channel + _BEST] = state[channel + _BEST] + ((usual - state[channel + _BEST]) >> 9)
        if background * NOISY_PARTS > usual >> (_FINE - BACKGROUND_SHIFT):
            noisy = 1
        # If one alone outgrows the ceiling, it is someone else's tone, which no magnet would damp.
        if (usual >> _FINE) * state[channel + _OTHERS] > state[_CEILING] * ((carriers - usual) >> _FINE):
            noisy = 1
        state[channel + _RECENT] = recent
        state[channel + _EVIDENCE] = evidence if evidence > 0 else 0
        channel += 1
    noisy += state[NOISY]
    if noisy >= 0 and noisy <= 2 * NOISY_BLOCKS:
        state[NOISY] = noisy

    # Unrest that leaves the carriers alone for longer than a click is a whine, and is usual from now on.
    state[_ASIDE] = state[_ASIDE] + 1 if unrest > shaken * 8 else 0
    if state[_ASIDE] == 3:
        state[BACKGROUND + 3] = state[REST] << BACKGROUND_SHIFT
        state[_ASIDE] = 0

    gone = int(low == 7)  # no track has all three magnets in one place
    doubt = state[_DOUBT] + 1 if gone != lost else 0
    if doubt == (_FOUND_BLOCKS if lost else _LOST_BLOCKS):
        state[LOST] = gone
        doubt = 0
    state[_DOUBT] = doubt
    began = 0 if gone | lost else fallen
    state[PRESENT] = present | began
    return began


@micropython.viper
def stirs(state: ptr32) -> int:
    """A dip's first 0.3 ms take only a 100th off the level, as the window is a triangle."""
    recent = state[_RECENT + 2] >> _FINE
    least = recent - (recent >> 7) - (state[BACKGROUND + 2] >> (BACKGROUND_SHIFT - 2))
    return 1 if state[LEVEL + 2] < least and not state[PRESENT] & 4 else 0


@micropython.viper
def _learn(state: ptr32) -> int:
    """Averages the first carriers that are steady. If one is missing, it lies over a magnet."""
    channel = 0
    if state[_AGE] < _SETTLE_BLOCKS:
        state[_AGE] = state[_AGE] + 1
    else:
        state[SETTLED] = state[LOST] = 1
    learnt = state[_LEARNT] + 1
    if learnt == _SKIP_BLOCKS + 1:
        state[_RECENT] = state[_RECENT + 1] = state[_RECENT + 2] = state[BACKGROUND + 3] = state[_CHANGE] = 0
    change = strongest = 0
    while channel < 3:
        real = state[channel + REAL] - state[channel + _LAST_REAL]
        imaginary = state[channel + IMAGINARY] - state[channel + _LAST_IMAGINARY]
        change += (real * real + imaginary * imaginary) >> channel  # 2% off, the higher turn faster
        state[channel + _LAST_REAL] = state[channel + REAL]
        state[channel + _LAST_IMAGINARY] = state[channel + IMAGINARY]
        if learnt > _SKIP_BLOCKS:
            state[channel + _RECENT] = state[channel + _RECENT] + (state[channel + LEVEL] << (_FINE - 4))
            if state[channel + _RECENT] > strongest:
                strongest = state[channel + _RECENT]
        channel += 1
    tones = state[TOTAL] - state[REST]
    if tones < _CARRIER_COUNTS * _CARRIER_COUNTS or state[REST] > tones or change > tones:
        learnt = 0
    if learnt > _SKIP_BLOCKS:
        state[BACKGROUND + 3] = state[BACKGROUND + 3] + (state[REST] << (BACKGROUND_SHIFT - 4))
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
        state[channel + THRESHOLD] = (recent * THRESHOLD_16THS) >> (_FINE + 4)
        channel += 1
    if missing & (missing - 1):  # a lone tone is no set of carriers
        state[_LEARNT] = 0
        return 0
    state[_CEILING] = (strongest * 3) >> (_FINE + 1)
    recent = state[_USUAL] + state[_USUAL + 1] + state[_USUAL + 2]
    for channel in range(3):  # a missing one may turn out to be the strongest by far
        state[channel + _OTHERS] = (recent - state[channel + _USUAL]) >> (_FINE + 2 * (missing >> channel & 1))
    state[PRESENT] = missing
    state[SETTLED] = 1
    state[LOST] = 0
    return missing
