"""pzb bench"""

from collections.abc import Callable
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.table import Table
from rich.text import Text

from pzb.bench import host, scripts
from pzb.bench.figure import Figure
from pzb.errors import require_extra
from pzb.language import _
from pzb.terminal.options import MicroPythonOption


class Part(StrEnum):
    LATENCY = "latency"
    LOOP = "loop"
    MEMORY = "memory"
    USB = "usb"
    JOYSTICK = "joystick"
    ODOMETRY = "odometry"
    FAILURE = "failure"
    BASELINE = "baseline"
    DECODER = "decoder"
    SIM = "sim"
    CLASS = "class"


def command(
    only: Annotated[
        list[Part] | None, typer.Option(case_sensitive=False, help="Measure just this part. May be repeated.")
    ] = None,
    port: Annotated[
        str | None, typer.Option(help="Read a board's own counters instead: a port, a pyserial URL or usb.")
    ] = None,
    seconds: Annotated[float, typer.Option(min=0.1, max=600, help="How long to watch that board.")] = 10,
    micropython_file: MicroPythonOption = None,
) -> None:
    """Measure the firmware against its real-time bars. In the emulator this takes several minutes."""
    if port:
        title, figures = _("As counted by the firmware at {port}", port=port), host.board(port, seconds)
    else:
        title = _("No physical board: emulated at 125 MHz with the flash cache, or simulated")
        figures = _measure(only or list(Part), micropython_file)
    table = Table(_("Measure"), _("Value"), _("Bar"), _("Verdict"), title=Text(title))
    for figure in figures:
        cells = (figure.measure, figure.value, figure.bar, _verdict(figure))
        table.add_row(*map(Text, cells), style=None if figure.value else "bold")
    Console().print(table)
    raise typer.Exit(0 if all(figure.met for figure in figures) else 1)


def _verdict(figure: Figure) -> str:
    return _("MISSED") if not figure.met else _("met") if figure.bar else ""


def _measure(parts: list[Part], runtime: Path | None) -> list[Figure]:
    import os
    from concurrent.futures import ProcessPoolExecutor, as_completed

    from pzb import language
    from pzb.terminal import progress

    if Part.CLASS in parts:  # it runs against the clock, so it gets the computer to itself
        require_extra("cab", "aiohttp", "ifaddr", "segno")
        from pzb.bench import classroom

        others: list[Part] = [part for part in parts if part is not Part.CLASS]
        return [*(_measure(others, runtime) if others else ()), *classroom.measure()]
    jobs = [job for part in dict.fromkeys(parts) for job in _jobs(part, runtime)]
    workers = min(len(jobs), os.cpu_count() or 1)
    with ProcessPoolExecutor(workers, initializer=language.use, initargs=(language.current(),)) as pool:
        futures = [pool.submit(job) for job in jobs]
        with progress.bar(_("Measuring")) as show:
            for done, _future in enumerate(as_completed(futures), 1):
                show(done, len(jobs))
        return [figure for future in futures for figure in future.result()]


def _jobs(part: Part, runtime: Path | None) -> list[Callable[[], list[Figure]]]:
    if part is Part.SIM:
        return [host.simulation]
    if part is Part.DECODER:
        require_extra("audio", "numpy")
        return [host.decoding]
    from pzb.bench import exhibition, firmware, hid, latency, loop, memory, usb
    from pzb.image import micropython

    micropython.load(runtime)  # fetched or refused once, not in each process
    jobs: dict[Part, list[Callable[[Path | None], list[Figure]]]] = {
        Part.LATENCY: [partial(latency.measure, board) for board in ("pico", "pico-resonant")],
        Part.LOOP: [loop.supervising, loop.guided, loop.guided_desk, loop.full_desk, exhibition.measure],
        Part.MEMORY: [partial(memory.measure, *each) for each in memory.TIGHTEST],
        Part.USB: [usb.measure],
        Part.JOYSTICK: [partial(hid.measure, board) for board in hid.DESKS],
        Part.ODOMETRY: [firmware.odometry],
        Part.FAILURE: [
            partial(firmware.failure, _("Hung"), scripts.HANG),
            partial(firmware.failure, _("Crashed"), scripts.CRASH),
        ],
        Part.BASELINE: [firmware.baseline],
    }
    return [partial(job, runtime) for job in jobs[part]]
