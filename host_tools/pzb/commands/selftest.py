"""pzb selftest"""

from typing import TYPE_CHECKING, Annotated

import typer

from pzb.errors import InputError
from pzb.language import _, choose
from pzb.terminal.options import BOARD_HELP, LanguageOption, PortOption
from pzb_firmware.link import messages

if TYPE_CHECKING:
    from pzb.boardfile import Board


def command(
    port: PortOption = "usb",
    board: Annotated[str | None, typer.Option(help=f"{BOARD_HELP} Default: the board tells.")] = None,
    loopback: Annotated[
        bool, typer.Option("--loopback", help="Unattended: the board tests its own inputs through two jumpers.")
    ] = False,
    calibrate: Annotated[
        bool,
        typer.Option(
            "--calibrate", help="Learn the levers and needles, and write them to the file that --board names."
        ),
    ] = False,
    language: LanguageOption = None,
) -> None:
    """Walk through a newly wired board, and say which wire to check."""
    from pzb import boardfile, selftest, targets
    from pzb.flashing import stored_board
    from pzb.selftest.terminal import Terminal

    if loopback and calibrate:
        raise InputError(_("--calibrate needs you at the desk. Leave --loopback out."))
    named = _vehicle(boardfile.load(board), board) if board else None
    file = boardfile.locate(board) if board and board.lower() not in boardfile.builtin() else None
    with targets.connect(port) as connection:
        wiring = stored_board.reported(connection)
        if wiring and named and _wires(wiring) != _wires(named):
            raise InputError(_("The board was flashed with another board file. Leave --board out, or flash that one."))
        if not (wiring or named) and connection.identity.role == messages.ROLE_VEHICLE:
            print(_("This firmware cannot tell its board file, so pico is assumed. Name another with --board."))
        if wiring and named:
            wiring = wiring.model_copy(update={"references": named.references})
        wiring = _vehicle(wiring or named or boardfile.load("pico"), connection.transport.name)
        passed = selftest.run(connection, wiring, Terminal(), choose(language), loopback, calibrate, file)
    raise typer.Exit(0 if passed else 1)


def _wires(board: "Board") -> set[object]:
    return set(board.wires())


def _vehicle(board: "Board", name: str) -> "Board":
    if board.track:
        raise InputError(_("{name} is track equipment, which has no self-test. Name a vehicle's board.", name=name))
    return board
