"""Layout files and addresses, good and bad."""

import pytest

from pzb.bridges.dccex.station import Station as Dccex
from pzb.bridges.lines import parse_address
from pzb.bridges.railway import layout
from pzb.errors import InputError

EXAMPLE = Dccex.EXAMPLE.read_text()


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        ("scale = 87", "scale = 0", "scale", "greater than or equal to 1"),
        ("scale = 87", "skale = 87", "skale", "Did you mean 'scale'?"),
        ('"127.0.0.1:2560"', '"127.0.0.1:99999"', "station.address", "not an address"),
        ('"127.0.0.1:2560"', "2560", "station.address", "in quotes"),
        ("[station]", '[station]\nserial = "COM3"', "station", "either address"),
        ("address = 3", "address = 0", "locomotive.address", "greater than or equal to 1"),  # 0 would stop them all
        ("address = 3", "address = true", "locomotive.address", "needs a number"),
        ("64 = 250", "64 = 25", "locomotive.speed_mm_s.64", "slower than the step before"),
        ("126 = 510", "128 = 510", "locomotive.speed_mm_s.128", "from 1 to 126"),
        ("126 = 510", "126 = 5100", "locomotive.speed_mm_s.126", "1597 km/h"),
        ('"F6"', '"F29"', "keys.ft", "no key"),
        ('"F6"', '"f5"', "keys.ft", "already wt"),
        ('"F6"', '"sensor 12"', "keys.ft", "already a magnet"),
        ("hz = 500", "hz = 600", "magnets[2].hz", "Use 500, 1000 or 2000"),
        ('101 closed"    # this', '101 red" #', "magnets[1].armed", "Use closed or thrown"),
        ('"turnout 101 closed"    # or', '"signal 4" #', "magnets[2].armed", "no condition"),
        ('"turnout 101 closed"    # or', '"sensor 12 active" #', "magnets[2].armed", "its own sensor"),
        ('"turnout 101 closed"    # or', '"output 40000 on" #', "magnets[2].armed", "ids end at 32767"),
    ],
)
def test_bad_file_gives_exit_2_with_line_key_and_cause(pzb, tmp_path, old, new, place, cause):
    path = tmp_path / "layout.toml"
    path.write_text(EXAMPLE.replace(old, new, 1))
    line = EXAMPLE.count("\n", 0, EXAMPLE.index(old)) + 1
    outcome = pzb("bridge", "dccex", path)
    assert outcome.status == 2
    assert f"{path}:{line}: {place}: " in outcome.err
    assert cause in outcome.err


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("126 = 510", "", "the top step needs its speed"),
        ('ft = "F6"', "", "keys.ft: without a board"),
        ('"i60r" ', '"i60m" ', "only category U"),
    ],
)
def test_what_is_missing_or_contradictory_is_named(tmp_path, old, new, cause):
    (tmp_path / "layout.toml").write_text(EXAMPLE.replace(old, new, 1))
    with pytest.raises(InputError, match=cause):
        layout.load(tmp_path / "layout.toml", Dccex)


def test_file_as_saved_on_a_german_windows(tmp_path):
    text = (
        EXAMPLE.replace("1 = 8", "1 = 7,5")
        .replace("Vorsignal a", "Süd")
        .replace("turnout 101 closed", "Turnout 9 Thrown")
    )
    (tmp_path / "layout.toml").write_text(text, encoding="cp1252", newline="\r\n")
    loaded = layout.load(tmp_path / "layout.toml", Dccex)
    assert (loaded.locomotive.model_mm_s(1), loaded.magnets[0].name) == (7.5, "Süd")
    assert loaded.magnets[0].armed == (("turnout", 9), True)


def test_example_is_copied_but_never_over_a_file(pzb, tmp_path):
    path = tmp_path / "club.toml"
    assert pzb("bridge", "example", path).status == 0
    assert layout.load(path, Dccex).station.address == ("127.0.0.1", 2560)
    path.write_text("mine")
    assert pzb("bridge", "example", path).status == 2
    assert path.read_text() == "mine"


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("localhost", "localhost:1436"),
        (" 127.0.0.1:7 ", "127.0.0.1:7"),
        ("::1", "[::1]:1436"),
        ("[::1]:7", "[::1]:7"),
    ],
)
def test_addresses(text, written):
    assert str(parse_address(text, 1436)) == written


@pytest.mark.parametrize(
    "text", ["", ":7", "localhost:", "localhost:0", "localhost:x", "tcp://localhost", "a..b", "a" * 64]
)
def test_what_is_no_address(text):
    with pytest.raises(InputError, match="not an address"):
        parse_address(text, 1436)
