"""`pzb troubleshoot` and its package. The expected chains are typed from the rulebooks' tables."""

import io
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pzb.commands.troubleshoot import Unit
from pzb.errors import InputError
from pzb.troubleshooting import UNITS, cases, find, search
from pzb.troubleshooting.catalogue import read_data

# Ril 483.0100Z10, tables 5, 6 and 10, row by row. A star marks a reading of ours.
I60R_ROWS = """
test-blue-lamp-dark     4,5,8 | 9,C,16,17,D | 10,A,16,17,D | 3,A,D
test-other-lamp-dark*   4,5,8 | C,17,D
test-no-brake           4,6,A,16,17,D
brake-missing*          4,5,8 | 11 | 4,6,A,16,17,D
brake-at-start          1,2 | 4,5,7 | 4,6,A,16,17,D
brake-stuck             1,2 | 4,5,7 | 4,6,A,16,17,D
brake-once              16,17,D
brake-repeated          14,4,5,8 | 3,A,16,17,D | 4,6,A,D
main-switch-trips       5,7 | 4,6,A,16,17,D
all-dark*               8 | 4,5,7 | 4,6,A,16,17,D
blue-lamp-dark          4,5,8 | 9,C,16,17,D | 10,A,16,17,D | 3,A,D
category-changes        4,5,8 | 3,A,16,17,D
lamp-missing-at-magnet* 4,5,8 | 11 | 4,5,8 | C,17,D
keys-dead               14,4,5,7 | 15,C,17,D | 3,A,16,17,D
fault-operation         B,4,5,8 | B,16,17,D | 4,6,A,16,17,D
S1                      B,4,5,8 | 3,A,16,17,D | 4,6,A,16,17,D
S2                      B,4,6,A,16,17,D
S3                      B,4,A,16,17,D
S4                      B,4,A,16,17,D
horn-silent             4,5,7 | C,17,D
general-warning         4,5,8 | C,17,D
U1*                     C,17
U2*                     C,17
U3                      C,17,D
recorder-battery*       C,17,D
U4                      4,5,7 | 12,C,17,D | A,16,17,D
train-data-refused*     12,C,17,D | 3,A,16,17,D
numbers-refused         13
fault-switch-dead*      4,6,A,16,17,D
over-2000-hz            2
over-1000-hz            2
over-500-hz*            regular
"""
# Ril 483.0202A02, table 1.
LZB_ROWS = """
brake-all-dark     3,4,A,13,E | 3,B,13,E | 5,B,13,E
only-ue-lit        6,C,13 | 1,7,13 | 2,12,A,13,E
ue-dark            1,2,12,A,13,E
main-switch-trips  4,A,13 | 5,B,13,E
befehl-40-blinks   8 | 3,B,13,E
keys-dead          9 | 1,2,12,14,A,D,13,E
horn-silent        10,C,13
b-dark             6,C,13 | 7,3,4,11,13 | 2,12,A,13,E
other-lamp-failed  6,C,13 | 1,2,12,A,13,E
fault-switch-dead  1,3,12,D,13,E | 5,D,13,E
"""
CUT_OUT = ["cut the PZB out", "traffic control and the operator", "50 km/h"]
CUT_OUT_AND_CLOSE = [CUT_OUT[0], "Close the PZB air cock", *CUT_OUT[1:]]
ALL_CASES = [case for unit in UNITS for case in cases(unit)]


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def ask(pzb, monkeypatch):
    """Runs the command with piped or typed answers; its output comes back on one line."""

    def run(*arguments, piped="", typed=None):
        monkeypatch.setattr("sys.stdin", io.StringIO(piped) if typed is None else Terminal(typed))
        outcome = pzb("troubleshoot", *arguments)
        return outcome._replace(out=" ".join(outcome.out.split()))

    return run


def assert_in_order(text, phrases):
    assert re.search(".*".join(map(re.escape, phrases)), text), (phrases, text)


