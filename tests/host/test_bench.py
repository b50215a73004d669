"""The model of the flash cache, and what a board's counters fail for."""

import struct

import pytest

from pzb.bench import counters
from pzb.emulator.flash_cache import MISS_CYCLES
from pzb.emulator.pico import Pico
from pzb.units.status import Counters

FLASH = 0x1000_0000
WAY_BYTES = 8192
LDR_R0_R1, LDR_R0_R2, LDR_R0_R3, STR_R1_R4, NOP, WFI = 0x6808, 0x6810, 0x6818, 0x6021, 0xBF00, 0xBF30
HEALTHY = Counters(500, 3_500_000, 40, 3900, 5200, 0, 180_000, 17_000)


def misses(*program):
    """It runs from the start of the flash. r1 to r3 point to lines of one set, and r4 to the cache's FLUSH."""
    pico = Pico(struct.pack(f"<{len(program) + 1}H", *program, WFI), usb=False)
    for register in (1, 2, 3):
        pico.chip.core.registers[register] = FLASH + 4096 + register * WAY_BYTES
    pico.chip.core.registers[4] = 0x1400_0004
    pico.model_cache()
    pico.run(0.001)
    assert pico.cycles > pico.cache.stalled_cycles
    return pico.cache.stalled_cycles / MISS_CYCLES


@pytest.mark.parametrize(
    ("program", "count"),
    [
        ([NOP] * 3, 1),
        ([NOP] * 15, 4),
        ([LDR_R0_R1] * 7, 2 + 1),
        ([LDR_R0_R1, LDR_R0_R2] * 3, 2 + 2),
        ([LDR_R0_R1, LDR_R0_R2, LDR_R0_R3] * 2, 2 + 6),
        ([LDR_R0_R1, STR_R1_R4, LDR_R0_R1], 2 + 2),
    ],
)
def test_the_cache_has_two_ways_of_lines_of_eight_bytes_and_can_be_emptied(program, count):
    assert misses(*program) == count


def test_missed_deadlines_and_a_busy_core_do_not_fail_a_board():
    assert all(figure.met for figure in counters.judge(HEALTHY))


@pytest.mark.parametrize(
    ("change", "measure"),
    [
        ({"sample_losses": 1}, "Lost samples, since power-up"),
        ({"worst_late_us": 21_000}, "Latest start of a frame"),
        ({"busy_us": 9_000_000}, "Core busy"),
        ({"heap_free_bytes": 2000}, "Free heap"),
    ],
)
def test_what_endangers_supervision_does(change, measure):
    assert [figure.measure for figure in counters.judge(HEALTHY._replace(**change)) if not figure.met] == [measure]
