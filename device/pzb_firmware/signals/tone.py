"""The tone form: an influence is a level that rises clear of its channel's background and keeps its phase.

Sparks and a throttle's edges are too short to fill three blocks. Noise and whine do not keep their phase.
Whatever is always there is learnt as background. `judge` names the stages, which follow it in their order.
"""

from ..compat import const, micropython, ptr32

# As in spectrum.py, for viper cannot compute with an imported constant. A test holds them to it.
_LEVEL = const(16)
_REAL = const(20)
_IMAGINARY = const(23)
_POWER = const(26)
_REST = const(19)
_TOTAL = const(29)
_CLIPPED = const(30)
_RAILED = const(31)
_PRESENT = const(33)
_SETTLED = const(35)
_NOISY = const(36)
_THRESHOLD = const(37)
_BACKGROUND = const(40)
_BIAS = const(16384)
_BACKGROUND_SHIFT = const(6)
_STUCK_BLOCKS = const(125)
_NOISY_BLOCKS = const(64)
_SHARED_SLOTS = const(66)

_PURE = const(_SHARED_SLOTS)  # pure blocks in a row, up to 3; a lone impure one does not break the row
_IMPURE = const(_PURE + 1)  # impure blocks in a row, up to 2
_ASIDE = const(_IMPURE + 1)  # blocks in a row with unrest that left the three frequencies alone
_STRONGEST = const(_ASIDE + 1)  # the highest of the three levels
_WAS_STRONGEST = const(_STRONGEST + 1)  # the same one block ago, or full scale during an influence
_CLIPPED_LEAKAGE = const(_WAS_STRONGEST + 1)  # the leakage of the last clipped block, fading
_HURRY = const(_CLIPPED_LEAKAGE + 1)  # blocks for which the background is still learnt quickly
_WAS_RAILED = const(_HURRY + 1)  # _RAILED, one block ago
_OLDEST = const(_WAS_RAILED + 1)  # where the oldest row of _WAITING begins
_WAITING = const(_OLDEST + 1)  # four rows like _BACKGROUND, not learnt until they have proved to be no magnet
# One slot for each channel, for the block before; then the same for the block before that:
_REALS = const(_WAITING + 16)
_IMAGINARIES = const(_REALS + 6)
_LEVELS = const(_IMAGINARIES + 6)
# One slot for each channel:
_CLEAN = const(_LEVELS + 6)  # counts down from 2 after a block that held this tone alone
_LASTED = const(_CLEAN + 3)  # blocks in a row in which it was steady and above _LASTING_COUNTS
_PEAK = const(_LASTED + 3)  # the influence's highest power
_PLATEAU = const(_PEAK + 3)  # the influence's usual level, scaled like _BACKGROUND
_FADED = const(_PLATEAU + 3)  # counts towards _FADED_BLOCKS while the influence seems over
_NEAR = const(_FADED + 3)  # half blocks for which a tone that comes back may still be the same magnet
SLOTS = const(_NEAR + 3)

