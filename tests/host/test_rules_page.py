"""The rules page, its index of vectors and its charts stay in step."""

import re
from pathlib import Path

import pytest

from pzb.testing import replay

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
PAGE = (DOCS / "reference/rules.md").read_text(encoding="utf-8")
INDEX = (DOCS / "rule-vectors.md").read_text(encoding="utf-8")
FOLDERS = ("pzb90", "i60r", "i60m", "ebicab500", "recorded")
VECTOR_LINK = re.compile(r"\]\(([^)]+\.pzb)\)")
EVIDENCE_MARK = re.compile(r"R (EBI|I60R|I60M) \d|A \d{3}|[PZC]\b")
RULES = re.findall(r"^\| (\d+\.\d+) \| .* \| (.*) \|$", PAGE, re.MULTILINE)
VECTORS = {
    number: [(DOCS / link).resolve() for link in VECTOR_LINK.findall(links)]
    for number, links in re.findall(r"^\| (\d+\.\d+) \| (.*) \|$", INDEX, re.MULTILINE)
}


def named_vectors():
    return {path for paths in VECTORS.values() for path in paths}


def reports_behind(paths):
    recorded = [path for path in paths if path.parent.name == "recorded"]
    return {re.search(r"BEU report (\d{3})", path.read_text(encoding="utf-8"))[1] for path in recorded}


def test_every_named_vector_exists():
    named = named_vectors()
    assert named
    assert sorted(path for path in named if not path.is_file()) == []


def test_every_vector_of_a_unit_is_named():
    named = named_vectors()
    for folder in FOLDERS:
        vectors = set((ROOT / "tests" / "vectors" / folder).rglob("*.pzb"))
        assert vectors, folder
        assert sorted(vectors - named) == []


def test_every_rule_has_its_evidence_and_a_vector():
    assert RULES
    assert [number for number, _ in RULES] == list(VECTORS)
    for number, evidence in RULES:
        assert EVIDENCE_MARK.match(evidence), number
        assert VECTORS[number], number


def test_a_rule_marked_a_has_a_recorded_run_from_each_report_that_it_cites():
    cited = {number: set(re.findall(r"\b\d{3}\b(?! Hz)", evidence)) for number, evidence in RULES if "A " in evidence}
    assert cited
    assert {number: reports - reports_behind(VECTORS[number]) for number, reports in cited.items()} == {
        number: set() for number in cited
    }


def test_the_page_lists_every_report_and_every_run_on_which_we_differ():
    listed, differing = (
        set(re.findall(r"^\| (\d{3}) \|", part, re.MULTILINE))
        for part in PAGE.split("\n## Real trip recorders")[1].split("\n### ")
    )
    runs = list((ROOT / "tests" / "vectors" / "recorded").glob("*.pzb"))
    assert listed == reports_behind(runs)
    assert differing >= reports_behind(path for path in runs if "We differ" in path.read_text(encoding="utf-8")) > set()


@pytest.mark.parametrize("vector", sorted((DOCS / "images" / "rules").glob("*.pzb")), ids=lambda path: path.stem)
def test_a_charts_run_passes_and_is_shown_in_both_languages(vector):
    assert replay(vector).passed
    assert f"(images/rules/{vector.stem}.en.svg)" in PAGE
    assert f"(../images/rules/{vector.stem}.de.svg)" in (DOCS / "de" / "regeln.md").read_text(encoding="utf-8")
