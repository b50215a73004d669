"""The file that lists the recorder's blocks: the store's id, each block's number in the file system, and a CRC-32."""

import binascii
import struct

from ..heap import startup_only


@startup_only
def encode(store_id: int, numbers: "list[int]") -> bytes:
    body = struct.pack(f"<I{len(numbers)}H", store_id, *numbers)
    return body + struct.pack("<I", binascii.crc32(body))


@startup_only
def decode(content: bytes) -> "tuple[int, tuple[int, ...]]":
    """No blocks, if it is damaged."""
    body = content[:-4]
    if len(body) < 4 or struct.pack("<I", binascii.crc32(body)) != content[-4:]:
        return 0, ()
    return struct.unpack_from("<I", body)[0], struct.unpack_from(f"<{len(body) // 2 - 2}H", body, 4)
