"""The figures that need no emulator: the simulation's speed, the decoder, and a physical board's own counters."""

import time

from pzb import resources, targets
from pzb.bench.figure import Figure, at_least, at_most
from pzb.vectors import parser, runner
from pzb_firmware.scheduler import CYCLE_FRAMES, FRAME_US


def simulation() -> list[Figure]:
    vectors = parser.load_all([resources.EXAMPLES])
    start_s = time.process_time()
    with targets.connect("sim") as connection:
        driven_s = sum(runner.run(vector, connection).duration_s for vector in vectors * 5)
    return [at_least("`sim` against real time, on this computer", driven_s / (time.process_time() - start_s), 100, "x")]


def decoding() -> list[Figure]:
    from pzb.bench import decoder

    return [Figure(label, value) for label, value in decoder.measure().rows()]


def board(port: str, duration_s: float) -> list[Figure]:
    """While the board does whatever it is doing, and answers ten status requests a second."""
    with targets.connect(port) as connection:
        identity = connection.identity
        connection.counters(reset=True)
        end_s = time.monotonic() + duration_s
        while time.monotonic() < end_s:
            connection.status()
            time.sleep(0.1)
        after = connection.counters()
    counted_us = max(after.cycles, 1) * CYCLE_FRAMES * FRAME_US
    return [
        Figure("Board", f"{identity.serial}, firmware {identity.version}"),
        Figure("Time on its own clock", f"{counted_us / 1e6:.1f} s"),
        at_most("Core busy", 100 * after.busy_us / counted_us, 30, "%", 1),
        Figure("Longest frame", f"{after.longest_frame_us} us"),
        Figure("Latest start of a frame", f"{after.worst_late_us} us"),
        at_most("Missed deadlines", after.overruns, 0, ""),
        at_most("Lost samples, since power-up", after.sample_losses, 0, ""),
        at_least("Free heap", after.heap_free_bytes / 1024, 80, "KiB"),
    ]
