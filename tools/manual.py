"""Fills the manual's generated tables from their sources, and counts its other words.

    python3 start.py python tools/manual.py

A table stands between `<!-- generated: KIND ARGUMENT -->` and `<!-- end -->`. Circuits have their own generator.
"""

import functools
import importlib
import re
import tomllib
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import board_keys
from catalogue import TERMS
from pzb import resources
from pzb.cab.course import library
from pzb.language import Language, Text
from pzb_firmware.board import reasons
from pzb_firmware.rules import categories, inputs, outputs
from pzb_firmware.rules.lzb import curve

ROOT = Path(__file__).resolve().parents[1]
PAGES = (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))
RULES: dict[str, list[str]] = tomllib.loads((ROOT / "docs/reference/rules.toml").read_text("utf-8"))
_BLOCK = re.compile(r"(<!-- generated: (\w+) ?(\S*) -->\n).*?(<!-- end -->)", re.DOTALL)
_PER_UNIT = {"ms": 1000, "mm": 1000, "ckmh": 100, "mbar": 1000}  # to s, m, km/h and bar


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in (headings, ["---"] * len(headings), *rows))


def figure(name: str) -> str:
    """A constant of the rules, named as `module.NAME`, in the unit that a driver uses."""
    module, *attributes = name.split(".")
    (path,) = (resources.FIRMWARE / "rules").rglob(f"{module}.py")
    imported = importlib.import_module(".".join(path.relative_to(resources.FIRMWARE.parent).with_suffix("").parts))
    value: int = functools.reduce(getattr, attributes, imported)  # type: ignore[assignment]
    return f"{value / _PER_UNIT.get(name.lower().rpartition('_')[2], 1):g}"


def _rules(section: str) -> str:
    rows = [
        (number, re.sub(r"\{(.*?)\}", lambda field: figure(field[1]), rule), evidence)
        for number, (rule, evidence) in RULES.items()
        if number.partition(".")[0] == section
    ]
    return table(("No.", "Rule", "Evidence"), rows)


def _categories(language_code: str) -> str:
    headings = Text(
        "Zugart|BRH bei BRA 8|Höchstens|Nach 1000 Hz|Nach 500 Hz|Restriktiv nach 500 Hz|Umschaltgeschwindigkeit dort",
        "Category|BRH with BRA 8|Top speed|After 1000 Hz|After 500 Hz|Restrictive after 500 Hz|Switch-over speed there",
    )
    rows = []
    for name, category in zip("OMU", (categories.UPPER, categories.MIDDLE, categories.LOWER), strict=True):
        brh = [value for value in range(1000) if categories.category_for(8, value) is category]
        after_1000 = f"→ {category.end_1000_ckmh // 100} in {category.time_1000_ms // 1000} s"
        curves = (category.curve_500_kmh, category.restrictive_500_kmh, category.switch_over_500_kmh)
        falls = (" → ".join(map(str, dict.fromkeys(curve))) for curve in curves)
        rows.append((name, f"{brh[0]}–{brh[-1]}", category.top_ckmh // 100, after_1000, *falls))
    return table(headings(Language(language_code)).split("|"), rows)


def _decelerations(_argument: str) -> str:
    rows = (
        (f"from {brh}", top_kmh, *(f"{cm_s2 / 100:.2f}" for cm_s2 in values), *"–" * (4 - len(values)))
        for brh, top_kmh, values in curve._COLUMNS
    )
    return table(("BRH", "Vsoll at most", *(f"*a* up to {kmh}" for kmh in curve._ROWS_KMH)), rows)


def _codes(_argument: str) -> str:
    lists = {
        "Controls (bits)": inputs.CONTROL_NAMES,
        "Troubles (bits)": inputs.TROUBLE_NAMES,
        "Panel key": inputs.PANEL_NAMES,
        "Lamps (bits)": outputs.LAMP_NAMES,
        "Horn": outputs.HORN_NAMES,
        "Cause": outputs.CAUSE_NAMES,
        "Flags (bits)": outputs.FLAG_NAMES,
        "Texts (bits)": outputs.TEXT_NAMES,
        "Screen": outputs.SCREEN_NAMES,
        "Reason": reasons.NAMES,
    }
    rows = ((field, ", ".join(f"`{name}`" for name in names)) for field, names in lists.items())
    return table(("Field", "Names, counted from 0"), rows)


def _lessons(_argument: str) -> str:
    rows = (
        (f"`{name}`", lesson.title.en, lesson.title.de, ", ".join(lesson.devices))
        for name, lesson in library.built_in().items()
    )
    return table(("Name", "Lesson", "Lektion", "Units"), rows)


def _terms(_argument: str) -> str:
    return table(("English", "German"), ((english, german) for english, (german, _avoided) in TERMS.items()))


def _keys(language_code: str) -> str:
    language = Language(language_code)
    parts = []
    for section in board_keys.SECTIONS:
        parts += [f"### `[{section}]`\n", (about := board_keys.about(section, language)) and f"{about}\n"]
        if rows := list(board_keys.rows(section, language)):
            columns = zip(board_keys.HEADINGS(language).split("|"), *rows, strict=True)
            headings, *cells = zip(*(column for column in columns if any(column[1:])), strict=True)
            parts.append(table(headings, cells))
    return "\n".join(filter(None, parts))


TABLES: dict[str, Callable[[str], str]] = {
    "rules": _rules,
    "categories": _categories,
    "decelerations": _decelerations,
    "codes": _codes,
    "lessons": _lessons,
    "terms": _terms,
    "keys": _keys,
}


def filled(page: str) -> str:
    def fill(block: re.Match[str]) -> str:
        return f"{block[1]}\n{TABLES[block[2]](block[3])}\n{block[4]}" if block[2] in TABLES else block[0]

    return _BLOCK.sub(fill, page)


def words(page: str) -> int:
    """As `wc -w` counts them, outside generated tables."""
    return len(_BLOCK.sub("", page).split())


if __name__ == "__main__":
    counts = {}
    for path in PAGES:
        text = filled(path.read_text("utf-8"))
        path.write_text(text, "utf-8", newline="\n")
        counts[path.relative_to(ROOT).as_posix()] = words(text)
    for name, count in (counts | {"in all": sum(counts.values())}).items():
        print(f"{count:6} {name}")
