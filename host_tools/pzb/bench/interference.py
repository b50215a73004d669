"""What a pick-up coil under a model hears besides the magnets, as seeded signals at the ADC's pin."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from pzb.audio.listening import Signal
from pzb.language import Message
from pzb_firmware.rules.inputs import MAGNET_HZ
from pzb_firmware.signals.decoder import BLOCK_SAMPLES, SAMPLE_HZ

_OVERSAMPLING = 16  # so that what lies above 8 kHz folds down as it does in the ADC
_RATE_HZ = _OVERSAMPLING * SAMPLE_HZ
_INPUT_POLES_HZ = (2200, 5300)  # of the input stage's two RC sections
_LINE_BLOCKS = 10  # 20 ms tell harmonics of 50 Hz apart
_BACKGROUND_BLOCKS = 50
_HUM_HZ = 370
_HIGHEST = 0.5  # of full scale, which leaves room for a magnet


def _crosstalk(random: Generator, time_s: Signal) -> Signal:
    """All three coils of a neighbouring track, each up to 2% off."""
    waves = [sine(random, hz * random.uniform(0.98, 1.02) * time_s) for hz in MAGNET_HZ]
    return np.asarray(np.sum(waves, axis=0))


def _fading_crosstalk(random: Generator, time_s: Signal) -> Signal:
    return _crosstalk(random, time_s) * sine(random, random.uniform(0.2, 3) * time_s) ** 2


def _pulsed_throttle(random: Generator, time_s: Signal) -> Signal:
    """The motor's current follows each edge within a millisecond, and the coil hears its change."""
    duty = 0.5 + 0.45 * sine(random, random.uniform(0.1, 1) * time_s)
    hz = random.choice([50, 100, 125, random.uniform(50, 200)])
    return _induced(_pulses(hz * time_s, duty), random.uniform(200, 2000))


def _half_wave(random: Generator, time_s: Signal) -> Signal:
    """Current flows only while the half-wave exceeds the motor's back-EMF."""
    return _induced(np.maximum(sine(random, 50 * time_s), random.uniform(0, 0.7)), 2000)


def _mains_harmonics(random: Generator, time_s: Signal) -> Signal:
    """Of 50 and 16.7 Hz up to 2.5 kHz, each weaker than the one before."""
    period_s = np.arange(round(0.06 * _RATE_HZ)) / _RATE_HZ
    harmonics = [sine(random, n * hz * period_s) / n for hz in (50, 50 / 3) for n in range(1, round(2500 / hz))]
    return np.resize(np.sum(harmonics, axis=0), len(time_s))


def _arduino_pwm(random: Generator, time_s: Signal) -> Signal:
    duty = 0.5 + 0.4 * sine(random, random.uniform(0.1, 1) * time_s)
    return _induced(_pulses(random.choice([490.2, 976.6]) * time_s, duty), random.uniform(200, 2000))


def _decoder_pwm(random: Generator, time_s: Signal) -> Signal:
    """It pauses for a millisecond or two, about a hundred times a second, to measure the back-EMF."""
    hz = random.choice([16_000, 20_000, 32_000, 40_000, random.uniform(16_000, 40_000)])
    driving = _pulses(random.uniform(50, 200) * time_s, random.uniform(0.8, 0.95))
    return _induced(_pulses(hz * time_s, random.uniform(0.2, 0.9)) * driving, random.uniform(200, 2000))


def _dcc(random: Generator, time_s: Signal) -> Signal:
    """Packets of 14 ones and three bytes. Half a one lasts 58 us, and half a zero 100 us."""
    bits = random.random((int(time_s[-1] / 0.004) + 1, 42)) < 0.5
    bits[:, :14], bits[:, 14:41:9], bits[:, 41] = True, False, True
    edges_s = np.cumsum(np.repeat(np.where(bits.ravel(), 58e-6, 100e-6), 2))
    return (np.searchsorted(edges_s, time_s) % 2).astype(float)


def _commutator_whine(random: Generator, time_s: Signal) -> Signal:
    """It sweeps between 200 and 2400 Hz, with two overtones."""
    turns = np.cumsum(1300 + 1100 * sine(random, random.uniform(0.05, 0.5) * time_s)) / _RATE_HZ
    return sine(random, turns) + sine(random, 2 * turns) / 2 + sine(random, 3 * turns) / 3


