"""A recording as CSV and as JSON. Both have a row for each entry, with the same names."""

import csv
import io
import json
from collections import defaultdict
from typing import Any

from pzb.language import Language
from pzb.recording.entries import Entry
from pzb.recording.events import Event, events_of
from pzb.recording.trips import Recording, Trip
from pzb.units.status import LZB_LAMPS, PZB_LAMPS, names_in
from pzb_firmware.rules.inputs import CONTROL_NAMES, MAGNET_HZ

_JSON_FORMAT = 1


def to_csv(trips: list[Trip], language: Language) -> bytes:
    """German spreadsheets want semicolons and decimal commas, and Excel wants the byte-order mark."""
    german = language is Language.DE
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if german else ",")
    blank = Entry._make([0] * len(Entry._fields))
    writer.writerow(("trip", *_row(blank), "events", "explanation", *_lzb_row(blank)))
    for trip in map(Trip.detailed, trips):
        happened = defaultdict(list)
        for event in events_of(trip):
            happened[event.position].append(event.text(language))
        for position, entry in enumerate(trip.entries):
            cells = (_cell(value, german) for value in _row(entry).values())
            explanation = trip.brakes[position].explain(language) if position in trip.brakes else ""
            lzb = (_cell(value, german) for value in _lzb_row(entry).values())
            writer.writerow((trip.number, *cells, " | ".join(happened.get(position, ())), explanation, *lzb))
    return text.getvalue().encode("utf-8-sig")


def to_json(recording: Recording, trips: list[Trip], language: Language) -> bytes:
    document = {
        "format": _JSON_FORMAT,
        "memory_locked": recording.locked,
        "damage": [damage.text(language, **damage.values) for damage in recording.damage],
        "trips": [_trip(trip.detailed(), language) for trip in trips],
    }
    return json.dumps(document, ensure_ascii=False).encode() + b"\n"


def _trip(trip: Trip, language: Language) -> dict[str, Any]:
    start = trip.start
    return {
        "number": trip.number,
        "device": trip.device,
        "origin": trip.origin,
        "start": start.isoformat(" ", "seconds") if start else None,
        "duration_s": trip.duration_s,
        "distance_m": trip.distance_m,
        "events": [_event(trip, event, language) for event in events_of(trip)],
        "entries": [_row(entry) | _lzb_row(entry) for entry in trip.entries],
    }


def _event(trip: Trip, event: Event, language: Language) -> dict[str, Any]:
    fields = {"entry": event.position, "kind": event.kind, "value": event.value, "text": event.text(language)}
    if event.kind == "forced-brake":
        fields["explanation"] = trip.brakes[event.position].explain(language)
    return fields


def _row(entry: Entry) -> dict[str, Any]:
    status = entry.status
    moment = entry.moment
    return {
        "clock": moment.isoformat(" ", "seconds") if moment else None,
        "time_s": entry.time_ms / 1000,
        "distance_m": entry.distance_dm / 10,
        "speed_kmh": status.speed_kmh,
        "limit_kmh": status.limit_kmh,
        "brake": int(status.brake),
        "cause": status.cause,
        "code": status.code,
        "magnets": [f"{hz} Hz" for bit, hz in enumerate(MAGNET_HZ) if entry.influences >> bit & 1],
        "controls": names_in(entry.controls, CONTROL_NAMES),
        **{f"lamp_{name}": status.lamp(name) for name in PZB_LAMPS},
        "category": status.category,
        "bra": status.bra,
        "brh": status.brh,
        "driver_number": entry.driver_number or None,
        "train_number": entry.train_number or None,
        "vehicle_number": entry.vehicle_number or None,
    }


def _lzb_row(entry: Entry) -> dict[str, Any]:
    """These columns come last, so that the others keep their places."""
    status = entry.status
    lamps = {f"lamp_{name}": status.lamp(name) for name in LZB_LAMPS}
    return lamps | {"vsoll_kmh": status.vsoll_kmh, "zl_m": entry.zl_m or None, "vmz_kmh": entry.vmz_kmh or None}


def _cell(value: object, german: bool) -> object:
    if isinstance(value, list):
        return " ".join(value)
    return str(value).replace(".", ",") if german and isinstance(value, float) else value
