"""The decoder beside a motor: it finds what it promises to find, and is never deaf without a fault."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from pzb.bench import layout
from pzb.bench.decoder import coloured_noise
from pzb.bench.interference import KINDS
from pzb.testing import replay_text
from pzb_firmware.signals.decoder import FAULT_NOISY, FAULT_NONE
from pzb_firmware.signals.lingering import Lingering
from support.sounds import MAGNETS, SEED, after, carriers, during, found, generator, hill, noise, steps, times, wave

each_magnet = pytest.mark.parametrize("hz", MAGNETS)
each_form = pytest.mark.parametrize("dip", [False, True])


@pytest.mark.slow
@each_form
def test_the_weakest_passes_are_found_in_every_interference_and_little_else(dip):
    """The manual's rates are under 0.5% missed and 0.2% false. These bounds leave room for chance."""
    total = sum((layout.trial(kind, generator(n), dip, 0.008) for n, kind in enumerate(KINDS)), Counter())
    assert total["passes"] == 99
    assert total["miss"] <= 4
    assert total["false"] + total["fault"] <= 4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "dip", "duration_s", "seeds"),
    [
        ("pulsed throttle", False, 0.008, (19, 24)),  # an edge spoils a block of a pass
        ("half-wave supply", False, 0.04, (15, 18)),  # its pulses could pass for new interference
        ("half-wave supply", True, 0.008, (7, 33)),  # or for clicks
        ("decoder PWM", False, 0.008, (181, 155)),  # its gaps prolong a pass, which is no side lobe of the next
    ],
)
def test_so_are_they_when_the_pulses_fall_awkwardly(name, dip, duration_s, seeds):
    """Each seed stands for a recording in which the decoder once failed."""
    kind = next(kind for kind in KINDS if kind.en == name)
    for recording in seeds:
        assert layout.trial(kind, np.random.default_rng(recording), dip, duration_s) == {"passes": 9}


def test_interference_above_the_threshold_is_counted():
    steady = next(iter(KINDS))
    assert layout.trial(steady, generator(), False, 0.008, share=0.2)["false"]


def passes(time_s, duration_s=0.008):
    return sum(during(time_s, start_s, duration_s) for start_s in (0.4, 0.5503, 0.7011))


@each_magnet
@pytest.mark.parametrize("crosstalk", [0.028, 0.0395])
@pytest.mark.parametrize("sign", [1, -1])
def test_crosstalk_hides_no_magnet_in_phase_or_against_it(hz, crosstalk, sign):
    t = times(0.8)
    assert found(crosstalk * wave(t, hz * 1.02) * (1 + sign * 4 * passes(t))) == [hz] * 3


@each_magnet
def test_crosstalk_that_is_an_influence_itself_hides_none_either(hz):
    t = times(0.8)
    assert found(0.08 * wave(t, hz) * (1 + 4 * passes(t, 0.04))) == [hz] * 4


@each_magnet
@pytest.mark.parametrize("other_hz", [1500, 3000, 6000, 7380])
def test_a_loud_sound_between_the_channels_hides_none(hz, other_hz):
    t = times(0.8)
    assert found(0.5 * wave(t, other_hz) + 0.1 * wave(t, hz) * passes(t)) == [hz] * 3


@each_form
@each_magnet
@pytest.mark.parametrize("other_hz", [1500, 3000])
def test_nor_does_one_that_has_only_just_begun(dip, hz, other_hz):
    t = times(0.15)
    over = during(t, 0.1163, 0.008)
    signal = carriers(t, {hz: 1 - 0.5 * over}, (0.15, 0.15, 0.15)) if dip else 0.1 * wave(t, hz) * over
    assert found(signal + 0.3 * wave(t, other_hz) * (t > 0.1), dip) == [hz]


@each_magnet
@pytest.mark.parametrize("at_s", [0.0315, 0.0335, 0.0355])
def test_a_spark_in_the_middle_of_a_pass_does_not_hide_it(hz, at_s):
    t = times(0.08)
    assert found(0.1 * wave(t, hz) * during(t, 0.03, 0.008) - 0.8 * during(t, at_s - 0.001, 0.0002)) == [hz]


