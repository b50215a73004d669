"""The decoder in the tone form."""

import itertools

import numpy as np
import pytest

from pzb.bench.decoder import coil_row, coloured_noise, coupling
from pzb_firmware.rules.inputs import MAGNET_1000
from support.sounds import (
    MAGNETS,
    SEED,
    after,
    clicks,
    during,
    first_report_s,
    found,
    generator,
    hill,
    noise,
    steps,
    times,
    wave,
)

T = times(0.08)
STARTS_S = 0.03 + np.arange(0, 32, 3) / 16000  # all over a block
PAIRS = list(itertools.permutations(MAGNETS, 2))
each_magnet = pytest.mark.parametrize("hz", MAGNETS)
each_shape = pytest.mark.parametrize("square", [False, True])


@each_magnet
@each_shape
@pytest.mark.parametrize("amplitude", [0.1, 1, 4])
def test_8_ms_are_found_once_at_any_phase_and_2_percent_off(hz, square, amplitude):
    for start_s, detuning in zip(STARTS_S, itertools.cycle([0.98, 1, 1.02]), strict=False):
        assert found(amplitude * wave(T, hz * detuning, square) * during(T, start_s, 0.008)) == [hz]


@each_magnet
@each_shape
@pytest.mark.parametrize("amplitude", [0.1, 0.33])
def test_8_ms_are_found_in_noise_and_hum(hz, square, amplitude):
    for seed, start_s in enumerate(STARTS_S):
        dirt = noise(T, 0.316 * (1 if square else 0.707), seed) + wave(T, 50, phase=seed) + wave(T, 16.7)
        tone = wave(T, hz * (0.98, 1.02)[seed % 2], square) * during(T, start_s, 0.008)
        assert found(amplitude * (tone + dirt)) == [hz]


@each_magnet
def test_a_long_dirty_tone_is_one_influence(hz):
    t = times(1.5)
    dirt = noise(t, 0.224) + wave(t, 50) + wave(t, 16.7)
    assert found(0.3 * (wave(t, hz * 1.02) * during(t, 0.1, 1.3) + dirt)) == [hz]


@each_magnet
@pytest.mark.parametrize("duration_s", [0.012, 0.1, 2])
def test_a_coil_that_rises_and_falls_smoothly_is_one_influence(hz, duration_s):
    t = times(duration_s + 0.1)
    assert found(0.3 * wave(t, hz) * hill(t, 0.0503, duration_s) + noise(t, 0.02)) == [hz]


@each_magnet
@pytest.mark.parametrize("amplitude", [0.5, 1, 2])
def test_a_tone_that_swells_quickly_gives_no_other(hz, amplitude):
    for start_s in STARTS_S:
        assert found(amplitude * wave(T, hz * 0.98) * hill(T, start_s, 0.018)) == [hz]


@each_magnet
@pytest.mark.parametrize("amplitude", [0.12, 2.4, 3.5, 6])
@pytest.mark.parametrize("height_s", [0.009, 0.021, 0.037, 0.07])  # the time in which it moves by the coils' distance
def test_a_coil_s_side_lobes_belong_to_it(hz, amplitude, height_s):
    t = times(14 * height_s)
    assert found(amplitude * coupling(t / height_s - 8) * wave(t, hz * 0.98)) == [hz]


@pytest.mark.slow
def test_so_they_do_at_any_height_and_speed():
    assert coil_row(60, SEED)[1] == "0; 0; 0"


@pytest.mark.parametrize("speed_kmh", [40, 160])
@pytest.mark.parametrize(("first", "second"), list(itertools.product([0.12, 1, 6], repeat=2)))
def test_two_magnets_5_m_apart_are_two(speed_kmh, first, second):
    t = times(9 * 3.6 / speed_kmh)
    way_m = t * speed_kmh / 3.6 - 2
    envelope = first * coupling(way_m / 0.2) + second * coupling((way_m - 5) / 0.2)
    assert found(envelope * wave(t, 1000)) == [1000, 1000]


def test_a_second_magnet_in_the_side_lobe_of_the_first_is_not_hidden():
    t = times(0.6)
    assert found(4 * (coupling(t / 0.03 - 7) + coupling(t / 0.03 - 12)) * wave(t, 1000)) == [1000, 1000]


