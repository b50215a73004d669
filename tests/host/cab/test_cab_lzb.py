"""The simulated centre, and the advice under LZB and Sifa. Expected speeds come from v² = target² + 2·a·distance."""

import itertools
import json
import math
import random

import pytest

from pzb import targets
from pzb.cab.course import library, lzb_advice
from pzb.cab.course.advice import advise
from pzb.cab.course.lessonfile import Lesson
from pzb.cab.course.run import Run
from pzb.cab.page.live import Live
from pzb.cab.page.session import Session
from support.driver import LawfulDriver


@pytest.fixture
def start():
    with targets.connect("sim") as connection:

        def run(speed_kmh=0, device="lzb80", at_m=0, sifa=False, **route):
            route = {"length_m": 30_000, "lzb": [{"at_m": 0, "length_m": 30_000}]} | route
            begin = {"category": "O", "speed_kmh": speed_kmh, "at_m": at_m, "sifa": sifa}
            steps = [{"hint": "Drive", "until": {"past_m": route["length_m"] - 1000}}]
            lesson = Lesson.model_validate({"title": "Test", "start": begin, "route": route, "steps": steps})
            return Run(connection, lesson, device)

        yield run


def go(run, seconds=0.1):
    for _ in range(round(seconds * 10)):
        run.step()
    return run


def tap(run, key):
    run.vehicle.set_key(key, True)
    go(run)
    run.vehicle.set_key(key, False)
    return go(run)


def shown(run):
    status = go(run).vehicle.status
    return status.vziel_kmh, status.distance_m


def slow(at_m, speed_kmh, length_m=300):
    return {"at_m": at_m, "length_m": length_m, "speed_kmh": speed_kmh, "warning_m": 0}


def signal(at_m, **more):
    return {"name": "A", "at_m": at_m, "distant_m": 0, "magnet_500_m": 0} | more


def test_a_signal_is_a_target_as_long_as_it_shows_stop_or_slow(start):
    run = start(signals=[signal(1005, slow_kmh=60)])
    assert shown(run) == (0, 1000)
    assert run.vehicle.status.vsoll_kmh == pytest.approx(3.6 * math.sqrt(2 * 0.45 * 1000), abs=0.2)
    run.line.aspects["A"] = "slow"
    assert shown(run) == (60, 1005)
    run.line.aspects["A"] = "proceed"
    assert shown(run) == (None, None)


@pytest.mark.parametrize(("stop_m", "target"), [(3800, (0, 3795)), (3900, (100, 3000))])
def test_the_lowest_curve_rules_and_not_the_nearest_target(start, stop_m, target):
    """From 100 km/h the train needs 857 m to stop."""
    assert shown(start(restrictions=[slow(3000, 100)], signals=[signal(stop_m)])) == target


def test_a_signal_beyond_the_end_counts_if_its_distant_signal_stands_before_it(start):
    lzb = [{"at_m": 0, "length_m": 2000}]
    assert shown(start(lzb=lzb, signals=[signal(2500, distant_m=1000)])) == (0, 2495)
    assert shown(start(lzb=lzb, signals=[signal(2500, distant_m=400)])) == (160, 2000)


def test_only_an_lzb_unit_is_guided_and_may_run_faster(start):
    assert go(start(167, "lzb80"), 1).referee.verdict is None
    assert go(start(167, "i60r"), 1).referee.verdict.kind == "speed"


def test_after_a_failure_only_the_next_stretch_takes_the_train_in_again(start):
    run = start(60, lzb=[{"at_m": 0, "length_m": 2000}, {"at_m": 2100, "length_m": 9000}])
    run.centre.send("fail")
    tap(tap(go(run, 4), "FT"), "FT")
    while run.train.position_m < 2095:
        assert "guided" not in go(run).vehicle.status.flags
    assert "guided" in go(run, 1).vehicle.status.flags


def test_beyond_a_stop_the_40_kmh_last_for_400_m(start):
    run = tap(start(at_m=80, signals=[signal(100)]), "BT")
    run.train.power = 20
    while run.train.position_m < 490:
        run.train.power *= run.train.speed_kmh < 38
        assert go(run).vehicle.status.vsoll_kmh == 40
    assert go(run, 1).vehicle.status.vsoll_kmh == 200


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_vsoll_never_jumps_down_and_leads_through_every_restriction(start, seed):
    pick = random.Random(seed).randrange
    boards = [slow(pick(3600, 7000), pick(60, 200, 10), pick(50, 900)) for _ in range(6)]
    run = start(150, length_m=9000, lzb=[{"at_m": 0, "length_m": 7500}], restrictions=boards)
    assert LawfulDriver(run).drive().passed, run.referee.mistakes
    guided = [point for point in run.trace.points if point.vsoll_kmh]
    assert max(before.vsoll_kmh - after.vsoll_kmh for before, after in itertools.pairwise(guided)) < 1
    assert all(point.vsoll_kmh <= run.line.permitted_kmh(point.position_m, True) + 0.5 for point in guided)


