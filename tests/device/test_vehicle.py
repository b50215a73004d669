"""The board's firmware on fake hardware: its tasks, its fail-safe behaviour, and its sessions."""

import itertools
import random
from array import array

import pytest

from pzb.audio.listening import to_counts
from pzb.errors import LinkError
from pzb.link.transports import encode
from pzb_firmware.board import reasons
from pzb_firmware.link import messages as m
from pzb_firmware.rules.inputs import KEY_BT, KEY_FT, KEY_WT, MAGNET_500, MAGNET_1000, MAGNET_2000
from pzb_firmware.rules.outputs import LAMP_70, LAMP_85, LAMP_500, LAMP_1000
from pzb_firmware.signals import lingering
from pzb_firmware.signals.rig import signal_block
from support.desk import SimulatedBoard
from support.sounds import times, wave


def lamp_history(board, duration_s=1.2):
    history = []
    for _ in range(round(duration_s / 0.04)):
        board.run(0.04)
        history.append(board.pins.lit)
    return history


@pytest.mark.parametrize("name", ["pico", "pico-resonant", "pico-layout"])
def test_it_powers_up_ready_and_follows_the_magnets(name):
    board = SimulatedBoard(name)
    assert (board.braking, board.pins.lit) == (False, LAMP_85)
    board.pass_magnet(MAGNET_1000)
    board.press(KEY_WT)
    assert board.pins.lit & LAMP_1000
    board.pass_magnet(MAGNET_500)
    assert board.pins.lit & (LAMP_500 | LAMP_1000) == LAMP_500
    assert not board.braking
    board.pass_magnet(MAGNET_2000)
    assert board.braking
    assert board.pins.sounding


def test_bt_keeps_the_relay_from_dropping_even_for_a_moment():
    board = SimulatedBoard()
    board.hardware.controls = KEY_BT
    board.run(0.1)
    board.pins.apply_brake = lambda: pytest.fail("the relay dropped")
    board.pass_magnet(MAGNET_2000)
    assert not board.braking


def test_restrictive_lamps_blink_in_turn():
    board = SimulatedBoard()
    board.hardware.speed_ckmh = 2000
    board.run(0.3)
    assert set(lamp_history(board)) == {LAMP_70, LAMP_85}


def test_the_axles_of_one_train_are_one_influence():
    board = SimulatedBoard("pico-layout")
    connection = board.connect()
    for pause_s, counted in ((0.3, True), (0.8, False), (1.2, False), (0, True)):
        board.pass_magnet(MAGNET_500)
        assert bool(connection.levels().influences) == counted
        board.run(pause_s)


def test_a_contact_may_stay_closed_under_a_whole_train_but_no_longer():
    board = SimulatedBoard("pico-layout")
    connection = board.connect()
    board.hardware.over = MAGNET_500
    board.hardware.speed_ckmh = 36_000
    board.run(9.5)  # 950 m, whatever the distance factor
    assert board.log.reasons == []
    board.run(1)
    assert connection.hello().reason == "influence-lasts"
    board.run(6)  # it does not pass while the train runs on
    assert "fault-operation" in connection.status().flags


def stall_dma(board):
    board.hardware.sampler.running = False


def overflow_adc(board):
    board.hardware.sampler.overflow = True


def overrun_ring(board):
    board.hardware.timebase.stall(300)


def signal_at(level):
    return lambda board: setattr(board.hardware, "block", array("H", [level] * 32))


def whine(board):
    """Half-way between two magnets, so it is none of them."""
    blocks = itertools.cycle(to_counts(0.3 * wave(times(0.004), 750))[first : first + 32] for first in (0, 32))
    add = board.hardware.sampler.add
    board.hardware.sampler.add = lambda block: add(next(blocks))


def tone_of(magnets, dip=False):
    return lambda board: setattr(board.hardware, "block", signal_block(magnets, dip))


def speed_to(speed_kmh):
    return lambda board: setattr(board.hardware, "speed_ckmh", speed_kmh * 100)


@pytest.mark.parametrize(
    ("name", "fail", "reason", "code"),
    [
        ("pico", stall_dma, "sampling-stalled", "S4"),
        ("pico", overflow_adc, "samples-lost", "S4"),
        ("pico", overrun_ring, "samples-lost", "S4"),
        ("pico", signal_at(0), "input-stuck", "S1"),
        ("pico", signal_at(4095), "input-stuck", "S1"),
        ("pico-resonant", signal_at(2048), "carriers-lost", "S1"),
        ("pico", whine, "input-noisy", "S1"),
        ("pico", speed_to(0), "wheel", "S3"),
        ("pico", speed_to(10), "wheel", "S3"),
    ],
)
def test_a_failure_drops_the_relay_is_shown_and_is_stored(name, fail, reason, code):
    board = SimulatedBoard(name)
    board.hardware.speed_ckmh = 4000
    board.run(0.5)
    assert not board.braking
    fail(board)
    board.run(0.5)
    assert board.braking
    assert {lit & LAMP_1000 for lit in lamp_history(board)} == {0, LAMP_1000}
    connection = board.connect()
    assert (connection.status().cause, connection.status().code) == ("fault", code)
    assert connection.identity.past_reasons == [reason]


@pytest.mark.parametrize("name", ["pico", "pico-resonant"])
def test_an_influence_may_last_at_a_stand_but_not_for_six_metres(name):
    board = SimulatedBoard(name)
    tone_of(MAGNET_500, name != "pico")(board)
    board.run(2)
    board.hardware.speed_ckmh = 900  # 2.5 m/s
    board.run(1.8)
    assert not board.braking
    board.run(0.6)
    connection = board.connect()
    assert (board.braking, connection.status().code) == (True, "S1")
    assert connection.identity.past_reasons == ["influence-lasts"]


