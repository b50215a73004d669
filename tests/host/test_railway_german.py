"""The German texts use the rulebooks' terms."""

import re
from pathlib import Path

import pytest

import catalogue

ROOT = Path(__file__).parents[2]
TEXTS = {
    path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
    for pattern in ("host_tools/**/*.po", "host_tools/**/*.toml", "host_tools/**/*.js", "docs/de/*.md")
    for path in ROOT.glob(pattern)
}
INSTEAD_OF = {
    "Bremswirkweg": r"(beiden|zweiten?|ersten?) Bremsweg",
    "Auswahl": r"Anwahl",
    "Übernahme": r"drücke „Eingabe“",
    "Daumenradschalter": r"[CK]odierschalter",
    "signalgeführt": r"nach (den )?Signalen",
    "Stromabnehmer senken": r"Stromabnehmer ab\b",
    "Stromabnehmer heben": r"Stromabnehmer (an|auf)\b",
    "verständigen": r"Bescheid geben",
    "Grundstellung": r"Ruhelage|Normalstellung|steh(t|en) normal",
    "Störbetrieb": r"Störschalter (ein|einlegen)\b",
}
# Our own things have one name each.
OUR_TERMS = {
    "Strg-C": r"Strg\+C",
    "Enter": r"Eingabetaste",
    "Platine": r"\bBoards?\b",
    "aufspielen": r"geflasht|flashen|bespiel",
    "Fahrtenschreiber": r"[Rr]egistrierung",
    "Radsensor": r"Radgeber|Wegimpulsgeber|\bGebers?\b",
    "Streckeneinrichtung": r"Streckenausrüstung",
    "Testvektor": r"\bVektor",
    "Zugangsschlüssel": r"Token",
    "Dateneinsteller": r"Dateneingabe",
    "Tachometer": r"Geschwindigkeitsmesser",
}


@pytest.mark.parametrize("term", INSTEAD_OF)
def test_the_rulebooks_term_is_used_and_its_everyday_twin_is_not(term):
    assert any(term in text for text in TEXTS.values())
    assert [name for name, text in TEXTS.items() if re.search(INSTEAD_OF[term], text)] == []


@pytest.fixture(scope="module")
def german():
    """Each text of the catalogue, after the first file that shows it."""
    return [(text.locations[0][0], str(text.string)) for text in catalogue.read() if text.id]


@pytest.mark.parametrize("term", OUR_TERMS)
def test_each_of_our_things_has_one_name(german, term):
    assert any(term in text for _, text in german)
    assert [text for _, text in german if re.search(OUR_TERMS[term], text)] == []


def test_the_cab_says_du_and_the_terminal_does_not(german):
    du = r"\b(du|[Dd]ein\w*|Schreibe|Nenne|Ergänze|Entferne|Gib|Lass|Lade|Speichere)\b"
    assert [text for file, text in german if not file.startswith("pzb/cab/") and re.search(du, text)] == []
    infinitive = r"\b(drücken|bleiben|bremsen|stellen|eingeben|schalten)[.,]"
    advice = [text for file, text in german if file == "pzb/cab/course/advice.py" and "kann nicht" not in text]
    assert advice and [text for text in advice if re.search(infinitive, text)] == []
