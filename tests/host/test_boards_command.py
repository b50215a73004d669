"""pzb boards"""

import re

import pytest

from pzb import boardfile


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_lists_the_boards(pzb):
    status, out, _ = pzb("boards")
    assert status == 0
    picos = ["pico", "pico-cab", "pico-desk", "pico-layout", "pico-lzb", "pico-resonant", "pico-track"]
    assert [name for name in re.findall(r"(?m)^pico\S*", out) if name in picos] == picos


def test_shows_gp_number_physical_pin_and_use(pzb):
    status, out, _ = pzb("boards", "show", "pico")
    assert status == 0
    assert re.search(r"GP17 +22 +brake.relay +Brake relay", out)
    assert re.search(r"GP25 +own LED", out)


@pytest.mark.parametrize("name", boardfile.builtin())
def test_show_may_be_left_out(pzb, name):
    outcome = pzb("boards", name.upper())
    assert outcome.status == 0
    assert outcome == pzb("boards", "show", name)


def test_speaks_german(pzb):
    assert re.search(r"GP4 +6 +inputs.wt +Wachsamkeitstaste", pzb("boards", "pico", "--lang", "de").out)


def test_suggests_a_name(pzb):
    status, _, err = pzb("boards", "pico-dsek")
    assert status == 2
    assert "Did you mean 'pico-desk'?" in err


def test_a_copy_can_be_edited_and_shown(pzb, tmp_path):
    path = tmp_path / "new folder" / "Führerstand.toml"
    assert pzb("boards", "copy", "pico", path).status == 0
    assert path.read_bytes() == boardfile.locate("pico").read_bytes()
    path.write_text(path.read_text().replace("wt = 4", "wt = 9").replace("The basic", r"[red]\u001b[2J"))
    out = pzb("boards", path).out
    assert re.search(r"GP9 +12 +inputs.wt", out)
    assert out.startswith("[red] [2J cab")


@pytest.mark.parametrize("target", ["mine.toml", ".", "mine.toml/below.toml", "pico"])
def test_copy_never_overwrites_or_hides(pzb, tmp_path, target):
    (tmp_path / "mine.toml").write_text("my work")
    status, _, err = pzb("boards", "copy", "pico", target)
    assert status == 2
    assert "already exists" in err or "pico.toml" in err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["my work"]


def test_an_unknown_board_leaves_no_copy(pzb, tmp_path):
    assert pzb("boards", "copy", "nano", "mine.toml").status == 2
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", [("boards", "show"), ("build", "--board"), ("flash", "--port", "none", "--board")])
def test_a_bad_file_is_refused_before_anything_else(pzb, tmp_path, command):
    (tmp_path / "bad.toml").write_text(boardfile.locate("pico").read_text().replace("ft = 5", "ft = 4"))
    status, out, err = pzb(*command, "bad.toml")
    assert (status, out) == (2, "")
    assert "inputs.ft: GP4 is already used by inputs.wt" in err


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "no such file"), (b"", "[inputs]"), (b"wt = GP4", "not valid TOML"), (b"#" * 300_000, "limit")],
    ids=["missing", "empty", "not TOML", "huge"],
)
def test_a_file_that_is_no_board(pzb, tmp_path, content, cause):
    if content is not None:
        (tmp_path / "x.toml").write_bytes(content)
    status, _, err = pzb("boards", "x.toml")
    assert status == 2
    assert cause in err