def test_a_model_may_pass_a_coil_that_is_metres_long_to_scale():
    assert lingering.limit_mm(87, 4, 752_000) > (60 * 87 + 752) * 4  # 60 mm in H0, with distances counted fourfold


def test_a_model_may_stop_abruptly():
    board = SimulatedBoard("pico-layout")
    board.hardware.speed_ckmh = 4000
    board.run(1)
    board.hardware.speed_ckmh = 0
    board.run(4)
    assert not board.braking


def test_a_brake_that_does_not_answer_is_stored_as_such():
    board = SimulatedBoard("pico-desk")
    board.pass_magnet(MAGNET_2000)
    board.run(3.3)
    assert board.connect().status().code == "S2"
    assert board.log.reasons == [reasons.BRAKE_FEEDBACK]


def test_a_dip_board_without_carriers_never_releases_the_brake():
    board = SimulatedBoard("pico-resonant", run_s=0)
    signal_at(2048)(board)
    for _ in range(30):
        board.run(0.02)
        assert board.braking


def test_a_flash_erase_loses_no_magnet_and_is_no_fault():
    board = SimulatedBoard()
    board.hardware.over = MAGNET_2000
    board.hardware.timebase.stall(4)
    board.hardware.over = 0
    board.hardware.timebase.stall(196)
    board.run(0.1)
    assert (board.connect().status().cause, board.log.reasons) == ("magnet-2000", [])
    assert board.connect().counters().overruns == 1


def test_the_watchdog_is_fed_once_a_cycle():
    board = SimulatedBoard()
    before = board.hardware.timebase.feeds
    board.run(1)
    assert board.hardware.timebase.feeds - before == 50


def test_the_wrap_of_the_microsecond_counter_changes_nothing():
    histories = []
    for start_us in (0, 2**30 - 1_500_000):
        board = SimulatedBoard(start_us=start_us)
        board.hardware.speed_ckmh = 4000
        board.pass_magnet(MAGNET_1000)
        histories.append((lamp_history(board, 5), board.connect().counters()[:4], board.braking))
    assert histories[0] == histories[1]
    assert histories[0][2]


def test_lock_step_holds_the_brake_and_a_clean_end_gives_the_board_back():
    board = SimulatedBoard()
    connection = board.connect()
    connection.begin(m.MODE_LOCK_STEP)
    assert not connection.run(100, 0, 0).brake
    assert board.braking
    connection.end()
    board.run(0.1)
    assert not board.braking


def test_a_live_session_drives_the_outputs_and_a_desk_adds_its_keys():
    board = SimulatedBoard()
    connection = board.connect()
    for mode, lit in ((m.MODE_LIVE, 0), (m.MODE_DESK, LAMP_1000)):
        connection.begin(mode)
        connection.run(100, 1000, 36, influences=MAGNET_1000)
        board.press(KEY_WT, 0.06)  # down and up between two requests
        for _ in range(2):
            connection.run(100, 1000, 36)
        board.run(0.04)
        assert (board.braking, board.pins.lit & LAMP_1000) == (False, lit)


@pytest.mark.parametrize("mode", [m.MODE_LOCK_STEP, m.MODE_LIVE, m.MODE_DESK, m.MODE_PINS, m.MODE_MANUAL])
def test_without_its_host_the_board_is_back_within_two_seconds_and_braked(mode):
    board = SimulatedBoard()
    connection = board.connect()
    connection.begin(mode)
    board.run(1.9)
    assert board.braking
    assert (connection.hello().mode, connection.hello().reason) == (m.MODE_OWN, "host-lost")
    with pytest.raises(LinkError, match="silent for too long"):
        connection.run(100, 0, 0)
    board.run(7)
    board.press(KEY_FT)
    assert (board.braking, board.pins.lit) == (False, LAMP_85)


def test_a_train_that_moves_when_the_host_hands_back_is_braked():
    board = SimulatedBoard()
    connection = board.connect()
    connection.begin(m.MODE_LIVE)
    board.hardware.speed_ckmh = 3000
    board.run(0.3)
    connection.end()
    board.run(0.2)
    assert connection.status().cause == "fault"


def test_garbage_changes_nothing_and_ctrl_c_works_after_a_pause():
    board = SimulatedBoard()
    board.write(b"x" + random.Random(1).randbytes(4000))
    board.run(0.4)
    assert board.connect().status().lamp("85") == "on"
    board.write(b"junk")
    board.run(0.2)
    board.write(b"\r\x03")
    with pytest.raises(KeyboardInterrupt):
        board.run(0.04)


def test_a_host_that_never_reads_does_not_hold_up_the_board():
    board = SimulatedBoard()
    board.write(b"".join(encode((1, m.STATUS, sequence)) for sequence in range(400)))
    board.run(0.2)
    board.pass_magnet(MAGNET_2000)
    assert board.braking
    board.read()
    assert board.connect().status().cause == "magnet-2000"


def test_stalls_under_a_host_count_for_nothing():
    board = SimulatedBoard()
    connection = board.connect()
    connection.begin(m.MODE_LOCK_STEP)
    board.run(0.1)
    overrun_ring(board)
    board.run(0.1)
    connection.end()
    board.run(0.1)
    counters = connection.counters()
    assert (counters.overruns, counters.sample_losses, board.braking) == (0, 0, False)
    overrun_ring(board)
    board.run(0.1)
    counters = connection.counters()
    assert (counters.overruns, counters.sample_losses, board.braking) == (1, 1, True)
