"""pzb flash"""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pzb import batch, wording
from pzb.commands.options import BOARD_HELP, DeviceOption, MicroPythonOption
from pzb.errors import InputError, LinkError, PzbError
from pzb_firmware.link import messages
from pzb_firmware.rules.settings import DEVICE_NAMES

if TYPE_CHECKING:
    from pzb.boardfile import Board


def command(
    port: Annotated[str | None, typer.Option(help="A port or pyserial URL. Default: find the board.")] = None,
    board: Annotated[str | None, typer.Option(help=f"{BOARD_HELP} Default: as it is, or pico.")] = None,
    device: DeviceOption = None,
    micropython_file: MicroPythonOption = None,
    every_board: Annotated[bool, typer.Option("--all", help="Flash every attached board.")] = False,
    junit: Annotated[Path | None, typer.Option(help="Write the results as JUnit XML.")] = None,
) -> None:
    """Install or update the firmware. Settings and recordings stay."""
    from pzb import boardfile

    checked = boardfile.load(board) if board else None
    if port and every_board:
        raise InputError("--port names one board and --all takes every one. Use one of the two.")
    places: list[str | Path] = [port] if port and port.lower() != "usb" else _find(every_board)
    reports = [batch.BoardReport(str(place)) for place in places]
    for place, report in zip(places, reports, strict=True):
        try:
            _flash(place, report, checked, device, micropython_file)
        except PzbError as error:
            report.error = error
    batch.conclude(reports, junit, every_board)
    raise typer.Exit(batch.exit_status(reports))


def _find(every_board: bool) -> list[str | Path]:
    """Ports, and the drives of Picos in BOOTSEL mode."""
    from pzb.flashing import bootsel
    from pzb.targets import ports

    places: list[str | Path] = [*ports.find_all(), *bootsel.find_drives()]
    if not places:
        raise LinkError(f"{ports.NO_BOARD} Hold BOOTSEL while you plug a new Pico in, and mount its drive RPI-RP2.")
    if len(places) > 1 and not every_board:
        raise InputError(f"Several boards are attached: {', '.join(map(str, places))}. Use --port or --all.")
    return places


def _flash(
    place: str | Path,
    report: batch.BoardReport,
    board: "Board | None",
    device: str | None,
    image: Path | None,
) -> None:
    from rich.progress import Progress, TaskID

    from pzb.flashing import bootsel, install
    from pzb.image import micropython

    def show(task: TaskID, activity: str, done_bytes: int, total_bytes: int) -> None:
        progress.update(task, description=f"{activity:20}", completed=done_bytes, total=total_bytes)

    if isinstance(place, Path):
        runtime = micropython.load(image)
        print(f"{place}: installing MicroPython {runtime.version}", flush=True)
        report.port = bootsel.install_micropython(place, runtime)
    elif image:
        print(f"{place}: its MicroPython stays. To install {image.name}, plug the board in with BOOTSEL held.")
    with Progress() as progress:
        installed = install.install(report.port, board, device, partial(show, progress.add_task("")))
    identity = installed.identity
    report.serial = identity.serial
    report.cases["flash"] = []
    is_track = identity.role == messages.ROLE_TRACK
    role = "track equipment" if is_track else wording.DEVICES[DEVICE_NAMES[identity.settings.device]]
    for note in installed.notes:
        print(note)
    print(
        f"{report.port}: {installed.files_written} files written and verified. "
        f"Firmware {identity.version} answers as {role}, serial number {identity.serial}."
    )
