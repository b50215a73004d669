"""What one block of 32 samples holds at 500, 1000 and 2000 Hz, and how much else.

The samples are thinned to 8 kHz and high-passed against hum. The three frequencies then make exactly
1, 2 and 4 turns in 16 values, so folding the block in halves leaves eight multiplications.

Results are in the ADC's counts. A power is an amplitude squared, always below 2**24. No slot is ever
negative, because a 64-bit viper does not extend the sign of a `ptr32`.
"""

from ..compat import const, micropython, ptr16, ptr32

# Slots of the decoder's one array. 0 to 15 hold the filtered block. `measure` writes these:
LEVEL = const(16)  # amplitude; one for each channel, like the next three
REAL = const(20)  # plus BIAS
IMAGINARY = const(23)  # plus BIAS
POWER = const(26)
REST = const(LEVEL + 3)  # power outside the three frequencies; placed so that it can be averaged with the levels
TOTAL = const(29)  # power of the whole block
CLIPPED = const(30)  # how many of the 16 pairs of samples lay at a rail
RAILED = const(31)  # blocks in a row at a rail, up to STUCK_BLOCKS
MEAN = const(32)  # counts << MEAN_SHIFT
# A form's `judge` writes these:
PRESENT = const(33)  # the mask of lasting influences
LOST = const(34)  # 1 while the carriers are gone
SETTLED = const(35)  # 1 once it has learnt what it needs
NOISY = const(36)  # counts up in each block that is too noisy to judge, and down in the others
THRESHOLD = const(37)  # one for each channel
BACKGROUND = const(40)  # counts << BACKGROUND_SHIFT; one for each channel, and one for the rest
# Private:
_BASS = const(44)  # what the high-pass takes away
_CARRY = const(45)  # the last two samples' share in the next value
_BLEND = const(46)  # 1 to measure over two blocks
_GAIN = const(47)  # one for each channel
_BEFORE = const(50)  # the 16 values of the block before, plus BIAS
SHARED_SLOTS = const(66)  # a form's own slots follow

BIAS = const(1 << 14)
MEAN_SHIFT = const(11)
BACKGROUND_SHIFT = const(6)
STUCK_BLOCKS = const(125)  # 250 ms, far longer than hum of 16.7 Hz stays at a rail
NOISY_BLOCKS = const(64)  # as long as a background takes to learn; a shower of sparks is over sooner
_RAIL_COUNTS = const(64)  # 50 mV, which is as near as an amplifier gets to its supply
_MIDDLE = const(2048)


def prepare(state: ptr32, blend: bool) -> None:
    """Blending costs 1 ms of delay. It keeps a strong carrier that is off frequency out of a weak one."""
    state[_BLEND] = int(blend)
    for n in range(16):
        state[_BEFORE + n] = BIAS
    state[_CARRY] = 7 * _MIDDLE
    state[_BASS] = 14 * _MIDDLE >> 3
    state[MEAN] = _MIDDLE << MEAN_SHIFT
    # 1024 over the gain of both filters at each frequency.
    state[_GAIN] = 640
    state[_GAIN + 1] = 577
    state[_GAIN + 2] = 673


