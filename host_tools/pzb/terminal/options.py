"""Options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pzb.language import Language
from pzb_firmware.rules.settings import DEVICE_NAMES

if TYPE_CHECKING:

    class Device(StrEnum): ...

else:
    Device = StrEnum("Device", {name.upper(): name for name in DEVICE_NAMES})


class Form(StrEnum):
    TONE = "tone"
    DIP = "dip"


BOARD_HELP = "A name from `pzb boards`, or the path of your own TOML file."
DeviceOption = Annotated[Device | None, typer.Option(case_sensitive=False, help="The unit. Default: the board file's.")]
MicroPythonOption = Annotated[
    Path | None,
    typer.Option("--micropython", help="A MicroPython image (.uf2). Default: the cached or downloaded 1.25.0."),
]
RouteOption = Annotated[
    str | None,
    typer.Option(
        "--route", help="A lesson that the board drives with no computer: three-minutes, pzb-traps, lzb-run or a file."
    ),
]
PortOption = Annotated[str, typer.Option("--port", help="A port or pyserial URL. `usb` finds the board.")]
LanguageOption = Annotated[
    Language | None,
    typer.Option("--lang", case_sensitive=False, help="The language. Default: PZB_LANG, else the system's."),
]
