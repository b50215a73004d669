"""The file of a recording: a signature, then blocks of the board's flash, each in a checksummed frame."""

import binascii
import itertools
import re
import struct
from dataclasses import dataclass
from pathlib import Path

from pzb.errors import InputError
from pzb.language import _
from pzb.userfiles import files
from pzb_firmware.recorder import layout

SUFFIX = ".pzblog"
LIMIT_BYTES = 2 * 1024 * 1024
RING, SHORT, LOCKED = b"R", b"S", b"L"  # a block of the ring, or of the open or locked short-distance memory

_SIGNATURE = b"\x89PZBLOG\n"
_FRAME_START = b"\x89BLK"
_FRAMES = re.compile(_FRAME_START + b"[RSL]")
_JOINS = re.compile(re.escape(_SIGNATURE))
_MOST_JOINED = 16
_FRAME = struct.Struct("<4scHHI")  # start, kind, frames in the file, length, CRC-32 of the block
_MOST_FRAMES = 2 * layout.MOST_BLOCKS


@dataclass(frozen=True)
class Block:
    kind: bytes
    content: bytes  # whole; what is missing from it reads as blank
    offset: int = 0  # in the file
    intact: bool = True


def encode(blocks: list[Block]) -> bytes:
    parts = [_SIGNATURE, struct.pack("<HH", layout.FORMAT, layout.FORMAT ^ 0xFFFF)]
    for block in blocks:
        content = block.content.rstrip(b"\xff")
        parts += (_FRAME.pack(_FRAME_START, block.kind, len(blocks), len(content), binascii.crc32(content)), content)
    return b"".join(parts)


def read(path: Path) -> bytes:
    return files.read_bytes(path, LIMIT_BYTES)


def is_recording(content: bytes) -> bool:
    return content.startswith(_SIGNATURE) or _FRAMES.search(content) is not None


def split(content: bytes, name: str) -> list[bytes]:
    """The recordings in a file: more than one if someone has joined files."""
    starts = [found.start() for found in itertools.islice(_JOINS.finditer(content, 1), _MOST_JOINED)]
    if len(starts) == _MOST_JOINED:
        raise InputError(
            _(
                "{name}: more than {most_joined} recordings are joined in it. Use the single files.",
                name=name,
                most_joined=_MOST_JOINED,
            )
        )
    if starts and not is_recording(content[: starts[0]]):
        del starts[0]
    return [content[start:end] for start, end in itertools.pairwise((0, *starts, len(content)))]


def decode(content: bytes, name: str) -> tuple[list[Block], int]:
    """The blocks that can be found, and how many more there should be."""
    if not is_recording(content):
        raise InputError(
            _("{name}: not a recording. `pzb log --port usb -o FILE` and `pzb replay --record` make one.", name=name)
        )
    version, complement = struct.unpack("<HH", content[8:12].ljust(4, b"\0"))
    if version ^ complement == 0xFFFF and version > layout.FORMAT:
        raise InputError(
            _(
                "{name}: its format is version {version}, which is newer than these tools. Update pzb.",
                name=name,
                version=version,
            )
        )
    blocks: list[Block] = []
    counts = []
    end = 0
    for found in _FRAMES.finditer(content):
        start = found.start() + _FRAME.size
        if found.start() < end or start > len(content) or len(blocks) == _MOST_FRAMES:
            continue
        _start, kind, count, length, crc = _FRAME.unpack_from(content, found.start())
        body = content[start : start + min(length, layout.BLOCK_BYTES)]
        if intact := binascii.crc32(body) == crc:
            end = start + length
        else:  # the length may be what is damaged
            body = content[start : start + layout.BLOCK_BYTES].partition(_FRAME_START)[0]
        blocks.append(Block(kind, body.ljust(layout.BLOCK_BYTES, b"\xff"), start, intact))
        counts.append(count)
    # Even an empty recorder gives the blocks of its short-distance memory.
    expected = max(set(counts), key=counts.count) if counts else 1
    return blocks, max(expected - len(blocks), 0)
