"""The tone form: a frequency that stands out and repeats from block to block is an influence.

A true tone differs from the block before by little; that difference is called the stray. Each block
earns points for a small stray, and an influence begins when the points suffice. Vowels can pass for
a tone for some milliseconds, so the more speech or clatter was heard lately, the more are needed.
"""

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

_STRAY = const(26)  # power by which the three frequencies differ from the last block
_SWELL = const(27)  # the part of it that is a mere change of amplitude
_NOISE = const(28)  # recent power outside the three frequencies; fades in 30 ms
_VOICE = const(29)  # recent stray that such noise does not explain; fades in 0.5 s
_SHARE = const(30)  # 64ths of the strongest level that leakage and distortion may reach
_FLOOR = const(31)  # the same in counts
# One slot for each channel:
_LAST_REAL = const(67)
_LAST_IMAGINARY = const(70)
_LAST_LEVEL = const(73)
_RUN = const(76)  # blocks in a row that stood out, in phase
_EVIDENCE = const(79)  # their points; the older ones count less
_HANG = const(82)  # blocks until an influence that is no longer heard ends
_PEAK = const(85)  # its highest level
# Rings of the last four blocks:
_VOICES = const(88)
_NOISES = const(92)
_OLDEST = const(96)
_WAS_AUDIBLE = const(97)
SLOTS = const(98)

_ON_COUNTS = const(80)  # 4% of full scale
_OFF_COUNTS = const(50)
_AUDIBLE_SHIFT = const(5)  # levels below 32 counts are not worth the time
_HANG_BLOCKS = const(6)
_SURE_BLOCKS = const(100)  # no vowel keeps its phase for so long
_LEAST_EVIDENCE = const(12)
_MOST_POINTS = const(128)


def prepare(state: ptr32) -> None:
    state[_SETTLED] = 1  # nothing is learnt, so a tone in the first block is found
    for channel in range(3):
        state[_THRESHOLD + channel] = _ON_COUNTS
        state[_LAST_REAL + channel] = state[_LAST_IMAGINARY + channel] = _BIAS


@micropython.viper
def judge(state: ptr32) -> int:
    """The mask of the influences that begin with the block just measured."""
    at = 0
    began = voice = 0
    rest = state[_REST] + (state[_TREBLE] >> 1)
    audible = (state[_LEVEL] | state[_LEVEL + 1] | state[_LEVEL + 2]) >> _AUDIBLE_SHIFT
    if audible | state[_WAS_AUDIBLE] | state[_PRESENT]:
        began = int(_weigh(state))
        voice = state[_STRAY] - rest - (rest >> 1)
        if state[_PRESENT]:  # a square's harmonics are no noise, so the noise from before is kept
            voice = rest = 0
    else:  # as nearly always
        state[_SHARE] = 0
    state[_WAS_AUDIBLE] = audible

    # Only what lasts four blocks is remembered. A click or a tone's own start does not.
    lasting_voice = state[_VOICES]
    lasting_noise = state[_NOISES]
    at = 3
    while at:
        if state[at + _VOICES] < lasting_voice:
            lasting_voice = state[at + _VOICES]
        if state[at + _NOISES] < lasting_noise:
            lasting_noise = state[at + _NOISES]
        at -= 1
    faded = state[_VOICE] - ((state[_VOICE] + 255) >> 8)
    state[_VOICE] = lasting_voice if lasting_voice > faded else faded
    faded = state[_NOISE] - ((state[_NOISE] + 15) >> 4)
    if not state[_PRESENT]:
        state[_NOISE] = lasting_noise if lasting_noise > faded else faded
    at = state[_OLDEST]
    state[at + _VOICES] = voice if voice > 0 else 0
    state[at + _NOISES] = rest
    state[_OLDEST] = (at + 1) & 3
    return began


