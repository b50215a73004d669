"""What to order for each build of the guide. Prices are estimates in euros, for small numbers from a hobby shop."""

import csv
import io

import parts

from pzb.language import Message, Text

_PICO = Message("Pico with headers, USB data cable, breadboard and wires")
_PICO_EUROS = 13
_EVENING = ("Lamps and keys", "Input stage", "Sound card", "Horn")
_DESK = (*_EVENING, "Relay", "Desk")
# By the board's name: its stages, each as often as it is built.
BUILDS = {
    "pico": _EVENING,
    "pico-track": ("Track coils", "Pick-up"),
    "pico-resonant": (*_EVENING, "Vehicle magnet", "Three track magnets"),
    "pico-layout": ("Lamps and keys", "Horn", "Layout contacts", "Wheel sensor", "Relay"),
    "pico-cab": ("Lamps and keys", "Horn", "Relay", "Levers, signal and lamp S", "Needle, each", "Needle, each"),
    "pico-desk": _DESK,
    "pico-lzb": (*_DESK, "Needle, each", "Needle, each", "LZB lamps", "LZB digits and pedal"),
}
_BY_LETTERS = {"R": 0.04, "C": 0.2, "D": 0.08, "Q": 0.06, "LED": 0.2, "S": 0.3, "J": 0.9, "F": 0.6, "BZ": 0.8, "K": 1.6}
_BY_REFERENCE = {"L1": 1.2, "L2": 1.2, "L3": 14, "L4": 14, "P1": 8, "S3": 0.8, "S4": 2.5, "S5": 1.2, "S6": 6, "S7": 1.2}
_BY_REFERENCE |= {"RV1": 1, "S8": 2, "U1": 0.5, "U2": 1, "U4": 3, "U6": 1.7, "U7": 1.5, "U8": 5}
_BY_REFERENCE |= {
    f"C{number + later}": euros for number, euros in enumerate((7, 4, 2.5, 2, 1.5), 10) for later in (0, 6)
}
_ALTERNATIVES = ("LS1", "R20", "U3", "C22")


def _rows(board: str) -> list[tuple[str, Text, int, float]]:
    """References, what it is, how many, and their price."""
    stages = {stage.en: members for stage, members in parts.STAGES.items()}
    found: dict[Text, list[tuple[str, int, float]]] = {_PICO: [("", 1, _PICO_EUROS)]}
    for reference, part in (member for stage in BUILDS[board] for member in stages[stage].items()):
        if reference not in _ALTERNATIVES:
            what = Text(*(f"{parts.printed(reference)} {note}".strip() for note in part.note))
            euros = _BY_REFERENCE.get(reference) or _BY_LETTERS[reference.rstrip("0123456789")]
            found.setdefault(what, []).append((reference, part.pieces, part.pieces * euros))
    rows = []
    for what, uses in found.items():
        references, counts, prices = zip(*uses, strict=True)
        rows.append((" ".join(dict.fromkeys(references)), what, sum(counts), sum(prices)))
    return rows


def total_euros(board: str) -> float:
    return sum(euros for *_, euros in _rows(board))


def as_csv(board: str) -> str:
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(("references", "part", "bauteil", "quantity", "estimate_eur"))
    table.writerows((names, what.en, what.de, count, f"{euros:.2f}") for names, what, count, euros in _rows(board))
    table.writerow(("", "Total", "Summe", "", f"{total_euros(board):.2f}"))
    return "\ufeff" + text.getvalue()  # the mark by which Excel knows UTF-8
