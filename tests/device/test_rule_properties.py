"""What must hold on any drive, for the three PZB units."""

import copy
from dataclasses import dataclass

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pzb_firmware.link.drive import Drive
from pzb_firmware.rules import inputs as i
from pzb_firmware.rules import outputs as o
from pzb_firmware.rules.settings import DEVICE_NAMES, Settings
from pzb_firmware.signals.rig import SignalRig

pytestmark = pytest.mark.parametrize("device", DEVICE_NAMES)

MAGNETS = (i.MAGNET_500, i.MAGNET_1000, i.MAGNET_2000)
SWITCHES = (i.DIRECTION_0, i.DIRECTION_M, i.DIRECTION_R, i.FAULT_SWITCH, i.MAIN_OFF, i.COCK_CLOSED, i.CAB_LOCKED)
categories = st.sampled_from((150, 90, 50))


@dataclass
class Leg:
    """A magnet and a set of controls, then an even change of speed."""

    magnet: int
    controls: int
    to_kmh: int
    tenths: int


def legs(controls, most=12):
    speeds = st.sampled_from((0, 0, 5, 9, 20, 30, 44, 60, 84, 100, 130, 170))
    leg = st.builds(Leg, st.sampled_from((0, 0, *MAGNETS)), controls, speeds, st.sampled_from((1, 5, 30, 80, 170, 400)))
    return st.lists(leg, max_size=most)


keys_only = st.sampled_from((0, 0, i.KEY_WT, i.KEY_WT, i.KEY_FT, i.KEY_FT, i.KEY_BT, i.KEY_PT))
anything = st.builds(int.__or__, keys_only, st.sampled_from((0,) * 14 + SWITCHES))


class Train:
    def __init__(self, device, brh, rig=None):
        vehicle = Settings()
        vehicle.device, vehicle.brh = DEVICE_NAMES.index(device), brh
        self.drive = Drive(vehicle, False, 0, rig)
        self.shows = self.drive.unit.shows
        self.speed_ckmh = self.controls = 0

    def run(self, span_ms, speed_ckmh, magnet=0):
        moved_mm = (self.speed_ckmh + speed_ckmh) * span_ms // 720
        self.speed_ckmh = speed_ckmh
        self.drive.run(span_ms, moved_mm, speed_ckmh, magnet, 0, self.controls, 0)

    def follow(self, route):
        for leg in route:
            self.controls = leg.controls
            start_ckmh = self.speed_ckmh
            self.run(0, start_ckmh, leg.magnet)
            for tenth in range(1, leg.tenths + 1):
                self.run(100, start_ckmh + (leg.to_kmh * 100 - start_ckmh) * tenth // leg.tenths)


@given(brh=categories, route=legs(anything))
def test_2000_hz_without_bt_brakes_an_active_unit(device, brh, route):
    train = Train(device, brh)
    train.follow(route)
    train.controls &= ~i.KEYS
    train.run(0, train.speed_ckmh)
    supervising = train.shows.flags & (o.FLAG_ACTIVE | o.FLAG_FAULT_OPERATION) == o.FLAG_ACTIVE
    must_brake = supervising and not train.controls & i.COCK_CLOSED
    assert train.drive.unit.brakes_at_once(i.MAGNET_2000) == must_brake
    train.run(0, train.speed_ckmh, i.MAGNET_2000)
    assert train.shows.cause or not supervising
    assert train.shows.paths == o.BOTH_PATHS or not must_brake


@pytest.mark.slow
@given(brh=categories, route=legs(keys_only))
def test_a_forced_brake_ends_only_by_its_own_release_rule(device, brh, route):
    top_ckmh = {150: 16500, 90: 12500, 50: 10500}[brh]
    seen = {"cause": 0, "lasted_ms": 0, "testing": False}

    def watch(unit):
        senses, shows = unit.senses, unit.shows
        seen["lasted_ms"] += senses.elapsed_ms
        if seen["cause"] and not shows.cause and not seen["testing"]:
            if seen["cause"] == o.CAUSE_TOP_SPEED:
                assert senses.speed_ckmh < top_ckmh
            else:
                assert senses.controls & i.KEY_FT
                assert seen["lasted_ms"] >= 7000
                assert senses.speed_ckmh <= (0 if device == "i60m" or seen["cause"] == o.CAUSE_NO_STOP else 3000)
        if not seen["cause"]:
            seen["lasted_ms"] = 0
        seen.update(cause=shows.cause, testing=shows.flags & o.FLAG_TESTING)

    train = Train(device, brh)
    train.drive.observer = watch
    train.follow(route)


@pytest.mark.slow
@given(brh=categories, route=legs(keys_only, 16), magnet=st.sampled_from(MAGNETS))
def test_a_further_magnet_never_raises_the_limit(device, brh, route, magnet):
    train = Train(device, brh)
    train.follow(route)
    without = copy.deepcopy(train)
    train.run(0, train.speed_ckmh, magnet)
    for _ in range(50):
        assert (train.shows.limit_ckmh or 10**6) <= (without.shows.limit_ckmh or 10**6)
        train.run(100, train.speed_ckmh)
        without.run(100, train.speed_ckmh)


def test_more_magnets_than_the_unit_can_hold_do_not_raise_the_limit(device):
    train = Train(device, 150)
    train.controls = i.KEY_WT
    limits = []
    for _ in range(40):
        train.run(100, 2000, i.MAGNET_1000)
        limits.append(train.shows.limit_ckmh)
    assert limits == sorted(limits, reverse=True)
    assert limits[-1] == 2500 if device == "i60m" else limits[-1] < 16000


@pytest.mark.slow
@given(
    brh=categories,
    line=st.lists(st.tuples(st.sampled_from(MAGNETS), st.sampled_from((0, 8, 200)), st.integers(10, 400)), max_size=8),
)
def test_a_driver_who_acknowledges_and_stays_below_the_limit_is_never_braked(device, brh, line):
    train = Train(device, brh)
    for magnet, wish_kmh, tenths in line:
        train.controls = i.KEY_BT if magnet == i.MAGNET_2000 else 0
        train.run(0, min(train.speed_ckmh, 900), magnet)  # below every check at a magnet
        for tenth in range(tenths):
            train.controls = train.controls & i.KEY_BT | (i.KEY_WT if 3 < tenth < 8 else 0)
            train.run(0, train.speed_ckmh)
            train.run(100, min(wish_kmh * 100, (train.shows.limit_ckmh or 20000) - 200))
            assert not train.shows.paths, o.CAUSE_NAMES[train.shows.cause]


@settings(max_examples=6)
@given(brh=categories, route=legs(keys_only, 3), before_wrap=st.integers(1, 60) | st.integers(400_000, 900_000))
def test_nothing_changes_when_the_tick_counter_or_the_odometer_wraps(device, brh, route, before_wrap):
    route = [
        Leg(i.MAGNET_1000, i.KEY_WT, 80, 10),
        *(Leg(x.magnet, x.controls, x.to_kmh, min(x.tenths, 30)) for x in route),
    ]
    histories = []
    for counters_from in (0, 2**30 - before_wrap):
        train = Train(device, brh, SignalRig(False, 0, counters_from))
        history = []
        train.drive.observer = lambda unit, seen=history: seen.append((vars(unit.senses) | vars(unit.shows)).copy())
        train.follow(route)
        histories.append(history)
    assert histories[0] == histories[1]
    assert any(state["moved_mm"] for state in histories[0])
