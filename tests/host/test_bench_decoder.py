"""The decoder's benchmark counts what it says."""

import numpy as np
import pytest

from pzb.bench import decoder as bench
from support.sounds import SEED, during, times, wave


def test_each_kind_of_mistake_is_counted():
    t = times(0.6)
    signal = 0.3 * wave(t, 1000) * (during(t, 0.01, 0.01) + during(t, 0.05, 0.01))
    signal += 0.3 * wave(t, 2000) * during(t, 0.1, 0.01) + during(t, 0.2, 0.4)  # and stuck at the end
    assert bench.mistakes(bench.Pass(signal, frozenset({500, 1000})), dip=False) == {
        "miss": 1,
        "double": 1,
        "false": 2,
    }


def test_passes_repeat_with_their_seed():
    for make in (bench.tone_pass, bench.dip_pass):
        one, same, other = (make(np.random.default_rng(seed), 0.008, 10).signal for seed in (1, 1, 2))
        assert np.array_equal(one, same)
        assert not np.array_equal(one, other)


@pytest.mark.slow
def test_a_short_run_is_clean_and_fails_only_in_more_than_the_rated_noise():
    rows = list(bench.rows(passes=60, noise_s=1, seed=SEED))
    assert rows[5] == ("Dip: influences missed in 60 passes", "0")
    for *counts, failing in ([value for _, value in form] for form in (rows[:5], rows[5:])):
        assert counts == ["0"] * 4
        assert -6 <= int(failing.split()[-2]) < 10
