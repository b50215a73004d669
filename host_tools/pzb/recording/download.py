"""Fetches a recorder's blocks, while the board goes on supervising."""

import binascii
from collections.abc import Callable
from dataclasses import dataclass

from pzb.errors import LinkError
from pzb.language import _
from pzb.recording import container
from pzb.recording.container import Block
from pzb_firmware.link import messages
from pzb_firmware.recorder import layout
from pzb_firmware.recorder.recorder import PIECE_BYTES, STATES_AREA
from pzb_firmware.rules.inputs import TROUBLE_U3

Request = Callable[..., list[int]]  # as Connection.request
Progress = Callable[[int, int], None]  # how many of how many blocks are done
_ATTEMPTS = 3


@dataclass(frozen=True)
class Download:
    content: bytes
    locked: bool
    broken: bool


def download(request: Request, progress: Progress = lambda done, total: None) -> Download:
    version, _blocks, _blank, troubles, locked, _read, *later = request(messages.RECORDER)
    if version != layout.FORMAT:
        raise LinkError(
            _("The board records in format {version}, which is newer than these tools. Update pzb.", version=version)
        )
    states = b"".join(_piece(request, STATES_AREA, index) for index in range(layout.MOST_BLOCKS // PIECE_BYTES))
    used = [index for index, state in enumerate(states) if state == layout.USED]
    # The short-distance memory comes first, since a moving train overwrites it.
    areas = [*range(layout.SHORT_BLOCKS), *used]
    contents: list[bytes] = []
    fetch = _block if any(later[:1]) else _block_in_pieces
    for area in areas:
        progress(len(contents), len(areas))
        contents.append(fetch(request, area))
    progress(len(areas), len(areas))
    short = [Block(container.LOCKED if locked else container.SHORT, c) for c in contents[: layout.SHORT_BLOCKS]]
    ring = sorted((_sequence(content), content) for content in contents[layout.SHORT_BLOCKS :])
    blocks = [Block(container.RING, content) for sequence, content in ring if sequence > 0]
    return Download(container.encode(blocks + short), bool(locked), bool(troubles & TROUBLE_U3))


def _sequence(content: bytes) -> int:
    """Not above 0 unless the block is in use."""
    return ~layout.classify(bytearray(content), content[3], int.from_bytes(content[4:8], "little"))


def _block(request: Request, area: int) -> bytes:
    for _attempt in range(_ATTEMPTS):
        fields = request(messages.BLOCK, area)
        if len(fields) > layout.BLOCK_BYTES:
            content = bytes(fields[-layout.BLOCK_BYTES :])
            if binascii.crc_hqx(content, 0xFFFF) == fields[0]:
                return content
    raise LinkError(_("The download arrives damaged. Try another cable, and no hub."))


def _block_in_pieces(request: Request, area: int) -> bytes:
    """For a recorder that knows no BLOCK, such as that of the first release."""
    content = bytearray(b"\xff" * layout.BLOCK_BYTES)
    for page in range(0, layout.BLOCK_BYTES, layout.PAGE_BYTES):
        for offset in range(page, page + layout.PAGE_BYTES, PIECE_BYTES):
            piece = content[offset : offset + PIECE_BYTES] = _piece(request, area, offset // PIECE_BYTES)
            if piece.endswith(b"\xff" * 16):  # no entry has so many in a row, so the page ends here
                break
    return bytes(content)


def _piece(request: Request, area: int, index: int) -> bytes:
    fields = request(messages.FETCH, area, index)
    return b"".join(field.to_bytes(3, "little") for field in fields)[:PIECE_BYTES]
