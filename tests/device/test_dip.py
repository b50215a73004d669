"""The decoder in the dip form."""

import itertools

import numpy as np
import pytest

from pzb_firmware.rules.inputs import MAGNET_1000
from pzb_firmware.signals.decoder import FAULT_NO_CARRIERS, FAULT_NONE
from support.sounds import (
    MAGNETS,
    after,
    carriers,
    clicks,
    during,
    first_report_s,
    found,
    hill,
    noise,
    steps,
    times,
    wave,
)

T = times(0.1)
STARTS_S = 0.06 + np.arange(0, 32, 3) / 16000
UNEQUAL = [(0.3, 0.2, 0.1), (0.1, 0.3, 0.2)]
each_magnet = pytest.mark.parametrize("hz", MAGNETS)


def dip(time_s, start_s, duration_s, remainder):
    return 1 - (1 - remainder) * during(time_s, start_s, duration_s)


@each_magnet
@pytest.mark.parametrize(("remainder", "count"), [(0, 1), (0.5, 1), (0.8, 0)])
@pytest.mark.parametrize("amplitudes", UNEQUAL)
@pytest.mark.parametrize(("detuning", "square"), [(1, True), (0.98, False), (1.02, False)])
def test_half_is_an_influence_and_80_percent_is_not(hz, remainder, count, amplitudes, detuning, square):
    for seed, start_s in enumerate(STARTS_S[::2]):
        signal = carriers(T * detuning, {hz: dip(T, start_s, 0.008, remainder)}, amplitudes, square)
        dirt = noise(T, 0.015, seed) + 0.1 * wave(T, 50, phase=seed) + 0.1 * wave(T, 16.7)
        assert found(signal + dirt, dip=True) == [hz] * count


@pytest.mark.parametrize("pair", list(itertools.combinations(MAGNETS, 2)))
@pytest.mark.parametrize("remainder", [0, 0.5])
def test_two_at_the_same_time(pair, remainder):
    for start_s in STARTS_S:
        signal = carriers(T, dict.fromkeys(pair, dip(T, start_s, 0.008, remainder)), UNEQUAL[0])
        assert sorted(found(signal, dip=True)) == list(pair)


@pytest.mark.parametrize(("remainder", "limit_s"), [(0.1, 0.0045), (0.5, 0.006)])
def test_2000_hz_is_reported_in_time(remainder, limit_s):
    for start_s in STARTS_S:
        signal = carriers(T, {2000: dip(T, start_s, 0.008, remainder)})
        assert first_report_s(signal, dip=True) - start_s <= limit_s


@pytest.mark.parametrize("drift", [-0.3, 0.3])
@pytest.mark.parametrize(("remainder", "expected"), [(0.5, [1000]), (0.8, [])])
def test_drift_is_followed(drift, remainder, expected):
    t = times(4)
    signal = carriers(t, {1000: dip(t, 3.2, 0.3, remainder)}) * (1 + drift * np.minimum(t / 3, 1))
    assert found(signal + noise(t, 0.01), dip=True) == expected


@pytest.mark.slow
def test_standing_over_a_magnet_is_not_learnt_away():
    t = times(31)
    signal = carriers(t, {1000: dip(t, 0.5, 30, 0.5) * dip(t, 30.7, 0.008, 0.5)}) + noise(t, 0.05)
    log = [(time_s, began, decoder.present()) for time_s, began, decoder in steps(signal, dip=True)]
    assert [round(time_s, 1) for time_s, began, _ in log if began] == [0.5, 30.7]
    assert {present for time_s, _, present in log if 0.51 < time_s < 30.5} == {MAGNET_1000}


@pytest.mark.parametrize("duration_s", [0.02, 1, pytest.param(12, marks=pytest.mark.slow)])
def test_creeping_over_a_magnet_is_one_influence(duration_s):
    t = times(duration_s + 0.3)
    signal = carriers(t, {500: 1 - 0.55 * hill(t, 0.2, duration_s)})
    assert found(signal + noise(t, 0.02), dip=True) == [500]


@each_magnet
def test_power_up_over_a_magnet_then_the_next_one(hz):
    t = times(1)
    signal = carriers(t, {hz: dip(t, 0, 0.3, 0.1) * dip(t, 0.8, 0.008, 0.5)})
    assert found(signal, dip=True) == [hz, hz]


def test_carriers_that_were_learnt_too_weak_are_learnt_again():
    t = times(0.7)
    signal = carriers(t, {2000: dip(t, 0, 0.2, 0.4) * dip(t, 0.6, 0.008, 0.5)})
    assert found(signal, dip=True) == [2000]


@pytest.mark.parametrize("amplitudes", [(0.25, 0.25, 0.25), *UNEQUAL])
def test_losing_all_carriers_is_a_fault_until_they_are_back(amplitudes):
    t = times(0.25)
    for start_s in STARTS_S:
        signal = carriers(t, {1000: dip(t, 0.22, 0.008, 0.5)}, amplitudes) * dip(t, start_s, 0.1, 0)
        faults = {round(time_s, 3): decoder.fault() for time_s, _, decoder in steps(signal, dip=True)}
        assert (faults[0.06], faults[0.072], faults[0.2]) == (FAULT_NONE, FAULT_NO_CARRIERS, FAULT_NONE)
        assert found(signal, dip=True) == [1000]


@pytest.mark.parametrize("other", [0 * T, noise(T, 0.3), 0.5 * wave(T, 1000), 0.5 * wave(T, 750)])
def test_without_carriers_it_settles_within_100_ms_on_a_fault(other):
    decoder = after(other, dip=True)
    assert (decoder.settled(), decoder.fault(), found(other, dip=True)) == (True, FAULT_NO_CARRIERS, [])


def test_it_is_not_settled_until_it_has_learnt():
    assert not after(carriers(times(0.02)), dip=True).settled()
    decoder = after(carriers(times(0.06), amplitudes=UNEQUAL[0]), dip=True)
    assert (decoder.settled(), decoder.fault()) == (True, FAULT_NONE)
    for channel, amplitude in enumerate(UNEQUAL[0]):
        assert decoder.level(channel) == pytest.approx(amplitude * 2048, rel=0.03)
        assert 0.6 < decoder.threshold(channel) / decoder.level(channel) < 0.7


def test_carriers_that_come_late_are_learnt():
    t = times(0.5)
    signal = carriers(t, {500: dip(t, 0.4, 0.008, 0.5)}) * during(t, 0.3, 1)
    assert (found(signal, dip=True), after(signal, dip=True).fault()) == ([500], FAULT_NONE)


@pytest.mark.parametrize("hz", [250, 750, 1500, 3000])
@pytest.mark.parametrize("square", [False, True])
def test_other_frequencies_beside_the_carriers_are_ignored(hz, square):
    t = times(0.2)
    for start_s in STARTS_S[::2]:
        assert found(carriers(t) + 0.25 * wave(t, hz, square) * during(t, start_s, 0.1), dip=True) == []


@pytest.mark.parametrize("width", [1, 4, 16])
def test_clicks_beside_the_carriers_are_ignored(width):
    t = times(2)
    assert found(carriers(t, amplitudes=UNEQUAL[0]) + clicks(t, width, 1001) * (t > 0.06), dip=True) == []
