"""The build guide's two circuits for a moving-coil instrument, in ngspice."""

import importlib
import sys
from pathlib import Path

import numpy as np
import pytest

from pzb import boardfile
from pzb_firmware.rules.outputs import NEEDLE_HZ
from pzb_firmware.signals.decoder import SAMPLE_HZ
from support.tools import spice

sys.path.insert(0, str(Path(__file__).parents[2] / "docs" / "circuits"))
parts, simulate = map(importlib.import_module, ("parts", "simulate"))


SETTLED = slice(19_800, 19_990)  # steps of 10 us, just before the pin opens


def deflections(errors=None, **settings):
    """Of the 1 mA and the 20 mA instrument, as shares of full scale; and the pin's current."""
    small, large, pin = simulate.run("needle", ["i(lp1)", "i(lp2)", "i(vpin)"], errors, pwm_hz=NEEDLE_HZ, **settings)
    return small / 0.001, large / 0.02, np.abs(pin)


@spice
@pytest.mark.parametrize("share", [0.12, 1])
def test_the_board_files_duty_gives_full_scale_and_less_is_in_proportion(share):
    full_percent = boardfile.load("pico-lzb").speedometer.duty_percent[-1]
    small, large, _pin = deflections(duty=share * full_percent / 100)
    for needle, full in ((small, 1), (large, 1.04)):
        assert needle[SETTLED].mean() == pytest.approx(share * full, abs=0.01)
        assert np.ptp(needle[SETTLED]) < 0.002
        assert needle[6000] > 0.95 * needle[SETTLED].mean()


@spice
@pytest.mark.parametrize(("side", "v33", "ohms", "supply"), [(1, 3.2, 200, 5.5), (-1, 3.4, 50, 12)])
def test_the_worst_parts_reach_full_scale_do_no_harm_and_a_reset_lets_the_needle_fall(side, v33, ohms, supply):
    errors = dict.fromkeys(parts.PARTS, side) | {"R30": -side}
    small, large, pin = deflections(errors, duty=0.999, v33=v33, supply=supply, P1_coil_ohms=ohms, P2_coil_ohms=ohms)
    assert 1 < small.max() < 1.3
    assert 1 < large.max() < 1.45
    assert pin.max() < 0.0035
    assert max(small[-1], large[-1]) < 0.15


def test_no_harmonic_of_the_pwm_folds_onto_a_magnet():
    folded = {min(hz % SAMPLE_HZ, -hz % SAMPLE_HZ) for hz in range(NEEDLE_HZ, 100 * NEEDLE_HZ, NEEDLE_HZ)}
    assert all(hz == 0 or hz >= 4000 for hz in folded)
