"""What a needle or a sounder makes of a PWM pin, read from the slice's registers."""

from itertools import pairwise

from pzb.boardfile.instruments import Needle
from pzb.boardfile.pins import Wire, pwm_slice
from pzb.emulator.pico import CLOCK_HZ, Pico

_PWM = 0x40050
_PWM_FUNCTION = 4
_ENABLED = 1


def _wave(pico: Pico, wire: Wire) -> tuple[float, float]:
    """The share of the time for which the wire is active, and the period in seconds; 0 for a steady level."""
    pin = int(wire.pin)
    channel = pico.chip.peripherals[_PWM].channels[pwm_slice(pin)]
    if pico.chip.gpio[pin].function_select != _PWM_FUNCTION or not channel.csr & _ENABLED:
        return float(pico.driven(pin) is (not wire.invert)), 0
    high = min((channel.cc >> 16 * (pin & 1) & 0xFFFF) / (channel.top + 1), 1)
    return 1 - high if wire.invert else high, (channel.top + 1) * channel.div / 16 / CLOCK_HZ


def sounds(pico: Pico, wire: Wire) -> bool:
    return 0 < _wave(pico, wire)[0] < 1


def points_at(pico: Pico, wire: Wire, needle: Needle) -> float:
    """On an instrument that is just as the board file describes it."""
    share, period_s = _wave(pico, wire)
    drive = share * period_s * 1e6 if needle.pulse_us else share * 100
    if not drive:
        return 0
    scale = sorted(zip(needle.pulse_us or needle.duty_percent or (), needle.marks, strict=True))
    drive = min(max(drive, scale[0][0]), scale[-1][0])
    (low, low_mark), (high, high_mark) = next(pair for pair in pairwise(scale) if drive <= pair[1][0])
    return low_mark + (high_mark - low_mark) * (drive - low) / (high - low)
