"""What `pzb flash` finds on a board must be taken over whole."""

from pathlib import Path
from types import SimpleNamespace

import pytest

from pzb import boardfile
from pzb.errors import InputError
from pzb.flashing import install
from pzb_firmware.board import config


def taken_over(stored):
    return install._stored_board(SimpleNamespace(read=lambda _: stored), "COM7")


@pytest.mark.parametrize("name", boardfile.builtin())
@pytest.mark.parametrize("device", [None, "i60m"])
def test_the_settings_of_every_board_stay(name, device):
    settings = boardfile.load(name).with_device(device).config()
    assert taken_over(config.encode(settings)).config() == settings


def test_version_1_opens_for_good():
    board = taken_over((Path(__file__).parent / "settings-version-1.txt").read_bytes())
    assert (board.vehicle.device, board.wheel.diameter_mm, board.panel.data, board.lamps.s) == (
        "ebicab500",
        1250,
        22,
        27,
    )


def test_damaged_settings_are_not_replaced_unasked():
    with pytest.raises(InputError, match="--board"):
        taken_over(b"garbage")
