"""pzb bridge tsw, and pzb bridge tsc"""

from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pzb.commands.bridge import running
from pzb.errors import InputError
from pzb.language import _, current
from pzb.terminal.options import DeviceOption

if TYPE_CHECKING:
    from collections.abc import Callable

    from pzb.bridges.lines import OpenLine
    from pzb.bridges.mirror.named import NamedMirror

_Profile = Annotated[Path | None, typer.Option(help="A TOML file with further names of lamps, values and controls.")]
_Record = Annotated[Path | None, typer.Option(help="Write the locomotive's names and values to this file.")]
_Replay = Annotated[Path | None, typer.Option(help="Print what a desk would show for such a file, without the game.")]


def tsw(
    server: Annotated[str, typer.Argument(metavar="HOST[:PORT]", help="The game's computer.")] = "127.0.0.1",
    port: running.Port = "sim",
    profile: _Profile = None,
    key_file: Annotated[Path | None, typer.Option(help="The game's CommAPIKey.txt, if it is not found.")] = None,
    record: _Record = None,
    replay: _Replay = None,
    device: DeviceOption = None,
    cab: running.Cab = False,
    http_port: running.HttpPort = 0,
    no_browser: running.NoBrowser = False,
) -> None:
    """Be a desk for Train Sim World."""
    from pzb.bridges import lines
    from pzb.bridges.mirror.polling import polled
    from pzb.bridges.tsw import game

    def reach(desk: "NamedMirror") -> "tuple[str, OpenLine]":
        address = lines.parse_address(server, game.USUAL_PORT)
        return str(address), partial(polled, partial(game.connect, address, desk.patterns(), key_file))

    _mirror("tsw", game.Desk, reach, port, profile, record, replay, device, cab, http_port, no_browser)


def tsc(
    port: running.Port = "sim",
    profile: _Profile = None,
    dll: Annotated[Path | None, typer.Option(help="The game's RailDriver64.dll, if it is not found.")] = None,
    record: _Record = None,
    replay: _Replay = None,
    device: DeviceOption = None,
    cab: running.Cab = False,
    http_port: running.HttpPort = 0,
    no_browser: running.NoBrowser = False,
) -> None:
    """Be a desk for Train Simulator Classic."""
    from pzb.bridges.mirror.polling import polled
    from pzb.bridges.tsc import game

    def reach(_desk: "NamedMirror") -> "tuple[str, OpenLine]":
        path = dll or game.find()
        return path.name, partial(polled, partial(game.connect, game.load(path)))

    _mirror("tsc", game.Desk, reach, port, profile, record, replay, device, cab, http_port, no_browser)


def _mirror(
    game: str,
    desk_type: "type[NamedMirror]",
    reach: "Callable[[NamedMirror], tuple[str, OpenLine]]",
    port: str,
    profile_path: Path | None,
    record: Path | None,
    replay: Path | None,
    device: str | None,
    cab: bool,
    http_port: int,
    no_browser: bool,
) -> None:
    from pzb.bridges import capture
    from pzb.bridges.links import is_board
    from pzb.bridges.loop import Operator
    from pzb.bridges.mirror import profile
    from pzb.bridges.mirror.replaying import narrate

    own = profile.load(profile_path) if profile_path else None
    if replay:
        if record or cab or is_board(port):
            raise InputError(_("--replay needs no game and no board. Leave out --port, --record and --cab."))
        narrate(replay, game, lambda say: desk_type(say, device, own))
        return
    with closing(Operator(current())) as operator, ExitStack() as stack:
        desk = desk_type(operator.say, device, own)
        address, open_line = reach(desk)
        if record:
            open_line = stack.enter_context(capture.recording(record, game, open_line, operator.say))
        running.run(desk, operator, address, open_line, port, cab, http_port, no_browser)
