"""Tells what a desk would have shown for a capture."""

from collections.abc import Callable
from pathlib import Path

from pzb.bridges import capture
from pzb.bridges.bridge import Say
from pzb.bridges.mirror.desk import Mirror
from pzb.language import _, number
from pzb.units.status import names_in
from pzb_firmware.rules.outputs import LAMP_NAMES


def narrate(path: Path, game: str, make_desk: Callable[[Say], Mirror]) -> None:
    desk = make_desk(lambda text: print(text()))
    shown = (0, 0, 0)
    for time_ms, _elapsed_ms in capture.play(path, capture.load(path, game), desk):
        picture = desk.picture()
        if picture.lamps != shown:
            shown = picture.lamps
            lit, blinking = (" ".join(names_in(mask, LAMP_NAMES)) or "-" for mask in shown[:2])
            print(
                _(
                    "{time} s, {speed:.0f} km/h. Lit: {lit}. Blinking: {blinking}.",
                    time=number(time_ms / 1000, decimals=1),
                    speed=picture.speed_kmh,
                    lit=lit,
                    blinking=blinking,
                )
            )
