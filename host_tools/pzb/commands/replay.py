"""pzb replay"""

import sys
from collections.abc import Callable
from contextlib import ExitStack, closing, nullcontext
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import Annotated

import typer

from pzb import targets
from pzb.errors import InputError, PzbError
from pzb.language import _
from pzb.link.connection import Connection
from pzb.link.source import source_crc
from pzb.recording.board_recorder import BoardRecorder
from pzb.recording.vector_recorder import recording_to
from pzb.targets import ports
from pzb.terminal import batch, progress
from pzb.userfiles import files
from pzb.vectors import parser, runner, trace
from pzb.vectors.model import Vector
from pzb_firmware.link import messages

_MOST_PROBLEMS_SHOWN = 20


def command(
    paths: Annotated[list[Path], typer.Argument(help="Vector files (.pzb), or folders of them.")],
    on: Annotated[
        str,
        typer.Option(help="sim, micropython, emulator, usb, all (every board), a port or a pyserial URL."),
    ] = "sim",
    signal: Annotated[bool, typer.Option("--signal", help="Go through the decoder and the odometer.")] = False,
    realtime: Annotated[
        bool, typer.Option("--realtime", help="Take the true time, with a board's lamps and relay live.")
    ] = False,
    every_tick: Annotated[
        bool, typer.Option("--every-tick", help="Give a board every tick of 20 ms, and no long steps. It is slower.")
    ] = False,
    junit: Annotated[Path | None, typer.Option(help="Write the results as JUnit XML.")] = None,
    trace_path: Annotated[Path | None, typer.Option("--trace", help="Write the run as CSV.")] = None,
    record: Annotated[Path | None, typer.Option(help="Write the run as a recording, a trip for each vector.")] = None,
    jig_name: Annotated[
        str | None,
        typer.Option("--jig", help="Play them at a board's pins: a jig file (.toml), raspberry-pi or u2if."),
    ] = None,
) -> None:
    """Run test vectors, in simulation or on a board."""
    vectors = parser.load_all(paths)
    for output in filter(None, (junit, trace_path, record)):
        if output.suffix.lower() == ".pzb":
            raise InputError(_("{output}: a report would overwrite a vector. Choose another name.", output=output))
        if output is not trace_path or len(vectors) == 1:
            files.check_output(output)
    every_board = on.lower() == "all"
    if every_board and trace_path:
        raise InputError(_("--trace takes one target. Name a port instead of `all`."))
    if record and on.lower() in ("all", "micropython"):
        raise InputError(_("--record works in simulation or on one board. Leave out --on, or name the board's port."))
    if jig_name is not None and (signal or trace_path or record or on.lower() in ("all", "micropython", "emulator")):
        raise InputError(
            _(
                "--jig drives one real board at its pins. Leave out --signal, --trace and --record, and "
                "give --on only that board's port, or `usb`."
            )
        )

    reports = [batch.BoardReport(port) for port in (ports.find_some() if every_board else [on])]
    for report in reports:
        try:
            if jig_name is None:
                _replay(report, vectors, signal, realtime, every_tick, trace_path, record)
            else:
                _replay_on_jig(report, vectors, jig_name)
        except PzbError as error:
            report.error = error
    batch.conclude(reports, junit, every_board)
    print(f"{sum(report.passed for report in reports)} passed, {sum(report.failed for report in reports)} failed")
    raise typer.Exit(batch.exit_status(reports))


