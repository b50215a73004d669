"""Six-digit displays, each packed into one small integer: five bits a digit, the leftmost highest."""

from ...compat import const

GLYPHS = "_0123456789-PbLUSr"  # "_" is a dark digit, so 0 is a dark display
ALL_DIGITS = const(0b111111)


def pack(text: str) -> int:
    """For constants: this allocates."""
    packed = 0
    for character in text:
        packed = packed << 5 | GLYPHS.index(character)
    return packed


def unpack(packed: int) -> str:
    return "".join(GLYPHS[packed >> shift & 31] for shift in range(25, -1, -5))


def number(value: int, lit_digits: int = ALL_DIGITS) -> int:
    """The last six digits of a number, dark where the mask has no bit."""
    packed = 0
    for place in range(6):
        if lit_digits >> place & 1:
            packed |= (value % 10 + 1) << 5 * place
        value //= 10
    return packed


DASHES = pack("------")
