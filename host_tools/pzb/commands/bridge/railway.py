"""The sub-commands of `pzb bridge` for a model railway."""

import importlib
from collections.abc import Callable
from contextlib import AbstractContextManager, closing
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pzb.commands.bridge import running
from pzb.errors import InputError, require_extra
from pzb.language import _, current
from pzb.userfiles import files, templates

if TYPE_CHECKING:
    from pzb.bridges.railway.driver import Driver


class Station(StrEnum):
    DCCEX = "dccex"
    Z21 = "z21"

    def driver_type(self) -> "type[Driver]":
        driver_type: type[Driver] = importlib.import_module(f"pzb.bridges.{self}.station").Station
        return driver_type


_Layout = Annotated[
    Path, typer.Argument(metavar="LAYOUT.toml", help="Start one with `pzb bridge setup` or `pzb bridge example`.")
]
_Destination = Annotated[Path, typer.Argument(metavar="LAYOUT.toml", help="The file to write.")]
_Station = Annotated[Station, typer.Option(case_sensitive=False, help="The kind of command station.")]
_Cab = Annotated[bool, typer.Option("--cab", help="Show the unit in the browser, and take WT, FT and BT from there.")]
_Host = Annotated[
    str | None,
    typer.Option(help="As --cab, and let phones join at this address (0.0.0.0: all), by a QR code with a token."),
]


def dccex(
    layout: _Layout,
    port: running.Port = "sim",
    cab: _Cab = False,
    host: _Host = None,
    http_port: running.HttpPort = 0,
    no_browser: running.NoBrowser = False,
) -> None:
    """Protect locomotives on a layout with a DCC-EX command station."""
    _protect(Station.DCCEX, layout, port, cab, host, http_port, no_browser)


def z21(
    layout: _Layout,
    port: running.Port = "sim",
    cab: _Cab = False,
    host: _Host = None,
    http_port: running.HttpPort = 0,
    no_browser: running.NoBrowser = False,
) -> None:
    """Protect locomotives on a layout with a Z21."""
    _protect(Station.Z21, layout, port, cab, host, http_port, no_browser)


def setup(
    destination: _Destination,
    station: _Station = Station.DCCEX,
    address: Annotated[
        str | None, typer.Option(metavar="HOST[:PORT]", help="The station's address on the network.")
    ] = None,
    serial: Annotated[str | None, typer.Option(metavar="PORT", help="Or DCC-EX's USB port, such as COM3.")] = None,
) -> None:
    """Write a layout file by tripping each sensor and timing the locomotive."""
    from pzb.bridges import lines
    from pzb.bridges.railway.setup import set_up

    driver_type = station.driver_type()
    _refuse_old(destination)
    if address is not None and serial is None:
        place: lines.Address | str = lines.parse_address(address, driver_type.DIALECT.usual_port)
    elif serial and address is None and driver_type.DIALECT.has_usb:
        place = serial.strip()
    else:
        raise InputError(_("Say where the station is: either --address HOST or, for DCC-EX on USB, --serial PORT."))
    keys = set_up(destination, driver_type, place).keys
    command = f"pzb bridge {station} {destination}" + (" --host 0.0.0.0" if keys.wt is None else "")
    print(_("Wrote {path}. Now run: {command}", path=destination, command=command))


def example(destination: _Destination, station: _Station = Station.DCCEX) -> None:
    """Write an example layout file."""
    _refuse_old(destination)
    files.write(destination, templates.content(station.driver_type().EXAMPLE))
    print(_("Wrote {path}. Edit it, then run: pzb bridge {station} {path}", path=destination, station=station))


def _refuse_old(destination: Path) -> None:
    if destination.exists():
        raise InputError(_("{path} exists already. Choose another name.", path=destination))
    files.check_output(destination)


def _protect(
    station: Station, path: Path, port: str, cab: bool, host: str | None, http_port: int, no_browser: bool
) -> None:
    from pzb.bridges.links import is_board
    from pzb.bridges.loop import Operator, Show
    from pzb.bridges.railway.deadman import watching
    from pzb.bridges.railway.layout import load
    from pzb.bridges.railway.protection import Protection

    cab = cab or host is not None
    if host is not None and not host.strip():
        raise InputError(_("--host needs an address of this computer, or 0.0.0.0 for all of them."))
    layout = load(path, station.driver_type(), with_board=is_board(port), with_phone=cab)
    with closing(Operator(current())) as operator:
        bridge = Protection(layout, operator.say, operator.log)
        first, *others = bridge.trains
        address, open_line = str(bridge.driver.place), bridge.driver.open_line
        helpers: list[Callable[[], AbstractContextManager[Show]]] = [partial(watching, open_line, bridge.stop_orders)]
        if cab:
            require_extra("cab", "aiohttp", "ifaddr", "segno")
            from pzb.bridges.railway.phone import phones

            helpers.append(partial(phones, bridge.trains, host, http_port))
        port = first.locomotive.port if port == "sim" else port
        further = [(train, train.locomotive.port) for train in others]
        running.run(bridge, operator, address, open_line, port, cab, http_port, no_browser, further, helpers)
