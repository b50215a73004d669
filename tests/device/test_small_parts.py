"""Clock, configuration, debouncing, fault log, lamp timing and track logic."""

from datetime import date, timedelta

import pytest

from pzb import boardfile
from pzb_firmware.board import config, reasons
from pzb_firmware.board.fault_log import FaultLog
from pzb_firmware.rules.clock import DAY_MS, Clock
from pzb_firmware.rules.outputs import HORN_INTERMITTENT, Indications
from pzb_firmware.rules.track import armed_magnets
from pzb_firmware.signals.debounce import Debouncer


@pytest.mark.parametrize("year", [1999, 2026, 2099])
def test_the_clock_follows_the_calendar(year):
    clock, day = Clock(), date(year, 1, 1)
    clock.date = int(f"{day:%Y%m%d}")
    for _ in range(1200):
        clock.advance(DAY_MS - 1)
        assert clock.date == int(f"{day:%Y%m%d}")
        clock.advance(1)
        day += timedelta(1)
        assert (clock.date, clock.time_ms) == (int(f"{day:%Y%m%d}"), 0)


def test_an_unset_clock_stays_unset():
    clock = Clock()
    clock.advance(DAY_MS)
    assert clock.date == 0


def test_any_damage_to_the_configuration_is_noticed():
    board = boardfile.load("pico").config()
    stored = config.encode(board)
    assert config.decode(stored) == board
    for place in (*range(8), *range(9, len(stored))):
        for damaged in (stored[:place], stored[:place] + bytes([stored[place] ^ 4]) + stored[place + 1 :]):
            with pytest.raises(ValueError):
                config.decode(damaged)


def test_a_contact_changes_once_two_samples_agree():
    debouncer = Debouncer(0b10)
    assert [debouncer.update(s) for s in (0b11, 0b10, 0b01, 0b11, 0b00, 0b00)] == [0b10, 0b10, 0b10, 0b11, 0b11, 0b00]


def test_the_fault_log_keeps_the_last_four_over_a_restart(tmp_path):
    path = str(tmp_path / "faults.txt")
    for reason in (1, 3, 4, 7, 2, 2, 2):
        FaultLog(path).add(reason, "two\nlines" * (reason == 7))
    assert FaultLog(path).reasons == [reasons.INTERRUPTED, reasons.INPUT_STUCK, reasons.CONFIGURATION, reasons.WATCHDOG]


def test_a_damaged_fault_log_gives_what_is_readable(tmp_path):
    (tmp_path / "faults.txt").write_text("nonsense\nwheel\n")
    assert FaultLog(str(tmp_path / "faults.txt")).reasons == [reasons.WHEEL]


def test_lamps_blink_at_one_hertz_and_opposed_ones_in_turn():
    shows = Indications()
    shows.lamps_on, shows.lamps_blink, shows.lamps_opposed = 0b1000, 0b0110, 0b0010
    assert [shows.lit_lamps(ms) for ms in (0, 499, 500, 999)] == [0b1100, 0b1100, 0b1010, 0b1010]
    shows.horn = HORN_INTERMITTENT
    assert [shows.horn_sounds(ms) for ms in (0, 250, 500, 750)] == [True, False, True, False]


def test_a_signal_arms_its_magnets_by_aspect():
    assert [armed_magnets(*aspect) for aspect in ((False, False), (True, False), (False, True))] == [0b111, 0, 0b010]
