"""The official MicroPython image: where it comes from, and what it says about itself."""

import hashlib
import http.client
import os
import re
import struct
import urllib.request
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from pzb import files
from pzb.errors import InputError
from pzb.image import uf2

FILE_NAME = "RPI_PICO-20250415-v1.25.0.uf2"
SHA256 = "e0c40eacf1afc550a6add74888c48bb981b28788a6d75a62a0e2444e997b9864"
URL = f"https://micropython.org/resources/firmware/{FILE_NAME}"
OLDEST = (1, 24)
_LIMIT_BYTES = 4 * 1024 * 1024

# The Pico SDK's "binary info", which picotool reads too.
_INFO_MARK = struct.pack("<I", 0x7188EBF2)
_INFO_STRING, _INFO_BLOCK_DEVICE = 6, 7
_PROGRAM_NAME, _PROGRAM_VERSION = 0x02031C86, 0x11A9BC3A


@dataclass(frozen=True)
class Runtime:
    program: bytes
    version: str
    storage_offset: int
    storage_bytes: int


def cache_path() -> Path:
    return Path(os.environ.get("PZB_CACHE") or platformdirs.user_cache_dir("pzb")) / FILE_NAME


def locate(given: Path | None) -> Path:
    """The file given, else the cached image, else a fresh download."""
    if given:
        return given
    path = cache_path()
    if not (path.is_file() and is_official(path.read_bytes())):
        files.write(path, _download())
    return path


def is_official(content: bytes) -> bool:
    return hashlib.sha256(content).hexdigest() == SHA256


def _download() -> bytes:
    mend = f"Fetch {URL} on another machine, then pass it with --micropython or put it in {cache_path().parent}."
    try:
        with urllib.request.urlopen(URL, timeout=20) as response:
            content: bytes = response.read(_LIMIT_BYTES)
    except (OSError, http.client.HTTPException) as error:
        raise InputError(f"MicroPython could not be downloaded ({error}). {mend}") from None
    if not is_official(content):
        raise InputError(f"The download does not have the expected SHA-256, {SHA256}. {mend}")
    return content


def load(given: Path | None) -> Runtime:
    path = locate(given)
    flash = bytes(uf2.read(path))
    try:
        strings, (address, size) = _binary_info(flash)
        found = re.match(r"v?(\d+)\.(\d+)", strings[_PROGRAM_VERSION])
    except (struct.error, ValueError, KeyError):
        found = None
    if not found or strings.get(_PROGRAM_NAME) != "MicroPython":
        raise InputError(f"{path}: not a MicroPython image. Use {FILE_NAME} from micropython.org.")
    version = strings[_PROGRAM_VERSION]
    if (int(found[1]), int(found[2])) < OLDEST:
        raise InputError(f"{path}: MicroPython {version} is too old. Use {FILE_NAME} or a later one.")
    offset = address - uf2.FLASH_ADDRESS
    # A built image has its file system behind a gap; neither belongs to the program.
    length = len(flash[:offset].rstrip(b"\xff"))
    return Runtime(flash[: length + -length % uf2.SECTOR_BYTES], version, offset, size)


def _binary_info(flash: bytes) -> tuple[dict[int, str], tuple[int, ...]]:
    def words(address: int, count: int) -> tuple[int, ...]:
        return struct.unpack_from(f"<{count}I", flash, address - uf2.FLASH_ADDRESS)

    start, end = words(uf2.FLASH_ADDRESS + flash.index(_INFO_MARK, 256, 1024) + 4, 2)
    strings: dict[int, str] = {}
    storage: tuple[int, ...] = ()
    for entry in words(start, (end - start) // 4):
        if 0 <= entry - uf2.FLASH_ADDRESS < len(flash):  # others live in RAM
            kind, first, second, third = words(entry, 4)
            if kind & 0xFFFF == _INFO_BLOCK_DEVICE:
                storage = (second, third)
            elif kind & 0xFFFF == _INFO_STRING and first in (_PROGRAM_NAME, _PROGRAM_VERSION):
                text = flash[second - uf2.FLASH_ADDRESS :][:100]
                strings[first] = text.partition(b"\0")[0].decode()
    return strings, storage
