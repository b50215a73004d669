"""Numbers mean the same in vectors, TOML and options, and each TOML hint can be followed."""

import re
import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pzb.errors import InputError
from pzb.userfiles import numbers, tomlfile
from pzb.userfiles.tomlfile import Section
from pzb.userfiles.tomltext import Document
from pzb.vectors import parser

ROOT = Path(__file__).parents[2]
SAMPLE = next((ROOT / "tests").rglob("*1.pzblog"))


class Signal(Section):
    name: str = ""
    at_m: float = 0


class Route(Section):
    length_m: float = 0
    signals: list[Signal] = []  # noqa: RUF012


class File(Section):
    title: str = ""
    scale: float = 1
    bra: int = 0
    for_s: float = 0
    cold: bool = False
    words: list[str] = []  # noqa: RUF012
    marks_m: list[float] = []  # noqa: RUF012
    speed_mm_s: dict[int, float] = {}  # noqa: RUF012
    route: Route = Route()


@pytest.fixture
def load(tmp_path):
    def run(text):
        (tmp_path / "a.toml").write_text(text, "utf-8")
        return tomlfile.load(tmp_path / "a.toml", File).model_dump(exclude_unset=True)

    return run


def refusal(load, text):
    with pytest.raises(InputError) as error:
        load(text)
    return str(error.value)


TOML_FORMS = [
    "[route]\nlength_m = {} # 1,250",
    "route.length_m = {}",
    "route . 'length_m' = {}",
    "route = {{ length_m = {} }}",
    "route = {{length_m={},signals=[]}}",
    'route.length_m = "{}"',
]


@pytest.mark.parametrize(("typed", "value"), [("1,5", 1.5), ("1.5", 1.5), ("0,250", 0.25), ("1250", 1250), (",5", 0.5)])
def test_a_number_is_the_same_everywhere(load, pzb, typed, value):
    assert {load(form.format(typed))["route"]["length_m"] for form in TOML_FORMS} == {value}
    assert parser.parse(f"speed 36\ndrive {typed} m", "a").steps[-1].action.distance_mm == value * 1000
    assert pzb("log", SAMPLE, "--from", typed) == pzb("log", SAMPLE, "--from", value)


@pytest.mark.parametrize(
    ("typed", "hint"),
    [
        ("1.250", "Write 1250 or 1.2500."),
        ("1,000", "Write 1000 or 1,0000."),
        ("1.250,5", "Write 1250.5."),
        ("1 250", "Write 1250."),
    ],
)
def test_an_unclear_number_is_refused_everywhere(load, pzb, typed, hint):
    for form in (*TOML_FORMS, 'marks_m = ["{}"]', "speed_mm_s = {{ 1 = {} }}"):
        assert hint in refusal(load, form.format(typed)), form
    with pytest.raises(InputError, match=hint):
        parser.parse(f"speed 36\ndrive {typed} m", "a")
    status, _, err = pzb("log", SAMPLE, "--trip" if typed == "1.250" else "--from", typed)
    assert (status, hint in err) == (2, True)


def test_in_an_option_a_point_is_a_decimal_point_and_a_note_names_the_other_reading(pzb):
    plain = pzb("log", SAMPLE, "--from", "3,3330")
    note = "--from 3.333 is taken as a fraction. If thousands are meant, write 3333.\n"
    assert pzb("log", SAMPLE, "--from", "3.333") == (0, plain.out, note)
    assert pzb("log", SAMPLE, "--from", "3.333e+00") == (0, plain.out, "")


def test_where_thousands_cannot_be_meant_it_is_a_fraction():
    assert numbers.read("1.250", largest=400) == 1.25
    assert parser.parse("wait 1.250 s", "a").steps[-1].action.duration_ms == 1250


def test_commas_in_lists_and_inline_tables(load):
    assert load("speed_mm_s = {1=7,5,60=200,126=510}") == {"speed_mm_s": {1: 7.5, 60: 200, 126: 510}}
    assert load("marks_m = [100,200]") == {"marks_m": [100, 200]}
    assert load("marks_m = [.5, 5.]\ncold = TRUE") == {"marks_m": [0.5, 5], "cold": True}
    assert "Write 1250 or" in refusal(load, "marks_m = [\n  500,\n  1.250,\n]")


