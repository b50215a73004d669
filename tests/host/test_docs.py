"""The manual agrees with the product."""

import re

import pytest

import board_keys
import manual
import rule_vectors
from manual import PAGES, ROOT
from pzb import boardfile, cli
from pzb.link.transports import encode
from pzb.testing import replay
from pzb_firmware.link import messages

PROTOCOL = (ROOT / "docs/reference/protocol.md").read_text("utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_commands_exist(page):
    text = page.read_text("utf-8")
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
    assert set(re.findall(r"(?:^|`)pzb ([a-z]+)", text, re.MULTILINE)) <= set(cli.COMMANDS)


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if page.relative_to(ROOT).as_posix() not in readme] == []


def test_the_generated_tables_are_current():
    stale = [page.name for page in PAGES if manual.filled(text := page.read_text("utf-8")) != text]
    assert stale == [], "run: python3 start.py python tools/manual.py"


def test_every_section_of_a_board_file_is_described_and_no_key_that_it_lacks():
    described = {section.partition(".")[0] for section in board_keys.SECTIONS}
    assert described | {"description", "expanders"} == set(boardfile.Board.model_fields)
    for section, texts in board_keys.SECTIONS.items():
        assert texts.keys() - {"about", "like"} <= board_keys.fields(section).keys()


def test_every_rule_has_its_evidence_a_place_in_the_manual_and_a_vector():
    shown = re.findall(r"^\| (\d+\.\d+) \|", "".join(page.read_text("utf-8") for page in PAGES), re.MULTILINE)
    assert set(manual.RULES) == set(rule_vectors.by_rule()) == set(shown)
    assert [rule for rule, (_, evidence) in manual.RULES.items() if not re.match(r"[RAPZSC]\b", evidence)] == []


def test_every_vector_names_a_rule():
    named = {path for paths in rule_vectors.by_rule().values() for path in paths}
    folders = {path.parent.name for path in set(rule_vectors.VECTORS.rglob("*.pzb")) - named}
    assert folders <= {"examples", "signal", "lzb80-faults"}


def test_a_rule_that_cites_a_report_has_a_recorded_run_from_it():
    vectors = rule_vectors.by_rule()
    cited = [
        (rule, report)
        for rule, (_, evidence) in manual.RULES.items()
        if re.search(r"\bA \d", evidence)
        for report in re.findall(r"\b\d{3}\b(?! Hz)", evidence)
    ]
    assert cited
    for rule, report in cited:
        assert any(f"BEU report {report}" in path.read_text("utf-8") for path in vectors[rule]), (rule, report)


@pytest.mark.parametrize("vector", sorted((ROOT / "docs/images/rules").glob("*.pzb")), ids=lambda path: path.stem)
def test_the_run_behind_a_chart_passes(vector):
    assert replay(vector).passed


def test_messages_are_as_the_protocol_page_promises():
    kinds = re.findall(
        r"^\| (\d+) `([A-Z]+)`", PROTOCOL + (ROOT / "docs/reference/recorder.md").read_text("utf-8"), re.M
    )
    assert {int(number): getattr(messages, name) for number, name in kinds} == {k: k for k in (0, *messages.LARGEST)}
    assert encode((1, messages.HELLO, 7)).decode().strip() in PROTOCOL
