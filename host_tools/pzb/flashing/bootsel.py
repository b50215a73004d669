"""A Pico that was plugged in with BOOTSEL held: it is a drive, until it is given MicroPython."""

import os
import time
from pathlib import Path

from pzb.errors import LinkError
from pzb.flashing.door import RESCUE
from pzb.image import uf2
from pzb.image.micropython import Runtime
from pzb.language import _
from pzb.targets import drives, ports

_RESTART_S = 30.0


class NoPortError(LinkError):
    """The Pico has MicroPython, but that does not reach USB, which it starts only after boot.py."""


def await_drive(others: list[Path], patience_s: float) -> Path | None:
    """The drive that appears next to those others."""
    deadline = time.monotonic() + patience_s
    while time.monotonic() < deadline:
        time.sleep(0.2)
        if new := [drive for drive in drives.find() if drive not in others]:
            return new[0]
    return None


def install_micropython(drive: Path, runtime: Runtime) -> str:
    """Returns the port under which the board comes back. Its file system is not touched."""
    before = set(ports.find_all())
    try:
        with (drive / "micropython.uf2").open("wb") as file:
            file.write(uf2.encode({0: runtime.program}))
            file.flush()
            os.fsync(file.fileno())
    except PermissionError:
        raise LinkError(
            _("No permission to write to {drive}. Mount the drive as your own user.", drive=drive)
        ) from None
    except OSError:
        pass  # the Pico restarts with the last block, which some systems report as an error
    deadline = time.monotonic() + _RESTART_S
    while time.monotonic() < deadline:
        time.sleep(0.2)
        if set(ports.find_all()) - before:
            time.sleep(2)  # the system sets the port's permissions, and a board with [usb] leaves and returns
            if new := sorted(set(ports.find_all()) - before):
                return new[0]
    cause = _("The Pico at {drive} did not come back as a port, as happens when its boot.py never ends.", drive=drive)
    raise NoPortError(f"{cause} {RESCUE()}")
