import pytest

from pzb_firmware.signals.odometer import Odometer

PULSE_UM = 98_175


def drive(speed_at, duration_s, acceleration_cm_s2=0, distance_pulse_um=PULSE_UM, step_ms=20):
    """Yields the time, the true distance and the odometer after each update."""
    odometer = Odometer(PULSE_UM, distance_pulse_um, acceleration_cm_s2, 0)
    distance_um, count, edge_us = 0.0, 0, 0
    for now_us in range(50, round(duration_s * 1e6) + 1, 50):
        distance_um += speed_at(now_us / 1e6) / 3.6 * 50
        if distance_um // PULSE_UM > count:
            count, edge_us = count + 1, now_us
        if now_us % (step_ms * 1000) == 0:
            odometer.update(count, edge_us, now_us, step_ms)
            yield now_us / 1e6, distance_um, odometer


@pytest.mark.parametrize("step_ms", [20, 40])
@pytest.mark.parametrize("speed_kmh", [2, 5, 17, 63, 160, 200, 400])
def test_speed_is_within_half_a_km_h_and_distance_within_a_pulse(speed_kmh, step_ms):
    total_mm = 0
    for time_s, distance_um, odometer in drive(lambda _: speed_kmh, 2, step_ms=step_ms):
        total_mm += odometer.moved_mm
        assert 0 <= distance_um - total_mm * 1000 < PULSE_UM + 1000
        assert time_s < 0.5 or odometer.speed_ckmh / 100 == pytest.approx(speed_kmh, abs=0.5)


def test_a_layout_counts_distance_on_its_own_scale():
    updates = [(o.moved_mm, o.speed_ckmh) for _, _, o in drive(lambda _: 36, 2, distance_pulse_um=4 * PULSE_UM)]
    assert sum(moved for moved, _ in updates) == pytest.approx(80_000, abs=400)
    assert updates[-1][1] == pytest.approx(3600, abs=10)


def test_an_emergency_stop_is_plausible_and_ends_at_zero():
    updates = [(o.implausible, o.speed_ckmh) for _, _, o in drive(lambda t: max(60 - 3 * 3.6 * t, 0), 6.2, 500)]
    assert not any(implausible for implausible, _ in updates)
    assert updates[-1][1] == 0


@pytest.mark.parametrize(("before", "after"), [(100, 0), (25, 0), (60, 120), (120, 60)])
@pytest.mark.parametrize("bound_cm_s2", [500, 0])
def test_pulses_that_stop_or_jump_are_implausible_if_a_bound_is_set(before, after, bound_cm_s2):
    times = [t for t, _, o in drive(lambda t: before if t < 1 else after, 2, bound_cm_s2) if o.implausible]
    assert 1 < times[0] < 1.3 if bound_cm_s2 else not times


def test_one_stray_pulse_at_a_stand_is_no_speed():
    odometer = Odometer(PULSE_UM, PULSE_UM, 500, 0)
    odometer.update(1, 1000, 2000, 20)
    assert (odometer.speed_ckmh, odometer.implausible) == (0, False)


def test_a_burst_of_noise_stays_within_what_the_rules_can_take():
    odometer = Odometer(2_000_000, 40_000_000, 0, 0)
    odometer.update(5000, 1000, 2000, 20)
    odometer.update(10_000, 21_000, 22_000, 20)
    assert odometer.speed_ckmh == 99_999
    assert odometer.moved_mm < 2**30 // 1000
