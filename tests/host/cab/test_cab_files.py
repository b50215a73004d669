"""Teachers' files, through `pzb cab --check`."""

import re
from pathlib import Path

import pytest

from pzb.cab.course import library

EXAMPLE = re.search(
    r"```toml\n(.*?)```", (Path(__file__).parents[3] / "docs/reference/lessons.md").read_text("utf-8"), re.S
)[1]


@pytest.fixture
def check(pzb, tmp_path):
    def run(text, encoding="utf-8"):
        path = tmp_path / "mine.toml"
        path.write_bytes(text.encode(encoding))
        return pzb("cab", "--check", path)

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_manuals_example_passes_however_it_is_saved(check, encoding):
    outcome = check(EXAMPLE.replace("\n", "\r\n"), encoding)
    assert (outcome.status, outcome.err) == (0, "")
    assert "the demonstration passes on the I60R" in outcome.out


def test_a_title_and_a_length_make_a_free_drive(check):
    assert check('title = "Oval"\n[route]\nlength_m = 900\n').out.endswith("in order; no demonstration\n")


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("at_m = 1400", "at_m = 9000", "route.signals[1].at_m: 9000 m is beyond the end of the route"),
        ("at_m = 1400", "at_m = 1.400", "'1.400' could be a fraction or thousands"),
        ("at_m = 1400", "at_m = true", "route.signals[1].at_m: true does not fit"),
        ('aspect = "stop"', 'aspekt = "stop"', "unknown key. Did you mean 'aspect'?"),
        ('aspect = "stop"', 'aspect = "red"', "'stop', 'slow' or 'proceed'"),
        ('"lamp 1000 on"', '"lamp 100 on"', "steps[1].until.expect[1]: '100' is not a lamp"),
        ('state = "freed"', 'state = "fred"', "Did you mean 'freed'?"),
        ('"press FT"', '"push FT"', "'push' is not a line of a demonstration"),
        ('{ A = "proceed" }', '{ B = "proceed" }', "there is no signal 'B'"),
        ('"ebicab500"', '"ebicab"', "Did you mean 'ebicab500'?"),
    ],
)
def test_a_mistake_is_refused_with_its_line_and_its_mend(check, right, wrong, message):
    line = EXAMPLE[: EXAMPLE.index(right)].count("\n") + 1
    outcome = check(EXAMPLE.replace(right, wrong, 1))
    assert outcome.status == 2
    assert f"mine.toml:{line}: " in outcome.err
    assert message in outcome.err


def test_a_demonstration_that_fails_names_its_step(check):
    outcome = check(EXAMPLE.replace('"press WT"', '"press BT"'))
    assert outcome.status == 1
    assert "steps[1]: the demonstration fails on the I60R" in outcome.err
    assert "WT was due" in outcome.err


def test_a_folder_is_read_in_the_order_of_its_names_and_comes_first(tmp_path):
    for name in ("b.TOML", "A.toml", "._A.toml", "notes.txt"):
        (tmp_path / name).write_text(EXAMPLE if name[0] in "Ab" else "\0", "utf-8")
    assert list(library.with_own(tmp_path))[:3] == ["own/A.toml", "own/b.TOML", "free-drive"]


def test_a_missing_file_and_an_empty_folder_are_refused_before_the_page_opens(pzb, tmp_path):
    for path, message in ((tmp_path / "none.toml", "no such file"), (tmp_path, "holds no .toml file")):
        outcome = pzb("cab", "--no-browser", "--lessons", path)
        assert outcome.status == 2
        assert message in outcome.err


