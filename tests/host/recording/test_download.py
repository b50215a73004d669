"""A download over a link that damages or loses data."""

import pytest

from pzb.errors import LinkError
from pzb.recording.download import download
from pzb_firmware.link import messages
from support.desk import SimulatedBoard


@pytest.fixture
def board():
    board = SimulatedBoard()
    board.hardware.speed_ckmh = 3000
    board.run(2)
    board.hardware.speed_ckmh = 0
    board.run(8)
    return board


def harm_blocks(board, harm, count):
    left = [count]
    read = board.read

    def harmed():
        data = read()
        if b"#" in data and left[0]:
            left[0] -= 1
            return harm(data)
        return data

    board.read = harmed


@pytest.mark.slow
@pytest.mark.parametrize(
    "harm",
    [
        lambda data: data.replace(b"/", b"A", 1),
        lambda data: data[:100] + data[164:],
        lambda data: data[384:],
        lambda data: data.replace(b"$", b"%"),
        lambda data: data[:384] + data,
    ],
)
def test_a_damaged_block_is_fetched_again(board, harm):
    connection = board.connect()
    wanted = download(connection.request).content
    harm_blocks(board, harm, 2)
    assert download(connection.request).content == wanted


def test_a_link_that_damages_every_block_ends_the_download(board):
    harm_blocks(board, lambda data: data.replace(b"/", b"A", 1), 100)
    with pytest.raises(LinkError, match="another cable"):
        download(board.connect().request)


def test_a_firmware_without_blocks_gives_the_same_in_pieces(board):
    request = board.connect().request

    def older(kind, *values):
        assert kind != messages.BLOCK
        return request(kind, *values)[: 6 if kind == messages.RECORDER else None]

    assert download(older).content == download(request).content
