"""A Pico that was plugged in with BOOTSEL held: it is a drive, until it is given MicroPython."""

import os
import re
import string
import sys
import time
from contextlib import suppress
from pathlib import Path

from pzb.errors import LinkError
from pzb.image import uf2
from pzb.image.micropython import Runtime
from pzb.targets import ports

_MOUNTS = Path("/proc/mounts")
_RESTART_S = 30.0


def find_drives() -> list[Path]:
    drives = []
    for root in _candidates():
        with suppress(OSError):
            if "RPI-RP2" in (root / "INFO_UF2.TXT").read_text(errors="replace"):
                drives.append(root)
    return drives


def _candidates() -> list[Path]:
    platform: str = sys.platform
    if platform == "win32":
        return [Path(f"{letter}:\\") for letter in string.ascii_uppercase[3:]]
    if platform == "darwin":
        return sorted(Path("/Volumes").glob("RPI-RP2*"))
    mounts = [line.split() for line in _MOUNTS.read_text(errors="replace").splitlines()] if _MOUNTS.exists() else []
    # A space in a mount point is written as \040.
    paths = (mount[1] for mount in mounts if mount[2] in ("vfat", "msdos"))
    return [Path(re.sub(r"\\([0-7]{3})", lambda escape: chr(int(escape[1], 8)), path)) for path in paths]


def install_micropython(drive: Path, runtime: Runtime) -> str:
    """Returns the port under which the board comes back. Its file system is not touched."""
    before = set(ports.find_all())
    try:
        with (drive / "micropython.uf2").open("wb") as file:
            file.write(uf2.encode({0: runtime.program}))
            file.flush()
            os.fsync(file.fileno())
    except PermissionError:
        raise LinkError(f"No permission to write to {drive}. Mount the drive as your own user.") from None
    except OSError:
        pass  # the Pico restarts with the last block, which some systems report as an error
    deadline = time.monotonic() + _RESTART_S
    while time.monotonic() < deadline:
        time.sleep(0.2)
        if new := sorted(set(ports.find_all()) - before):
            time.sleep(0.5)  # the system sets the port's permissions a moment after it appears
            return new[0]
    raise LinkError(f"The Pico at {drive} did not come back as a port. Unplug it, plug it in again, and repeat.")
