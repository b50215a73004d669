"""Signals for the decoder's tests, at 16 kHz with full scale at 1. PZB_SEED draws them all anew."""

import os

import numpy as np

from pzb.audio.listening import influences, to_counts
from pzb_firmware.signals.decoder import BLOCK_SAMPLES, SAMPLE_HZ, Decoder

MAGNETS = (500, 1000, 2000)
SEED = int(os.environ.get("PZB_SEED", 0))


def generator(*keys):
    return np.random.default_rng([SEED, *keys])


def times(duration_s, rate_hz=SAMPLE_HZ):
    return np.arange(round(duration_s * rate_hz)) / rate_hz


def wave(time_s, hz, square=False, phase=0.3):
    sine = np.sin(2 * np.pi * hz * time_s + phase)
    return np.sign(sine) if square else sine


def during(time_s, start_s, duration_s):
    return ((start_s <= time_s) & (time_s < start_s + duration_s)).astype(float)


def hill(time_s, start_s, duration_s):
    """A raised cosine, as when a coil moves over another."""
    return during(time_s, start_s, duration_s) * np.sin(np.pi * (time_s - start_s) / duration_s) ** 2


def carriers(time_s, envelopes=None, amplitudes=(0.25, 0.25, 0.25), square=False):
    return sum(
        amplitude * (envelopes or {}).get(hz, 1) * wave(time_s, hz, square)
        for hz, amplitude in zip(MAGNETS, amplitudes, strict=True)
    )


def noise(time_s, rms, seed=0):
    return generator(seed).normal(0, rms, len(time_s))


def clicks(time_s, width, period):
    """Widths and periods are in samples."""
    return ((np.arange(len(time_s)) + 7) % period < width).astype(float)


def found(signal, dip=False):
    return [influence.hz for influence in influences([signal], dip)]


def steps(signal, dip=False):
    """For each block: the time of its end, what began, and the decoder."""
    decoder, samples = Decoder(dip), to_counts(signal)
    for first in range(0, len(samples) - BLOCK_SAMPLES + 1, BLOCK_SAMPLES):
        yield (first + BLOCK_SAMPLES) / SAMPLE_HZ, decoder.feed(samples, first), decoder


def after(signal, dip=False):
    return list(steps(signal, dip))[-1][2]


def first_report_s(signal, dip=False):
    return next(time_s for time_s, began, _ in steps(signal, dip) if began)
