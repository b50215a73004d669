"""The figures that need no emulator: the simulation's speed, the decoder, and a physical board's own counters."""

import time

from pzb import resources, targets
from pzb.bench import counters
from pzb.bench.figure import Figure, at_least
from pzb.language import _
from pzb.vectors import parser, runner


def simulation() -> list[Figure]:
    vectors = parser.load_all([resources.EXAMPLES])
    start_s = time.process_time()
    with targets.connect("sim") as connection:
        driven_s = sum(runner.run(vector, connection).duration_s for vector in vectors * 5)
    ratio = driven_s / (time.process_time() - start_s)
    return [at_least(_("`sim` against real time, on this computer"), ratio, 100, "x")]


def decoding() -> list[Figure]:
    from pzb.bench import decoder, layout

    return [Figure(label, value) for label, value in (*decoder.rows(), decoder.coil_row(), *layout.rows())]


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
    name = _("{serial}, firmware {version}", serial=identity.serial, version=identity.version)
    return [Figure(_("Board"), name), *counters.judge(after)]
