"""Makes the drawings, parts.inc, and the pin tables and parts lists in the docs.

python3 start.py python docs/circuits/generate.py
"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import breadboard
import cab_drawings
import desk_drawings
import lzb_drawings
import magnet_drawings
import orders
import parts
from sheet import Sheet

from pzb import boardfile
from pzb.boardfile import pintable
from pzb.language import Language, Message

DOCS = Path(__file__).resolve().parents[1]
PAGES = {"reference/boards.md": Language.EN, "building.md": Language.EN, "de/bauanleitung.md": Language.DE}
PAGES |= {"desk.md": Language.EN, "de/pult.md": Language.DE}
_BLOCK = re.compile(r"(<!-- generated: (parts|pins|orders) ?(\S*) -->\n).*?(<!-- end -->)", re.DOTALL)
_ORDER_HEADINGS = (Message("Order list (CSV)"), Message("Estimated total"))
_PARTS_HEADINGS = (Message("Stage"), Message("Parts"))


def drawings() -> dict[Path, str]:
    made = {}
    for draw in (*magnet_drawings.DRAWINGS, *cab_drawings.DRAWINGS, *lzb_drawings.DRAWINGS, *desk_drawings.DRAWINGS):
        sheet = Sheet()
        draw(sheet)
        made[DOCS / "images" / f"circuit-{draw.__name__.replace('_', '-')}.svg"] = sheet.svg()
    return made | {DOCS / "images" / "breadboard.svg": breadboard.svg()}


def texts() -> dict[Path, str]:
    """parts.inc, the order lists, and each page with its generated blocks made anew."""
    pages = {DOCS / name: _filled((DOCS / name).read_text("utf-8"), language) for name, language in PAGES.items()}
    lists = {DOCS / "orders" / f"{board}.csv": orders.as_csv(board) for board in orders.BUILDS}
    return {DOCS / "circuits" / "parts.inc": parts.spice(), **lists, **pages}


def _filled(page: str, language: Language) -> str:
    def fill(block: re.Match[str]) -> str:
        table = {"pins": _pin_table, "parts": _parts_list, "orders": _order_table}[block[2]](block[3], language)
        return f"{block[1]}\n{table}\n{block[4]}"

    return _BLOCK.sub(fill, page)


def _pin_table(board: str, language: Language) -> str:
    rows = pintable.rows(boardfile.load(board), language)
    return _table(pintable.headings(language), (row._replace(key=f"`{row.key}`") for row in rows))


def _order_table(folder: str, language: Language) -> str:
    rows = ((f"[`{board}`]({folder}/{board}.csv)", f"{orders.total_euros(board):.0f} €") for board in orders.BUILDS)
    return _table([heading(language) for heading in _ORDER_HEADINGS], rows)


def _parts_list(_argument: str, language: Language) -> str:
    rows = (
        (stage(language), " · ".join(_item(reference, language) for reference in members))
        for stage, members in parts.STAGES.items()
    )
    return _table([heading(language) for heading in _PARTS_HEADINGS], rows)


def _item(reference: str, language: Language) -> str:
    part = parts.PARTS[reference]
    words = [f"{part.pieces} ×" * (part.pieces > 1), parts.printed(reference)]
    if part.tolerance and not reference.startswith("R"):
        words.append(f"±{part.tolerance:.0%}")
    if remarks := ", ".join(filter(None, (part.note(language), f"{part.ohms:g} Ω" * bool(part.ohms)))):
        words.append(f"({remarks})" if part.value else remarks)
    item = " ".join(filter(None, words))
    decimal = "," if language is Language.DE else "."
    return f"**{reference}** " + re.sub(r"(?<=\d)\.(?=\d)", decimal, item)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (headings, ["---"] * len(headings), *rows))


if __name__ == "__main__":
    for path, content in (drawings() | texts()).items():
        path.write_text(content, "utf-8", newline="\n")
