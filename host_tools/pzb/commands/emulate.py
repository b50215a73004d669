"""pzb emulate"""

from typing import Annotated

import typer

from pzb.language import _
from pzb.terminal.options import MicroPythonOption

_LONGEST_START_S = 2.0  # emulated; a program that never sleeps is served after that


def command(
    tcp: Annotated[int, typer.Option(min=0, max=65535, help="The port on 127.0.0.1. 0 takes a free one.")] = 4000,
    micropython_file: MicroPythonOption = None,
    dip: Annotated[bool, typer.Option("--dip", help="Feed the three carriers that a dip board expects.")] = False,
) -> None:
    """Emulate a Pico that runs MicroPython or a built pzb.uf2, until Ctrl-C."""
    from pzb.emulator import server
    from pzb.emulator.pico import Pico
    from pzb.emulator.train import MagnetSignal
    from pzb.image import micropython, uf2

    flash = uf2.read(micropython.locate(micropython_file))
    with server.listen(tcp) as listener:
        port = listener.getsockname()[1]
        pico = Pico(flash, serial=port)
        if dip:
            MagnetSignal(pico, dip=True)
        print(_("An emulated Pico is at {url}. Ctrl-C ends it.", url=f"socket://127.0.0.1:{port}"), flush=True)
        try:
            pico.run_until(lambda: pico.chip.core.waiting and pico.usb.connected, _LONGEST_START_S)
            print(_("It has started."), flush=True)
            server.serve(pico, listener)
        except KeyboardInterrupt:
            print(_("Ended."))
