"""A unit's status as the page wants it. Every text goes out in both languages, so that each page picks its own."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from pzb.language import Language, Text
from pzb.units import wording
from pzb.units.status import LAMP_BITS, Status
from pzb.vectors.changes import position_of
from pzb.vectors.parser import KEYS, SWITCHES
from pzb_firmware.rules.outputs import LAMP_NAMES

Json = dict[str, Any]


class Snapshot(NamedTuple):
    scene: Json  # what stays for a whole run; a new object means a new run
    state: Json
    trace: Sequence[object] = ()  # only ever grows


def both(text: Text | None) -> dict[str, str] | None:
    return text._asdict() if text else None


def switch_positions(controls: int) -> dict[str, str]:
    return {name: position_of(name, controls) for name in SWITCHES}


def unit_view(status: Status) -> Json:
    texts = zip(status.texts, *(wording.texts_of(status, language) for language in Language), strict=True)
    return {
        "lamps": {name: _lamp(status, name) for name in LAMP_NAMES},
        "horn": status.horn,
        "speech": wording.SPEECH[status.speech].de if status.speech in wording.SPEECH else None,
        "pipe_bar": status.pipe_bar,
        "recorder_lamp": status.recorder_lamp,
        "brake": status.brake,
        "cause": status.cause,
        "limit_kmh": status.limit_kmh,
        "vsoll_kmh": status.vsoll_kmh,
        "vziel_kmh": status.vziel_kmh,
        "distance_m": status.distance_m,
        "zl_m": status.zl_m,
        "vmz_kmh": status.vmz_kmh,
        "category": status.category,
        "flags": status.flags,
        "texts": [{"name": name, "de": german, "en": english} for name, german, english in texts],
        "screen": status.screen,
        "display": status.display,
        "entry": status.entry,
        "dots": f"{status.dots:06b}",
        "cursor": status.cursor,
        "keys": [name for name, bit in KEYS.items() if status.controls & bit],
        "switches": switch_positions(status.controls),
    }


def _lamp(status: Status, name: str) -> str:
    return "opposed" if status.lamps_opposed & status.lamps_blink & LAMP_BITS[name] else status.lamp(name)
