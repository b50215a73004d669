"""Board files: the built-in ones, and an error with key and mend for each kind of mistake."""

import re
from pathlib import Path

import pytest

from pzb import boardfile
from pzb.bench import FULL_DESK
from pzb.boardfile import pintable
from pzb.errors import InputError
from pzb.language import Language
from pzb_firmware.board import config


@pytest.fixture
def edited(tmp_path):
    def write(board, old, new):
        text = boardfile.locate(board).read_text()
        assert old in text
        path = tmp_path / "mine.toml"
        path.write_text(text.replace(old, new, 1), "utf-8")
        return str(path)

    return write


def test_pico_has_its_promised_pins():
    wired = {f"{section}.{key}": pin for section, key, pin in boardfile.load("pico").pins()}
    lamps = {f"lamps.{name}": pin for pin, name in enumerate(("55", "70", "85", "b40", "500", "1000"), 10)}
    keys = {"inputs.wt": 4, "inputs.ft": 5, "inputs.bt": 6}
    rest = {"wheel.pin": 2, "magnets.pin": 26, "horn.pin": 16, "brake.relay": 17}
    assert (lamps | keys | rest).items() <= wired.items()


@pytest.mark.parametrize("name", ["pico", "pico-resonant", "pico-layout", "pico-desk", "pico-track"])
def test_a_board_comes_back_from_its_stored_form(name):
    board = boardfile.load(name).with_device("i60m")
    assert boardfile.Board.model_validate(config.decode(config.encode(board.config()))).config() == board.config()


@pytest.mark.parametrize(
    ("board", "old", "new", "key", "mend"),
    [
        ("pico", "diameter_mm", "diamter_mm", "wheel.diamter_mm", "Did you mean 'diameter_mm'?"),
        ("pico", "[lamps]", "[lamp]", "lamp", "Did you mean 'lamps'?"),
        ("pico", "1000 = 15", "100 = 15", "lamps.100", "Did you mean '1000'?"),
        ("pico", "wt = 4", "", "inputs.wt", "Add it"),
        ("pico", "ft = 5", "ft = 4", "inputs.ft", "already used by inputs.wt. Choose a free pin"),
        ("pico", "relay = 17", "relay = 2", "brake.relay", "already used by wheel.pin"),
        ("pico", "pin = 26", "pin = 22", "magnets.pin", "Use 26, 27 or 28"),
        ("pico", "pin = 26", "pin = 31", "magnets.pin", "the GP number, not the pin's place"),
        ("pico", "relay = 17", "relay = 25", "brake.relay", "Use 0 to 22 or 26 to 28"),
        ("pico", "wt = 4", "wt = true", "inputs.wt", "such as 4"),
        ("pico-resonant", "carrier_1000 = 20", "carrier_1000 = 19", "magnets.carrier_1000", "move one"),
        ("pico-resonant", "pin = 16", "pin = 3\ntone_hz = 700", "horn.pin", "slice with magnets.carrier_500"),
        ("pico-track", "coil_2000 = 22", "coil_2000 = 2", "track.coil_2000", "slice with track.coil_500"),
        ("pico-resonant", "carrier_500 = 18", "", "magnets.carrier_500", "Add it"),
        ("pico", '"tone"', '"contacts"', "magnets.pin", "Remove it, or change input"),
        ("pico", "= 1250", "= 1.25", "wheel.diameter_mm", "Give the diameter in mm"),
        ("pico", "= 1250", "= 0", "wheel.diameter_mm", "greater than 0"),
        ("pico", "= 1250", "= nan", "wheel.diameter_mm", "finite"),
        ("pico-layout", "scale = 87", "", "wheel.diameter_mm", "such as scale = 87"),
        ("pico", "turn = 40", "turn = 0", "wheel.pulses_per_turn", "greater than or equal to 1"),
        ("pico", "turn = 40", "turn = 1", "wheel.pulses_per_turn", "Use more pulses"),
        ("pico", "turn = 40", "turn = 500", "wheel.pulses_per_turn", "Use fewer pulses"),
        ("pico", "m_s2 = 5", "m_s2 = true", "vehicle.acceleration_m_s2", "Give its value"),
        ("pico-layout", "factor = 4", "factor = true", "wheel.distance_factor", "Give its value"),
        ("pico", "bra = 8", "bra = 3", "vehicle.bra", "Use BRA 1"),
        ("pico", '"i60r"', '"i80"', "vehicle.device", "'i60r', 'i60m', 'ebicab500' or 'lzb80'"),
        ("pico", "pin = 16", "tone_hz = 700", "horn.pin", "Add it, or remove tone_hz"),
        ("pico-track", "[track]", "[horn]\npin = 3\n[track]", "horn", "Remove one"),
        ("pico-track", "[track]", "[brake]\nrelay = 17\n[track]", "brake", "Remove one"),
        ("pico-track", "[track]", "[vehicle]\nbra = 1\n[track]", "vehicle", "Remove one"),
    ],
)
def test_an_error_names_the_key_and_the_mend(edited, board, old, new, key, mend):
    with pytest.raises(InputError, match=rf"mine\.toml(:\d+)?: {re.escape(key)}: .*{re.escape(mend)}"):
        boardfile.load(edited(board, old, new))


def test_an_error_names_its_line(edited):
    path = edited("pico", "ft = 5", "ft = 4")
    line = Path(path).read_text().splitlines().index("ft = 4") + 1
    with pytest.raises(InputError, match=f"mine.toml:{line}: "):
        boardfile.load(path)


@pytest.mark.parametrize(
    ("old", "new"),
    [("wt = 4", 'WT = "GP4"'), ("= 1250", "= 1250,0"), ('"i60r"', '"I60R"'), ("# Copy", "\ufeff# Copy")],
)
def test_other_spellings_mean_the_same(edited, old, new):
    assert boardfile.load(edited("pico", old, new)) == boardfile.load("pico")


def test_an_active_horn_may_share_a_slice(edited):
    assert boardfile.load(edited("pico-resonant", "pin = 16", "pin = 19")).horn.pin == 19


def test_every_pin_key_has_a_use():
    for name in (*boardfile.builtin(), str(FULL_DESK)):
        assert all(row.use for row in pintable.rows(boardfile.load(name), Language.DE))


@pytest.mark.parametrize(
    ("pin", "place"),
    [(0, 1), (2, 4), (9, 12), (15, 20), (16, 21), (22, 29), (26, 31), (28, 34), ("3V3", 36), ("VBUS", 40), (25, None)],
)
def test_places_are_those_of_the_pico_header(pin, place):
    assert pintable.place_of(pin) == place
