"""pzb build"""

from pathlib import Path
from typing import Annotated

import typer

from pzb import files
from pzb.commands.options import BOARD_HELP, DeviceOption, MicroPythonOption


def command(
    board: Annotated[str, typer.Option(help=BOARD_HELP)] = "pico",
    device: DeviceOption = None,
    out: Annotated[Path, typer.Option(help="The folder for pzb.uf2.")] = Path("build"),
    micropython_file: MicroPythonOption = None,
) -> None:
    """Build pzb.uf2, with MicroPython and the firmware, for drag and drop."""
    from pzb import boardfile
    from pzb.image import builder, firmware, micropython

    contents = firmware.files_for(boardfile.load(board).with_device(device))
    runtime = micropython.load(micropython_file)
    path = out / "pzb.uf2"
    files.write(path, builder.build_uf2(runtime, contents))
    print(f"Wrote {path}, with MicroPython {runtime.version}.")
    print("Hold BOOTSEL, plug the Pico in, and drag the file onto the drive RPI-RP2.")
    print("That erases its files, recordings and settings; `pzb flash` keeps them.")
