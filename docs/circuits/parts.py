"""Every part and its value. The drawings, the netlists (through parts.inc) and the parts lists all read this."""

from typing import NamedTuple

from pzb.language import Message, Text


class Part(NamedTuple):
    value: float | str  # ohms, farads or henries, or a type
    tolerance: float = 0
    note: Text = Text("", "")
    pieces: int = 1
    ohms: float = 0  # of a winding


def _resistor(ohms: float, pieces: int = 1) -> Part:
    return Part(ohms, 0.05, pieces=pieces)


def _film(farads: float, tolerance: float = 0.1, pieces: int = 1) -> Part:
    return Part(farads, tolerance, Message("film", context="parts"), pieces)


def _tuning(farads: float, pieces: int = 1) -> Part:
    return _film(farads, 0.05, pieces)


_DRUM_COIL = Part(0.1, 0.1, Message("radial, unshielded"), ohms=90)
_AIR_COIL = Part(3.3e-3, 0.03, Message("air core"), ohms=1.2)
_NPN = Part("BC337")
_DIODE = Part("1N4148")
_FUSE = Message("quick fuse, with a holder")

STAGES = {
    Message("Lamps and keys"): {
        "R1": _resistor(470, pieces=7),
        "LED1": Part("LED", note=Message("3 blue, white, red, yellow, green"), pieces=7),
        "S1": Part("", note=Message("push button, normally open"), pieces=4),
    },
    Message("Input stage"): {
        "C1": _film(470e-9),
        "R2": _resistor(4.7e3),
        "R3": _resistor(100e3),
        "R4": _resistor(100e3),
        "D1": Part("BAT85"),
        "D2": Part("BAT85"),
        "C2": _film(10e-9),
        "R5": _resistor(22e3),
        "C3": _film(2.2e-9),
    },
    Message("Sound card"): {
        "J1": Part("", note=Message("3.5 mm stereo socket")),
        "R6": _resistor(4.7e3),
        "D3": _DIODE,
        "Q1": _NPN,
        "R7": _resistor(22e3),
    },
    Message("Second Pico by wire"): {
        "S2": Part("", note=Message("push button, normally open"), pieces=3),
        "R8": _resistor(10e3, pieces=3),
        "R9": _resistor(4.7e3),
    },
    Message("Track coils"): {
        "R10": _resistor(330, pieces=3),
        "C4": _tuning(1e-6),
        "C5": _tuning(220e-9),
        "C6": _tuning(68e-9),
        "L1": _DRUM_COIL._replace(pieces=3),
    },
    Message("Pick-up"): {
        "L2": _DRUM_COIL,
        "R11": _resistor(10e3),
        "R12": _resistor(150e3),
        "C7": _film(2.2e-9),
        "R13": _resistor(10e3),
        "R14": _resistor(10e3),
        "C8": _film(1e-6),
        "U1": Part("MCP6002"),
        "C9": Part(100e-9, 0.2),
    },
    Message("Vehicle magnet"): {
        "R15": _resistor(470, pieces=3),
        "R16": _resistor(470, pieces=3),
        "R17": _resistor(2.2e3, pieces=3),
        "L3": _AIR_COIL._replace(pieces=3),
        "C10": _tuning(22e-6),
        "C11": _tuning(10e-6),
        "C12": _tuning(4.7e-6),
        "C13": _tuning(3.3e-6),
        "C14": _tuning(1.5e-6),
        "C15": _tuning(470e-9),
    },
    Message("Three track magnets"): {
        "L4": _AIR_COIL._replace(pieces=3),
        "C16": _tuning(22e-6),
        "C17": _tuning(10e-6),
        "C18": _tuning(4.7e-6),
        "C19": _tuning(3.3e-6),
        "C20": _tuning(1.5e-6),
        "C21": _tuning(470e-9),
    },
    Message("Large lamp, each"): {"R18": _resistor(1e3), "Q2": _NPN, "F1": Part("200 mA", note=_FUSE)},
    Message("Horn", context="parts"): {
        "R19": _resistor(1e3),
        "Q3": _NPN,
        "D4": _DIODE,
        "BZ1": Part("5 V", note=Message("active buzzer")),
        "LS1": Part("8 Ω", note=Message("speaker, in place of BZ1")),
        "R20": _resistor(150),
    },
    Message("Relay"): {
        "R21": _resistor(1e3),
        "R22": _resistor(10e3),
        "Q4": _NPN,
        "D5": _DIODE,
        "K1": Part("G5V-2", note=Message("5 V, two changeover contacts"), ohms=50),
        "F2": Part("1.6 A", note=_FUSE),
    },
    Message("Wheel sensor"): {
        "U2": Part("TCST1103", note=Message("slotted light barrier")),
        "R23": _resistor(150),
        "R24": _resistor(10e3),
        "U3": Part("DRV5023AJQLPG", note=Message("Hall switch, in place of U2")),
        "C22": Part(100e-9, 0.2),
    },
    Message("Layout contacts"): {
        "S3": Part("", note=Message("reed contact"), pieces=3),
        "R25": _resistor(4.7e3, pieces=3),
        "R26": _resistor(1e3, pieces=3),
        "C23": Part(10e-9, 0.2, pieces=3),
    },
    Message("Desk", context="parts"): {
        "U4": Part("TM1638", note=Message('module "LED&KEY"')),
        "S4": Part("", note=Message("rotary switch, 4 positions, shorting")),
        "S5": Part("", note=Message("toggle switch"), pieces=5),
        "R36": _resistor(470),
        "LED3": Part("LED", note=Message("red, for lamp S")),
    },
    Message("Levers, signal and lamp S"): {
        "RV1": Part(10e3, 0.2, Message("potentiometer, linear"), pieces=2),
        "R37": _resistor(470, pieces=4),
        "S8": Part("", note=Message("toggle switch, on-off-on")),
        "R38": _resistor(470, pieces=6),
        "LED4": Part("LED", note=Message("2 red, 2 yellow, 2 green"), pieces=6),
    },
    Message("Needle, each"): {
        "R27": _resistor(1.2e3),
        "C24": Part(22e-6, 0.2, Message("electrolytic")),
        "R28": _resistor(1.5e3),
        "P1": Part("1 mA", note=Message("moving-coil instrument")),
    },
    Message("Needle of 20 mA, each"): {
        "R29": _resistor(47e3),
        "R30": _resistor(22e3),
        "C25": _film(1e-6),
        "U5": Part("MCP6002"),
        "C26": Part(100e-9, 0.2),
        "R31": _resistor(1e3),
        "Q5": _NPN,
        "R32": _resistor(43),
        "P2": Part("20 mA", note=Message("moving-coil instrument")),
    },
    Message("LZB lamps"): {
        "U6": Part("MCP23017"),
        "C27": Part(100e-9, 0.2),
        "R33": _resistor(470, pieces=16),
        "LED2": Part("LED", note=Message("6 blue, 4 white, 4 red, 2 yellow"), pieces=16),
        "R34": _resistor(4.7e3, pieces=2),
        "R35": _resistor(10e3),
    },
    Message("LZB digits and pedal"): {
        "U7": Part("", note=Message("level shifter module for I²C, with BSS138")),
        "U8": Part("HT16K33", note=Message('module with four 7-segment digits, 0.56"'), pieces=2),
        "S6": Part("", note=Message("foot switch, normally open")),
        "S7": Part("", note=Message("toggle switch")),
    },
}
PARTS = {reference: part for stage in STAGES.values() for reference, part in stage.items()}

