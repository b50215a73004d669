"""The UF2 container, in which the RP2040's boot ROM takes its flash contents."""

import struct
from pathlib import Path

from pzb.errors import InputError
from pzb.language import _
from pzb.userfiles import files

FLASH_ADDRESS = 0x1000_0000
SECTOR_BYTES = 4096
PAGE_BYTES = 256
_MOST_FLASH_BYTES = 16 * 1024 * 1024
_BLOCK = struct.Struct("<8I476sI")
_MAGIC = (0x0A324655, 0x9E5D5157, 0x0AB16F30)
_HAS_FAMILY = 0x2000
_RP2040_FAMILY = 0xE48BFF56


def read(path: Path) -> bytearray:
    """The flash from its start, in whole sectors, erased where the file says nothing."""
    content = files.read_bytes(path, 2 * _MOST_FLASH_BYTES)
    damaged = InputError(_("{path}: not a complete UF2 file. Download or build it again.", path=path))
    if not content or len(content) % _BLOCK.size:
        raise damaged
    flash = bytearray()
    for first, second, _flags, address, size, _number, total, family, data, last in _BLOCK.iter_unpack(content):
        if (first, second, last) != _MAGIC:
            raise damaged
        if family != _RP2040_FAMILY:
            raise InputError(
                _("{path}: not made for the RP2040. Use the image for RPI_PICO; a Pico 2 will not do.", path=path)
            )
        offset = address - FLASH_ADDRESS
        if total * _BLOCK.size != len(content) or size > len(data) or not 0 <= offset < _MOST_FLASH_BYTES:
            raise damaged
        end = offset + size
        flash += b"\xff" * (end + -end % SECTOR_BYTES - len(flash))
        flash[offset:end] = data[:size]
    return flash


def encode(regions: dict[int, bytes]) -> bytes:
    """Regions by flash offset. They must be whole sectors: the boot ROM mishandles others (erratum RP2040-E14)."""
    pages = [
        (offset + start, data[start : start + PAGE_BYTES])
        for offset, data in sorted(regions.items())
        for start in range(0, len(data), PAGE_BYTES)
    ]
    return b"".join(
        _BLOCK.pack(
            *_MAGIC[:2],
            _HAS_FAMILY,
            FLASH_ADDRESS + offset,
            PAGE_BYTES,
            number,
            len(pages),
            _RP2040_FAMILY,
            page,
            _MAGIC[2],
        )
        for number, (offset, page) in enumerate(pages)
    )


def offset_of(bytes_before: int) -> int:
    """Where `encode` puts the page that follows so many bytes of its regions."""
    return bytes_before // PAGE_BYTES * _BLOCK.size + struct.calcsize("<8I")
