"""The rows below the speed: when a lamp, a key, a switch or the brake was on."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from pzb import units
from pzb.charts.series import Series, Span
from pzb.language import Language, Message
from pzb.units.status import LAMP_BITS
from pzb.vectors.parser import KEYS
from pzb_firmware.rules import inputs, outputs
from pzb_firmware.rules.unit import ISOLATED

BLUE, YELLOW, RED, GREY = "#1f62b5", "#e0a400", "#c62828", "#555555"
MAGNET_COLOURS = {inputs.MAGNET_500: RED, inputs.MAGNET_1000: YELLOW, inputs.MAGNET_2000: "#222222"}

_WHITE = "#999999"  # as it shows on paper
_LAMP_COLOURS = {
    "85": BLUE,
    "70": BLUE,
    "55": BLUE,
    "1000": YELLOW,
    "500": RED,
    "B40": _WHITE,
    "S": RED,
    "G": RED,
    "UE": BLUE,
    "H": RED,
    "ENDE": YELLOW,
    "E40": _WHITE,
    "V40": _WHITE,
    "EL": BLUE,
    "SIFA": _WHITE,
}
_LAMP_NAMES = {"1000": "1000 Hz", "500": "500 Hz", "B40": "Befehl 40", "UE": "Ü", "SIFA": "Sifa"}
_LAMP = Message("Lamp {name}")
_BRAKE = Message("Forced brake")
_STATES = (
    (Message("Fault operation"), lambda entry: entry.flags & outputs.FLAG_FAULT_OPERATION),
    (Message("Brake isolated"), lambda entry: entry.controls & ISOLATED),
    (Message("Not active"), lambda entry: not entry.flags & outputs.FLAG_ACTIVE),
)


@dataclass(frozen=True)
class Track:
    label: str
    colour: str
    on: list[Span]
    blinking: list[Span] = field(default_factory=list)


def lamps(series: Series, language: Language) -> Iterator[Track]:
    labels = units.describe(series.trip.device).lamp_labels
    for name, colour in _LAMP_COLOURS.items():
        bit = LAMP_BITS[name]
        label = _LAMP(language, name=labels.get(name) or _LAMP_NAMES.get(name, name))
        yield Track(label, colour, _while(series, "lamps_on", bit), _while(series, "lamps_blink", bit))


def keys(series: Series) -> Iterator[Track]:
    return (Track(name, GREY, _while(series, "controls", bit)) for name, bit in KEYS.items())


def states(series: Series, language: Language) -> Iterator[Track]:
    return (Track(text(language), GREY, series.spans(holds)) for text, holds in _STATES)


def brake(series: Series, language: Language) -> Track:
    return Track(_BRAKE(language), RED, series.spans(lambda entry: entry.cause_code))


def _while(series: Series, name: str, bit: int) -> list[Span]:
    return series.spans(lambda entry: getattr(entry, name) & bit)
