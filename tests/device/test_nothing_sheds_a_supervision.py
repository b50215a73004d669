"""Two units ride one train. The direction switch, the cab key and a passing fault disturb only one of them."""

from dataclasses import dataclass

import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from pzb_firmware.link.drive import Drive
from pzb_firmware.rules import inputs as i
from pzb_firmware.rules import outputs as o
from pzb_firmware.rules.settings import DEVICE_NAMES, Settings

TICK_MS = 500
NO_LIMIT = 10**6
START_PROGRAMME_MM = 550_000
UPSETS = {
    "": (0, 0),
    "direction 0": (i.DIRECTION_0, 0),
    "direction M": (i.DIRECTION_M, 0),
    "direction R": (i.DIRECTION_R, 0),
    "cab locked": (i.CAB_LOCKED, 0),
    "S1": (0, i.TROUBLE_S1),
    "S1 in direction 0": (i.DIRECTION_0, i.TROUBLE_S1),
    "U2": (0, i.TROUBLE_U2),
    "R without a display": (i.DIRECTION_R, i.TROUBLE_DISPLAY),
}


@dataclass
class Leg:
    magnet: int = 0
    key: int = 0
    upset: str = ""
    kmh: int = 0
    ticks: int = 1


legs = st.builds(
    Leg,
    st.sampled_from((0, 0, i.MAGNET_500, i.MAGNET_1000, i.MAGNET_1000)),
    st.sampled_from((0, 0, i.KEY_WT, i.KEY_FT, i.KEY_BT)),
    st.sampled_from(("",) * 10 + tuple(UPSETS)),
    st.sampled_from((0, 8, 20, 40, 80, 160)),
    st.sampled_from((1, 1, 2, 10, 33, 70)),
)
brake_percentages = st.sampled_from((150, 90, 50))


def drive_for(device, brh, substitute_brh):
    vehicle = Settings()
    vehicle.device, vehicle.brh = DEVICE_NAMES.index(device), brh
    vehicle.substitute_bra, vehicle.substitute_brh = 8, substitute_brh
    return Drive(vehicle, False, 0, None)


def supervises(unit):
    return unit.shows.flags & (o.FLAG_ACTIVE | o.FLAG_FAULT_OPERATION) == o.FLAG_ACTIVE


def magnet_for_both(leg, upset, calm, since_active_mm):
    """The twin is spared the magnets that the rulebook itself treats differently after a disturbance."""
    if not supervises(upset) or upset.data.category is not calm.data.category:
        return 0
    if leg.magnet == i.MAGNET_500 and since_active_mm < START_PROGRAMME_MM:
        return 0  # under the start programme it is restrictive at once, and so ends after 200 m
    return i.MAGNET_2000 if leg.key == i.KEY_BT else leg.magnet


def compare(upset, calm):
    assert upset.shows.flags & o.FLAG_AWAITING_WT == calm.shows.flags & o.FLAG_AWAITING_WT
    if calm.shows.cause == o.CAUSE_VIGILANCE:
        assert upset.shows.cause
    if not supervises(upset):
        return
    if upset.data.category is not calm.data.category and calm.shows.limit_ckmh == calm.data.category.top_ckmh:
        return  # substitute data bring their own top speed
    assert (upset.shows.limit_ckmh or NO_LIMIT) <= (calm.shows.limit_ckmh or NO_LIMIT)
    if calm.shows.cause == o.CAUSE_UNAUTHORISED_RELEASE:
        assert upset.shows.cause


FREED = [Leg(i.MAGNET_1000, i.KEY_WT, kmh=80), Leg(kmh=80, ticks=70), Leg(key=i.KEY_FT, kmh=40)]


@pytest.mark.slow
@pytest.mark.parametrize("device", DEVICE_NAMES)
@settings(max_examples=200, phases=(Phase.explicit, Phase.generate))  # shrinking a drive takes minutes
@given(brh=brake_percentages, substitute_brh=brake_percentages, route=st.lists(legs, min_size=4, max_size=14))
@example(brh=50, substitute_brh=150, route=[Leg(i.MAGNET_500, kmh=20), Leg(upset="cab locked"), Leg(kmh=20, ticks=70)])
@example(brh=150, substitute_brh=150, route=[*FREED, Leg(upset="direction 0"), Leg(i.MAGNET_1000, kmh=80, ticks=70)])
def test_a_disturbed_unit_never_allows_more_nor_drops_an_awaited_wt(device, brh, substitute_brh, route):
    disturbed, undisturbed = drive_for(device, brh, substitute_brh), drive_for(device, brh, substitute_brh)
    upset, calm = disturbed.unit, undisturbed.unit
    since_active_mm = START_PROGRAMME_MM

    def run(span_ms, leg, magnet, key):
        nonlocal since_active_mm
        controls, troubles = UPSETS[leg.upset]
        moved_mm = leg.kmh * span_ms * 10 // 36
        for unit in (upset, calm):
            unit.latch.reset()  # or the brake would keep FT from ever freeing
        disturbed.run(span_ms, moved_mm, leg.kmh * 100, magnet, 0, key | controls, troubles)
        undisturbed.run(span_ms, moved_mm, leg.kmh * 100, magnet, 0, key, 0)
        since_active_mm = since_active_mm + moved_mm if upset.active else 0
        compare(upset, calm)

    for leg in route:
        run(0, leg, 0, 0)
        frees_both = supervises(upset) and not (upset.shows.cause or calm.shows.cause)
        key = leg.key if leg.key != i.KEY_FT or frees_both else 0
        run(0, leg, magnet_for_both(leg, upset, calm, since_active_mm), key)
        for _ in range(leg.ticks):
            run(TICK_MS, leg, 0, key)