def _replay(
    report: batch.BoardReport,
    vectors: list[Vector],
    signal: bool,
    realtime: bool,
    every_tick: bool,
    trace_path: Path | None,
    record: Path | None,
) -> None:
    simulated = report.port.lower() == "sim"
    with (
        recording_to(record) if record and simulated else targets.connect(report.port) as connection,
        progress.bar(report.port, shown=not simulated) as show,
    ):
        report.serial = connection.identity.serial if int(connection.identity.serial, 16) else ""
        recorder = BoardRecorder(connection) if record and not simulated else None
        way = {"signal": signal, "realtime": realtime, "every_tick": every_tick or recorder is not None}
        if connection.identity.role == messages.ROLE_VEHICLE:
            print(_way_of(connection, runner.foresees(connection, **way)), file=sys.stderr)
        meter = _Meter(vectors, realtime, show)
        for index, vector in enumerate(vectors):
            with ExitStack() as stack:
                observers = [stack.enter_context(recorder.trip(vector))] if recorder else []
                if trace_path:
                    observers.append(stack.enter_context(trace.tracing(_own_path(trace_path, vectors, index))))
                observe = partial(_tell, observers) if observers else None
                advance = None if simulated else partial(meter.advance, index)
                result = runner.run(vector, connection, observe=observe, progress=advance, **way)
            _note(report, result)
        if record and recorder:
            files.write(record, recorder.finish())


def _tell(observers: list[Callable[[runner.Sample], None]], sample: runner.Sample) -> None:
    for observe in observers:
        observe(sample)


def _way_of(connection: Connection, foreseen: bool) -> str:
    port = connection.transport.name
    if foreseen:
        return _(
            "{port}: the board takes long steps wherever this computer finds that they change nothing. "
            "To test it with every tick, add --every-tick.",
            port=port,
        )
    if connection.source_crc in (0, source_crc()):  # 0 if it was not built, but runs from its source
        return _("{port}: the board gets every tick.", port=port)
    return _(
        "{port}: the firmware is not that of these tools, so it gets every step singly. "
        "After `pzb flash`, vectors replay many times faster.",
        port=port,
    )


class _Meter:
    """Turns the time driven in a vector into the share of all the work."""

    def __init__(self, vectors: list[Vector], realtime: bool, show: Callable[[float, float], None]) -> None:
        self._show = show
        self._durations_s = [runner.duration_s(vector) for vector in vectors]
        self._efforts = self._durations_s if realtime else [runner.effort(vector) for vector in vectors]
        self._before = [0.0, *accumulate(self._efforts)]

    def advance(self, index: int, driven_s: float) -> None:
        share = driven_s / (self._durations_s[index] or 1)
        self._show(self._before[index] + share * self._efforts[index], self._before[-1])


def _replay_on_jig(report: batch.BoardReport, vectors: list[Vector], name: str) -> None:
    from pzb import jig
    from pzb.jig import driver, jigfile

    wiring = jigfile.load(name)
    linked = report.port.lower() != "sim"
    report.port = report.port if linked else "jig"
    jig.check(vectors, wiring, linked)
    with (
        closing(driver.BlinkaDriver(wiring)) as pins,
        targets.connect(report.port) if linked else nullcontext() as connection,
    ):
        report.serial = connection.identity.serial if connection else ""
        jig_runner = jig.Runner(wiring, pins, connection)
        for vector in vectors:
            _note(report, jig_runner.run(vector))


def _note(report: batch.BoardReport, result: runner.Result) -> None:
    report.cases[result.name] = result.problems
    print("pass" if result.passed else "FAIL", result.name, flush=True)
    for problem in result.problems[:_MOST_PROBLEMS_SHOWN]:
        print(" ", problem)
    if len(result.problems) > _MOST_PROBLEMS_SHOWN:
        print(" ", _("and {count} more", count=len(result.problems) - _MOST_PROBLEMS_SHOWN))


def _own_path(path: Path, vectors: list[Vector], index: int) -> Path:
    """With several vectors, each gets a file named after it."""
    if len(vectors) == 1:
        return path
    stems = [files.plain_name(Path(vector.name)).stem for vector in vectors]
    number = f"-{index + 1}" if [stem.lower() for stem in stems].count(stems[index].lower()) > 1 else ""
    return path.with_name(f"{path.stem}-{stems[index]}{number}{path.suffix}")
