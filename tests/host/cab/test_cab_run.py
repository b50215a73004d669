"""The train, the line, the advice, the faults and the signal view, without a server."""

import json

import pytest

from pzb import targets, troubleshooting
from pzb.cab.course import library
from pzb.cab.course.advice import advise
from pzb.cab.course.lessonfile import Lesson
from pzb.cab.course.run import Run
from pzb.cab.page import inputs, picture
from pzb.cab.page.session import Session
from pzb.cab.simulation import scope, transcript
from pzb.cab.simulation.faults import FAULTS
from pzb.cab.simulation.pickup import Passage
from pzb.vectors import parser, runner


@pytest.fixture
def sim():
    with targets.connect("sim") as connection:
        yield connection


def start(sim, speed_kmh=0, device="i60r", at_m=0, **route):
    lesson = {"title": "Test", "start": {"speed_kmh": speed_kmh, "at_m": at_m}, "route": {"length_m": 5000} | route}
    return Run(sim, Lesson.model_validate(lesson), device)


def go(run, seconds):
    for _ in range(round(seconds * 10)):
        run.step()


def tap(run, key):
    run.vehicle.set_key(key, True)
    run.vehicle.set_key(key, False)


def replays(run):
    with targets.connect("sim") as connection:
        return runner.run(parser.parse(run.vehicle.transcript.text(), "run.pzb"), connection).problems == []


def told(run):
    advice = advise(run.device, run.vehicle.status, run.story)
    return f"{advice.meaning.en} {advice.action.en}"


def test_a_forced_brake_stops_the_train_against_full_power_and_is_explained(sim):
    run = start(sim, 100, signals=[{"name": "A", "at_m": 1050}])
    go(run, 3)
    assert "Press WT (Wachsam) now" in told(run)
    run.train.power = 100
    go(run, 4)
    assert "WT was due within 4 s" in told(run)
    go(run, 25)
    assert (run.train.speed_kmh, run.vehicle.status.brake) == (0, True)
    assert "press FT" in told(run)
    tap(run, "FT")
    go(run, 2)
    assert (run.train.speed_kmh, run.vehicle.status.brake) == (0, False)
    assert replays(run)


@pytest.mark.parametrize(("aspect", "armed"), [("stop", [1000, 500, 2000]), ("slow", [1000]), ("proceed", [])])
def test_an_aspect_arms_its_magnets(sim, aspect, armed):
    line = start(sim, signals=[{"name": "A", "at_m": 1500, "aspect": aspect}]).line
    assert [(magnet.at_m, magnet.hz) for magnet in line.magnets] == [(500, 1000), (1250, 500), (1500, 2000)]
    assert [magnet.hz for magnet in line.magnets if line.armed(magnet, 0)] == armed


@pytest.mark.parametrize(("speed_kmh", "cause"), [(110, "none"), (110.5, "magnet-2000")])
def test_a_trap_catches_only_a_train_that_is_too_fast(sim, speed_kmh, cause):
    run = start(sim, speed_kmh, traps=[{"at_m": 30, "speed_kmh": 110}])
    go(run, 2)
    assert run.vehicle.status.cause == cause


def test_a_train_that_stands_over_a_magnet_is_told_so_until_the_signal_clears(sim):
    run = start(sim, at_m=1500, signals=[{"name": "A", "at_m": 1500}])
    go(run, 9)
    assert run.vehicle.status.cause == "magnet-2000"
    run.line.aspects["A"] = "proceed"
    go(run, 1)
    assert not run.vehicle.status.over
    assert replays(run)


@pytest.mark.parametrize(("direction", "sign"), [("V", 1), ("R", -1), ("0", 0), ("M", 0)])
def test_the_direction_switch_decides_where_power_takes_the_train(sim, direction, sign):
    run = start(sim, at_m=500)
    run.vehicle.set_switch("direction", direction)
    run.train.power = 100
    go(run, 5)
    assert (run.train.position_m > 500) - (run.train.position_m < 500) == sign


def test_the_train_stops_at_the_end_of_the_line_whatever_the_driver_does(sim):
    run = start(sim, 120, length_m=800)
    for _ in range(900):
        run.train.power, run.train.brake = 100, 0
        run.step()
    assert run.at_end
    assert 780 < run.train.position_m < 801


def test_every_fault_belongs_to_a_case_and_few_cases_have_none():
    without = {unit: {case.id for case in troubleshooting.cases(unit)} ^ set(faults) for unit, faults in FAULTS.items()}
    by_hand = {"train-data-implausible", "train-data-timeout", "test-overdue", "no-time-for-number"}
    assert without == {"i60r": set(), "i60m": set(), "ebicab500": by_hand, "lzb80": set()}


