"""What a board tells about itself. Firmware that is too old for that gives None."""

from typing import TYPE_CHECKING, NamedTuple

from pzb_firmware.link import messages as m

if TYPE_CHECKING:
    from pzb.link.connection import Connection


class About(NamedTuple):
    micropython: tuple[int, ...]
    model: int
    clock_mhz: int
    silent_parts: int
    board_file_bytes: int


def ask(connection: "Connection") -> About | None:
    reply = connection.transport.exchange(m.ABOUT, ())
    if reply[1] == m.REFUSED:
        return None
    fields = reply[m.HEADER_FIELDS :]
    return About(tuple(fields[:3]), *fields[3:7])


def stored_board_file(connection: "Connection") -> bytes | None:
    """With its checksum line. Also None from a simulation, and from a board whose settings are damaged."""
    about = ask(connection)
    size = about.board_file_bytes if about else 0
    content = b""
    while len(content) < size and (fields := connection.request(m.CONFIG, len(content))):
        content += b"".join(field.to_bytes(3, "little") for field in fields)
    return content[:size] or None