@pytest.mark.parametrize(("one", "other"), PAIRS)
@pytest.mark.parametrize(("first", "second", "square"), [(0.3, 0.3, True), (0.8, 0.8, False), (0.8, 0.1, False)])
def test_two_at_the_same_time(one, other, first, second, square):
    both = first * wave(T, one, square) + second * wave(T, other, square, phase=1.1)
    for start_s in STARTS_S[::2]:
        assert sorted(found(both * during(T, start_s, 0.008))) == sorted((one, other))


@pytest.mark.parametrize(("one", "other"), [*PAIRS, (1000, 1000)])
def test_a_weak_magnet_20_ms_after_a_strong_one(one, other):
    assert found(wave(T, one) * during(T, 0.011, 0.01) + 0.1 * wave(T, other) * during(T, 0.041, 0.008)) == [
        one,
        other,
    ]


@pytest.mark.parametrize("hz", [500, 1000])
def test_the_octaves_of_a_distorted_tone_are_no_magnets(hz):
    over = during(T, 0.01, 0.06)
    assert found(0.9 + 0.8 * wave(T, hz) * over) == [hz]  # clipped on one side
    assert found(0.5 * np.sign(wave(T, hz) + 0.2) * over) == [hz]  # a square of unequal halves


@pytest.mark.parametrize("hz", [500, 1000])
def test_nor_are_they_while_hum_pushes_it_in_and_out_of_clipping(hz):
    t = times(0.4)
    for phase in (1, 2):
        assert found(wave(t, hz * 1.02) * during(t, 0.06, 0.3) + wave(t, 50, phase=phase) + wave(t, 16.7)) == [hz]


def test_new_noise_raises_the_thresholds_within_60_ms():
    t = times(0.36)
    decoder = after(noise(t, 0.2) * (t > 0.3))
    assert sum(map(decoder.threshold, range(3))) > 0.3 * 2048  # each background is about 6%, times 2.5


@each_magnet
def test_a_tone_in_the_very_first_block(hz):
    assert found(0.1 * wave(T, hz) * during(T, 0, 0.008)) == [hz]


@pytest.mark.parametrize("amplitude", [0.1, 0.9])
def test_2000_hz_is_reported_within_4_5_ms(amplitude):
    for start_s in STARTS_S:
        assert first_report_s(amplitude * wave(T, 2000) * during(T, start_s, 0.008)) - start_s <= 0.0045


def test_present_lasts_as_long_as_the_tone():
    present = {round(t, 3): d.present() for t, _, d in steps(0.2 * wave(T, 1000) * during(T, 0.01, 0.04))}
    assert (present[0.01], present[0.018], present[0.05], present[0.07]) == (0, MAGNET_1000, MAGNET_1000, 0)


@pytest.mark.parametrize("channel", range(3))
def test_levels_are_amplitudes_in_counts(channel):
    decoder = after(0.25 + 0.5 * wave(times(1), MAGNETS[channel]))
    assert [decoder.level(n) for n in range(3)] == pytest.approx([1024 * (n == channel) for n in range(3)], abs=20)
    assert decoder.mean() == pytest.approx(2560, abs=2)
    assert 0.02 * 2048 < decoder.threshold(channel) < 0.1 * 2048


@each_magnet
def test_crosstalk_of_2_percent_is_ignored(hz):
    assert found(0.02 * wave(T, hz)) == []


@each_shape
@pytest.mark.parametrize("hz", [250, 750, 1500, 3000, 7000, 7500, 8620])
def test_other_frequencies_are_ignored(hz, square):
    for amplitude, start_s in zip(itertools.cycle([0.1, 0.5, 1.5]), STARTS_S, strict=False):
        assert found(amplitude * wave(T, hz, square) * during(T, start_s, 0.0333)) == []


def test_6000_hz_does_not_fold_down_to_2000():
    assert found(0.9 * wave(T, 6000)) == []


@pytest.mark.parametrize("width", [1, 4, 8, 16, 32])
@pytest.mark.parametrize("period", [128, 160, 320, 333, 4000])
def test_clicks_are_ignored(width, period):
    assert found(clicks(times(0.5), width, period)) == []


@pytest.mark.parametrize("slope", [0, 1, 2])
@pytest.mark.parametrize("rms", [0.1, 1])
def test_white_pink_and_brown_noise_are_ignored(slope, rms):
    assert found(rms * coloured_noise(generator(slope), 16000, slope)) == []


def test_a_click_does_not_hide_the_magnet_behind_it():
    assert found(clicks(T + 1, 12, 2000) + 0.1 * wave(T, 2000) * during(T, 0.011, 0.008)) == [2000]
