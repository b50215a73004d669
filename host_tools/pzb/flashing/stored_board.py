"""The board file that a board was flashed with."""

from pzb.boardfile import Board
from pzb.errors import InputError
from pzb.language import _
from pzb.link import about
from pzb.link.connection import Connection
from pzb_firmware.board import config as configuration


def parse(stored: bytes, port: str) -> Board:
    try:
        return Board.model_validate(configuration.decode(stored))
    except (ValueError, KeyError):
        raise InputError(
            _("{port}: the settings on the board are damaged. Name its board with --board.", port=port)
        ) from None


def reported(connection: Connection) -> Board | None:
    """None if the firmware cannot tell."""
    stored = about.stored_board_file(connection)
    return parse(stored, connection.transport.name) if stored else None
