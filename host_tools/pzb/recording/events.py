"""What happened in a trip, as the differences between its entries, in German and English."""

from collections.abc import Iterator
from typing import NamedTuple

from pzb.language import Language, Message, number
from pzb.recording.entries import Entry
from pzb.recording.trips import Trip
from pzb.units import wording
from pzb.vectors import changes
from pzb.vectors.parser import KEYS, MAGNETS
from pzb_firmware.rules import inputs, outputs

NOTABLE = ("forced-brake", "code", "failure", "gap", "memory")

ORIGINS = {
    "power-up": Message("power-up"),
    "handback": Message("handed back by the host"),
    "desk": Message("simulated train"),
    "vector": Message("test vector"),
}
_SWITCHES = {
    "direction": Message("Direction switch"),
    "fault": Message("Fault switch"),
    "main": Message("Main switch"),
    "cock": Message("Air cock"),
    "bypass": Message("Brake bypass"),
    "cab": Message("Cab", context="events"),
    "pipe": Message("Brake pipe"),
    "lzb-fault": Message("LZB fault switch"),
    "display": Message("Display", context="events"),
    "keys": Message("Keys", context="events"),
    "leading-cab": Message("Leading cab"),
    "breaker": Message("Circuit breaker"),
    "lamp-breaker": Message("Lamps' circuit breaker"),
    "brightness": Message("Brightness"),
    "traction": Message("Traction"),
}
_GERMAN = {
    "on": "ein",
    "off": "aus",
    "open": "offen",
    "closed": "zu",
    "locked": "gesperrt",
    "unlocked": "aufgeriegelt",
    "full": "gefüllt",
    "low": "leer",
    "down": "gedrückt",
    "up": "losgelassen",
    "fallback": "Ersatzbild",
    "spare": "Ersatztasten",
    "tripped": "ausgelöst",
    "dim": "gedimmt",
    "dark": "dunkel",
}
_GERMAN_POSITIONS = {
    "fault on": "auf Störbetrieb",
    "fault off": "auf Betrieb",
    "lzb-fault on": "auf Störbetrieb",
    "lzb-fault off": "auf Betrieb",
    "cab locked": "abgeriegelt",
    "brightness full": "voll",
}
_TEXTS = {
    "start": Message("Start: {value}"),
    "gap": Message("Entries are missing before this"),
    "magnet": Message("Magnet {value} Hz"),
    "data": Message("Train data {value}"),
    "substitute-data": Message("Substitute data {value}"),
    "driver": Message("Driver number {value}"),
    "train": Message("Train number {value}"),
    "crew-change": Message("Change of crew"),
    "clock": Message("Clock set"),
    "stop": Message("Stop", context="events"),
    "move-off": Message("Moving off"),
    "forced-brake": Message("Forced brake: {value}"),
    "release": Message("Forced brake ended"),
    "code": Message("Code {value}"),
    "failure": Message("Board failure: {value}"),
    "memory": Message("Short-distance memory {value}"),
    "pipe": Message("Brake pipe {value} bar"),
    "guidance": Message("LZB guidance {value}"),
}
_TOLD = {
    "enter": Message("LZB entry at {speed} km/h"),
    "line": Message("LZB line speed {speed} km/h"),
    "target": Message("LZB target {speed} km/h in {distance} m"),
    "stop": Message("LZB stop in {distance} m"),
    "clear": Message("LZB target withdrawn"),
    "end": Message("LZB end in {distance} m"),
    "fail": Message("LZB reception lost"),
    "gap": Message("LZB reception interrupted for {distance} m"),
    "none": Message("LZB orders withdrawn"),
    "E40": Message("LZB order E40 (Ersatzauftrag)"),
    "V40": Message("LZB order V40 (Vorsichtauftrag)"),
    "emergency": Message("LZB emergency stop"),
    "EL": Message("LZB order: main switch off"),
    "pantograph": Message("LZB order: lower the pantograph"),
}