_LEAST_COUNTS = const(80)  # 4%, the threshold in silence
NOISY_COUNTS = const(123)  # 6%: a train that creeps onto a magnet must be found first, which happens at 5%
_HURRY_BLOCKS = const(24)  # three times the quick time constant
_FIRST_COUNTS = const(51)  # assumed at power-up: the most that a tone of 10% is promised in
_ERROR_COUNTS = const(3)  # of a level. With it, all below 4% of full scale stays under the threshold
_LASTING_COUNTS = const(102)  # 5%, so that crosstalk just under 4% does not get there with noise on top
_LASTING_BLOCKS = const(16)  # too many for noise to keep its phase by chance
_ASIDE_BLOCKS = const(7)  # by then the backgrounds have learnt what came along with a whine
_FADED_BLOCKS = const(64)  # so that a tone that hovers about the threshold stays one influence
_FULL_SCALE = const(2048)
# An upright coil has a side lobe of 1.8% before and behind it, beyond a null. They are heard once it clips.
_LOBE_COUNTS = const(328)  # 16%, which is what a coil of nine times the range would make
_LOBE_POWER = const(9 * _LOBE_COUNTS * _LOBE_COUNTS)  # of three blocks together, like _PEAK
_STRONG_POWER = const(9 * _FULL_SCALE * _FULL_SCALE // 4)
_SHORT_BLOCKS = const(8)
_NEAR_BLOCKS = const(250)  # at most, however long the train stood over the magnet


def prepare(state: ptr32) -> None:
    state[_HURRY] = _HURRY_BLOCKS
    for channel in range(3):
        state[_THRESHOLD + channel] = _FIRST_COUNTS * 5 // 2
        for row in (_BACKGROUND, _WAITING, _WAITING + 4, _WAITING + 8, _WAITING + 12):
            state[row + channel] = _FIRST_COUNTS << _BACKGROUND_SHIFT
    state[_SETTLED] = 1  # it need not learn first, so a tone in the very first block is found
    for slot in range(_REALS, _LEVELS):
        state[slot] = _BIAS


@micropython.viper
def judge(state: ptr32) -> int:
    """The mask of the influences that begin with the block just measured."""
    channel = level = began = 0
    leakage = int(_reject_leakage(state))
    while channel < 3 and state[_IMPURE] != 1:
        level = state[channel + _LEVEL]
        if level < leakage:
            level = 0
        if level > _LEAST_COUNTS >> 1 or state[_PRESENT] >> channel & 1:
            began |= int(_weigh(state, channel, level))
            state[channel + (_REALS + 3)] = state[channel + _REALS]
            state[channel + _REALS] = state[channel + _REAL]
            state[channel + (_IMAGINARIES + 3)] = state[channel + _IMAGINARIES]
            state[channel + _IMAGINARIES] = state[channel + _IMAGINARY]
            state[channel + (_LEVELS + 3)] = state[channel + _LEVELS]
            state[channel + _LEVELS] = level
        else:  # as nearly always: too weak to be a part of any pass
            state[channel + _LEVELS] = state[channel + _LASTED] = state[channel + _CLEAN] = 0
        if state[channel + _NEAR] > 1 and not state[_PRESENT] >> channel & 1:
            state[channel + _NEAR] = state[channel + _NEAR] - 2
        channel += 1
    _learn(state, began, leakage)
    return began


@micropython.viper
def _reject_leakage(state: ptr32) -> int:
    """Counts the block as pure or impure. Gives the level below which a channel may only show another's tone."""
    # Unrest is the power outside the three frequencies, less 2.5 times the usual, which excuses a throttle's pulses.
    usual = state[_BACKGROUND + 3] >> _BACKGROUND_SHIFT
    unrest = state[_REST] - ((usual * 5) >> 1)
    tones = state[_TOTAL] - state[_REST]
    if unrest < 0:
        unrest = 0
    # Noise spreads over all frequencies. What all but misses the three is a whine, and soon counts as usual.
    state[_ASIDE] = state[_ASIDE] + 1 if unrest > tones * 8 else 0
    if state[_ASIDE] == _ASIDE_BLOCKS:
        state[_BACKGROUND + 3] = state[_REST] << _BACKGROUND_SHIFT
        state[_ASIDE] = 0

    # The three must have 2.25 times the unrest: a square wave just manages that, and less is asked of a clipped one.
    if unrest * 9 <= tones * (6 if state[_CLIPPED] else 4):
        state[_IMPURE] = 0
        if state[_PURE] < 3:
            state[_PURE] = state[_PURE] + 1
    elif state[_IMPURE]:
        state[_IMPURE] = 2
        state[_PURE] = 0
        if state[_REST] >= usual * 5:  # new interference; a half-wave's pulses stay below that
            state[_HURRY] = _HURRY_BLOCKS
    else:  # a spark or a tone's edge, which is left out
        state[_IMPURE] = 1

    # Each frequency is an octave of the next, so a tone shows in the other channels, by these 64ths of its level.
    share = 5 + 4 * state[_CLIPPED]  # 5 leak from a tone 2% off; clipping on one side makes up to 40
    if unrest * 24 > tones:  # a square wave, whose halves may be unequal
        share += 11
    strongest = state[_LEVEL] if state[_LEVEL] > state[_LEVEL + 1] else state[_LEVEL + 1]
    if strongest < state[_LEVEL + 2]:
        strongest = state[_LEVEL + 2]
    leakage = (strongest * (share if share < 40 else 40)) >> 6
    # A strong one leaks more while it swells or fades. Its abrupt start is left out, or it would hide a weaker one's.
    if strongest > 2 * _LOBE_COUNTS and state[_WAS_STRONGEST] * 32 > strongest:
        step = strongest - state[_STRONGEST]
        leakage += ((step if step > 0 else 0 - step) * 3) >> 4
    state[_WAS_STRONGEST] = _FULL_SCALE if state[_PRESENT] else state[_STRONGEST]
    state[_STRONGEST] = strongest
    fading = (state[_CLIPPED_LEAKAGE] * 3) >> 2  # hum pushes a tone in and out of clipping
    if state[_PRESENT] and leakage < fading:
        leakage = fading
    state[_CLIPPED_LEAKAGE] = leakage if state[_CLIPPED] else fading
    return leakage


@micropython.viper
def _weigh(state: ptr32, channel: int, level: int) -> int:
    """Judges a channel by its last three blocks, which any pass of 8 ms fills. Gives its bit if one begins."""
    bit = 1 << channel
    present = state[_PRESENT]
    threshold = state[channel + _THRESHOLD] + _ERROR_COUNTS
    if state[_NOISY]:  # that stops the train if it goes on, so a doubtful pass can be left out
        threshold += threshold >> 2
    over_plateau = (state[channel + _PLATEAU] * 5) >> (_BACKGROUND_SHIFT + 1)
    if present & bit and over_plateau > threshold:  # to the next magnet, an influence that lasts is just background
        threshold = over_plateau

    # Added as vectors, three blocks in phase are as long as their levels together. A tone 2% off turns by
    # 7, 14 or 29 degrees a block; with a margin, that leaves 62, 60 or 54 of 64.
    real = state[channel + _REAL] + state[channel + _REALS] + state[channel + (_REALS + 3)] - 3 * _BIAS
    imaginary = state[channel + _IMAGINARY] + state[channel + _IMAGINARIES] - 3 * _BIAS
    imaginary += state[channel + (_IMAGINARIES + 3)]
    power = real * real + imaginary * imaginary  # of three times the mean
    least = state[channel + _LEVELS]
    oldest = state[channel + (_LEVELS + 3)]
    in_phase = ((level + least + oldest) * (62 - 2 * channel * channel)) >> 6
    if oldest < least:
        least = oldest
    if level < least:
        least = level

    # A pass. No single block may carry it, least of all in loud noise or beside the edges of another tone.
    nearly = in_phase - (state[channel + _BACKGROUND] >> _BACKGROUND_SHIFT)
    found = state[_PURE] == 3 and power > 9 * threshold * threshold and power > nearly * nearly
    if least * 8 < threshold * (8 if present or state[_NOISY] or level < state[_STRONGEST] else 5):
        found = False
    # A throttle's edge can spoil one block of the three. Two do if the tone has 15/16 of all the power in them.
    clean = state[channel + _CLEAN]
    if level > threshold and (state[_TOTAL] - state[channel + _POWER]) * 16 < state[_TOTAL]:
        state[channel + _CLEAN] = 2
        if clean:
            found = True
    elif clean:
        state[channel + _CLEAN] = clean - 1
    # 2000 Hz brakes at once, so one block does if it has twice the level and four fifths of all the power.
    if channel == 2 and level > 2 * threshold and state[_POWER + 2] * 5 > state[_TOTAL] * 4:
        found = True
    # A train that creeps onto a magnet takes the background along, and so the threshold.
    lasted = 0
    if least and not present & bit and power > 9 * _LASTING_COUNTS * _LASTING_COUNTS and power > in_phase * in_phase:
        lasted = state[channel + _LASTED] + 1
    state[channel + _LASTED] = lasted

    if found or lasted == _LASTING_BLOCKS:
        return int(_begin(state, channel, level, power))
    if present & bit:
        _follow(state, channel, power, least)
    return 0


@micropython.viper
def _begin(state: ptr32, channel: int, level: int, power: int) -> int:
    """Gives the channel's bit, unless this is a further lobe of the magnet that was reported last."""
    bit = 1 << channel
    again = state[_PRESENT] & bit
    near = 0 if again else state[channel + _NEAR] >> 1
    peak = state[channel + _PEAK]
    state[_PRESENT] = state[_PRESENT] | bit
    state[channel + _FADED] = 0
    if near and peak > _STRONG_POWER and level < _LOBE_COUNTS:  # the lobe behind, which a second magnet would outgrow
        state[channel + _PLATEAU] = (_LOBE_COUNTS * 2 // 5) << _BACKGROUND_SHIFT
        return 0
    state[channel + _PEAK] = power
    state[channel + _NEAR] = 0
    # It comes down from above, or the rest of the rise would count as the next magnet.
    state[channel + _PLATEAU] = (level if again and peak < _STRONG_POWER else _FULL_SCALE) << _BACKGROUND_SHIFT
    return 0 if near and peak < _LOBE_POWER else bit  # what was reported was the lobe in front


@micropython.viper
def _follow(state: ptr32, channel: int, power: int, least: int) -> int:
    """An influence ends below 4%: in four blocks if that is under half its peak, and not just pushed out by hum."""
    if power > state[channel + _PEAK]:
        state[channel + _PEAK] = power
    step = (state[channel + _LEVEL] << _BACKGROUND_SHIFT) - state[channel + _PLATEAU]
    state[channel + _PLATEAU] = state[channel + _PLATEAU] + (step >> (7 if step > 0 else 5))
    # A side lobe may be heard for less time than the null takes to pass. The main lobe is always far longer.
    weak = state[channel + _PEAK] < _LOBE_POWER
    near = state[channel + _NEAR]
    if least > _LEAST_COUNTS >> 2 and near < 2 * _NEAR_BLOCKS:  # pulses may prolong an influence, but are no lobe
        state[channel + _NEAR] = near + (2 if weak else 1)
    # Perhaps the null, so await the main lobe. After a short lobe the plateau is still high enough.
    if weak and near > 2 * _SHORT_BLOCKS and least * least * 36 < state[channel + _PEAK]:
        state[channel + _PLATEAU] = _FULL_SCALE << _BACKGROUND_SHIFT
    faded = 0
    if power < 9 * (_LEAST_COUNTS + _ERROR_COUNTS) * (_LEAST_COUNTS + _ERROR_COUNTS) or not least:
        faded = state[channel + _FADED] + 1
        if power * 4 < state[channel + _PEAK] and state[_CLIPPED] < 8:
            faded += _FADED_BLOCKS >> 2
    state[channel + _FADED] = faded
    if faded >= _FADED_BLOCKS:
        state[_PRESENT] = state[_PRESENT] ^ (1 << channel)
        # What is left of it is background. More than 4% would be pulses, which are not always there.
        left = (least if least < _LEAST_COUNTS else _LEAST_COUNTS) << _BACKGROUND_SHIFT
        if left > state[channel + _BACKGROUND]:
            state[channel + _BACKGROUND] = left
    return 0


@micropython.viper
def _learn(state: ptr32, began: int, leakage: int) -> int:
    """The three backgrounds and the usual rest, four blocks late, and nothing that a magnet causes."""
    channel = usual = 0
    present = state[_PRESENT]
    at = state[_OLDEST]
    state[_OLDEST] = (at + 4) & 15
    hurry = state[_HURRY]
    state[_HURRY] = hurry - 1 if hurry else 0
    noisy = -1
    while channel < 4:
        usual = state[channel + _BACKGROUND]
        if began:
            state[channel + _WAITING] = state[channel + (_WAITING + 4)] = usual
            state[channel + (_WAITING + 8)] = state[channel + (_WAITING + 12)] = usual
        step = state[at + _WAITING] - usual
        if channel == 3:  # slowest, for it must not excuse new noise before the levels know of it
            usual += step >> (6 if hurry else 7)
        elif hurry:  # rough, so it errs upwards
            usual += step >> (3 if step > 0 else 4)
        else:  # 128 ms, which spans two periods of 16.7 Hz
            usual += step >> 6
        state[channel + _BACKGROUND] = usual

        level = state[channel + _LEVEL]
        if present and (present >> channel & 1 or level < leakage or channel == 3):
            state[at + _WAITING] = usual
        elif present and level > state[channel + _THRESHOLD]:  # perhaps the splash of the other tone's end
            state[at + _WAITING] = state[channel + _THRESHOLD] << _BACKGROUND_SHIFT
        else:
            state[at + _WAITING] = level << _BACKGROUND_SHIFT

        if channel < 3:
            if usual > NOISY_COUNTS << _BACKGROUND_SHIFT:
                noisy = 1
            # A magnet of four times the background, with that against it, still has three times.
            level = (usual * 5) >> (_BACKGROUND_SHIFT + 1)
            state[channel + _THRESHOLD] = level if level > _LEAST_COUNTS else _LEAST_COUNTS
        at += 1
        channel += 1

    # An input at a rail hears nothing. If it stays there it is stuck; a fifth of the time is too noisy.
    railed = state[_WAS_RAILED]
    state[_WAS_RAILED] = state[_RAILED]
    if railed > state[_RAILED] and railed < _STUCK_BLOCKS:
        noisy = 5 * railed
    noisy += state[_NOISY]
    if noisy >= 0:
        state[_NOISY] = noisy if noisy < 2 * _NOISY_BLOCKS else 2 * _NOISY_BLOCKS
    return 0


@micropython.viper
def stirs(state: ptr32) -> int:
    return 1 if state[_LEVEL + 2] > state[_THRESHOLD + 2] and not state[_PRESENT] & 4 else 0