@micropython.viper
def measure(state: ptr32, value: int, samples: ptr16) -> int:
    """Fills the slots from the block that starts at sample `value`.

    Only the first two locals live in registers, so the busiest one arrives as an argument. Sums are
    spelt `x = term + x`, which spares viper a trip through the stack.
    """
    at = value
    bass = state[_BASS]
    carry = state[_CARRY]
    blend = state[_BLEND]
    total = treble = clipped = added = 0
    n = 16  # counting down is cheaper, and a reversed block has the same amplitudes
    while n:
        n -= 1
        value = samples[at]
        other = samples[at + 1]
        at += 2
        pair = other + value
        added = pair + added
        if not (pair + 2 * _RAIL_COUNTS) & 0x1F00:  # near 0 or near 8192
            clipped += 1
        value -= other
        treble = value * value + treble
        # Weights of 2, 5, 5, 2 let under 2% of 6000, 7000 and 7500 Hz fold down onto the magnets.
        other = (pair * 7 + value * 3) >> 1
        value = ((other + carry) >> 3) - bass
        carry = pair * 7 - other
        bass = (value >> 2) + bass
        if blend:  # a triangle over two blocks, folded
            other = state[n + _BEFORE] - BIAS
            state[n + _BEFORE] = value + BIAS
            value = (((n + 1) * (value - other)) >> 4) + other
        total = value * value + total
        state[n] = value + BIAS
    state[_BASS] = bass
    state[_CARRY] = carry
    state[CLIPPED] = clipped
    state[MEAN] = state[MEAN] + added - (state[MEAN] >> 6)
    if added > 32 * _RAIL_COUNTS and added < 32 * (4095 - _RAIL_COUNTS):
        state[RAILED] = 0
    elif state[RAILED] < STUCK_BLOCKS:
        state[RAILED] = state[RAILED] + 1

    # 500 Hz changes sign after half a block. 237, 181 and 98 are 256 cos of 22.5, 45 and 67.5 degrees.
    d1 = state[1] - state[9]
    d2 = state[2] - state[10]
    d3 = state[3] - state[11]
    d5 = state[5] - state[13]
    d6 = state[6] - state[14]
    d7 = state[7] - state[15]
    real = ((state[0] - state[8]) << 8) + (d1 - d7) * 237 + (d2 - d6) * 181 + (d3 - d5) * 98
    imaginary = ((state[4] - state[12]) << 8) + (d3 + d5) * 237 + (d2 + d6) * 181 + (d1 + d7) * 98
    state[REAL] = (real >> 11) + BIAS
    state[IMAGINARY] = (imaginary >> 11) + BIAS

    # The other two repeat after half a block; after a quarter 1000 Hz changes sign and 2000 Hz repeats.
    s0 = state[0] + state[8]
    s1 = state[1] + state[9]
    s2 = state[2] + state[10]
    s3 = state[3] + state[11]
    s4 = state[4] + state[12]
    s5 = state[5] + state[13]
    s6 = state[6] + state[14]
    s7 = state[7] + state[15]
    d1 = s1 - s5
    d3 = s3 - s7
    state[REAL + 1] = ((((s0 - s4) << 8) + (d1 - d3) * 181) >> 11) + BIAS
    state[IMAGINARY + 1] = ((((s2 - s6) << 8) + (d1 + d3) * 181) >> 11) + BIAS
    state[REAL + 2] = ((s0 + s4 - s2 - s6) >> 3) + BIAS
    state[IMAGINARY + 2] = ((s1 + s5 - s3 - s7) >> 3) + BIAS

    total >>= 3
    tones = 0
    n = 3
    while n:
        n -= 1
        real = state[n + REAL] - BIAS
        imaginary = state[n + IMAGINARY] - BIAS
        total -= real * real + imaginary * imaginary
        real = (real * state[n + _GAIN]) >> 10
        imaginary = (imaginary * state[n + _GAIN]) >> 10
        state[n + REAL] = real + BIAS
        state[n + IMAGINARY] = imaginary + BIAS
        value = real * real + imaginary * imaginary
        state[n + POWER] = value
        tones = value + tones
        # The length of (real, imaginary) to 1.3%, as the larger of two linear estimates.
        if real < 0:
            real = 0 - real
        if imaginary < 0:
            imaginary = 0 - imaginary
        if real < imaginary:
            value = real
            real = imaginary
            imaginary = value
        value = (real << 7) + imaginary * 20
        other = real * 108 + imaginary * 71
        if value < other:
            value = other
        state[n + LEVEL] = value >> 7
    value = (total * 3) >> 3  # the filters' gain is about 1.6
    if not blend:
        # The steps between neighbours show what the thinning removed, and a known share of the tones.
        # That counts for a fifth of its power: enough to tell hiss from a tone, too little to spoil a square.
        value += (treble >> 7) - ((state[POWER + 2] * 75 + state[POWER + 1] * 19 + state[POWER] * 5) >> 11)
    if value < 0:
        value = 0
    state[REST] = value
    state[TOTAL] = value + tones
    return 0
