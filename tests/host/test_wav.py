import math
import tracemalloc
import wave

import numpy as np
import pytest

RATE_HZ = 48_000
PULSE_M = math.pi * 1.25 / 40
DRIVE = "speed 72\nwait 0.5 s\nmagnet 1000\ndrive 10 m\nmagnet 500\npress WT # quickly\nmagnet 2000\nexpect brake on\n"


@pytest.fixture
def render(pzb, tmp_path):
    def run(text, *options):
        (tmp_path / "v.pzb").write_text(text)
        return pzb("wav", tmp_path / "v.pzb", "-o", tmp_path / "v.wav", *options)

    return run


@pytest.fixture
def channels(tmp_path):
    def read():
        with wave.open(str(tmp_path / "v.wav")) as sound:
            assert sound.getparams()[:3] == (2, 2, RATE_HZ)
            return np.frombuffer(sound.readframes(sound.getnframes()), np.int16).reshape(-1, 2).T / 32767

    return read


@pytest.fixture
def decoded(pzb, tmp_path):
    def run(form):
        outcome = pzb("decode", tmp_path / "v.wav", "--input", form)
        assert (outcome.status, outcome.err) == (0, "")
        return [(int(hz), float(time_s)) for time_s, hz in (line.split(",") for line in outcome.out.split()[1:])]

    return run


def soon_after(time_s):
    return pytest.approx(time_s + 0.006, abs=0.007)


def pulse_times_s(right):
    return np.flatnonzero(np.diff(right > 0.5, prepend=False) & (right > 0.5)) / RATE_HZ


@pytest.mark.parametrize("form", ["tone", "dip"])
def test_the_decoder_finds_each_magnet_at_the_vectors_time(render, decoded, channels, form):
    assert render(DRIVE, "--input", form).status == 0
    assert decoded(form) == [(1000, soon_after(0.5)), (500, soon_after(1.0)), (2000, soon_after(1.5))]
    assert channels().shape[1] == 1.6 * RATE_HZ


@pytest.mark.parametrize(("form", "start_s"), [("tone", 0), ("dip", 0.2)])
def test_a_magnet_that_is_the_first_and_last_step_is_decoded(render, decoded, form, start_s):
    outcome = render("speed 160\nmagnet 2000\n", "--input", form)
    assert decoded(form) == [(2000, soon_after(start_s))]
    assert ("begins 0.2 s into the file" in outcome.out) == (form == "dip")


@pytest.mark.parametrize(
    ("steps", "span_s"),
    [
        ("speed 72\nwait 0.99 s\nmagnet 1000\nwait 1 s", (0.99, 1.01)),
        ("magnet 1000\nwait 1 s\nspeed 7.2 in 10 s", (0, 3)),  # 0.4 m from a stand at 0.2 m/s² take 2 s
        ("speed 72\nwait 1 s\nover 1000\nwait 2 s\nover none\nwait 1 s", (1, 3)),
        ("wait 1 s\nmagnet 1000\nwait 1 s", (1, 2)),
    ],
)
def test_a_magnet_couples_over_40_cm_or_as_long_as_told(render, channels, steps, span_s):
    render(steps)
    assert np.flatnonzero(channels()[0])[[0, -1]] / RATE_HZ == pytest.approx(span_s, abs=1e-4)


def test_pulses_follow_the_distance_and_carry_no_direct_voltage(render, channels):
    render("speed 36 in 5 s\nspeed 0 over 10 m\nwait 1 s")
    right = channels()[1]
    times_s = pulse_times_s(right)
    assert len(times_s) == int(35 / PULSE_M)
    accelerating = times_s[times_s < 5]
    assert accelerating**2 == pytest.approx(PULSE_M * np.arange(1, len(accelerating) + 1), abs=1e-3)
    assert right.sum() == pytest.approx(0, abs=1e-6)
    assert not right[int(7.01 * RATE_HZ) :].any()


def test_pulses_stay_apart_at_the_highest_speed(render, channels):
    render("speed 400\ndrive 300 m")
    assert len(pulse_times_s(channels()[1])) == int(300 / PULSE_M)


def test_the_board_gives_the_wheel_and_the_form(render, channels):
    assert "dip form" in render("wait 1 s", "--board", "pico-resonant").out
    assert "dip form" in render("setting input dip\nwait 1 s").out
    outcome = render("speed 36\nmagnet 500\ndrive 30 m", "--board", "pico-layout")
    assert len(pulse_times_s(channels()[1])) == int(30 / (math.pi * 0.011 * 87 / 4))
    assert "0:00.0  magnet 500" in outcome.out


def test_it_prints_what_sound_cannot_do(render):
    assert render(DRIVE).out.splitlines()[-2:] == ["   0:01.0  press WT", "   0:01.6  expect brake on"]


def test_a_run_up_leaves_the_start_programme_gently_and_ends_at_a_stand(render, channels):
    outcome = render("speed 60\nmagnet 1000\npress WT", "--run-up")
    left, right = channels()
    times_s = pulse_times_s(right)
    speeds_kmh = PULSE_M * 10 / (times_s[10:] - times_s[:-10]) * 3.6
    assert times_s[0] > 5
    assert speeds_kmh[: int(550 / PULSE_M)].max() < 41
    start_s = np.flatnonzero(left)[0] / RATE_HZ
    assert speeds_kmh[np.searchsorted(times_s, start_s)] == pytest.approx(60, abs=0.1)
    assert f"1:{start_s - 60:04.1f}  press WT" in outcome.out
    assert speeds_kmh[-1] < 5


def test_memory_does_not_grow_with_the_length(render):
    render("wait 1 s")
    peaks = []
    for seconds in (3, 60):
        tracemalloc.start()
        render(f"speed 20\nwait {seconds} s")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < peaks[0] * 1.2


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("wait 61 min", (), "limit of 60 min"),
        ("speed 80", (), "takes no time"),
        ("wait 1 s", ("--board", "pico-track"), "no wheel"),
        ("wait 1 s", ("-o", "v.pzb"), "End its name in .wav"),
    ],
)
def test_what_cannot_be_rendered_is_refused_and_nothing_is_written(render, tmp_path, text, options, message):
    outcome = render(text, *options)
    assert outcome.status == 2
    assert message in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["v.pzb"]
