"""Odometry, failures and the cost of decoding, at the pins of the built image in the emulator."""

import math
from pathlib import Path

from pzb import boardfile
from pzb.bench import rig, scripts
from pzb.bench.figure import Figure, at_least, at_most
from pzb.emulator.pico import MID_SCALE, Pico
from pzb.emulator.wired import build
from pzb.errors import PzbError
from pzb.language import _

_SPEEDS_KMH = (5, 12, 30, 67, 120, 163, 200)


def odometry(runtime: Path | None = None) -> list[Figure]:
    pico = rig.started(runtime, acceleration_m_s2=0)
    connection = pico.connect()
    errors_kmh = []
    for speed_kmh in _SPEEDS_KMH:
        pico.wheel.set_speed(speed_kmh)
        pico.run(0.3)
        errors_kmh += [abs(connection.status().speed_kmh - speed_kmh) for _reading in range(12)]
    pico.wheel.set_speed(0)
    pico.run(0.05)
    levels = connection.levels()
    return [
        at_most(_("Speed error, 5 to 200 km/h"), max(errors_kmh), 0.5, "km/h", 2),
        at_most(_("Lost pulses"), abs(pico.wheel.pulses - levels.pulses), 0, ""),
        at_most(
            _("Distance error, in pulses"), abs(levels.distance_mm / 1000 / pico.pulse_m - pico.wheel.pulses), 1, "", 2
        ),
    ]


def failure(name: str, statement: str, runtime: Path | None = None) -> list[Figure]:
    pico = rig.started(runtime, main=scripts.sabotaged(statement))
    start_s = pico.time_s
    pico.set_contact(scripts.MARK_PIN, True)
    delay_s = pico.time_s - start_s if pico.run_until(lambda: pico.braking, 1, 0.0005) else math.inf
    return [at_most(_("{name} firmware to relay", name=name), delay_s * 1000, 600, "ms")]


def baseline(runtime: Path | None = None) -> list[Figure]:
    ours, theirs = _cycles_a_sample(runtime, scripts.DECODING_ONLY), _cycles_a_sample(runtime, scripts.BASELINE)
    return [
        Figure(_("Cycles a sample: DMA, viper and the scheduler"), f"{ours:.0f}"),
        Figure(_("Cycles a sample: asyncio, read_u16, float Goertzel"), f"{theirs:.0f}"),
        at_least(_("Ratio of the two"), theirs / ours, 20, "x"),
    ]


def _cycles_a_sample(runtime: Path | None, script: str) -> float:
    """Over enough samples to include the baseline's garbage collections."""
    pico = Pico(build(boardfile.load("pico"), script, runtime))
    pico.analog = lambda time_s: MID_SCALE + 600 * math.sin(2 * math.pi * 1000 * time_s) * (time_s % 0.1 < 0.01)
    marks: list[int] = []
    pico.chip.gpio[scripts.MARK_PIN].add_listener(lambda *_states: marks.append(pico.cycles))
    pico.run_until(lambda: marks, 5)
    pico.model_cache()
    marks.clear()
    if not pico.run_until(lambda: len(marks) > 25, 5):
        raise PzbError(_("The script did not run: {output}", output=pico.usb.read().decode(errors="replace")))
    return (marks[25] - marks[5]) / (20 * scripts.MARK_SAMPLES)
