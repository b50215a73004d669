"""pzb emulate"""

import importlib.util
import sys
from contextlib import ExitStack
from typing import Annotated

import typer

from pzb.errors import require_extra
from pzb.language import _
from pzb.terminal.options import LanguageOption, MicroPythonOption


def command(
    tcp: Annotated[int, typer.Option(min=0, max=65535, help="The port on 127.0.0.1. 0 takes a free one.")] = 4000,
    micropython_file: MicroPythonOption = None,
    dip: Annotated[bool, typer.Option("--dip", help="Feed the three carriers that a dip board expects.")] = False,
    http_port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="The page's port. Default: a free one.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    language: LanguageOption = None,
) -> None:
    """Emulate a Pico that runs MicroPython or a built pzb.uf2, with its desk on a page, until Ctrl-C."""
    from pzb.cab.rehearsal.bench import Bench
    from pzb.emulator import image, server
    from pzb.emulator.pico import Pico
    from pzb.image import micropython, uf2

    if http_port is not None:
        require_extra("cab", "aiohttp")
    path = micropython.locate(micropython_file)
    flash = uf2.read(path)
    with server.listen(tcp) as listener, ExitStack() as stack:
        port = listener.getsockname()[1]
        url = f"socket://127.0.0.1:{port}"
        pico = Pico(flash, serial=port)
        stored = image.StoredBoard(pico, path)
        bench = Bench(pico, stored, url, language, dip)
        address = None
        if importlib.util.find_spec("aiohttp"):
            from pzb.cab.serving import server as pages
            from pzb.cab.serving.assets import STATIC

            page = STATIC / "rehearsal" / "rehearsal.html"
            address = stack.enter_context(pages.serving(bench, http_port or 0, page=page))
        print(_("An emulated Pico is at {url}. Ctrl-C ends it.", url=url), flush=True)
        try:
            if image.start(pico, stored.is_named):
                print(_("It has started."), flush=True)
            else:
                print(_("Its firmware does not answer. Run: pzb doctor --port {url}", url=url), flush=True)
            if address:
                print(_("Its keys and lamps: {address}", address=address), flush=True)
            if stored.is_named and _at_terminal():
                if not address:
                    print(_('For a page with its keys and lamps, run: pip install ".[cab]"'), flush=True)
                elif not no_browser:
                    pages.open_page(address)
            server.serve(pico, listener, bench.attend)
        except KeyboardInterrupt:
            print(_("Ended."))


def _at_terminal() -> bool:
    """A script gets no browser."""
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))
