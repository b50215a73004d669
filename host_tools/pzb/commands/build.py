"""pzb build"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from pzb.errors import require_extra
from pzb.image.model import Model
from pzb.language import _
from pzb.terminal.options import BOARD_HELP, DeviceOption, MicroPythonOption, RouteOption
from pzb.userfiles import files


def command(
    board: Annotated[str, typer.Option(help=BOARD_HELP)] = "pico",
    device: DeviceOption = None,
    out: Annotated[Path, typer.Option(help="The folder for pzb.uf2.")] = Path("build"),
    micropython_file: MicroPythonOption = None,
    model: Annotated[Model, typer.Option(case_sensitive=False, help="Whose MicroPython it holds.")] = Model.PICO,
    route_name: RouteOption = None,
) -> None:
    """Build pzb.uf2, with MicroPython and the firmware, for drag and drop."""
    from pzb import boardfile
    from pzb.image import builder, firmware, micropython

    require_extra("build", "littlefs")
    path = out / "pzb.uf2"
    files.check_output(path)
    wired = boardfile.load(board).with_device(device)
    contents = firmware.files_for(wired)
    if route_name is not None:
        from pzb import route

        prepared = route.prepare(route.load(route_name), wired, device)
        contents = prepared.files | contents
        print(*prepared.notes, sep="\n")
    runtime = micropython.load(micropython_file, model)
    files.write(path, builder.build_uf2(runtime, contents))
    print(_("Wrote {path}, with MicroPython {version}.", path=path, version=runtime.version))
    if not runtime.is_sound:
        print(micropython.TIMER_FAULT(), _("Leave --micropython out."), file=sys.stderr)
    print(_("Hold BOOTSEL, plug the Pico in, and drag the file onto the drive RPI-RP2."))
    print(_("That erases its files, recordings and settings; `pzb flash` keeps them."))