def observed(sim, device, case):
    """All that a driver could notice while trying everything once."""
    run = start(sim, device=device, signals=[{"name": "A", "at_m": 1010, "magnet_500_m": 990}])
    vehicle, seen = run.vehicle, []

    def look(seconds):
        for _ in range(round(seconds * 10)):
            run.step()
            seen.append((vehicle.shown._replace(controls=0, over=0), run.train.speed_kmh))

    run.set_fault(case, True)
    look(8)
    vehicle.set_key("FT", True)
    look(0.3)
    vehicle.set_key("FT", False)
    for key in ("select", "data"):
        vehicle.press_panel(key)
        look(0.2)
    run.train.power = 100
    look(5)
    vehicle.set_key("WT", True)
    look(0.5)
    vehicle.set_key("WT", False)
    look(1.5)
    vehicle.set_switch("fault", "on")
    look(1)
    if device == "lzb80":
        run.train.power, run.train.brake = 0, 100
        look(10)
        vehicle.set_switch("fault", "off")
        vehicle.tell("enter", 100)
        look(1)
        vehicle.set_switch("lzb-fault", "on")
        look(1)
    return run, seen


@pytest.mark.slow
@pytest.mark.parametrize("device", FAULTS)
def test_every_fault_can_be_noticed_and_its_run_replays(sim, device):
    _, healthy = observed(sim, device, "none")
    for case in FAULTS[device]:
        run, seen = observed(sim, device, case)
        assert seen != healthy, case
        assert replays(run), case


@pytest.mark.parametrize("code", ["U1", "U2", "U3", "U4", "S1", "S2", "S3", "S4"])
def test_the_fault_of_a_coded_case_shows_that_code(sim, code):
    run = start(sim)
    run.set_fault(troubleshooting.find("i60r", code).id, True)
    assert run.vehicle.status.display == f"____{code}"


@pytest.mark.parametrize("dip", [True, False])
@pytest.mark.parametrize(("channel", "hz"), [(0, 500), (1, 1000), (2, 2000)])
def test_the_signal_view_shows_the_decoder_finding_that_magnet_alone(channel, hz, dip):
    signal = scope.signal_of(Passage(1, hz, True, 72), dip)
    assert signal["coupling_ms"] == 20  # 0.4 m at 20 m/s
    assert 0 < signal["found_ms"] <= 20
    middle = (signal["begin_ms"] + 12) // signal["block_ms"]
    above = [
        level > threshold
        for level, threshold in zip(signal["levels"][middle], signal["thresholds"][middle], strict=True)
    ]
    assert above == [(index == channel) != dip for index in range(3)]
    assert scope.signal_of(Passage(1, hz, False, 72), dip)["found_ms"] is None


def test_a_run_too_long_for_a_vector_is_saved_up_to_the_limit(sim, monkeypatch):
    monkeypatch.setattr(transcript, "MOST_LINES", 40)
    run = start(sim, 50)
    for _ in range(50):
        tap(run, "WT")
        go(run, 0.2)
    assert len(run.vehicle.transcript.text().splitlines()) < 50
    assert "went on" in run.vehicle.transcript.text()
    assert replays(run)


@pytest.fixture
def session(sim):
    return Session(sim, library.built_in(), "acknowledge")


def send(session, page, **message):
    session.apply(page, inputs.parse(json.dumps(message)))


def test_a_lesson_waits_for_its_reader_and_a_pause_holds_it(session):
    session.tick()
    assert session.run.time_s == 0
    send(session, 1, type="pause", paused=False)
    session.tick()
    send(session, 1, type="pause", paused=True)
    session.tick()
    assert session.run.time_s == pytest.approx(0.1)


def test_the_train_stops_and_keys_come_up_when_the_drivers_page_goes_but_not_an_onlookers(session):
    for page in (1, 2, 3):
        session.join(page)
    send(session, 1, type="key", name="BT", down=True)
    session.leave(2)
    assert (session.run.train.brake, picture.state_of(session)["unit"]["keys"]) == (0, ["BT"])
    session.leave(1)
    assert (session.run.train.brake, picture.state_of(session)["unit"]["keys"]) == (100, [])


def test_a_held_arrow_key_stops_at_zero(session):
    send(session, 1, type="lever", name="brake", percent=60)
    for _ in range(8):
        send(session, 1, type="notch", faster=True, held=True)
    assert (session.run.train.power, session.run.train.brake) == (0, 0)
    send(session, 1, type="notch", faster=True)
    assert session.run.train.power == 25


def test_power_with_no_direction_is_explained(session):
    send(session, 1, type="load", lesson="start-programme")
    send(session, 1, type="lever", name="power", percent=50)
    assert "direction switch" in picture.state_of(session)["note"]["en"]


def test_fast_motion_ends_when_the_pupil_is_to_drive(session):
    send(session, 1, type="pace", factor=4)
    send(session, 1, type="load", lesson="acknowledge", mode="demo")
    assert session.pace == 4
    send(session, 1, type="load", lesson="acknowledge", mode="drive")
    assert session.pace == 1


def test_a_run_paused_at_the_instant_of_a_forced_brake_still_expects_it(session):
    send(session, 1, type="pause", paused=False)
    while not session.run.vehicle.status.brake:
        session.tick()
    send(session, 1, type="pause", paused=True)
    assert "expect cause vigilance" in session.run.vehicle.transcript.text()


def test_touching_the_desk_ends_a_demonstration(session):
    send(session, 1, type="load", lesson="acknowledge", mode="demo")
    send(session, 1, type="lever", name="brake", percent=100)
    session.tick()
    assert (session.demo, session.run.train.brake) == (None, 100)
