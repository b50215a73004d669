"""What one block of 32 samples holds at 500, 1000 and 2000 Hz, and how much else.

Neighbouring samples are added (8 kHz) and high-passed against hum. The three frequencies then make
exactly 1, 2 and 4 turns in 16 values, so folding the block in halves leaves eight multiplications.

Amplitudes inside are about twice the ADC's counts, and a power is such an amplitude squared, always
below 2**27. No slot is ever negative, because a 64-bit viper does not extend the sign of a `ptr32`.
"""

from ..compat import const, micropython, ptr16, ptr32

# Slots of the decoder's one array. 0 to 15 hold the filtered block. The compiler folds a constant only
# in its own module, so tone.py and dip.py repeat those that they use; a test compares them.
TOTAL = const(16)  # power of the whole block
REST = const(17)  # power outside the three frequencies
TREBLE = const(18)  # power above 4 kHz, which adding neighbours would fold down or hide
CLIPPED = const(19)  # how many of the 16 values lay at a rail
PRESENT = const(20)  # written by the judge: the mask of lasting influences
LOST = const(21)  # written by the judge: 1 while the carriers are gone
SETTLED = const(22)  # written by the judge: 1 once it has learnt what it needs
RAILED = const(23)  # blocks in a row at a rail, up to STUCK_BLOCKS
MEAN = const(24)  # counts << MEAN_SHIFT
_BASS = const(25)  # what the high-pass takes away
# One slot for each channel:
LEVEL = const(32)  # amplitude in counts
THRESHOLD = const(35)  # written by the judge, in counts
POWER = const(38)
REAL = const(41)  # plus BIAS
IMAGINARY = const(44)  # plus BIAS
_GAIN = const(47)
_BLEND = const(50)  # 1 to measure over two blocks
_BEFORE = const(51)  # the filtered block before, plus BIAS
SLOTS = const(67)  # a judge's own slots follow, and it may also use 26 to 31

BIAS = const(1 << 14)
MEAN_SHIFT = const(11)
STUCK_BLOCKS = const(125)
_RAIL_COUNTS = const(64)


def prepare(state: ptr32, blend: bool) -> None:
    """Blending costs 1 ms of delay. It keeps a strong carrier that is off frequency out of a weak one."""
    state[_BLEND] = int(blend)
    for n in range(16):
        state[_BEFORE + n] = BIAS
    state[_BASS] = 2 * 2048
    state[MEAN] = 2048 << MEAN_SHIFT
    # 1024 over the gain of adding and high-passing at each frequency.
    state[_GAIN] = 554
    state[_GAIN + 1] = 483
    state[_GAIN + 2] = 490


@micropython.viper
def measure(state: ptr32, value: int, samples: ptr16) -> int:
    """Fills the slots from the block that starts at sample `value`.

    Only the first two locals live in registers, so the busiest one arrives as an argument. Sums are
    spelt `x = term + x`, which spares viper a trip through the stack.
    """
    at = value
    bass = state[_BASS]
    total = treble = clipped = added = 0
    n = 16  # counting down is cheaper, and a reversed block has the same amplitudes
    if state[_BLEND]:
        while n:
            n -= 1
            value = samples[at] + samples[at + 1]
            at += 2
            added = value + added
            value -= bass
            bass = (value >> 2) + bass
            other = state[n + _BEFORE]
            value += BIAS
            state[n + _BEFORE] = value
            value = (((n + 1) * (value - other)) >> 4) + other  # a triangle over two blocks, folded
            state[n] = value
            value -= BIAS
            total = value * value + total
    else:
        while n:
            n -= 1
            other = samples[at + 1]
            value = samples[at] - other
            at += 2
            treble = value * value + treble
            value = (other << 1) + value
            added = value + added
            if not (value + 2 * _RAIL_COUNTS) & 0x1F00:  # near 0 or near 8192
                clipped += 1
            value -= bass
            bass = (value >> 2) + bass
            total = value * value + total
            state[n] = value + BIAS
    state[_BASS] = bass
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
    state[TOTAL] = total
    channel = 3
    while channel:
        channel -= 1
        real = state[channel + REAL] - BIAS
        imaginary = state[channel + IMAGINARY] - BIAS
        value = real * real + imaginary * imaginary
        state[channel + POWER] = value
        total -= value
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
        state[channel + LEVEL] = (value * state[channel + _GAIN]) >> 17
    state[REST] = total if total > 0 else 0
    # The steps between neighbours also hold a known share of the frequencies themselves.
    treble = (treble >> 3) - ((state[POWER + 2] * 9) >> 6) - (state[POWER + 1] >> 5)
    state[TREBLE] = treble if treble > 0 else 0
    return 0
