"""The decoder's misses and false alarms under each kind of a layout's interference."""

from collections import Counter

import numpy as np
from numpy.random import Generator

from pzb.audio.listening import BLOCK_S
from pzb.bench.decoder import ADC_NOISE, listen
from pzb.bench.interference import KINDS, backgrounds, interference, sine
from pzb.language import Message, _
from pzb_firmware.rules.inputs import MAGNET_HZ
from pzb_firmware.signals.decoder import SAMPLE_HZ

SHARE = 0.038  # just under the threshold
PIECE_S = 2.048
_STARTS_S = 0.3 + 0.19 * np.arange(9)
_LEAST_TONE = 0.1
_TIMES_BACKGROUND = 4
_CARRIERS = (0.2, 0.28)
_LATEST_S = 0.01  # by which a report may be dated off the start of its pass


def trial(kind: Message, random: Generator, dip: bool, duration_s: float, share: float = SHARE) -> Counter[str]:
    """Nine passes, each as weak as is promised to be found, in two seconds of that interference."""
    signal = interference(kind, random, PIECE_S, share)
    heard = backgrounds(signal)
    time_s = np.arange(len(signal)) / SAMPLE_HZ
    carrier = random.uniform(*_CARRIERS) * dip
    amplitudes = np.full((len(MAGNET_HZ), len(signal)), carrier)
    passes = []
    for number, start_s in enumerate(_STARTS_S + random.uniform(0, 0.05, len(_STARTS_S))):
        channel = number % len(MAGNET_HZ)
        background = heard[int(start_s / BLOCK_S), channel]
        amplitude = carrier / 2 - background if dip else max(_LEAST_TONE, _TIMES_BACKGROUND * background)
        amplitudes[channel, (start_s <= time_s) & (time_s < start_s + duration_s)] = amplitude
        passes.append((start_s, MAGNET_HZ[channel]))
    for hz, amplitude in zip(MAGNET_HZ, amplitudes, strict=True):
        signal = signal + amplitude * sine(random, hz * random.uniform(0.98, 1.02) * time_s)
    found, faults = listen([signal + random.normal(0, ADC_NOISE, len(signal))], dip)
    hits = sum(
        any(each.hz == hz and -_LATEST_S < each.time_s - start_s < duration_s for each in found)
        for start_s, hz in passes
    )
    return +Counter(passes=len(passes), miss=len(passes) - hits, false=len(found) - hits, fault=len(set(faults)))


def rows(pieces: int = 12, seed: int = 1934) -> list[tuple[str, str]]:
    """For each form and kind: that many pieces with passes of 8 ms, and as many with 40 ms. About a minute."""
    table = []
    for dip, name in enumerate(("Tone", "Dip")):
        for number, kind in enumerate(KINDS):
            random = np.random.default_rng([seed, dip, number])
            short, long = (
                sum((trial(kind, random, bool(dip), duration_s) for _piece in range(pieces)), Counter[str]())
                for duration_s in (0.008, 0.04)
            )
            both = short + long
            label = _(
                "{form}, {kind}: missed of {count} passes of 8 ms; of 40 ms; false alarms; faults",
                form=name,
                kind=kind,
                count=short["passes"],
            )
            table.append((label, f"{short['miss']}; {long['miss']}; {both['false']}; {both['fault']}"))
    return table