@each_magnet
def test_creeping_onto_a_magnet_and_standing_there_is_one_influence_and_no_fault(hz):
    t = times(3)
    log = [(began, d.present(), d.fault()) for _, began, d in steps(0.5 * wave(t, hz) * np.minimum(t / 2, 1) ** 2)]
    began, present, faults = zip(*log, strict=True)
    assert (np.count_nonzero(began), set(present[500:]), set(faults)) == (1, {hz // 500}, {FAULT_NONE})


def test_a_slow_pass_in_noise_is_one_influence():
    t = times(4)
    assert found(0.12 * wave(t, 1000) * hill(t, 0.2, 3.6) + noise(t, 0.03)) == [1000]


@pytest.mark.parametrize("channel", range(3))
def test_the_background_is_the_level_between_magnets(channel):
    t = times(0.8)
    decoder = after(wave(t, MAGNETS[channel]) * (0.03 + 0.5 * passes(t, 0.04)))
    assert [decoder.background(n) for n in range(3)] == pytest.approx([61 * (n == channel) for n in range(3)], abs=12)


@each_form
@pytest.mark.parametrize(("rms", "fault"), [(0.05, FAULT_NONE), (0.3, FAULT_NOISY)])
def test_too_much_noise_is_a_fault_until_it_is_over(dip, rms, fault):
    t = times(1.5)
    signal = carriers(t, amplitudes=(0.2, 0.2, 0.2)) * dip + noise(t, rms) * during(t, 0.1, 0.6)
    faults = [decoder.fault() for _, _, decoder in steps(signal, dip)]
    assert (faults[345], faults[-1]) == (fault, FAULT_NONE)


def test_hum_that_keeps_the_input_at_the_rails_is_a_fault():
    assert after(1.5 * wave(times(0.3), 16.7)).fault() == FAULT_NOISY


def test_a_foreign_tone_on_a_carrier_is_a_fault_but_a_higher_gain_is_not():
    t = times(0.7)
    weak = carriers(t, amplitudes=(0.15, 0.15, 0.15))
    assert after(weak + 0.3 * wave(t, 1000) * (t > 0.1), dip=True).fault() == FAULT_NOISY
    assert after(weak * np.clip(t * 5, 1, 2), dip=True).fault() == FAULT_NONE


def test_the_strongest_carrier_may_be_missing_at_power_up():
    t = times(1)
    signal = carriers(t, {500: np.where(t < 0.2, 0.02, 1)}, amplitudes=(0.3, 0.1, 0.1))
    assert (found(signal, dip=True), after(signal, dip=True).fault()) == ([500], FAULT_NONE)


SHAPES = {
    "sine": lambda t, hz: wave(t, hz),
    "square": lambda t, hz: wave(t, hz, square=True),
    "offset": lambda t, hz: 0 * t + (-1) ** round(hz),
    "pulses": lambda t, hz: (t * hz / 20 % 1 < 0.2) * 1.0,
    "bursts": lambda t, hz: wave(t, hz) * (t * 11 % 1 < 0.3),
    "noise": lambda t, hz: coloured_noise(generator(round(hz)), len(t), round(hz) % 3),
}
frequencies = st.floats(10, 8000) | st.builds(float.__mul__, st.floats(0.97, 1.03), st.sampled_from(MAGNETS))
sounds = st.tuples(st.sampled_from(sorted(SHAPES)), frequencies, st.floats(-2.3, 0.3).map(lambda power: 10**power))


@pytest.mark.slow
@each_form
@seed(SEED)
@settings(max_examples=60)
@given(st.lists(st.tuples(sounds, st.floats(0.005, 0.2)), max_size=3), sounds, st.sampled_from(MAGNETS))
def test_no_history_leaves_a_channel_deaf_without_a_fault(dip, history, last, hz):
    """After anything at all, and under anything that lasts, a strong pass is found or the train is stopped."""
    parts = [size * SHAPES[shape](times(time_s), at_hz) for (shape, at_hz, size), time_s in [*history, (last, 0.5)]]
    signal = np.concatenate([np.zeros(1600), *parts])
    t = np.arange(len(signal)) / 16000
    start_s = t[-1] - 0.06
    over = during(t, start_s, 0.04)
    signal += carriers(t, {hz: 1 - 0.8 * over}, (0.2, 0.2, 0.2)) if dip else 0.3 * wave(t, hz) * over

    log = [(time_s, began, decoder.fault(), decoder.present()) for time_s, began, decoder in steps(signal, dip)]
    heard = any(began & hz // 500 for time_s, began, _, _ in log if time_s > start_s)
    faulty = any(fault for time_s, _, fault, _ in log if time_s > start_s)
    # Then it has been reported, and either ends or becomes the fault of the next test.
    lasts = all(present for time_s, _, _, present in log if start_s - 0.004 < time_s <= start_s)
    assert heard or faulty or lasts


def test_an_influence_that_stays_is_a_fault_every_five_metres_and_never_at_a_stand():
    lingering = Lingering(5000)
    assert not any(lingering.update(1, 0, 40) for _ in range(1000))
    assert [step for step in range(1, 120) if lingering.update(1, 100, 40)] == [51, 102]
    assert not any(lingering.update(step % 10, 1800, 40) for step in range(100))  # a finger on a key, at 160 km/h


@pytest.mark.parametrize(("way_m", "cause"), [(4, "none"), (6, "fault")])
def test_a_vector_s_signal_has_that_fault_too(way_m, cause):
    outcome = replay_text(f"speed 9\nover 500\ndrive {way_m} m\nexpect cause {cause}", signal=True)
    assert outcome.passed, outcome.problems


def test_creeping_onto_a_magnet_after_the_carriers_have_risen():
    t = times(5)
    signal = carriers(t, {500: 1 - 0.5 * np.clip(t - 3.5, 0, 1)}, (0.2, 0.2, 0.2)) * (1 + 0.3 * np.minimum(t, 1))
    assert found(signal, dip=True) == [500]
