"""The decoder's misses and false alarms on seeded signals that are as dirty as it is meant to stand."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from pzb.audio.listening import Signal, to_counts
from pzb.language import _
from pzb_firmware.rules.inputs import MAGNET_HZ
from pzb_firmware.signals.decoder import BLOCK_SAMPLES, FAULT_NOISY, SAMPLE_HZ, Decoder

RATED_SNR_DB = 10
SHORTEST_S = 0.008
_LEAD_IN_S = 0.06  # the dip form has learnt its carriers by then
_TAIL_S = 0.02
_NOISE_PIECE_S = 10
_SWEEP_DB = range(RATED_SNR_DB, -7, -1)
_FAILING = 0.01  # the share of wrong passes that counts as beginning to fail


class Pass(NamedTuple):
    signal: Signal
    hz: frozenset[int]  # the influences in it


@dataclass(frozen=True)
class FormResult:
    passes: int
    misses: int
    doubles: int
    false_alarms: int  # during the passes; a fault counts as one
    noise_alarms: int
    failing_snr_db: int | None  # None if it stood the whole sweep


@dataclass(frozen=True)
class Result:
    tone: FormResult
    dip: FormResult
    noise_s: int

    def rows(self) -> list[tuple[str, str]]:
        rows = []
        for name, form in (("Tone", self.tone), ("Dip", self.dip)):
            failing = form.failing_snr_db
            lowest = _("below {ratio} dB", ratio=_SWEEP_DB[-1])
            figures = [
                (_("influences missed in {count} passes", count=form.passes), form.misses),
                (_("reported twice"), form.doubles),
                (_("false alarms during the passes"), form.false_alarms),
                (_("false alarms in {time} s of noise", time=self.noise_s), form.noise_alarms),
                (_("signal to noise at which 1% of 8 ms passes fail"), lowest if failing is None else f"{failing} dB"),
            ]
            rows += [(f"{name}: {label}", str(value)) for label, value in figures]
        return rows


def measure(passes: int = 10_000, noise_s: int = 3600, seed: int = 1934) -> Result:
    """Each form gets that many passes and that much noise. The whole takes about two minutes."""
    tone, dip = (_measure_form(dip, passes, noise_s, seed) for dip in (False, True))
    return Result(tone, dip, noise_s)


def _measure_form(dip: bool, passes: int, noise_s: int, seed: int) -> FormResult:
    make = dip_pass if dip else tone_pass
    random, noise_random, sweep_random = np.random.default_rng([seed, dip]).spawn(3)
    errors: Counter[str] = Counter()
    for _pass in range(passes):
        duration_s = SHORTEST_S if random.random() < 0.5 else random.uniform(SHORTEST_S, 0.05)
        errors += mistakes(make(random, duration_s, RATED_SNR_DB), dip)
    trials = max(passes // 20, 1)

    def fails(snr_db: int) -> bool:
        wrong = sum(bool(mistakes(make(sweep_random, SHORTEST_S, snr_db), dip)) for _trial in range(trials))
        return wrong >= _FAILING * trials

    return FormResult(
        passes,
        errors["miss"],
        errors["double"],
        errors["false"],
        _noise_alarms(noise_random, dip, noise_s),
        next(filter(fails, _SWEEP_DB), None),
    )


def mistakes(passing: Pass, dip: bool) -> Counter[str]:
    """How many influences a fresh decoder missed, reported twice and invented."""
    found = _reports(Decoder(dip), passing.signal)
    return +Counter(
        miss=len(passing.hz - found.keys()),
        double=sum(found[hz] > 1 for hz in passing.hz),
        false=sum(count for hz, count in found.items() if hz not in passing.hz),
    )


def _reports(decoder: Decoder, signal: Signal, due_fault: int = 0) -> Counter[int]:
    """By frequency. Each fault is counted under 0, but for the one that the signal calls for."""
    samples = to_counts(signal)
    found: Counter[int] = Counter()
    fault = decoder.fault()
    for first in range(0, len(samples) - BLOCK_SAMPLES + 1, BLOCK_SAMPLES):
        if began := decoder.feed(samples, first):
            found.update(hz for channel, hz in enumerate(MAGNET_HZ) if began >> channel & 1)
        if decoder.fault() != fault and (fault := decoder.fault()) not in (0, due_fault):
            found[0] += 1
    return found


def tone_pass(random: Generator, duration_s: float, snr_db: float) -> Pass:
    """One tone or two, sine or square, each from 10% of full scale until together twice the range."""
    time_s, over = _passing(random, duration_s)
    magnets = _some_magnets(random)
    amplitude = 0.1 if random.random() < 0.3 else 0.1 * (20 / len(magnets)) ** random.random()
    square = random.random() < 0.5
    signal = _noise(random, len(time_s), amplitude * (1 if square else 0.5**0.5), snr_db)
    for hz in magnets:
        wave = _sine(random, time_s, _detuned(random, hz))
        signal += amplitude * over * (np.sign(wave) if square else wave)
    # Hum of more than a third of full scale, twice over, would push the tone out of the ADC's range.
    return Pass(signal + _hum(random, time_s, min(amplitude, 1 / 3)), magnets)


def dip_pass(random: Generator, duration_s: float, snr_db: float) -> Pass:
    """Carriers of 10 to 25% of full scale. One or two fall to half or less, or else just to 80%."""
    time_s, over = _passing(random, duration_s)
    magnets = _some_magnets(random)
    remainder = random.choice([0.5, 0.5, random.uniform(0, 0.5), random.uniform(0, 0.5), 0.8])
    amplitudes = random.uniform(0.1, 0.25, len(MAGNET_HZ))
    signal = _noise(random, len(time_s), amplitudes.min() * 0.5**0.5, snr_db)
    for hz, amplitude in zip(MAGNET_HZ, amplitudes, strict=True):
        envelope = np.where(over & (hz in magnets), remainder, 1)
        signal += amplitude * envelope * _sine(random, time_s, _detuned(random, hz))
    return Pass(signal + _hum(random, time_s, amplitudes.min() / 2), magnets if remainder <= 0.5 else frozenset())


def _noise_alarms(random: Generator, dip: bool, noise_s: int) -> int:
    """Tone: white, pink and brown noise in turn, of 1 to 100% RMS. Dip: carriers with the rated noise."""
    decoder = Decoder(dip)
    alarms = 0
    for start_s in range(0, noise_s, _NOISE_PIECE_S):
        count = min(_NOISE_PIECE_S, noise_s - start_s) * SAMPLE_HZ
        if dip:
            time_s = start_s + np.arange(count) / SAMPLE_HZ
            signal = _noise(random, count, 0.2 * 0.5**0.5, RATED_SNR_DB)
            signal += sum(0.2 * np.sin(2 * np.pi * hz * time_s) for hz in MAGNET_HZ)
        else:
            signal = coloured_noise(random, count, start_s // _NOISE_PIECE_S % 3) * 0.01 * 100 ** random.random()
        alarms += _reports(decoder, signal, 0 if dip else FAULT_NOISY).total()
    return alarms


def coloured_noise(random: Generator, count: int, slope: int) -> Signal:
    """With an RMS of 1. The power falls as the frequency to that power: 0 is white, 1 pink, 2 brown."""
    hz = np.maximum(np.fft.rfftfreq(count, 1 / SAMPLE_HZ), 20)
    noise: Signal = np.fft.irfft(np.fft.rfft(random.normal(size=count)) / hz ** (slope / 2), count)
    return noise / float(noise.std())


def _passing(random: Generator, duration_s: float) -> tuple[Signal, NDArray[np.bool_]]:
    start_s = _LEAD_IN_S + random.uniform(0, BLOCK_SAMPLES / SAMPLE_HZ)
    time_s = np.arange(round((start_s + duration_s + _TAIL_S) * SAMPLE_HZ)) / SAMPLE_HZ
    return time_s, (start_s <= time_s) & (time_s < start_s + duration_s)


def _some_magnets(random: Generator) -> frozenset[int]:
    return frozenset(map(int, random.permutation(MAGNET_HZ)[: 2 if random.random() < 0.2 else 1]))


def _detuned(random: Generator, hz: int) -> float:
    return hz * float(random.choice([0.98, 1.02, random.uniform(0.98, 1.02)]))


def _sine(random: Generator, time_s: Signal, hz: float) -> Signal:
    return np.sin(2 * np.pi * (hz * time_s + random.random()))


def _noise(random: Generator, count: int, signal_rms: float, snr_db: float) -> Signal:
    return random.normal(0, signal_rms * 10 ** (-snr_db / 20), count)


def _hum(random: Generator, time_s: Signal, amplitude: float) -> Signal:
    return amplitude * (_sine(random, time_s, 50) + _sine(random, time_s, 16.7))