class Event(NamedTuple):
    position: int  # of its entry in the trip
    kind: str
    value: str = ""

    def text(self, language: Language) -> str:
        words = [_GERMAN.get(word, word) if language is Language.DE else word for word in self.value.split()]
        match self.kind:
            case "key":
                return " ".join(words)
            case "switch":
                position = _GERMAN_POSITIONS.get(self.value, words[1]) if language is Language.DE else words[1]
                return f"{_SWITCHES[self.value.split()[0]](language)} {position}"
            case "centre":
                what, speed, distance = self.value.split()
                return _TOLD["stop" if (what, speed) == ("target", "0") else what](
                    language, speed=speed, distance=distance
                )
            case "pipe":
                words = [number(float(self.value), language, 1)]
            case "start":
                words = [ORIGINS[self.value](language)]
            case "forced-brake":
                words = [wording.CAUSES[self.value](language)]
            case "failure" if self.value in wording.REASONS:
                words = [wording.REASONS[self.value](language)]
        return _TEXTS[self.kind](language, value=" ".join(words))


def events_of(trip: Trip) -> Iterator[Event]:
    first = trip.entries[0]
    if trip.whole:
        yield Event(0, "start", trip.origin)
    before = first._replace(train_data=-1, controls=0, brake_bits=0, magnet_bits=0, driver_number=0, train_number=0)
    before = before._replace(pipe_mbar=inputs.PIPE_FULL_MBAR)
    if trip.origin == "power-up":
        before = before._replace(reason_code=0)
    for position, entry in enumerate(trip.entries):
        if position in trip.gaps:
            yield Event(position, "gap")
        # Most entries only carry the speed on.
        if (
            entry[4:] != before[4:]
            or entry.influences
            or entry.told
            or bool(entry.speed_ckmh) != bool(before.speed_ckmh)
        ):
            for kind, value in _changes(before, entry):
                yield Event(position, kind, value)
        before = entry


def _changes(before: Entry, entry: Entry) -> Iterator[tuple[str, str]]:
    if entry.date and not before.date:
        yield "clock", ""
    if entry.speed_ckmh and not before.speed_ckmh:
        yield "move-off", ""
    yield from _operated(before.controls, entry.controls)
    if entry.pipe_mbar != before.pipe_mbar:
        yield "pipe", f"{entry.pipe_mbar / 1000:g}"
    yield from (("magnet", name) for name, bit in MAGNETS.items() if entry.influences & bit)
    if told := entry.told:
        yield "centre", f"{told.what} {told.speed_kmh} {told.distance_m:.0f}"
    if (before.flags ^ entry.flags) & outputs.FLAG_GUIDED:
        yield "guidance", "on" if entry.flags & outputs.FLAG_GUIDED else "off"
    yield from _entered(before, entry)
    if entry.reason_code not in (0, before.reason_code):
        yield "failure", entry.reason
    if entry.trouble_code not in (0, before.trouble_code):
        yield "code", inputs.TROUBLE_NAMES[entry.trouble_code - 1]
    if entry.cause_code != before.cause_code:
        yield ("forced-brake", outputs.CAUSE_NAMES[entry.cause_code]) if entry.cause_code else ("release", "")
    if before.speed_ckmh and not entry.speed_ckmh:
        yield "stop", ""


def _operated(before: int, controls: int) -> Iterator[tuple[str, str]]:
    yield from (("switch", switch) for switch in changes.switched(before, controls))
    for key, bit in KEYS.items():
        if (before ^ controls) & bit:
            yield "key", f"{key} {'down' if controls & bit else 'up'}"


def _entered(before: Entry, entry: Entry) -> Iterator[tuple[str, str]]:
    changed_flags = before.flags ^ entry.flags
    substitute_changed = changed_flags & outputs.FLAG_SUBSTITUTE_DATA and not entry.controls & inputs.UNPOWERED
    train_changed = entry.zl_m and before.zl_m and (entry.zl_m, entry.vmz_kmh) != (before.zl_m, before.vmz_kmh)
    if entry.train_data != before.train_data or substitute_changed or train_changed:
        status = entry.status
        kind = "substitute-data" if entry.flags & outputs.FLAG_SUBSTITUTE_DATA else "data"
        train = f", ZL {entry.zl_m}, VMZ {entry.vmz_kmh}" if entry.zl_m and kind == "data" else ""
        yield kind, f"BRA {status.bra}, BRH {status.brh}{train} ({status.category})"
    if entry.crew_changes != before.crew_changes:
        yield "crew-change", ""
    if entry.driver_number != before.driver_number:
        yield "driver", str(entry.driver_number)
    if entry.train_number != before.train_number:
        yield "train", str(entry.train_number)
    if changed_flags & outputs.FLAG_MEMORY_LOCKED:
        yield "memory", "locked" if entry.flags & outputs.FLAG_MEMORY_LOCKED else "open"