@pytest.mark.parametrize(("unit", "rows"), [("i60r", I60R_ROWS), ("lzb", LZB_ROWS)], ids=["i60r", "lzb"])
def test_every_row_has_its_chain(unit, rows):
    for row, case in zip(rows.strip().splitlines(), cases(unit), strict=True):
        name, chain = row.split(maxsplit=1)
        assert find(unit, name.rstrip("*")) is case
        assert " | ".join(",".join(stage.codes) for stage in case.stages) == chain
        assert (case.reading is not None) == name.endswith("*"), name


@pytest.mark.parametrize(
    ("words", "phrases"),
    [
        ("i60r S2", ["next stop", "50 km/h", "main switch off", "Close the PZB air cock", "traffic control"]),
        ("i60r S3", ["air cock too if need be", "main switch off", "50 km/h"]),
        ("i60r U4", ["10 s", "more than 30 s", "about 15 s", "as normal", "50 km/h"]),
        (
            "i60r blue-lamp-dark",
            ["lower category", "as normal", "higher category", "50 km/h", "fault switch"],
        ),
        ("i60r over-1000-hz", ["traffic control", "off", "Close", "clear", " on,", "Open", "test", "data"]),
        ("i60m not-ready", ["direction", "fault switch", "bypassed", "brake is ready", "3.0 bar", *CUT_OUT]),
        ("i60m yellow-blinks-at-start", ["EIN", "brake pipe", "Open the PZB air cock", *CUT_OUT]),
        ("i60m blue-lamp-dark", ["circuit breaker", *CUT_OUT]),
        ("i60m brake-at-start", ["FT", "7 s", *CUT_OUT]),
        ("i60m brake-stuck", ["FT", *CUT_OUT_AND_CLOSE]),
        ("i60m brake-repeated", CUT_OUT_AND_CLOSE),
        ("i60m brake-once", ["stays in service"]),
        ("i60m brake-cause-found", ["irregularity", *CUT_OUT_AND_CLOSE]),
        ("i60m breaker-trips", ["back on", "help 1. Tell traffic control", "50 km/h"]),
        ("i60m blue-lamp-goes-out", CUT_OUT),
        ("i60m yellow-blinks", ["Our reading", *CUT_OUT]),
        ("i60m brake-missing", ["Our reading", *CUT_OUT]),
        ("i60m over-magnet", ["fault switch", "Close", "Release", "clear", "Open", "to normal", "FT"]),
        ("ebi power-up-over-magnet", ["§ 6 (2)", "fault switch", "clear", "to normal"]),
        ("ebi over-1000-or-500-hz", ["§ 6 (3)", "no forced brake", "moves off"]),
        ("ebi over-2000-hz", ["§ 6 (4), (5)", "fault switch", "signaller", "Stop", "to normal"]),
        ("ebi other-fault", ["§ 6 (1)", "annexes 01 and 02", "missing"]),
        ("ebi display-failed", ["redundant", "R for more than 10 s", "percentage", "switched on", "50 km/h"]),
        ("ebi train-data-refused", ["M or V", "20 s", "switched on", "traffic control", "50 km/h"]),
        ("ebi fault-operation", ["50 km/h", "100 km/h"]),
        ("ebi test-overdue", ["24 h", "Prüfen", "as planned", "at the latest"]),
        ("ebi wt-stuck", ["225 m", "Let go of WT"]),
        ("ebi brake-stuck", ["30 km/h or less", "15 s"]),
        ("ebi no-time-for-number", ["WT for about 4 s", "driver number"]),
        ("lzb b-dark", ["Ü is not valid", "suitable stop", "10 s", "lineside signals"]),
        ("lzb brake-all-dark", ["pantograph", "written order is needed", "50 km/h", "Bypass", "50 km/h"]),
    ],
)
def test_the_printed_chain_says_what_the_rulebook_does(ask, words, phrases):
    status, out, _ = ask(*words.split())
    assert status == 0
    assert_in_order(out, phrases)