@micropython.viper
def _compare(state: ptr32) -> int:
    """Holds the block against the one before, and gives the mask of the channels that kept their phase."""
    channel = 0
    real = steady = stray = swell = strongest = 0
    while channel < 3:
        real = state[channel + _REAL] - _BIAS
        imaginary = state[channel + _IMAGINARY] - _BIAS
        last_real = state[channel + _LAST_REAL] - _BIAS
        last_imaginary = state[channel + _LAST_IMAGINARY] - _BIAS
        state[channel + _LAST_REAL] = real + _BIAS
        state[channel + _LAST_IMAGINARY] = imaginary + _BIAS
        level = state[channel + _LEVEL]
        if level > strongest:
            strongest = level

        # A tone 2% off turns by 7, 14 or 29 degrees a block. Noise and square edges get 37, 45, 68.
        along = real * last_real + imaginary * last_imaginary
        across = real * last_imaginary - imaginary * last_real
        if across < 0:
            across = 0 - across
        real -= last_real
        imaginary -= last_imaginary
        change = real * real + imaginary * imaginary - (state[channel + _POWER] >> (6 - 2 * channel))
        level -= state[channel + _LAST_LEVEL]
        level *= level * (4 if channel else 3)  # from counts to power
        if channel == 2:  # which turns fastest, and so tells least
            across >>= 1
            change >>= 2
            level >>= 2
        if change > 0:
            stray += change
        if across * 4 < along * (3 + channel):
            steady |= 1 << channel
            swell += level
        channel += 1
    state[_STRAY] = stray
    state[_SWELL] = swell

    # Clipping, above all on one side, turns a tone into its own octaves, which are the other magnets.
    share = 5 + 4 * state[_CLIPPED]
    if share > 40:
        share = 40
    if share < state[_SHARE] - 2:
        share = state[_SHARE] - 2
    state[_SHARE] = share
    state[_FLOOR] = (strongest * share) >> 6
    return steady


@micropython.viper
def _weigh(state: ptr32) -> int:
    """Begins and ends influences, and gives those that began."""
    channel = 0
    rest = state[_REST] + (state[_TREBLE] >> 1)
    steady = int(_compare(state))
    tones = state[_TOTAL] - state[_REST]

    # Both grow by doubling: the evidence asked for with the voice, the points as the stray shrinks.
    extra = _MOST_POINTS
    if tones >= state[_NOISE] * 3:
        level = tones >> 4
        while extra > 0 and level > state[_VOICE]:
            extra >>= 1
            level >>= 1
    stray = state[_STRAY] - (state[_TREBLE] >> 4)
    if extra <= 1:  # with no voice about, excuse white noise and a coil's smooth rise
        stray = state[_STRAY] - (state[_TREBLE] >> 1) - state[_SWELL]
    points = 1
    level = tones >> 1
    while points < _MOST_POINTS and level > stray:
        points <<= 1
        level >>= 1
    most = _LEAST_EVIDENCE + extra - (extra >> 2) if extra > 1 else points  # one lucky block must not do

    lasting = (state[_RUN] | state[_RUN + 1] | state[_RUN + 2]) >> 3
    present = state[_PRESENT]
    began = 0
    while channel < 3:
        bit = 1 << channel
        level = state[channel + _LEVEL]
        power = state[channel + _POWER]
        heard = level >= _OFF_COUNTS and level >= state[_FLOOR] and power * 4 > rest
        run = evidence = 0
        if heard and level >= _ON_COUNTS and tones > rest:
            run = 1
            if steady & bit:
                run += state[channel + _RUN]
                if run > _SURE_BLOCKS:
                    run = _SURE_BLOCKS
                if run > 1:
                    evidence = state[channel + _EVIDENCE]
                    evidence += (points if points < most else most) - (evidence >> 2)
                # 8 ms hold three whole blocks. Beside a strong tone that lasts, noise has time to fake them.
                bold = power * 5 > tones or power > (rest * 2 if lasting else rest >> 1)
                found = run >= (3 if bold else 6) and evidence >= _LEAST_EVIDENCE + extra
                if channel == 2 and present & 2 and not bold:  # as in a 1000 Hz square of unequal halves
                    run = 0
                elif channel == 2 and not found:
                    # 2000 Hz brakes at once. Two blocks do, or a pure one and the end of the one before.
                    if run == 2 and points >= 8 + extra and power * 8 > tones:
                        found = power > rest * 8 or (extra <= 1 and power * 3 > rest + (tones >> 1))
                    if extra <= 1 and state[_LAST_LEVEL + 2] * 6 > level and not found:
                        found = power > (rest + tones - power) * 3
                if (found or run == _SURE_BLOCKS) and not present & bit:
                    began |= bit
                    present |= bit
                    state[channel + _PEAK] = 0
        # It rang and died without becoming an influence, as a low voice does with each pulse.
        if state[channel + _RUN] > 1 and not present and level * 2 < state[channel + _LAST_LEVEL]:
            power = state[channel + _LAST_LEVEL] * state[channel + _LAST_LEVEL]
            if power > state[_VOICE]:
                state[_VOICE] = power
        state[channel + _RUN] = run
        state[channel + _EVIDENCE] = evidence
        state[channel + _LAST_LEVEL] = level
        if present & bit:
            if run > 0 and level > state[channel + _PEAK]:
                state[channel + _PEAK] = level
            hang = state[channel + _HANG] - 1
            if heard or level * 3 > state[channel + _PEAK]:
                hang = _HANG_BLOCKS
            if hang == 0:
                present ^= bit
            state[channel + _HANG] = hang
        channel += 1
    state[_PRESENT] = present
    return began
