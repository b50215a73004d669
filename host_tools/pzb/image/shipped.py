"""The firmware's text as every MicroPython gets it: a board through mpy-cross, the unix port as it is."""

import atexit
import functools
import shutil
import tempfile
from pathlib import Path

from pzb import resources
from pzb.image import folding
from pzb.link.source import source_crc


@functools.cache
def package() -> Path:
    """Its folder, which goes when this process ends."""
    folder = Path(tempfile.mkdtemp(prefix="pzb-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    texts = folding.folded(resources.FIRMWARE)
    texts[resources.FIRMWARE / "source.py"] += f"CRC = {source_crc()}\n"
    for source, text in texts.items():
        copy = folder / source.relative_to(resources.FIRMWARE.parent)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(text, "utf-8")
    return folder / resources.FIRMWARE.name
