"""The ADC's one owner, with slow pins beside the magnet signal and without it."""

import json
from itertools import pairwise

import pytest

from pzb import boardfile
from pzb.emulator.pico import Pico
from pzb.emulator.wired import build

pytestmark = pytest.mark.emulator

SCRIPT = """
import json, micropython, time
from pzb_firmware.hardware.shared_sampler import SharedSampler
from pzb_firmware.hardware.slow_pins import SlowPins
time.sleep_ms(400)  # until USB is up
adc = {owner}
seen = [adc.read(27), 0, 0]
adc.start()
time.sleep_ms({sampling_ms})
micropython.heap_lock()
seen[1] = adc.read(27)
seen[2] = adc.read(28)
micropython.heap_unlock()
adc.close()
print(json.dumps([seen, list(getattr(adc, "ring", [])[:102])]))
"""


def run(owner, sampling_ms):
    pico = Pico(build(boardfile.load("pico"), SCRIPT.format(owner=owner, sampling_ms=sampling_ms)))
    sampled_s = []
    pico.analog = lambda time_s: sampled_s.append(time_s) or len(sampled_s) % 4000
    pico.set_analog(27, 1000)
    pico.set_analog(28, 3000)
    output = bytearray()
    assert pico.run_until(lambda: output.extend(pico.usb.read()) or b"]]" in output, 3), output
    return *json.loads(output[output.index(b"[[") : output.index(b"]]") + 2]), sampled_s


def test_slow_pins_cost_the_magnet_signal_no_sample_even_where_the_ring_starts_over():
    seen, ring, sampled_s = run("SharedSampler(26, [28, 27], None)", 530)
    assert seen == [-1, 1000, 3000]
    assert {round((later - earlier) * 1e6, 1) for earlier, later in pairwise(sampled_s)} == {62.5}
    first = 8193 % 4000  # of the second lap
    assert ring == [value for at in (first, first + 32, first + 64) for value in (*range(at, at + 32), 3000, 1000)]


def test_slow_pins_with_no_magnet_signal():
    assert run("SlowPins([28, 27])", 1) == ([1000, 1000, 3000], [], [])