@pytest.mark.parametrize(
    ("added", "message"),
    [
        ('lzb = "fail"', "the route has no LZB"),
        ('faults = "odometry-fault"', "the EBI Cab 500 has no fault 'odometry-fault'"),
        ('until.switch = "main of"', "Did you mean 'off'?"),
        ('[[route.boards]]\nkind = "Ne 3"\nat_m = 5', "is not a board"),
        ('[[route.crossings]]\nname = "A"\nat_m = 900', "two signals are named 'A'"),
        ('[[route.crossings]]\nname = "BÜ"\nat_m = 90', "before the start of the route"),
        ('[[route.signals]]\nname = "B"\nat_m = 2000\nslow_kmh = 45', "in tens of km/h"),
        ("[[route.lzb]]\nat_m = 0\nlength_m = 900\n[[route.lzb]]\nat_m = 900\nlength_m = 5", "two LZB stretches"),
        ('[replay]\nvector = "sped 5"', "Did you mean 'speed'?"),
        ('[replay]\nvector = "data 8 150"', "Remove the other lines"),
        ('[replay]\nvector = "wait 1 s"\nnotes = [{ at_s = 0, text = "x", signals = { Q = "stop" } }]', "signal 'Q'"),
    ],
)
def test_what_does_not_fit_the_route_or_the_unit_is_refused(check, added, message):
    outcome = check(f"{EXAMPLE}{added}\n")
    assert outcome.status == 2
    assert re.search(r"mine\.toml:\d+: ", outcome.err)
    assert message in outcome.err


def test_too_many_steps_are_counted_and_not_printed(check):
    steps = '[[steps]]\nhint = "Stop."\nuntil.standing = true\n' * 51
    assert check(f'title = "Oval"\n[route]\nlength_m = 900\n{steps}').err.endswith(
        ":4: steps: a list of 51 does not fit. It should have at most 50 entries.\n"
    )


WITHOUT_DEMO = re.sub(r"demo = .*\n", "", EXAMPLE)


@pytest.mark.slow
@pytest.mark.parametrize("text", [EXAMPLE, WITHOUT_DEMO], ids=["with a demonstration", "without"])
@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("until.past_m = 1000", "until.past_m = 800\nbefore_m = 500", "steps[1]: nobody can pass"),
        ("speed_kmh = 90", "speed_kmh = 120", "start.speed_kmh: nobody can pass"),
        ("at_m = 100\n", "at_m = 1300\n", "Even a full brake from the start fails"),
        ("until.past_m = 1000", "until.past_m = 1500", "A shows stop at 1400 m"),
        ("until.past_m = 1000", "until.above_kmh = 110", "more than 110 km/h, but allows 105"),
        ('until.state = "freed"', 'until.state = "freed"\nuntil.not_state = "freed"', "in two ways at once"),
        ('until.state = "freed"', 'until.state = "guided"', "'guided' never comes about"),
        ('aspect = "stop"', 'aspect = "stop"\ndistant_m = 0', "'lamp 1000' never comes about"),
    ],
)
def test_a_lesson_that_nobody_can_pass_is_refused(check, text, right, wrong, message):
    outcome = check(text.replace(right, wrong, 1).replace('["i60r", "ebicab500"]', '"i60r"'))
    assert outcome.status == 1
    assert message in outcome.err


@pytest.mark.slow
def test_without_a_demonstration_a_trial_drive_passes_or_warns(check):
    assert check(WITHOUT_DEMO).out.endswith("in order; no demonstration\n")
    outcome = check(WITHOUT_DEMO.replace("before_m = 1600", "before_m = 1050"))  # FT frees only from 1100 m
    assert (outcome.status, "steps[2]: warning: a trial drive" in outcome.out) == (0, True)


@pytest.mark.slow
def test_no_lesson_of_ours_is_refused_without_its_demonstration_and_few_get_a_warning(pzb, tmp_path):
    for path in library.BUILT_IN.iterdir():
        (tmp_path / path.name).write_text(re.sub(r"(?m)^demo = .*\n", "", path.read_text("utf-8")), "utf-8")
    outcome = pzb("cab", "--check", tmp_path)
    warned = set(re.findall(r"\d\d-([\w-]+)\.toml: steps", outcome.out))
    assert outcome.status == 0
    assert warned <= {
        "prepare-i60r",
        "prepare-ebicab",
        "cab-change",
        "sifa",
    }  # it types no numbers, and never neglects the pedal
