"""The files that a user gets to edit speak the user's language, and mean the same in both."""

import tomllib

import pytest

from pzb import boardfile
from pzb.userfiles import templates

COMMANDS = [
    *(("boards", "copy", name) for name in boardfile.builtin()),
    *(("bridge", "example", "--station", station) for station in ("dccex", "z21")),
]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[-1])
def test_only_the_prose_differs(pzb, tmp_path, command):
    paths = [tmp_path / "en.toml", tmp_path / "de.toml"]
    for path in paths:
        assert pzb(*command, path, "--lang", path.stem)[0] == 0
    english, german = (tomllib.loads(path.read_text("utf-8")) | {"description": ""} for path in paths)
    assert german == english
    assert set(templates.prose(paths[0])) & set(templates.prose(paths[1])) <= {"160 km/h", "MCP23017"}


def test_a_key_that_is_commented_out_stays(pzb, tmp_path):
    pzb("bridge", "example", tmp_path / "a.toml", "--lang", "de")
    assert "# braking_s = 6         # von der Höchstgeschwindigkeit" in (tmp_path / "a.toml").read_text("utf-8")


def test_the_boards_are_described_in_german(pzb, tmp_path):
    pzb("boards", "copy", "pico", tmp_path / "a.toml", "--lang", "de")
    for arguments in ((), ("show", "pico"), ("show", tmp_path / "a.toml")):
        assert "Der einfache Führerstand: vier Tasten" in pzb("--lang", "de", "boards", *arguments)[1]


def test_a_users_own_file_is_copied_as_it_is(pzb, tmp_path):
    own = tmp_path / "own.toml"
    own.write_bytes(boardfile.locate("pico").read_bytes())
    pzb("boards", "copy", own, tmp_path / "copy.toml", "--lang", "de")
    assert (tmp_path / "copy.toml").read_bytes() == own.read_bytes()
