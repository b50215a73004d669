import pytest
from hypothesis import given
from hypothesis import strategies as st

from pzb.errors import InputError
from pzb.userfiles import files
from pzb.vectors import parser
from pzb.vectors.model import Move

PLAIN = "# Übung\ncategory M\nspeed 80 in 20 s\nmagnet 1000\npress WT 1.5 s\ndrive 500 m\nexpect limit 55.3..70\n"


def actions(vector):
    return [getattr(step.action, "subject", step.action) for step in vector.steps], vars(vector.setup.settings)


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.upper().encode(),
        PLAIN.replace(" s", "s").replace("0 m", "0m").encode(),
        PLAIN.replace("80", "80 km/h").replace("1000", "1000 Hz").replace("..70", " .. 70 km/h").encode(),
        PLAIN.replace("80", "80km/h").replace("1000", "1000Hz").replace("500 m", "0,5km").encode(),
        PLAIN.replace("1.5", "1,5").replace("55.3", "55,3").encode(),
        PLAIN.replace(" ", "\t").encode(),
        PLAIN.replace("20 s", "20\u00a0s").encode(),
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.encode("utf-16-be"),
        PLAIN.replace("\n", "\r\n").encode("cp1252"),
        PLAIN.replace("\n", "\r").encode(),
    ],
)
def test_a_file_is_read_as_people_type_and_save_it(tmp_path, content):
    (tmp_path / "a.pzb").write_bytes(content)
    assert actions(parser.load(tmp_path / "a.pzb")) == actions(parser.parse(PLAIN, "plain"))


def test_one_stray_byte_does_not_garble_the_umlauts(tmp_path):
    (tmp_path / "a").write_bytes("Übung für ".encode() + b"\xe4")
    assert files.read_text(tmp_path / "a", 100) == "Übung für \ufffd"


def test_times_and_distances_follow_from_constant_acceleration():
    steps = parser.parse("speed 72\nspeed 0 over 200 m\nspeed 36 in 10 s\ndrive 1 km\nwait 2 min", "a").steps
    assert [step.action for step in steps[1:]] == [
        Move(20_000, 200_000, 72, 0),
        Move(10_000, 50_000, 0, 36),
        Move(100_000, 1_000_000, 36, 36),
        Move(120_000, 1_200_000, 36, 36),
    ]
    assert steps[1].action.at(10_000) == (150_000, 36)


def test_a_run_of_expectations_lets_time_pass_once():
    steps = parser.parse("expect brake off\n# note\n\nexpect horn off\nhold BT\nexpect horn on", "a").steps
    assert [step.action.duration_ms for step in steps if isinstance(step.action, Move)] == [100, 100]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sped 80", "Did you mean 'speed'?"),
        ("expect cause vigilanse", "Did you mean 'vigilance'?"),
        ("magnet 750", "500"),
        ("wait 5", "Add a unit"),
        ("wait 5 m", "not a unit of time"),
        ("speed -5", "without a sign"),
        ("speed nan", "not a speed"),
        ("speed 401", "The limit is 400"),
        ("speed ٣", "not a speed"),
        ("drive 10 m", "the train stands"),
        ("speed 20 over 1.250 m", "Write 1250 or 1.2500"),
        ("hold BT 2 s", "left over"),
        ("device i60m", "above the first step"),
        ("expect limit 60..50", "Write 50..60"),
        ("expect display 12", "six characters"),
        ("clock 2026-02-30 10:00", "not a date"),
        ("wait 51 h", "limit of 50 hours"),
        ("speed 1 in 11 h", "in motion"),
        ("panel " + "1" * 2000, "one step a line"),
    ],
)
def test_a_wrong_line_is_named_with_its_cause_and_mend(line, message):
    with pytest.raises(InputError) as error:
        parser.parse(f"hold WT\n\n{line}", "a.pzb")
    assert str(error.value).startswith("a.pzb:3: ")
    assert message in str(error.value)


def test_lzb_lines_are_read_as_people_type_them():
    plain = "device lzb80\ndata 8 150 360 280\nlzb target 100 in 3500 m\nlzb order E40\nexpect lamp UE on"
    typed = "DEVICE LZB80\ndata 8 150 360m 280 km/h\nLZB Target 100km/h in 3,5km\nlzb order e40\nexpect lamp Ü on"
    assert actions(parser.parse(typed, "a")) == actions(parser.parse(plain, "a"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lzb enter 200", "Write 'device lzb80'"),
        ("inject b-dark", "Write 'device lzb80'"),
        ("data 8 150 200 200", "left over"),
        ("setting deceleration 0.05", "at least 0.1"),
        ("setting deceleration 5", "The limit is 2"),
        ("device lzb80\ndata 8 150 0 200", "cannot be 0"),
        ("device lzb80\nlzb entry 200", "Did you mean 'enter'?"),
        ("device lzb80\nlzb target 0 in 3.000 m", "3000"),
        ("device lzb80\nlzb end in 101 km", "The limit is 100000 m"),
        ("device lzb80\nexpect distance 2.000", "2000"),
        ("device lzb80\nexpect distance 2 km", "'2 km' is not a distance in m"),
    ],
)
def test_a_wrong_lzb_line_is_named_with_its_mend(text, message):
    with pytest.raises(InputError, match=message):
        parser.parse(text, "a.pzb")


@pytest.mark.parametrize("header", ["device i60m\ncategory O", "category M\ndevice i60m", "start cold\nstart cold"])
def test_a_header_must_not_contradict_itself(header):
    with pytest.raises(InputError, match=r"^a:2: "):
        parser.parse(header, "a")


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"#" * 2**21, "limit of 1024 KiB"), (b"\n" * 60_000 + b"x", "50000 lines"), (bytes(range(256)), "not a text")],
    ids=["large", "long", "binary"],
)
def test_a_file_beyond_the_limits_is_refused(tmp_path, content, message):
    (tmp_path / "a.pzb").write_bytes(content)
    with pytest.raises(InputError, match=message):
        parser.load(tmp_path / "a.pzb")


VOCABULARY = """
speed wait drive magnet over press hold switch inject panel thumbwheels data clock expect setting device category
start in s ms h m km km/h hz wt direction 0 1 2,5 1e9 999999999 0.000000001 1000 .. 5..7 limit lamp text
supervision display none brake-time substitute acceleration cold i60m # - ² ٣
""".split()  # noqa: SIM905
lines = st.lists(st.sampled_from(VOCABULARY) | st.text(max_size=4), max_size=5).map(" ".join)


@given(st.lists(lines, max_size=4))
def test_any_text_is_a_vector_or_a_placed_error(text_lines):
    try:
        vector = parser.parse("\n".join(text_lines), "a")
    except InputError as error:
        assert str(error).startswith("a:")
    else:
        assert all(step.line >= 1 for step in vector.steps)
