"""The pick-up with a resting current, from ngspice through the decoder."""

import importlib
import shutil
import sys
from pathlib import Path

import pytest

from pzb_firmware.signals.resting_current import is_open
from support.sounds import found, steps

sys.path.insert(0, str(Path(__file__).parents[2] / "docs" / "circuits"))
parts, simulate = map(importlib.import_module, ("parts", "simulate"))

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not installed")]
worst_parts = pytest.mark.parametrize("side", [-1, 1])


def signal(side, **settings):
    (volts,) = simulate.run("resting_current", ["v(adc)"], dict.fromkeys(parts.PARTS, side), **settings)
    return volts / 1.65 - 1


@worst_parts
@pytest.mark.parametrize("coupling", [0.01, 0.4])
def test_it_hears_each_coil_and_never_seems_open(side, coupling):
    heard = signal(side, coupling=coupling)
    assert found(heard) == [500, 1000, 2000]
    assert not any(is_open(decoder.mean()) for _, _, decoder in steps(heard))


@worst_parts
@pytest.mark.parametrize("broken", ["L2_ohms", "lead_ohms"])
def test_a_broken_coil_or_lead_is_noticed_within_100_ms(side, broken):
    seems_open = [is_open(decoder.mean()) for _, _, decoder in steps(signal(side, **{broken: 1e12}))]
    assert all(seems_open[50:])
