"""Finds Picos that were plugged in with BOOTSEL held, and so are drives."""

import re
import string
import sys
from contextlib import suppress
from pathlib import Path

MOUNTS = Path("/proc/mounts")  # on Linux
VOLUMES = Path("/Volumes")  # on macOS
RP2040, RP2350 = "RPI-RP2", "RP2350"


def find(board_id: str = RP2040) -> list[Path]:
    """By their contents, since macOS 15 may call one NO NAME."""
    drives = []
    for root in _candidates():
        with suppress(OSError):
            if f"Board-ID: {board_id}" in (root / "INFO_UF2.TXT").read_text(errors="replace"):
                drives.append(root)
    return drives


def _candidates() -> list[Path]:
    platform: str = sys.platform
    if platform == "win32":
        return [Path(f"{letter}:\\") for letter in string.ascii_uppercase[3:]]
    if platform == "darwin":
        return sorted(VOLUMES.glob("*"))
    mounts = [line.split() for line in MOUNTS.read_text(errors="replace").splitlines()] if MOUNTS.exists() else []
    # A space in a mount point is written as \040.
    paths = (mount[1] for mount in mounts if mount[2] in ("vfat", "msdos"))
    return [Path(re.sub(r"\\([0-7]{3})", lambda escape: chr(int(escape[1], 8)), path)) for path in paths]
