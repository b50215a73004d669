"""The power fails before, and in the middle of, every write of a trip."""

import random

import pytest

from pzb_firmware.rules import inputs
from support.recording import JournalFlash, Train, copy_of, tear, use_up


def drive(train):
    """It fills a block, so that the oldest is erased, and locks and unlocks the short-distance memory."""
    for speed_kmh in (15, 72, 160):
        train.run(10, speed_kmh)
        train.run(25)
    train.run(10, 30)
    for _ in range(290):
        train.run(0.06, controls=inputs.KEY_WT)
        train.run(0.06)
    train.run(5, 0)
    train.run(4)
    train.data.use_lock_code()
    train.run(2)
    train.data.memory_read = True
    train.run(0.5)
    train.data.use_lock_code()
    train.run(6)


@pytest.mark.slow
def test_a_power_cut_loses_little_and_damages_nothing():
    flash = JournalFlash(8)
    use_up(flash.content, leave=1)
    train = Train(flash)
    chance = random.Random(1)
    cuts = []
    kinds = set()

    def cut(block, offset, page):
        kinds.add((block < 2, page is None))
        torn = copy_of(flash)
        tear(torn.content[block], offset, page, chance)
        cuts.extend((left, train.time_s, train.distance_m) for left in (copy_of(flash), torn))

    flash.before_write = cut
    drive(train)
    *kept, whole = train.recording().trips
    print(len(cuts), "cuts")
    assert len(cuts) >= 1000
    assert len(kinds) == 4, "programs and erases, in both memories"
    assert [trip.entries[0].train_number for trip in kept] == [2, 3, 4, 5], "only the oldest has gone"

    locks = []
    for left, time_s, distance_m in cuts:
        restarted = Train(left)
        restarted.data.train_number = 999
        restarted.run(0.1)
        recording = restarted.recording()
        assert (recording.damage, restarted.recorder.troubles & inputs.TROUBLE_U3) == ([], 0)
        by_number = {trip.entries[0].train_number: trip.entries for trip in recording.trips}
        assert all(by_number[number] == trip.entries for number, trip in enumerate(kept, 2))
        assert 999 in by_number
        saved = by_number.get(0, [])
        assert saved == whole.entries[: len(saved)]
        last = saved[-1] if saved else whole.entries[0]
        assert time_s - last.time_ms / 1000 <= 5 or distance_m - last.distance_dm / 10 <= 100
        locks.append(recording.locked)
    first, count = locks.index(True), locks.count(True)
    assert all(locks[first : first + count]) and count > 60 and not locks[-1]


def test_a_block_whose_erase_was_cut_short_is_erased_again():
    flash = JournalFlash(16)
    use_up(flash.content, leave=1)
    tear(flash.content[2], None, None, random.Random(0))
    flash.content[2][0] = 0xFF
    train = Train(flash)
    train.run(4)
    assert flash.content[2] == JournalFlash(3).content[2]
    assert train.recorder.troubles == 0
