"""The official MicroPython image: where it comes from, and what it says about itself."""

import hashlib
import re
import struct
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from pzb.errors import InputError
from pzb.image import uf2
from pzb.image.model import Model
from pzb.language import Message, _
from pzb.userfiles import fetching, files

FILE_NAME = "RPI_PICO-20250415-v1.25.0.uf2"
SHA256 = "e0c40eacf1afc550a6add74888c48bb981b28788a6d75a62a0e2444e997b9864"
URL = f"https://micropython.org/resources/firmware/{FILE_NAME}"
W_FILE_NAME = "RPI_PICO_W-20250415-v1.25.0.uf2"
W_SHA256 = "d03ed810bacefd6aa2463d4826597d7f8db94710865d8bf67b3de66087507b10"
OLDEST = (1, 24)
SOUND = (1, 25)  # 1.24 has the Pico SDK 2.0.0, which can set an alarm in the past (mended there by commit 9f56a47d)
TIMER_FAULT = Message(
    "MicroPython 1.24 can lose its timer after a write to flash, and the brake then waits up to 0.5 s for the watchdog."
)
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

    @property
    def is_sound(self) -> bool:
        return tuple(map(int, re.findall(r"\d+", self.version)[:2])) >= SOUND

    def without_start_scripts(self) -> "Runtime":
        """A copy that looks for boot.py and main.py under other names. Its own _boot.py is renamed along with them."""
        program = self.program.replace(b"boot.py\0", b"boot.no\0").replace(b"main.py\0", b"main.no\0")
        return replace(self, program=program)


def _pinned(model: Model) -> tuple[str, str]:
    return (W_FILE_NAME, W_SHA256) if model is Model.PICO_W else (FILE_NAME, SHA256)


def cache_path(model: Model = Model.PICO) -> Path:
    return fetching.cache_folder() / _pinned(model)[0]


def is_cached(model: Model = Model.PICO) -> bool:
    path = cache_path(model)
    return path.is_file() and is_official(path.read_bytes(), model)


def locate(given: Path | None, model: Model = Model.PICO) -> Path:
    """The file given, else the cached image, else a fresh download."""
    if given:
        return given
    if not is_cached(model):
        content = _download(model)
        with suppress(OSError):
            cache_path(model).unlink()  # a damaged copy is not worth keeping
        files.write(cache_path(model), content)
    return cache_path(model)


def is_official(content: bytes, model: Model = Model.PICO) -> bool:
    return hashlib.sha256(content).hexdigest() == _pinned(model)[1]


def _download(model: Model) -> bytes:
    name, sha256 = _pinned(model)
    url = URL.replace(FILE_NAME, name)
    mend = _(
        "Fetch {url} on another machine, then pass it with --micropython or put it in {folder}.",
        url=url,
        folder=cache_path().parent,
    )
    try:
        content = fetching.fetch(url, _LIMIT_BYTES)
    except fetching.FetchError as cause:
        raise InputError(_("MicroPython could not be downloaded ({cause}). {mend}", cause=cause, mend=mend)) from None
    if not is_official(content, model):
        raise InputError(
            _("The download does not have the expected SHA-256, {sha256}. {mend}", sha256=sha256, mend=mend)
        )
    return content


def load(given: Path | None, model: Model = Model.PICO) -> Runtime:
    path = locate(given, model)
    name = _pinned(model)[0]
    flash = bytes(uf2.read(path))
    try:
        strings, (address, size) = _binary_info(flash)
        found = re.match(r"v?(\d+)\.(\d+)", strings[_PROGRAM_VERSION])
    except (struct.error, ValueError, KeyError):
        found = None
    if not found or strings.get(_PROGRAM_NAME) != "MicroPython":
        raise InputError(_("{path}: not a MicroPython image. Use {name} from micropython.org.", path=path, name=name))
    version = strings[_PROGRAM_VERSION]
    if (int(found[1]), int(found[2])) < OLDEST:
        raise InputError(
            _(
                "{path}: MicroPython {version} is too old. Use {name} or a later one.",
                path=path,
                version=version,
                name=name,
            )
        )
    if model is Model.PICO_W and b"Pico W with" not in flash:
        raise InputError(_("{path}: not made for the Pico W. Use {name}, or leave --model out.", path=path, name=name))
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
