"""Constants become their values, what no module then reads is left out, and nothing else changes."""

import traceback

import pytest

from pzb.image.folding import folded

FILES = {
    "slots.py": "_BASE = const(4)\nLEVEL = const(_BASE + 2)\nLESS = const(-1)\nNAMES = ('a',)\nPLAIN = 3",
    "more.py": "from .slots import LEVEL\nNEXT = const(LEVEL + LEVEL)",
}


@pytest.fixture
def fold(tmp_path):
    def run(text, module="inner/user.py"):
        (tmp_path / "inner").mkdir()
        for name, content in (FILES | {"inner/user.py": text}).items():
            (tmp_path / name).write_text(content, "utf-8")
        return folded(tmp_path)[tmp_path / module]

    return run


def test_names_become_values_and_lines_keep_their_numbers(fold):
    text = "from ..more import (\n    LEVEL,\n    NEXT as N,\n)\nfrom ..slots import LESS\n"
    names = {}
    with pytest.raises(ZeroDivisionError) as failure:
        exec(fold(text + "result = 'ä', LEVEL, N, LESS**2\n1 / 0"), names)
    assert names["result"] == ("ä", 6, 12, 1)
    assert traceback.extract_tb(failure.tb)[-1].lineno == 7


def test_attributes_of_a_module(fold):
    assert fold("from .. import slots as s\ns.LEVEL, s.NAMES, t.LEVEL").endswith("\n(6), s.NAMES, t.LEVEL")


@pytest.mark.parametrize(
    "text",
    [
        "from ..slots import NAMES, PLAIN\nNAMES, PLAIN",
        "from ..slots import LEVEL\ndef f(LEVEL): return LEVEL",
        "from ..slots import LEVEL\ntry: f()\nexcept E as LEVEL: g(LEVEL)",
        "from ..slots import LEVEL\ndef f():\n    from other import LEVEL\n    return LEVEL",
        "from ..slots import LEVEL\nf'{LEVEL}'",
        "from .. import slots\ndef f(slots): return slots.LEVEL",
        "from .. import slots\nfor slots in other: slots.LEVEL",
        "from slots import LEVEL\nLEVEL",
        "STARTED = start()",
        "STARTED = tuple(start().split())",
    ],
)
def test_all_else_is_left_alone(fold, text):
    assert fold(text) == text


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("from ..slots import LEVEL\nLEVEL", []),
        ("from ..slots import NAMES", ["NAMES"]),
        ("from .. import slots\nslots.PLAIN, getattr(slots, 'LESS')", ["LESS", "PLAIN"]),
        ("from ..slots import LEVEL\nf'{LEVEL}'", ["LEVEL"]),
        ("def later():\n    from ..slots import LEVEL", ["LEVEL"]),
    ],
)
def test_a_value_stays_if_any_module_still_reads_it(fold, text, kept):
    names = {}
    exec(fold(text, "slots.py"), {"const": int}, names)
    assert list(names) == ["_BASE", *kept]


def test_so_does_an_import_that_passes_it_on(fold):
    assert fold("def later():\n    from ..more import LEVEL", "more.py").startswith("from .slots import LEVEL\n")


def test_a_module_that_gave_only_constants_is_not_loaded(fold):
    assert fold("from .. import more, slots\nmore.NEXT, slots.NAMES") == "from .. import slots\n(12), slots.NAMES"
