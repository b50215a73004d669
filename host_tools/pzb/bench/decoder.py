"""The decoder's misses and false alarms on seeded signals that are as dirty as it is meant to stand."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from pzb.audio.listening import Influence, Signal, influences
from pzb.bench.interference import sine
from pzb.language import _
from pzb_firmware.rules.inputs import MAGNET_HZ
from pzb_firmware.signals.decoder import BLOCK_SAMPLES, FAULT_NOISY, SAMPLE_HZ

RATED_SNR_DB = 10
SHORTEST_S = 0.008
ADC_NOISE = 0.0015
_LEAD_IN_S = 0.06  # the dip form has learnt its carriers by then
_REACH_HEIGHTS = 8  # beyond it, a coil of six times the range is under 1%
_TAIL_S = 0.02
_NOISE_PIECE_S = 10
_SWEEP_DB = range(RATED_SNR_DB, -7, -1)
_FAILING = 0.01  # the share of wrong passes that counts as beginning to fail


class Pass(NamedTuple):
    signal: Signal
    hz: frozenset[int]  # the influences in it


def rows(passes: int = 10_000, noise_s: int = 3600, seed: int = 1934) -> Iterator[tuple[str, str]]:
    """Each form gets that many passes and that much noise. The whole takes about two minutes."""
    for name, dip, make in (("Tone", False, tone_pass), ("Dip", True, dip_pass)):
        random, noise_random, sweep_random = np.random.default_rng([seed, dip]).spawn(3)
        errors: Counter[str] = Counter()
        for _pass in range(passes):
            duration_s = SHORTEST_S if random.random() < 0.5 else random.uniform(SHORTEST_S, 0.05)
            errors += mistakes(make(random, duration_s, RATED_SNR_DB), dip)
        alarms, faults = listen(_noise_pieces(noise_random, dip, noise_s), dip)
        noise_alarms = len(alarms) + sum(dip or fault != FAULT_NOISY for fault in faults)
        failing = _("below {ratio} dB", ratio=_SWEEP_DB[-1])
        for snr_db in _SWEEP_DB:
            wrong = [bool(mistakes(make(sweep_random, SHORTEST_S, snr_db), dip)) for _trial in range(passes // 20 or 1)]
            if np.mean(wrong) >= _FAILING:
                failing = f"{snr_db} dB"
                break
        figures = [
            (_("influences missed in {count} passes", count=passes), errors["miss"]),
            (_("reported twice"), errors["double"]),
            (_("false alarms during the passes"), errors["false"]),
            (_("false alarms in {time} s of noise", time=noise_s), noise_alarms),
            (_("signal to noise at which 1% of 8 ms passes fail"), failing),
        ]
        yield from ((f"{name}: {label}", str(value)) for label, value in figures)


def listen(pieces: Iterable[Signal], dip: bool) -> tuple[list[Influence], list[int]]:
    """A fresh decoder's influences, and each fault that came up."""
    faults: list[int] = []
    found = list(influences(pieces, dip, lambda _time_s, decoder: faults.append(decoder.fault())))
    return found, [fault for fault, _blocks in groupby(faults) if fault]


def mistakes(passing: Pass, dip: bool) -> Counter[str]:
    """How many influences were missed, reported twice and invented. A fault counts as invented."""
    heard, faults = listen([passing.signal], dip)
    found = Counter(influence.hz for influence in heard)
    return +Counter(
        miss=len(passing.hz - found.keys()),
        double=sum(found[hz] > 1 for hz in passing.hz),
        false=len(faults) + sum(count for hz, count in found.items() if hz not in passing.hz),
    )


def tone_pass(random: Generator, duration_s: float, snr_db: float) -> Pass:
    """One tone or two, sine or square, each from 10% of full scale until together twice the range."""
    time_s, over = _passing(random, duration_s)
    magnets = _some_magnets(random)
    amplitude = 0.1 if random.random() < 0.3 else 0.1 * (20 / len(magnets)) ** random.random()
    square = random.random() < 0.5
    signal = _noise(random, len(time_s), amplitude * (1 if square else 0.5**0.5), snr_db)
    for hz in magnets:
        wave = sine(random, _detuned(random, hz) * time_s)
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
        signal += amplitude * envelope * sine(random, _detuned(random, hz) * time_s)
    return Pass(signal + _hum(random, time_s, amplitudes.min() / 2), magnets if remainder <= 0.5 else frozenset())


def coil_pass(random: Generator, amplitude: float) -> Pass:
    """A model's upright coil passes another, 8 to 20 mm above it, at 0.1 to 0.9 m/s."""
    hz = int(random.choice(MAGNET_HZ))
    heights_a_s = random.uniform(0.1, 0.9) / random.uniform(0.008, 0.02)
    time_s = np.arange(round((_LEAD_IN_S + 2 * _REACH_HEIGHTS / heights_a_s) * SAMPLE_HZ)) / SAMPLE_HZ
    envelope = amplitude * coupling((time_s - _LEAD_IN_S) * heights_a_s - _REACH_HEIGHTS)
    tone = envelope * sine(random, _detuned(random, hz) * time_s)
    return Pass(tone + random.normal(0, ADC_NOISE, len(time_s)), frozenset({hz}))


def coupling(offset_heights: Signal) -> Signal:
    """Of two upright coils: 1 when one is over the other, and a side lobe of the opposite sign at two heights."""
    return (1 - offset_heights**2 / 2) / (1 + offset_heights**2) ** 2.5


def coil_row(passes: int = 300, seed: int = 1934) -> tuple[str, str]:
    random = np.random.default_rng(seed)
    amplitudes = np.geomspace(0.12, 6, passes)
    errors = sum((mistakes(coil_pass(random, amplitude), False) for amplitude in amplitudes), Counter[str]())
    label = _("Tone, {count} coils of 0.12 to 6 times the range: missed; reported twice; false alarms", count=passes)
    return label, f"{errors['miss']}; {errors['double']}; {errors['false']}"


def _noise_pieces(random: Generator, dip: bool, noise_s: int) -> Iterator[Signal]:
    """Tone: white, pink and brown noise in turn, of 1 to 100% RMS. Dip: carriers with the rated noise."""
    for start_s in range(0, noise_s, _NOISE_PIECE_S):
        count = min(_NOISE_PIECE_S, noise_s - start_s) * SAMPLE_HZ
        if dip:
            time_s = start_s + np.arange(count) / SAMPLE_HZ
            carriers = sum(0.2 * np.sin(2 * np.pi * hz * time_s) for hz in MAGNET_HZ)
            yield carriers + _noise(random, count, 0.2 * 0.5**0.5, RATED_SNR_DB)
        else:
            yield coloured_noise(random, count, start_s // _NOISE_PIECE_S % 3) * 0.01 * 100 ** random.random()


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


def _noise(random: Generator, count: int, signal_rms: float, snr_db: float) -> Signal:
    return random.normal(0, signal_rms * 10 ** (-snr_db / 20), count)


def _hum(random: Generator, time_s: Signal, amplitude: float) -> Signal:
    return amplitude * (sine(random, 50 * time_s) + sine(random, 16.7 * time_s))
