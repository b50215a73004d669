"""The load of the firmware's loop, under the hardest drive of each kind."""

from collections.abc import Callable
from pathlib import Path

from pzb.bench import FULL_DESK, rig
from pzb.bench.figure import Figure, at_most, quantity
from pzb.emulator.pico import CLOCK_HZ
from pzb.emulator.wired import WiredPico
from pzb.errors import PzbError
from pzb.image import micropython
from pzb.language import _
from pzb.link.connection import Connection, Setup
from pzb_firmware.link import messages

_WINDOW_S = 2.0
_DESK_PERCENT = 8  # of the core, which the parts of a full desk may take on top


def supervising(runtime: Path | None) -> list[Figure]:
    pico = rig.started(runtime)
    connection = pico.connect()
    pico.wheel.set_speed(160)
    pico.run(0.1)
    figures = observe(_busy_bar(runtime), pico, connection, lambda: rig.overlay_supervisions(pico), {"1000", "500"})
    return [Figure(_("I60R under five supervisions at 160 km/h"), ""), *figures]


def guided(runtime: Path | None) -> list[Figure]:
    return [Figure(_("LZB 80 under guidance at 300 km/h"), ""), *_guided(runtime, "pico", _busy_bar(runtime))]


def guided_desk(runtime: Path | None) -> list[Figure]:
    title = _("The same on pico-lzb, with Sifa, data entry, expander, digits and needles")
    return [Figure(title, ""), *_guided(runtime, "pico-lzb", desk_bar(runtime))]


def full_desk(runtime: Path | None) -> list[Figure]:
    title = _("The same with every kind of part: three expanders, levers, pixels, spares and four needles")
    return [Figure(title, ""), *_guided(runtime, str(FULL_DESK), desk_bar(runtime))]


def _guided(runtime: Path | None, board: str, bar_percent: int) -> list[Figure]:
    """On the board's own inputs, where Vsoll falls along the curve to a target."""
    pico = rig.started(runtime, board, device="lzb80", acceleration_m_s2=0)
    connection = pico.connect()
    setup = Setup(connection.identity.settings)
    setup.settings.brh, setup.settings.vmz_kmh = 228, 300
    connection.begin(messages.MODE_PINS, setup)
    pico.run(0.05)
    connection.tell("enter", 300)
    connection.tell("target", 0, 6150)
    pico.run(0.05)
    pico.wheel.set_speed(300)
    pico.run(0.1)
    return observe(bar_percent, pico, connection, lambda: None, {"guided"})


def observe(
    bar_percent: int, pico: WiredPico, connection: Connection, events: Callable[[], None], flags: set[str]
) -> list[Figure]:
    """The firmware locks its heap, so one allocation would halt it."""
    before = connection.counters(reset=True)
    telemetry = rig.Telemetry(pico)
    events()
    start_s, start_busy_s = pico.time_s, _busy_s(pico)
    pico.run(_WINDOW_S)
    busy_percent = 100 * (_busy_s(pico) - start_busy_s) / (pico.time_s - start_s)
    telemetry.stop()
    if not flags <= set(connection.status().flags):
        raise PzbError(_("The supervisions did not run to the end of the measurement."))
    after = connection.counters()
    return [
        at_most(_("Core busy"), busy_percent, bar_percent, "%", 1),
        at_most(_("Missed deadlines"), after.overruns, 0, ""),
        Figure(_("Latest start of a frame"), quantity(after.worst_late_us / 1000, "ms", 2)),
        at_most(_("Lost samples"), after.sample_losses, 0, ""),
        at_most(_("Heap allocated by the loop"), after.heap_used_bytes - before.heap_used_bytes, 0, "B"),
    ]


def _busy_s(pico: WiredPico) -> float:
    return pico.cycles / CLOCK_HZ + pico.flash_chip.stalled_s


def desk_bar(runtime: Path | None) -> int:
    return _busy_bar(runtime) + _DESK_PERCENT


def _busy_bar(runtime: Path | None) -> int:
    """Later releases of MicroPython miss the flash cache more often."""
    return 22 if micropython.load(runtime).version == micropython.load(None).version else 30