# Simple models with each type's usual forward voltage and gain, not the makers' own.
_MODELS = {
    "BAT85": "D(is=2e-7 n=1.05 rs=2 cjo=10p bv=30)",
    "1N4148": "D(is=3e-9 n=1.8 rs=0.7 cjo=2p bv=100)",
    "BC337": "NPN(is=4e-14 bf=100 br=5 rb=10 rc=0.5 cje=40p cjc=12p)",
}
_UNITS = {"R": "Ω", "C": "F", "L": "H"}
_PREFIXES = ((1e3, "k"), (1, ""), (1e-3, "m"), (1e-6, "µ"), (1e-9, "n"))


def printed(reference: str) -> str:
    """A value as it is written on a drawing, such as 4.7 kΩ."""
    value = PARTS[reference].value
    if isinstance(value, str):
        return value
    factor, prefix = next(step for step in _PREFIXES if value >= step[0])
    return f"{value / factor:.3g} {prefix}{_UNITS[reference[0]]}"


def spice(errors: dict[str, float] | None = None) -> str:
    """The text of parts.inc. `errors` moves parts within their tolerance: -1 is the lowest value, 1 the highest."""
    lines = ["* Made by generate.py from parts.py. A part's value, or its model, goes by its reference."]
    for reference, part in PARTS.items():
        if not isinstance(part.value, str):
            lines.append(f".param {reference}={part.value * (1 + part.tolerance * (errors or {}).get(reference, 0)):g}")
        elif part.value in _MODELS:
            lines.append(f".model type_{reference} {_MODELS[part.value]}")
        if part.ohms:
            lines.append(f".param {reference}_ohms={part.ohms:g}")
    return "\n".join(lines) + "\n"
