"""The recorder in the vehicle's firmware, on a simulated board."""

import itertools

import pytest

from pzb.errors import LinkError
from pzb.language import Language
from pzb.recording import events, to_vector, trips
from pzb.recording.download import download
from pzb.recording.simulated import SimulatedFlash
from pzb_firmware.board import reasons
from pzb_firmware.link import messages
from pzb_firmware.recorder import layout, tracker
from pzb_firmware.rules import inputs
from support.desk import SimulatedBoard
from support.recording import JournalFlash, Train, copy_of, use_up


def fetch(board):
    return trips.parse(download(board.connect().request).content)


def happened(trip):
    return [(event.kind, event.value) for event in events.events_of(trip)]


def code(board):
    return board.connect().status().code


def speed_up(board, to_kmh, duration_s):
    start = board.hardware.speed_ckmh
    for step in range(1, round(duration_s * 10) + 1):
        board.hardware.speed_ckmh = round(start + (to_kmh * 100 - start) * step / duration_s / 10)
        board.run(0.1)


def use_lock_code(board):
    connection = board.connect()
    for key in (inputs.PANEL_MEMORY, 1, 2, 3, 4, inputs.PANEL_ENTER):
        connection.command(messages.PANEL, key)
    board.run(2)
    return "memory-locked" in connection.status().flags


def full_flash(leave, blocks=32):
    flash = JournalFlash(blocks)
    use_up(flash.content, leave)
    return flash


def test_an_incident_on_the_board_is_recorded_and_replays():
    board = SimulatedBoard()
    speed_up(board, 40, 8)
    board.pass_magnet(inputs.MAGNET_1000)
    board.run(1)
    board.press(inputs.KEY_WT)
    board.run(2)
    board.pass_magnet(inputs.MAGNET_2000)
    speed_up(board, 0, 8)
    board.run(1)
    board.press(inputs.KEY_FT)
    board.run(1)
    (trip,) = fetch(board).trips
    assert happened(trip) == [
        ("start", "power-up"),
        ("data", "BRA 8, BRH 150 (O)"),
        ("move-off", ""),
        ("magnet", "1000"),
        ("key", "WT down"),
        ("key", "WT up"),
        ("magnet", "2000"),
        ("forced-brake", "magnet-2000"),
        ("stop", ""),
        ("key", "FT down"),
        ("release", ""),
        ("key", "FT up"),
    ]
    assert trip.distance_m == pytest.approx((8 + 3.3) * 40 / 3.6, abs=1)
    text = to_vector.to_vector(trip, Language.EN)
    assert "expect cause magnet-2000" in text
    assert to_vector.differences(text, "incident") == []


def test_restarts_and_failures_are_entries():
    board = SimulatedBoard()
    board.hardware.sampler.running = False
    board.run(0.5)
    board = SimulatedBoard(flash=board.flash)
    board.vehicle.health.report(reasons.WATCHDOG)
    board.run(0.5)
    first, second = fetch(board).trips
    assert {("failure", "sampling-stalled"), ("code", "S4"), ("forced-brake", "fault")} <= set(happened(first))
    assert {("start", "power-up"), ("failure", "watchdog")} <= set(happened(second))


@pytest.mark.parametrize(
    ("reason", "name"), [(reasons.INPUT_NOISY, "input-noisy"), (reasons.INFLUENCE_LASTS, "influence-lasts")]
)
def test_a_deaf_channel_is_an_entry_with_its_own_reason(reason, name):
    board = SimulatedBoard()
    board.vehicle.health.report(reason)
    board.run(0.5)
    (trip,) = fetch(board).trips
    assert {("failure", name), ("code", "S1")} <= set(happened(trip))


def test_entries_have_a_time_only_once_a_host_has_set_the_clock():
    board = SimulatedBoard()
    board.run(1)
    board.connect().command(messages.CLOCK, 2026_12_31, 86_399_000)
    board.run(2)
    board.press(inputs.KEY_WT)
    entries = fetch(board).trips[0].entries
    assert entries[0].moment is None
    assert f"{entries[-1].moment:%Y-%m-%d %H:%M:%S}" == "2027-01-01 00:00:01"


