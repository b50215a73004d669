"""Replacements for main.py, with which the benchmark and the tests watch or wreck the firmware."""

MARK_PIN = 0  # free on the board `pico`
MARK_SAMPLES = 320  # between two changes of the pin

# What a hobbyist would write first. It runs flat out, as it cannot keep up with 16 kHz.
BASELINE = f"""
import asyncio, math
from machine import ADC, Pin
adc, mark = ADC(26), Pin({MARK_PIN}, Pin.OUT)
coefficients = [2 * math.cos(2 * math.pi * hz / 16000) for hz in (500, 1000, 2000)]
async def decode():
    while True:
        for _ in range({MARK_SAMPLES} // 32):
            samples = [adc.read_u16() / 32768 - 1 for _ in range(32)]
            found = []
            for coefficient in coefficients:
                s1 = s2 = 0.0
                for sample in samples:
                    s1, s2 = sample + coefficient * s1 - s2, s1
                found.append(s1 * s1 + s2 * s2 - coefficient * s1 * s2 > 1.0)
            await asyncio.sleep(0)
        mark.toggle()
asyncio.run(decode())
"""

# The same job as the firmware does it: sampling, decoding, and waking up for it.
DECODING_ONLY = f"""
from machine import Pin
from pzb_firmware.hardware.sampler import Sampler
from pzb_firmware.hardware.timebase import Timebase
from pzb_firmware.heap import heap
from pzb_firmware.board.scheduler import Scheduler
from pzb_firmware.signals.magnets import SampledMagnets
sampler = Sampler(26)
scheduler = Scheduler(Timebase(), lambda: False)
scheduler.watch(SampledMagnets(sampler, False).poll, lambda: False, lambda news: None, lambda news: None)
scheduler.add(Pin({MARK_PIN}, Pin.OUT).toggle, 0)
sampler.start()
scheduler.start()
heap.lock()
while True:
    scheduler.run_cycle()
"""

PICO_W_HEAP_BYTES = 205_568  # under its MicroPython 1.27.0
HANG = "while True: pass"
CRASH = "raise ZeroDivisionError"


def in_heap(heap_bytes: int = PICO_W_HEAP_BYTES) -> str:
    """The firmware, with no more heap than that on any image."""
    return f"""
import gc
ballast = bytearray(max(gc.mem_alloc() + gc.mem_free() - {heap_bytes}, 0))
from pzb_firmware.startup import main
main()
"""


def sabotaged(statement: str) -> str:
    """The firmware, which runs the statement in its odometer once MARK_PIN is pulled low."""
    return f"""
from machine import Pin
from pzb_firmware.signals.odometer import Odometer
from pzb_firmware.startup import main
trigger, update = Pin({MARK_PIN}, Pin.IN, Pin.PULL_UP), Odometer.update
def sabotaged(odometer, count, edge_us, now_us, elapsed_ms):
    if not trigger.value():
        {statement}
    update(odometer, count, edge_us, now_us, elapsed_ms)
Odometer.update = sabotaged
main()
"""
