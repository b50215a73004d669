"""Every shipped board fits a Pico W. How much it leaves is for `pzb bench --only memory`."""

import pytest

from pzb import boardfile
from pzb.bench import counters, memory

pytestmark = pytest.mark.emulator


@pytest.mark.parametrize("name", [name for name in boardfile.builtin() if not boardfile.load(name).track])
def test_it_boots_and_takes_a_host_s_unit(name):
    assert memory.free_kib(name) >= counters.LEAST_HEAP_KIB