@pytest.mark.parametrize("language", ["de", "en"])
def test_every_case_prints_whole_with_source_and_warning(ask, language):
    for case in ALL_CASES:
        status, out, _ = ask(case.id, "--device", case.unit, "--lang", language)
        texts = [case.title, *case.notes, *filter(None, [case.reading])]
        for stage in case.stages:
            texts += stage.meanwhile
            texts += [text for step in stage.steps for text in (step.text, *step.details)]
            texts += stage.consequences
        assert status == 0
        assert_in_order(out, [getattr(text, language) for text in texts])
        assert re.search(r"Ril 483\.\w+ (§|Tab\.) \d", out)
        assert {"de": "nicht für den echten", "en": "not for real"}[language] in out
        for text in texts:
            assert text.de != text.en
            assert sorted(re.findall(r"\d+", text.de)) == sorted(re.findall(r"\d+", text.en)), text


@pytest.mark.parametrize("unit", UNITS)
def test_data_has_no_unused_text_and_no_unknown_key(unit):
    data = read_data(unit)
    cells = [cell for row in data["cases"] for cell in row["stages"]]
    assert {code for cell in cells for code in cell["do"].split()} == {
        *data["measures"],
        *data["consequences"],
    }
    phrases = {value for cell in cells for key, value in cell.items() if key != "do"}
    assert phrases.union(*(row.get("notes", ()) for row in data["cases"])) == set(data["phrases"])
    assert {key for cell in cells for key in cell} <= {"do", "when", "ask"}
    keys = {"id", "code", "title", "keywords", "paragraph", "notes", "stages", "reading"}
    assert {key for row in data["cases"] for key in row} <= keys
    assert len({case.id for case in cases(unit)}) == len(cases(unit))


def test_the_option_offers_every_unit():
    assert tuple(Unit) == (*UNITS, "lzb80")


@pytest.mark.parametrize(
    ("words", "unit", "best"),
    [
        ("s2", None, "i60r brake-interface-fault"),
        ("Störfall S 3", None, "i60r odometry-fault"),
        ("Anzeige u4!", None, "i60r substitute-data"),
        ("HUPE geht nicht", "i60r", "i60r horn-silent"),
        ("hpue", "lzb", "lzb horn-silent"),
        ("keinerlei akustische Meldungen", "i60r", "i60r horn-silent"),
        ("no sound", "i60r", "i60r horn-silent"),
        ("Stoerschalter unwirksam", "i60r", "i60r fault-switch-dead"),
        ("Sto\u0308rschalter LZB", None, "lzb fault-switch-dead"),
        ("storschalter", "lzb", "lzb fault-switch-dead"),
        ("Fuehrungsgroessen Zwangsbremsung", None, "lzb brake-all-dark"),
        ("FÜHRUNGSGRÖẞEN ZB", None, "lzb brake-all-dark"),
        ("ZB löst nicht", "i60r", "i60r brake-stuck"),
        ("Zwangsbremsnug lässt sich nicht lösen", "i60m", "i60m brake-stuck"),
        ("brake won't release EBI Cab 500", None, "ebicab500 brake-stuck"),
        ("ebi 500 Hz", None, "ebicab500 over-1000-or-500-hz"),
        ("Displayausfall", "ebicab500", "ebicab500 display-failed"),
        ("Kassette voll", None, "i60r recorder-nearly-full"),
        ("Wegerfasung", None, "i60r odometry-fault"),
        ("WT klemmt", None, "ebicab500 wt-stuck"),
        ("I 60 M LSS", None, "i60m breaker-trips"),
        ("GM 2000Hz", "i60r", "i60r over-2000-hz"),
        ("LM Befehl40 blinkt", None, "lzb befehl-40-blinks"),
        ("lzb LM B", None, "lzb b-dark"),
        ("E40", None, "lzb other-lamp-failed"),
        ("Gelb blinkt 10 s 2 mal", "i60r", "i60r general-warning"),
    ],
)
def test_search_puts_the_meant_case_first(words, unit, best):
    first = search(words, unit)[0]
    assert f"{first.unit} {first.id}" == best


