"""The cab with a simulated board, through the firmware's real protocol."""

import json
from urllib.parse import urlsplit

from pzb import targets
from pzb.cab.course import library
from pzb.cab.page import inputs
from pzb.cab.page.session import Session
from pzb.vectors import parser, runner
from pzb_firmware.rules.inputs import DIRECTION_0, KEY_FT, KEY_WT
from pzb_firmware.rules.outputs import LAMP_1000
from support.cab import running_cab, wait_until
from support.desk import SimulatedBoard, serving


def at_desk(lesson, *arguments):
    board = SimulatedBoard(*arguments)
    session = Session(board.connect(), library.built_in(), lesson)
    session.apply(1, inputs.Pause(type="pause", paused=False))
    return board, session


def tick_until(session, condition):
    for _ in range(900):
        if condition():
            return
        session.tick()
    raise AssertionError("the condition never came true")


def test_the_desks_keys_drive_its_lamps_and_relay_and_the_run_replays():
    board, session = at_desk("stop-at-red")
    run = session.run
    tick_until(session, lambda: "awaiting-wt" in run.vehicle.status.flags)
    board.press(KEY_WT)
    tick_until(session, lambda: board.pins.lit & LAMP_1000)
    assert not board.braking
    tick_until(session, lambda: board.braking)
    assert run.vehicle.status.cause == "speed-1000"
    tick_until(session, lambda: not run.train.speed_ckmh)
    board.press(KEY_FT)
    tick_until(session, lambda: not board.braking)
    session.tick()
    text = run.vehicle.transcript.text()
    assert "hold WT" in text
    assert "hold FT" in text
    with targets.connect("sim") as connection:
        assert runner.run(parser.parse(text, "run.pzb"), connection).problems == []


def test_the_boards_unit_stays_unless_the_lesson_is_for_another():
    _, session = at_desk("stop-at-red", "pico", "ebicab500")
    assert session.run.device == "ebicab500"
    session.load("i60m", "ready")
    assert (session.run.device, session.run.vehicle.status.limit_kmh) == ("i60m", None)
    session.load("free-drive", "ready")
    assert session.run.device == "ebicab500"


def test_a_board_knows_no_pause_and_no_slow_motion():
    _, session = at_desk("acknowledge")
    session.apply(1, inputs.Pause(type="pause", paused=True))
    session.apply(1, inputs.Pace(type="pace", factor=0.25))
    session.tick()
    assert (session.run.steps, session.pace) == (1, 1)


def test_a_board_is_kept_while_a_lesson_waits():
    board, session = at_desk("acknowledge")
    session.load("acknowledge", "ready")
    for _ in range(10):
        board.run(0.3)
        session.tick()
    assert (session.run.steps, board.braking) == (0, False)


def test_the_desks_direction_switch_can_start_a_cold_unit():
    board, session = at_desk("start-programme", "pico-desk")
    board.hardware.controls |= DIRECTION_0
    board.run(0.1)
    session.tick()
    assert "active" not in session.run.vehicle.status.flags
    board.hardware.controls &= ~DIRECTION_0
    tick_until(session, lambda: "start-programme" in session.run.vehicle.status.flags)


def test_a_lost_board_stops_the_train_and_is_found_again():
    cable = serving(SimulatedBoard())
    url = cable.__enter__()
    with running_cab(url) as (engine, _):
        assert engine.snapshot.scene["board"]
        engine.receive(1, json.dumps({"type": "lever", "name": "power", "percent": 100}))
        wait_until(lambda: engine.snapshot.state["speed_kmh"] > 1)
        cable.__exit__(None, None, None)
        wait_until(lambda: "lost" in engine.snapshot.state)
        assert engine.snapshot.state["speed_kmh"] == 0
        with serving(SimulatedBoard(), urlsplit(url).port):
            wait_until(lambda: "lost" not in engine.snapshot.state)
            assert "The board is back" in engine.snapshot.state["note"]["en"]


def test_older_firmware_is_not_sent_a_switch_that_it_would_refuse():
    _, session = at_desk("free-drive")
    assert session.offers_software
    session._connection.identity = session._connection.identity._replace(has_two_cabs=False)
    session.apply(1, inputs.Load("load", "free-drive", "ebicab500", older_software=True))
    session.apply(1, inputs.Switch("switch", "breaker", "tripped"))
    assert (session.run.vehicle.controls, session.run.settings.older_software, session.old_firmware) == (0, 0, True)


def test_an_empty_brake_pipe_stops_the_train():
    _, session = at_desk("free-drive")
    session.run.train.speed_ckmh = 500
    session.apply(1, inputs.Switch("switch", "pipe", "low"))
    tick_until(session, lambda: not session.run.train.speed_ckmh)
    assert (session.run.vehicle.status.pipe_bar, session.run.vehicle.status.brake) == (0, False)