def test_a_text_is_left_as_it_is(load):
    assert load('title = """\nat_m = 1.250\nx = 1,5\ny = TRUE"""') == {"title": "at_m = 1.250\nx = 1,5\ny = TRUE"}
    assert load('title = "1,5"\nwords = ["1.250", "a\\nb"]') == {"title": "1,5", "words": ["1.250", "a\nb"]}


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("route.length_m = 1400 m", 1400),
        ("route.length_m = 1,4km", 1400),
        ('route.length_m = "1400 m"', 1400),
        ("route.length_m = 1125 mm", 1.125),
        ("route.length_m = 1400; // long", 1400),
        ("for_s = 2 min", 120),
        ("for_s = 1:30", 90),
        ("scale = 1:87", 87),
        ('scale = "1:22,5"', 22.5),
        ("bra = 08", 8),
        ("bra: 8", 8),
        ("route.length m = 9", 9),
        ("cold = ja", True),
        ("title = 08", "08"),
        ("title = 12", "12"),
        ("title = 3 Signale", "3 Signale"),
        ("title = „Süd“", "Süd"),
        ('title = "Süd', "Süd"),
        ('title = "Taste "WT" drücken"', 'Taste "WT" drücken'),
        (r'title = "C:\Users\Jörg\pico.toml"', r"C:\Users\Jörg\pico.toml"),
        (r'title = "C:\temp\new"', r"C:\temp\new"),
        (r'title = "boards\new.toml"', r"boards\new.toml"),
        (r'title = "\\.\COM10"', r"\\.\COM10"),
        (r"""title = "C:\Tom's\"""", "C:\\Tom's\\"),
        ('words = "a", "b"', ["a", "b"]),
        ("words = a, b", ["a", "b"]),
    ],
)
def test_following_the_hint_gives_what_was_meant(load, line, meant):
    message = refusal(load, f"# mine\n{line}\n")
    assert "a.toml:2: " in message
    (value,) = load(message.partition("Write: ")[2]).values()
    assert (value["length_m"] if isinstance(value, dict) else value) == meant


@pytest.mark.parametrize(
    ("text", "line", "hint", "followed"),
    [
        ("bra = 8\nbra = 1", 2, "here and in line 1. Remove one", "bra = 1"),
        ("[route]\n[route]\nlength_m = 5", 2, "already, in line 1", "[route]\nlength_m = 5"),
        ("[route.signals]\nat_m = 5", 1, "[[route.signals]]", "[[route.signals]]\nat_m = 5"),
        ("[route.signals]\n[route.signals]", 2, "[[route.signals]]", "[[route.signals]]\n[[route.signals]]"),
        ("[[signals]]\nat_m = 5", 1, "Its heading is [[route.signals]]", "[[route.signals]]\nat_m = 5"),
        ("[[route]]\nlength_m = 5", 1, "headed [route]", "[route]\nlength_m = 5"),
        (
            "[[route.signals]]\nat_m = 5\nat_m = 6",
            3,
            "put [[route.signals]] above it",
            "[[route.signals]]\nat_m = 5\n[[route.signals]]\nat_m = 6",
        ),
        ("[route]\nbra = 8", 2, "above the first heading", "bra = 8\n[route]"),
        ("length_m = 5", 1, "belongs under [route]", "[route]\nlength_m = 5"),
        ("[route\nlength_m = 5", 1, "Write: [route]", "[route]\nlength_m = 5"),
        ("marks_m = [1,5, 2,5]", 1, "write: [1.5, 2.5]", "marks_m = [1.5, 2.5]"),
        ("marks_m = [5 km]", 1, "Write: 5000", "marks_m = [5000]"),
        ('words = ["a"\nbra = 8', 1, "not closed", 'words = ["a"]\nbra = 8'),
        ('words = [\n"a"\n"b"]', 2, "comma is missing", 'words = [\n"a",\n"b"]'),
        ("route = { length_m = 5, }", 1, "only between pairs", "route = { length_m = 5 }"),
        ("route = { length_m = 5", 1, "braces close", "route = { length_m = 5 }"),
        ("route = { length_m = 5 }\nroute = { length_m = 6 }", 2, "'route' is given twice", "route = { length_m = 6 }"),
        ('words = [\n"a",\n5,\n]', 3, 'Write: "5"', 'words = [\n"a",\n"5",\n]'),
        ('title = """\nbra = 1\n"""\nbra = "x"', 4, "whole number", 'title = """\nbra = 1\n"""\nbra = 1'),
        ("bra =\n", 1, "value is missing", "bra = 8"),
        ("// mine", 1, "Write: # mine", "# mine"),
        ("route.length_m = 3 miles", 1, "should be a number", "route.length_m = 4828"),
    ],
)
def test_a_slip_in_the_form_gets_its_line_and_a_hint_that_fits(load, text, line, hint, followed):
    message = refusal(load, text)
    assert (f"a.toml:{line}: " in message, hint in message) == (True, True), message
    load(followed)


def test_the_projects_own_files_are_read_as_tomllib_reads_them():
    paths = [ROOT / "pyproject.toml", *(ROOT / "boards").glob("*.toml"), *(ROOT / "host_tools").rglob("*.toml")]
    for text in (path.read_text("utf-8") for path in paths):
        assert Document(text).parse() == tomllib.loads(text)


PIECES = [*"[]{}=,.#\n \"'\\", "[[", "]]", '"""', "a", "b", " = ", "1", "08", "1,5", "true", "\na = ", "route", "title"]


@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_text_is_read_or_refused_with_a_line(load, text):
    try:
        load(text)
    except InputError as error:
        assert 1 <= int(re.search(r"a\.toml:(\d+): ", str(error))[1]) <= text.count("\n") + 1