@pytest.mark.parametrize("words", ["gelb blinkt", "gelbe Lampe blinken", "yellow flashing"])
def test_word_endings_hide_no_case(words):
    assert {case.id for case in search(words, "i60m")} == {"yellow-blinks", "yellow-blinks-at-start"}


def test_every_title_finds_its_case():
    for case in ALL_CASES:
        for title in case.title:
            assert case in search(title, case.unit)[:2], title


@pytest.mark.parametrize("words", ["xyzzy", "Kaffeemaschine", "Türstörung", "banana", "???", "S5", "U12"])
def test_unrelated_words_find_nothing(words):
    assert search(words) == []


@given(st.text(max_size=40))
def test_any_text_can_be_searched(text):
    try:
        assert set(search(text, "i60m")) <= set(cases("i60m"))
    except InputError as error:
        assert "More than one unit" in str(error)  # the text may name another, such as LZB


def test_lookups_that_fail():
    assert find("i60m", "S2") is None
    with pytest.raises(InputError, match="Did you mean 'i60r'"):
        cases("i60")


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["xyzzy"], "Try words such as"),
        (["Zwangshalt", "--lang", "de"], "Vielleicht: Zwangs"),
        (["S7"], "S1, S2, S3, S4, U1, U2, U3, U4"),
        (["S2", "--device", "i60m"], "Only the I60R"),
        (["Wegerfassung", "--device", "LZB"], "--device i60r"),
        (["i60m", "--device", "i60r"], "Name only one"),
        (["brake " * 60], "300 characters"),
        (["[/x]\x1b"], r"'[/x]\x1b'"),
    ],
)
def test_no_match_exits_2_with_advice(ask, arguments, advice):
    status, out, err = ask(*arguments)
    assert (status, out) == (2, "")
    assert advice in err


@pytest.mark.parametrize(
    ("typed", "questions", "shown", "hidden"),
    [
        ("y\n", 1, "no restriction", "Next remedy"),
        ("N\nwhat\n\nja\n", 4, "as normal", "50 km/h"),
        ("nein\nno\n", 2, "50 km/h", "as normal"),
        ("q\n", 1, "First remedy", "Consequence"),
        ("", 1, "First remedy", "Consequence"),
    ],
)
def test_a_terminal_is_led_step_by_step(ask, typed, questions, shown, hidden):
    status, out, _ = ask("U4", typed=typed)
    assert (status, out.count("[y/n")) == (0, questions)
    assert "Did that help?" in out
    assert shown in out
    assert hidden not in out


def test_the_speed_limit_of_fault_operation_comes_before_any_question(ask):
    assert_in_order(ask("S1", typed="").out, ["50 km/h", "Did that help?"])


def test_all_asks_nothing_on_a_terminal(ask):
    assert ask("U4", "--all", typed="y\n") == ask("U4")


@pytest.mark.parametrize("piped", ["1\n17\n", "\ufeff1.\r\n\r\n s2 ", "I60R\nBremseingriff\n", "S2\n"])
def test_menus_take_piped_answers(ask, piped):
    status, out, _ = ask(piped=piped)
    assert status == 0
    assert_in_order(out, ["Which unit?", "LZB 80", "(brake-interface-fault)", "Close the PZB air cock"])


def test_menus_end_cleanly_with_the_input(ask):
    status, out, _ = ask("--device", "lzb")
    assert status == 0
    assert_in_order(out, ["LZB 80", "10 The LZB fault switch", "pzb troubleshoot S2"])
    assert "First remedy" not in out


def test_several_matches_are_all_printed_unless_one_is_chosen(ask):
    assert ask("horn", "silent").out.count("First remedy") == 2
    assert ask("horn", "silent", piped="2\n").out.count("First remedy") == 1


def test_a_wrong_menu_answer_fails_a_script_but_not_a_person(ask):
    assert ask(piped="5\n")[::2] == (2, "Choose a number from 1 to 4.\n")
    status, out, _ = ask(typed="0\nxyzzy\n4\n3\n")
    assert status == 0
    assert_in_order(out, ["from 1 to 4", "No case fits", "(ue-dark)", "Stop the train"])