def order(run, event):
    run.centre.send(event)
    return go(run)


def fault(run, case):
    run.set_fault(case, True)
    return go(run)


def switch(run, name, position):
    run.vehicle.set_switch(name, position)
    return go(run)


def with_data(run):
    run.vehicle.enter_data(8, 150)
    return go(run)


def pedal(run):
    run.vehicle.set_key("SIFA", True)
    return run


ENDING = [{"at_m": 0, "length_m": 1500}]
STATES = {
    "guided": lambda start: start(100),
    "target": lambda start: start(100, restrictions=[slow(9000, 100)]),
    "braking": lambda start: start(100, restrictions=[slow(2000, 100)]),
    "braking-to-stop": lambda start: start(100, signals=[signal(2000)]),
    "at-stop": lambda start: start(signals=[signal(30)]),
    "passing": lambda start: tap(start(signals=[signal(30)]), "BT"),
    "lzb-overspeed": lambda start: start(107, restrictions=[slow(0, 100)]),
    "end-ft": lambda start: start(100, lzb=ENDING),
    "ending": lambda start: tap(go(start(100, lzb=ENDING, restrictions=[slow(0, 120, 3000)])), "FT"),
    "failure-ft": lambda start: go(order(start(100), "fail"), 4),
    "failure": lambda start: tap(go(order(start(100), "fail"), 4), "FT"),
    "hand-over": lambda start: tap(go(order(start(80), "fail"), 4), "FT"),
    "order-needed": lambda start: fault(start(), "befehl-40-blinks"),
    "e40": lambda start: order(start(), "E40"),
    "v40-ft": lambda start: order(start(), "V40"),
    "v40": lambda start: tap(order(start(), "V40"), "FT"),
    "emergency": lambda start: order(start(100), "emergency"),
    "main-breaker": lambda start: order(start(100), "EL"),
    "pantograph": lambda start: order(start(100), "pantograph"),
    "display-dark": lambda start: fault(start(100), "only-ue-lit"),
    "ue-dark": lambda start: fault(start(100), "ue-dark"),
    "b-dark": lambda start: fault(start(100), "b-dark"),
    "lzb-off": lambda start: with_data(tap(switch(start(), "lzb-fault", "on"), "BT")),
    "sifa-up": lambda start: start(50, "i60m", sifa=True),
    "sifa-lamp": lambda start: go(pedal(start(50, "ebicab500", sifa=True)), 31),
}


def told(run):
    return advise(run.device, go(run).vehicle.status, run.story, bool(run.settings.sifa))


@pytest.mark.parametrize("name", lzb_advice.ROWS)
def test_each_state_gets_its_own_advice(start, name):
    advice = told(STATES[name](start))
    _, meaning, _, key = lzb_advice.ROWS[name]
    assert (advice.meaning, advice.key) == (meaning.filled(vziel=100), key)
    assert "None" not in advice.action.en


def test_each_brake_is_explained_with_the_way_to_release_it(start):
    advice = told(start(120, restrictions=[slow(0, 100)]))
    assert ("Vsoll was 100" in advice.meaning.en, "by itself" in advice.action.en) == (True, True)
    assert told(go(start(50, sifa=True), 6)).key == "SIFA"
    assert told(go(start(60, lzb=ENDING), 25)).key == "FT"
    assert "Faults" in told(fault(start(), "brake-all-dark")).action.en
    run = go(start(7, signals=[signal(8)]), 6)
    assert (run.vehicle.status.cause, told(run).key) == ("lzb-overrun", "BT")
    assert not tap(run, "BT").vehicle.status.brake


def test_the_page_can_speak_for_the_centre():
    cab = Live.own(library.built_in(), None, "lzb-target")
    cab.receive(1, json.dumps({"type": "lzb", "what": "V40"}))
    assert cab.snapshot.state["unit"]["lamps"]["V40"] == "blink"


def test_a_board_without_lzb_keeps_its_lesson_and_says_why():
    with targets.connect("sim") as connection:
        connection.identity = connection.identity._replace(has_lzb=False)
        cab = Live(Session(connection, library.built_in(), "free-drive"), None)
        for name in ("lzb-entry", "sifa", "exam/lzb-1"):
            cab.receive(1, json.dumps({"type": "load", "lesson": name}))
            assert cab.session.lesson_name == "free-drive"
        assert "pzb flash" in cab.snapshot.state["note"]["en"]
