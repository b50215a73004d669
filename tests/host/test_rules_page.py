"""The rules page and the vectors that it names stay in step."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs" / "rules.md"
FOLDERS = ("pzb90", "i60r", "i60m", "ebicab500")
RULE_TABLE_HEAD = "| Rule | Evidence | Vectors |"
VECTOR_LINK = re.compile(r"\]\(([^)]+\.pzb)\)")
EVIDENCE_MARK = re.compile(r"R (EBI|I60R|I60M) \d|[PZC]\b")


def named_vectors():
    links = VECTOR_LINK.findall(PAGE.read_text(encoding="utf-8"))
    return {(PAGE.parent / link).resolve() for link in links}


def rule_rows():
    blocks = PAGE.read_text(encoding="utf-8").split("\n\n")
    tables = [block.splitlines() for block in blocks if block.startswith(RULE_TABLE_HEAD)]
    return [row.strip("| ").split(" | ") for table in tables for row in table[2:]]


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
    rows = rule_rows()
    assert rows
    for rule, evidence, vectors in rows:
        assert EVIDENCE_MARK.match(evidence), rule
        assert VECTOR_LINK.search(vectors), rule
