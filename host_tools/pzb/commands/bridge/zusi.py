"""pzb bridge zusi"""

import math
from collections.abc import Callable
from contextlib import ExitStack, closing
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pzb.commands.bridge import running
from pzb.errors import InputError
from pzb.language import Language, Text, _, choose
from pzb.terminal.options import DeviceOption, LanguageOption

if TYPE_CHECKING:
    from pzb.bridges.bridge import Bridge
    from pzb.bridges.zusi.differences import Difference


class Mode(StrEnum):
    DESK = "desk"
    SHADOW = "shadow"


def zusi(
    server: Annotated[
        str | None, typer.Argument(metavar="HOST[:PORT]", help="Zusi's computer. The usual port is 1436.")
    ] = None,
    mode: Annotated[
        Mode | None, typer.Option(case_sensitive=False, help="Default: desk with a board, shadow without.")
    ] = None,
    port: running.Port = "sim",
    device: DeviceOption = None,
    reverser: Annotated[str, typer.Option(help="Desk: the reverser's notches, until Zusi names them.")] = "R0MV",
    log: Annotated[Path | None, typer.Option(help="Shadow: add each difference to this CSV file.")] = None,
    tolerance: Annotated[float, typer.Option(min=0, max=60, help="Shadow: seconds that a difference must last.")] = 0.5,
    record: Annotated[Path | None, typer.Option(help="Write all that Zusi and the bridge say to this file.")] = None,
    replay: Annotated[Path | None, typer.Option(help="Run the shadow over such a file, without Zusi.")] = None,
    cab: running.Cab = False,
    http_port: running.HttpPort = 0,
    no_browser: running.NoBrowser = False,
    language: LanguageOption = None,
) -> None:
    """Be a desk for Zusi 3, or run our unit as the shadow of Zusi's and log where they differ."""
    from pzb.bridges import capture, lines
    from pzb.bridges.links import is_board
    from pzb.bridges.loop import Operator
    from pzb.bridges.zusi import desk, differences, protocol, shadow
    from pzb.bridges.zusi.reverser import parse_notches

    notches = parse_notches(reverser)
    mode = mode or (Mode.DESK if is_board(port) else Mode.SHADOW)
    if log and mode is Mode.DESK:
        raise InputError(_("A desk compares nothing, so there is nothing for --log. Add --mode shadow."))
    if math.isnan(tolerance):
        raise InputError(_("--tolerance needs a time in seconds, such as 0.5."))
    if replay and (server or record or cab or mode is Mode.DESK or is_board(port)):
        raise InputError(
            _("--replay needs no Zusi and no board. Leave out the address, --port, --mode, --record and --cab.")
        )
    if not (replay or server):
        raise InputError(_("Name Zusi's computer, such as 127.0.0.1 for this one, or a capture with --replay."))
    if log and record and log.resolve() == record.resolve():
        raise InputError(_("--log and --record name the same file. Give each its own."))
    address = lines.parse_address(server, protocol.USUAL_PORT) if server else None
    entries = capture.load(replay, "zusi") if replay else []
    with closing(Operator(choose(language))) as operator, ExitStack() as stack:
        note: Callable[[Difference], None] | None = stack.enter_context(differences.csv_log(log)) if log else None
        if replay:
            say = partial(_print, operator.language)
            rider = shadow.Shadow(say, device, round(tolerance * 1000), note)
            capture.replay(replay, entries, rider, port)
            for line in (rider.farewell(), *rider.evidence.findings()):
                say(line)
        elif address:
            bridge: Bridge
            if mode is Mode.DESK:
                bridge = desk.Desk(operator.say, device, notches)
            else:
                bridge = shadow.Shadow(operator.say, device, round(tolerance * 1000), note)
            open_line: lines.OpenLine = partial(lines.tcp, address)
            if record:
                open_line = stack.enter_context(capture.recording(record, "zusi", open_line, operator.say))
            running.run(bridge, operator, str(address), open_line, port, cab, http_port, no_browser)


def _print(language: Language, text: Text) -> None:
    print(text(language))
