"""The time from 2000 Hz at the ADC's pin to the relay dropping."""

import math
from pathlib import Path

from pzb.bench import rig
from pzb.bench.figure import Figure, at_most
from pzb.emulator.wired import WiredPico
from pzb.errors import PzbError
from pzb.language import _

_PHASES = 50
_PHASE_STEP_S = 0.00044  # fifty of them visit every fiftieth of a 2 ms block, and span the 20 ms cycle
_AIMS = 30
_AIM_STEP_S = 0.00013  # thirty of them span the 4 ms before a write
_PASS_S = 0.008
_QUIET_S = 0.07  # after the brake's release, the recorder has written all in this time


def measure(board: str, runtime: Path | None = None) -> list[Figure]:
    """At 20 km/h with FT held and a short minimum time, so that the brake releases itself for the next pass."""
    # A cold cache at the start sets the frames a little later after the blocks, for good.
    pico = rig.started(runtime, board, timed_boot=True, brake_time_s=0.02)
    pico.wheel.set_speed(20)
    rig.Telemetry(pico)
    rig.overlay_supervisions(pico)
    pico.set_input("ft", True)
    first_s = pico.time_s + 0.1
    delays_s = [_pass(pico, first_s + phase * (0.1 + _PHASE_STEP_S)) for phase in range(_PHASES)]
    until_write_s = _time_to_write(pico)
    for aim in range(_AIMS):
        delays_s.append(_pass(pico, _provoke_write(pico, aim % 2 == 1) + until_write_s - aim * _AIM_STEP_S))
    title = _("2000 Hz to relay, {board}, worst of {count} phases", board=board, count=len(delays_s))
    boot_s = pico.relay_edges[0][0]
    return [at_most(title, max(delays_s) * 1000, 5, "ms", 2), at_most(_("Power-on to supervising"), boot_s, 2, "s", 2)]


def _pass(pico: WiredPico, start_s: float) -> float:
    pico.magnets.influence(2000, _PASS_S, start_s - pico.time_s)
    pico.run(start_s + 0.03 - pico.time_s)
    drops_s = [time_s for time_s, high in pico.relay_edges if not high and time_s > start_s]
    return drops_s[0] - start_s if drops_s else math.inf


def _time_to_write(pico: WiredPico) -> float:
    provoked_s = _provoke_write(pico, True)
    writes = pico.flash_chip.writes
    if not pico.run_until(lambda: writes[-1][0] > provoked_s, 0.2):
        raise PzbError(_("The recorder does not write."))
    return writes[-1][0] - provoked_s


def _provoke_write(pico: WiredPico, wt_down: bool) -> float:
    """Once the recorder rests, move WT at the start of a cycle. A write follows, always as much later."""
    writes = pico.flash_chip.writes
    pico.run_until(lambda: not pico.braking, 0.2)
    released_s = pico.time_s
    pico.run_until(lambda: pico.time_s > max(released_s, writes[-1][0]) + _QUIET_S, 1)
    fed_s = pico.await_watchdog()
    pico.set_input("wt", wt_down)
    return fed_s
