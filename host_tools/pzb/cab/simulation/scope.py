"""The signal at the vehicle magnet during one passage, made by the firmware's rig and judged by its decoder."""

import math

from pzb.cab.simulation.pickup import Passage
from pzb.cab.simulation.view import Json
from pzb.vectors.parser import MAGNETS
from pzb_firmware.signals.decoder import BLOCK_SAMPLES, SAMPLE_HZ, Decoder
from pzb_firmware.signals.rig import COUPLING_MM, signal_block

_BLOCK_MS = BLOCK_SAMPLES * 1000 // SAMPLE_HZ
_MARGIN_BLOCKS = 5
_MOST_BLOCKS = 40  # a slow passage is shown only in part


def signal_of(passage: Passage, dip: bool) -> Json:
    coupling_ms = COUPLING_MM * 3.6 / max(passage.speed_kmh, 0.1)
    blocks = math.ceil(coupling_ms / _BLOCK_MS)
    clear = signal_block(0, dip)
    coupled = signal_block(MAGNETS[str(passage.hz)] if passage.armed else 0, dip)
    shown = [clear] * _MARGIN_BLOCKS + ([coupled] * blocks + [clear] * _MARGIN_BLOCKS)[:_MOST_BLOCKS]

    decoder = Decoder(dip)
    while not decoder.settled():
        decoder.feed(clear, 0)
    levels, thresholds, found_ms = [], [], None
    for index, block in enumerate(shown, 1):
        if decoder.feed(block, 0) and found_ms is None:
            found_ms = (index - _MARGIN_BLOCKS) * _BLOCK_MS
        levels.append([decoder.level(channel) for channel in range(3)])
        thresholds.append([decoder.threshold(channel) for channel in range(3)])
    return passage._asdict() | {
        "samples": [sample for block in shown for sample in block],
        "levels": levels,
        "thresholds": thresholds,
        "block_ms": _BLOCK_MS,
        "begin_ms": _MARGIN_BLOCKS * _BLOCK_MS,
        "coupling_ms": round(coupling_ms),
        "found_ms": found_ms,
    }
