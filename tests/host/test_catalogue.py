import copy
import ctypes
import symtable
import sys
from types import SimpleNamespace

import pytest
from babel.messages import Catalog

import catalogue
from pzb import language
from pzb.language import Language, Message, Text


def test_every_text_has_its_german_and_the_compiled_catalogue_is_current():
    stored = catalogue.read()
    wanted = catalogue.updated(stored)
    assert list(catalogue.problems(wanted)) == []
    mend = "run: python3 start.py python tools/catalogue.py"
    assert {(text.context, text.id) for text in stored} == {(text.context, text.id) for text in wanted}, mend
    compiled = language.german_catalogue()
    for text in wanted:
        if text.pluralizable:
            assert (compiled.ngettext(*text.id, 1), compiled.ngettext(*text.id, 2)) == tuple(text.string), mend
        elif text.id:
            assert Message(text.id, text.context).de == text.string, mend


@pytest.mark.parametrize(
    ("english", "german", "problem"),
    [
        ("Stop", "", "no German"),
        ("The board", "Das Board", "we say Platine"),
        ("Name it", "Nenne es", "only the cab says du"),
        ("{speed} km/h", "{tempo} km/h", "other {fields}"),
        ("{speed:.1f} km/h", "{speed} km/h", "other {fields}"),
        ("{speed} km/h", "{speed km/h", "other {fields}"),
        (("{count} trip", "{count} trips"), ("{count} Fahrt", ""), "no German"),
    ],
)
def test_a_missing_or_mismatched_translation_is_found(english, german, problem):
    texts = Catalog(locale="de")
    texts.add(english, german, [("file.py", 0)])
    (found,) = catalogue.problems(texts)
    assert problem in found


def test_no_throwaway_variable_hides_the_translating_function():
    def hiding(table):
        if table.get_type() == "function" and "_" in table.get_identifiers():
            symbol = table.lookup("_")
            if symbol.is_local() and symbol.is_referenced():
                yield table.get_name()
        for child in table.get_children():
            yield from hiding(child)

    for path in (catalogue.ROOT / "host_tools").rglob("*.py"):
        assert list(hiding(symtable.symtable(path.read_text(encoding="utf-8"), path.name, "exec"))) == [], path


@pytest.mark.parametrize(
    ("environment", "expected"),
    [
        ({"LANG": "de_CH.UTF-8"}, Language.DE),
        ({"LANG": "de_DE.UTF-8", "LC_MESSAGES": "en_GB.UTF-8"}, Language.EN),
        ({"LANG": "de_DE.UTF-8", "PZB_LANG": "en"}, Language.EN),
        ({"LC_ALL": "C", "PZB_LANG": " DE"}, Language.DE),
        ({"LANG": "da_DK.UTF-8"}, Language.EN),
    ],
)
def test_the_language_follows_the_environment(monkeypatch, environment, expected):
    for name in ("LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(name, raising=False)
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    assert language.current() is expected


@pytest.mark.parametrize(
    ("identifier", "expected"), [(0x0407, Language.DE), (0x0C07, Language.DE), (0x0809, Language.EN)]
)
def test_on_windows_it_follows_the_menus(monkeypatch, identifier, expected):
    kernel32 = SimpleNamespace(GetUserDefaultUILanguage=lambda: identifier)
    with monkeypatch.context() as windows:
        for name in ("LC_ALL", "LC_MESSAGES", "LANG"):
            windows.delenv(name, raising=False)
        windows.setattr(sys, "platform", "win32")
        windows.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel32), raising=False)
        found = language.current()
    assert found is expected


def test_one_reader_can_have_another_language_than_the_program():
    language.use(Language.DE)
    with language.speaking(Language.EN):
        assert language._("Forced brake") == "Forced brake"
    assert language._("Forced brake") == "Zwangsbremsung"


def test_a_text_within_a_text_follows_its_language():
    brake = copy.deepcopy(Message("Forced brake"))
    assert Text("Grund: {why}", "Cause: {why}").filled(why=brake) == ("Grund: Zwangsbremsung", "Cause: Forced brake")
