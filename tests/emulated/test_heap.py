"""The fullest boards fit a Pico W. How much they leave is for `pzb bench --only memory`."""

import pytest

from pzb import boardfile
from pzb.bench import counters, memory, scripts
from pzb.emulator.wired import WiredPico, build
from pzb_firmware.link import messages

pytestmark = pytest.mark.emulator


@pytest.mark.parametrize(("name", "route"), memory.TIGHTEST[1:], ids=["route", "full-desk"])
def test_it_boots_and_takes_a_host_s_unit(name, route):
    assert memory.free_kib(name, route_name=route) >= counters.LEAST_HEAP_KIB


def test_a_board_that_does_not_fit_halts_with_the_brake_on_and_says_why():
    board = boardfile.load("pico-lzb")
    pico = WiredPico(board, build(board, scripts.in_heap(170_000)))
    assert pico.run_until(lambda: pico.chip.watchdog.timer.enable, 3)
    identity = pico.connect().identity
    assert (identity.role, identity.reason, pico.relay_edges) == (messages.ROLE_HALTED, "no-memory", [])