def _wheel_sparks(random: Generator, time_s: Signal) -> Signal:
    """About twenty a second, each a burst of noise that dies away within a millisecond."""
    envelope = np.zeros(len(time_s))
    for start in random.integers(0, len(time_s), int(20 * time_s[-1]) + 1):
        burst = envelope[start : start + _RATE_HZ // 500]
        burst += random.random() * np.exp(-np.arange(len(burst)) / _RATE_HZ / random.uniform(5e-5, 4e-4))
    return envelope * random.normal(size=len(time_s))


def _scheduler_ripple(random: Generator, time_s: Signal) -> Signal:
    """The core wakes for each block, and works for longer in some. That is locked to all three frequencies."""
    frames = 500 * time_s
    return _pulses(frames + random.random(), np.resize(random.uniform(0.08, 0.6, 10), 20)[frames.astype(int) % 20])


KINDS: dict[Message, Callable[[Generator, Signal], Signal]] = {
    Message("steady crosstalk"): _crosstalk,
    Message("fading crosstalk"): _fading_crosstalk,
    Message("pulsed throttle"): _pulsed_throttle,
    Message("half-wave supply"): _half_wave,
    Message("mains harmonics"): _mains_harmonics,
    Message("Arduino PWM"): _arduino_pwm,
    Message("decoder PWM"): _decoder_pwm,
    Message("DCC signal"): _dcc,
    Message("commutator whine"): _commutator_whine,
    Message("wheel sparks"): _wheel_sparks,
    Message("scheduler ripple"): _scheduler_ripple,
}


def interference(kind: Message, random: Generator, duration_s: float, share: float) -> Signal:
    """With that share of full scale at the worst of the three frequencies, or less if it would fill half the range.

    The share is the larger of two: a line's amplitude in any 20 ms, and the background in any 100 ms.
    """
    fine = KINDS[kind](random, np.arange(round(duration_s * SAMPLE_HZ) * _OVERSAMPLING) / _RATE_HZ)
    signal = _low_passed(fine - fine.mean(), _INPUT_POLES_HZ)[::_OVERSAMPLING]
    largest = max(_largest_line(signal), float(backgrounds(signal).max()))
    return signal * min(share / largest, _HIGHEST / float(np.abs(signal).max()))


def backgrounds(signal: Signal) -> Signal:
    """By block and channel: the mean amplitude in the last 100 ms, without hum. Measured apart from the decoder."""
    hz = np.fft.rfftfreq(len(signal), 1 / SAMPLE_HZ)
    magnets_hz = np.array(MAGNET_HZ)
    above_hum = np.fft.irfft(np.fft.rfft(signal) * 1j * hz / (_HUM_HZ + 1j * hz), len(signal))
    lines = np.fft.rfft(above_hum.reshape(-1, BLOCK_SAMPLES))[:, magnets_hz * BLOCK_SAMPLES // SAMPLE_HZ]
    levels = np.abs(lines) * 2 / BLOCK_SAMPLES * np.hypot(1, _HUM_HZ / magnets_hz)
    earlier = np.concatenate([levels[1 - _BACKGROUND_BLOCKS :], levels])  # as if the signal went round
    return np.asarray(np.lib.stride_tricks.sliding_window_view(earlier, _BACKGROUND_BLOCKS, axis=0).mean(axis=-1))


def _largest_line(signal: Signal) -> float:
    """Within 4% of a magnet's frequency."""
    length = _LINE_BLOCKS * BLOCK_SAMPLES
    windows = np.lib.stride_tricks.sliding_window_view(signal, length)[:: 2 * BLOCK_SAMPLES]
    hz = np.concatenate([np.arange(0.96 * hz, 1.04 * hz + 1, 5) for hz in MAGNET_HZ])
    turns = np.exp(2j * np.pi * np.outer(np.arange(length), hz) / SAMPLE_HZ)
    return float(np.abs(windows @ turns).max()) * 2 / length


def sine(random: Generator, turns: Signal) -> Signal:
    return np.sin(2 * np.pi * (turns + random.random()))


def _pulses(turns: Signal, duty: Signal | float) -> Signal:
    return (turns % 1 < duty).astype(float)


def _induced(volts: Signal, corner_hz: float) -> Signal:
    """The change of the current through a motor with that corner of R and L, behind the pick-up's amplifier."""
    return _low_passed(volts - np.roll(volts, 1), (corner_hz, 480))


def _low_passed(signal: Signal, poles_hz: tuple[float, ...]) -> Signal:
    hz = np.fft.rfftfreq(len(signal), 1 / _RATE_HZ)
    spectrum = np.fft.rfft(signal)
    for pole_hz in poles_hz:
        spectrum /= 1 + 1j * hz / pole_hz
    return np.fft.irfft(spectrum, len(signal))