@pytest.mark.parametrize(
    ("mode", "origins"),
    [(messages.MODE_DESK, ["power-up", "desk", "handback"]), (messages.MODE_LOCK_STEP, ["power-up", "handback"])],
)
def test_a_hosts_unit_is_recorded_only_at_the_desk(mode, origins):
    board = SimulatedBoard()
    connection = board.connect()
    connection.begin(mode)
    connection.run(100, 1000, 36, inputs.MAGNET_2000)
    connection.end()
    board.run(0.3)
    found = fetch(board).trips
    assert [trip.origin for trip in found] == origins
    assert [bool(trip.brakes) for trip in found] == [origin == "desk" for origin in origins]


def test_the_lock_and_the_readout_outlast_power_cuts():
    board = SimulatedBoard(device="ebicab500")
    speed_up(board, 36, 3)
    speed_up(board, 0, 3)
    board.run(1)
    assert use_lock_code(board)
    frozen = fetch(board).trips[0].detail
    assert frozen[-1].distance_dm == pytest.approx(300, abs=10)

    board = SimulatedBoard(device="ebicab500", flash=board.flash)
    speed_up(board, 20, 2)
    speed_up(board, 0, 2)
    board.run(1)
    assert use_lock_code(board), "it has not been read"
    recording = fetch(board)
    assert recording.locked
    assert [trip.detail for trip in recording.trips] == [frozen, []]
    board.connect().command(messages.READOUT)
    board.run(0.3)

    board = SimulatedBoard(device="ebicab500", flash=board.flash)
    assert not use_lock_code(board)
    assert not fetch(SimulatedBoard(flash=copy_of(board.flash))).locked
    assert use_lock_code(board)
    board.run(4)
    assert [bool(trip.detail) for trip in fetch(SimulatedBoard(flash=board.flash)).trips] == [False, False, True, False]


def test_the_short_distance_memory_has_the_last_four_kilometres_every_few_metres():
    train = Train(SimulatedFlash())
    train.run(20, 160)
    train.run(250)
    detail = train.recording().trips[0].detail
    assert detail[-1].distance_dm / 10 == pytest.approx(train.distance_m, abs=10)
    assert detail[-1].distance_dm - detail[0].distance_dm > 40_000
    assert max(later.distance_dm - entry.distance_dm for entry, later in itertools.pairwise(detail)) <= 60


def stopping_service(train):
    """4.5 km: a restrictive start, up to 120 km/h, wandering by 8 km/h, and both magnets of a signal at stop."""
    train.run(15, 20)
    train.run(30)
    train.run(60, 120)
    for speed_kmh in (114, 122, 116, 120) * 2:
        train.run(8, speed_kmh)
    train.run(1, influences=inputs.MAGNET_1000)
    train.run(0.5, controls=inputs.KEY_WT)
    train.run(35, 50)
    train.run(20, 0, influences=inputs.MAGNET_500)
    train.run(30)


def test_the_ring_holds_5000_km_of_a_stopping_service():
    train = Train(SimulatedFlash())
    for _ in range(8):
        stopping_service(train)
    assert not train.recording().trips[0].brakes
    used_bytes = sum(len(block[8:].rstrip(b"\xff")) for block in train.flash.content)
    bytes_a_km = used_bytes / train.distance_m * 1000
    print(f"{bytes_a_km:.0f} bytes a km, {used_bytes / train.time_s * 3600:.0f} an hour, {train.distance_m:.0f} m")
    assert (256 - 2 - 32 - 1) * 4096 / bytes_a_km >= 5000  # less the short-distance memory, reserve and open block


def test_nothing_is_erased_while_the_train_moves_or_a_key_is_held():
    flash = full_flash(leave=2)
    erases = []
    board = SimulatedBoard(flash=flash)
    flash.before_write = lambda block, offset, page: page or erases.append(board.time_s)
    board.hardware.controls = inputs.KEY_BT
    board.run(4)
    board.hardware.controls = 0
    speed_up(board, 5, 1)
    board.run(4)
    assert not erases
    speed_up(board, 0, 1)
    stood_s = board.time_s
    board.run(8)
    assert len(erases) == 2  # the reserve is an eighth of 32 blocks
    assert erases[0] - stood_s >= 2
    assert erases[1] - erases[0] >= 1


