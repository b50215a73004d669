"""What the sub-commands of `pzb bridge` share."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, ExitStack, closing
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from pzb.bridges.bridge import Bridge, UnitUser
    from pzb.bridges.lines import OpenLine
    from pzb.bridges.loop import Operator, Show

Port = Annotated[str, typer.Option("--port", help="A board's port or URL; `usb` finds it; `sim` needs no board.")]
Cab = Annotated[bool, typer.Option("--cab", help="Show the state in the browser cab.")]
HttpPort = Annotated[int, typer.Option(min=0, max=65535, help="The cab's port. 0 takes a free one.")]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Print the cab's address without opening it.")]


def run(
    bridge: "Bridge",
    operator: "Operator",
    address: str,
    open_line: "OpenLine",
    port: str,
    cab: bool,
    http_port: int,
    no_browser: bool,
    further: "Sequence[tuple[UnitUser, str]]" = (),
    helpers: "Sequence[Callable[[], AbstractContextManager[Show]]]" = (),
) -> None:
    from pzb.bridges.loop import Loop, stop_signals

    with ExitStack() as stack:
        loop = stack.enter_context(closing(Loop(bridge, operator, address, open_line, port, further)))
        shows: list[Show] = []
        if cab:
            from pzb.cab.serving.viewer import viewing

            shows.append(stack.enter_context(viewing(http_port, not no_browser, operator.language)).show)
        shows += [stack.enter_context(helper()) for helper in helpers]
        stack.callback(loop.close)  # before the pages are taken down, or a board would miss its host meanwhile
        loop.run(stack.enter_context(stop_signals()), *shows)
