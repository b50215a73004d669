"""pzb flash"""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pzb.errors import InputError, LinkError, PzbError
from pzb.image.model import Model
from pzb.language import Message, _, ngettext
from pzb.terminal import batch
from pzb.terminal.options import BOARD_HELP, DeviceOption, MicroPythonOption, RouteOption
from pzb.units import wording
from pzb.userfiles import files
from pzb_firmware.link import messages
from pzb_firmware.rules.settings import DEVICE_NAMES

if TYPE_CHECKING:
    from pzb.boardfile import Board
    from pzb.route import Route

_ACTIVITIES = {
    "connecting": Message("connecting", context="flash"),
    "recorder": Message("recorder", context="flash"),
    "starting": Message("starting", context="flash"),
}


@dataclass(frozen=True)
class _Wishes:
    board: "Board | None"
    device: str | None
    image: Path | None
    model: Model | None
    rescue: bool
    route: "Route | None"
    keep_route: bool


def command(
    port: Annotated[str | None, typer.Option(help="A port or pyserial URL. Default: find the board.")] = None,
    board: Annotated[str | None, typer.Option(help=f"{BOARD_HELP} Default: as it is, or pico.")] = None,
    device: DeviceOption = None,
    micropython_file: MicroPythonOption = None,
    every_board: Annotated[bool, typer.Option("--all", help="Flash every attached board.")] = False,
    junit: Annotated[Path | None, typer.Option(help="Write the results as JUnit XML.")] = None,
    model: Annotated[
        Model | None, typer.Option(case_sensitive=False, help="What a board in BOOTSEL mode is. Default: ask.")
    ] = None,
    rescue: Annotated[
        bool, typer.Option("--rescue", help="In BOOTSEL mode: get past a program that keeps pzb out. Files stay.")
    ] = False,
    route_name: RouteOption = None,
    no_route: Annotated[bool, typer.Option("--no-route", help="Remove the route that the board has.")] = False,
) -> None:
    """Install or update the firmware. Settings and recordings stay."""
    from pzb import boardfile, route

    if route_name is not None and no_route:
        raise InputError(_("--route stores a route and --no-route removes it. Use one of the two."))
    wired = boardfile.load(board) if board else None
    wanted = None if route_name is None else route.load(route_name)
    if wired and wanted:
        route.prepare(wanted, wired.with_device(device), device)  # a refusal need not stop any board
    wishes = _Wishes(wired, device, micropython_file, model, rescue, wanted, not no_route)
    if port and every_board:
        raise InputError(_("--port names one board and --all takes every one. Use one of the two."))
    if junit:
        files.check_output(junit)
    places: list[str | Path] = [port] if port and port.lower() != "usb" else _find(every_board, rescue)
    if rescue and not isinstance(places[0], Path):
        raise InputError(_("--rescue takes a Pico that was plugged in with BOOTSEL held. Leave --port out."))
    reports = [batch.BoardReport(str(place)) for place in places]
    for place, report in zip(places, reports, strict=True):
        try:
            _flash(place, report, wishes)
        except PzbError as error:
            report.error = error
    batch.conclude(reports, junit, every_board)
    raise typer.Exit(batch.exit_status(reports))


def _find(every_board: bool, only_drives: bool) -> list[str | Path]:
    """Ports, and the drives of Picos in BOOTSEL mode."""
    from pzb.targets import drives, ports

    places: list[str | Path] = [*([] if only_drives else ports.find_all()), *drives.find()]
    if not places:
        advice = _("If it is new or shows no port, hold BOOTSEL while you plug it in, and mount its drive RPI-RP2.")
        if only_drives:
            nothing = LinkError(_("No drive RPI-RP2 found. Hold BOOTSEL while you plug the Pico in, and mount it."))
        else:
            nothing = LinkError(f"{ports.NO_BOARD()} {advice}")
        raise ports.explain_absence() or nothing
    if len(places) > 1 and not every_board:
        raise InputError(
            _("Several boards are attached: {places}. Use --port or --all.", places=", ".join(map(str, places)))
        )
    return places


def _flash(place: str | Path, report: batch.BoardReport, wishes: _Wishes) -> None:
    from rich.progress import Progress, TaskID

    from pzb.flashing import first_time, install

    def show(task: TaskID, activity: str, done_bytes: int, total_bytes: int) -> None:
        words = _ACTIVITIES[activity]() if activity in _ACTIVITIES else activity
        progress.update(task, description=f"{words:20}", completed=done_bytes, total=total_bytes)

    say = partial(print, flush=True)
    if isinstance(place, Path):
        report.port = first_time.bring_up(place, wishes.model, wishes.image, wishes.rescue, say)
    elif renewed := first_time.renew(place, wishes.image, say):
        report.port = renewed
    elif wishes.image:
        stays = _(
            "{port}: its MicroPython stays. To install {name}, plug the board in with BOOTSEL held.",
            port=place,
            name=wishes.image.name,
        )
        say(stays)
    notes: list[str] = []
    try:
        with Progress() as progress:
            shown = partial(show, progress.add_task(""))
            installed = install.install(
                report.port,
                wishes.board,
                wishes.device,
                shown,
                notes,
                surely_plain=wishes.model is Model.PICO,
                new_route=wishes.route,
                keep_route=wishes.keep_route,
            )
    finally:
        for note in notes:
            print(note)
    identity, report.port = installed.identity, installed.port
    report.serial = identity.serial
    report.cases["flash"] = []
    is_track = identity.role == messages.ROLE_TRACK
    written = ngettext(
        "{count} file written and verified.", "{count} files written and verified.", installed.files_written
    )
    answer = _(
        "Firmware {version} answers as {role}, serial number {serial}.",
        version=identity.version,
        role=_("track equipment") if is_track else wording.DEVICES[DEVICE_NAMES[identity.settings.device]],
        serial=identity.serial,
    )
    print(f"{report.port}: {written} {answer}")