def test_a_magnet_during_the_longest_erase_is_not_missed():
    flash = full_flash(leave=3)
    board = SimulatedBoard(flash=flash)

    def stall(block, offset, page):
        for over, frames in ((0, 90), (inputs.MAGNET_2000, 10), (0, 100)) if page is None else ():
            board.hardware.over = over
            board.hardware.timebase.stall(frames)

    flash.before_write = stall
    board.run(4)
    assert board.connect().status().cause == "magnet-2000"
    assert (board.vehicle.scheduler.overruns, board.log.reasons) == (0, [])


def test_a_run_without_a_stop_warns_pauses_and_goes_on_after_a_stand():
    train = Train(full_flash(leave=2, blocks=24))
    train.run(5, 50)
    troubles = [train.recorder.troubles]
    for _ in range(1200):
        train.run(0.06, controls=inputs.KEY_WT)
        train.run(0.06)
        troubles.append(train.recorder.troubles)
    assert [trouble for trouble, _ in itertools.groupby(troubles)] == [0, inputs.TROUBLE_U1]
    train.run(0.1, influences=inputs.MAGNET_2000)
    assert train.drive.unit.shows.paths
    train.run(5, 0)
    train.run(8)
    train.run(5, 10)
    trip = train.recording().trips[-1]
    assert train.recorder.troubles == 0
    assert len(trip.gaps) == 1
    assert ("magnet", "2000") in happened(trip.detailed())


def test_a_used_up_reserve_shows_u1():
    assert code(SimulatedBoard(flash=full_flash(leave=1))) == "U1"
    assert code(SimulatedBoard(flash=full_flash(leave=2))) == "none"


class WornFlash(SimulatedFlash):
    def program(self, block, offset, page):
        pass


class RaisingFlash(SimulatedFlash):
    def program(self, block, offset, page):
        raise OSError(5)


class TakenBackFlash(SimulatedFlash):
    def __init__(self):
        super().__init__()
        self.content[9][:16] = b"the user's file."

    def owns(self, block):
        return False

    def program(self, *_):
        pytest.fail("it must not be touched")

    erase = program


@pytest.mark.parametrize("make", [WornFlash, RaisingFlash, TakenBackFlash, lambda: SimulatedFlash(0)])
def test_a_broken_recorder_shows_u3_and_supervision_goes_on(make):
    board = SimulatedBoard(flash=make())
    board.run(3)
    assert (code(board), board.braking, board.pins.recorder_lamp.lit) == ("U3", False, False)
    board.pass_magnet(inputs.MAGNET_2000)
    assert board.braking
    board.run(0.2)
    assert fetch(board).trips[-1].brakes, "the short-distance memory still works"


def test_the_lamp_is_lit_and_flickers_during_a_download():
    board = SimulatedBoard()

    def changes():
        states = []
        for _ in range(20):
            board.run(0.02)
            states.append(board.pins.recorder_lamp.lit)
        return sum(before != after for before, after in itertools.pairwise(states))

    assert (changes(), board.pins.recorder_lamp.lit) == (0, True)
    board.connect().request(messages.FETCH, 2, 0)
    assert changes() in (7, 8)


@pytest.mark.parametrize("piece", [(32, 0), (256, 2), (257, 0), (2, 32)])
def test_nothing_outside_the_store_can_be_fetched(piece):
    with pytest.raises(LinkError):
        SimulatedBoard(flash=SimulatedFlash(32)).connect().request(messages.FETCH, *piece)


def test_time_and_distance_go_on_when_their_counters_wrap():
    train = Train(SimulatedFlash())
    state = train.recorder.tracker._state
    state[layout.TIME_MS] = layout.WRAP_MASK - 5000
    state[layout.DISTANCE_DM] = layout.WRAP_MASK - 100
    train.run(10, 72)
    train.run(10, 0)
    train.run(1)
    trip = train.recording().trips[0].detailed()
    assert (trip.duration_s, trip.distance_m) == pytest.approx((20, 200), abs=0.5)
    assert all(entry[:2] <= later[:2] for entry, later in itertools.pairwise(trip.entries))


def test_the_trackers_copies_of_the_field_numbers_are_right():
    copies = {name[1:]: value for name, value in vars(tracker).items() if name.isupper() and hasattr(layout, name[1:])}
    assert len(copies) > 15
    assert copies == {name: getattr(layout, name) for name in copies}
