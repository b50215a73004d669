"""The parts that can be ordered. Prices are estimates in euros, for small numbers from a hobby shop."""

from typing import NamedTuple

from pcb import footprints
from pcb.footprints import Footprint
from pzb.boardfile.pintable import HEADER


class Item(NamedTuple):
    what: str  # English / German
    maker: str
    number: str
    euros: float


class Kind(NamedTuple):
    value: str
    item: Item | None
    footprint: Footprint
    pins: tuple[str, ...]  # their names, in the order of the pads
    model: str = ""  # a subcircuit of models.inc, with its parameters
    symbol: str = "box"
    extras: tuple[Item, ...] = ()  # what is bought with it
    legs: tuple[int, ...] = ()  # the pads' numbers, where the maker does not count from 1

    @property
    def numbers(self) -> tuple[int, ...]:
        return self.legs or tuple(range(1, len(self.pins) + 1))


_ENDS = ("1", "2")


def resistor(value: str) -> Kind:
    """Written as on the part list of any shop: 470R, 4K7, 1M."""
    item = Item(f"Resistor / Widerstand {value}, 0.6 W, 1 %", "Yageo", f"MF0207FTE52-{value}", 0.04)
    whole, unit, fraction = value.partition(next(letter for letter in value if letter in "RKM"))
    ohms = float(f"{whole}.{fraction}") * {"R": 1, "K": 1e3, "M": 1e6}[unit]
    return Kind(value, item, footprints.RESISTOR, _ENDS, f"resistor ohms={ohms:g}", "resistor")


def _film(value: str, farads: float, number: str) -> Kind:
    item = Item(f"Film capacitor / Folienkondensator {value}", "WIMA", number, 0.2)
    return Kind(value, item, footprints.FILM, _ENDS, f"capacitor farads={farads:g}", "capacitor")


def _electrolytic(microfarads: int, footprint: Footprint, number: str) -> Kind:
    item = Item(f"Electrolytic / Elko {microfarads} µF, 50 V", "Panasonic", number, 0.3)
    return Kind(f"{microfarads}u", item, footprint, ("+", "-"), f"capacitor farads={microfarads}u", "capacitor")


def _diode(value: str, maker: str, euros: float, footprint: Footprint = footprints.SMALL_DIODE) -> Kind:
    item = Item(f"Diode {value}", maker, value, euros)
    return Kind(value, item, footprint, ("K", "A"), f"d_{value.replace('.', '_')}", "diode")


def led(colour: str) -> Kind:
    german, number, euros, volts = {
        "red": ("rot", "WP7113LID", 0.12, 1.8),
        "yellow": ("gelb", "WP7113LYD", 0.12, 1.9),
        "green": ("grün", "WP7113LGD", 0.12, 1.9),
        "blue": ("blau", "WP7113QBC/D", 0.25, 2.7),
        "white": ("weiß", "WP7113QWC/D", 0.35, 2.7),
    }[colour]
    item = Item(f"LED 5 mm, {colour} / {german}", "Kingbright", number, euros)
    return Kind(colour, item, footprints.LED, ("K", "A"), f"led volts={volts}", "diode")


def _chip(value: str, what: str, maker: str, number: str, euros: float, pins: str) -> Kind:
    names = tuple(pins.split())
    count = len(names)
    socket_number = "A 28-LC/7-T" if count == 28 else f"A {count}-LC-TT"  # the plain one with 28 is twice as wide
    socket = Item(f"Socket / Fassung DIP-{count}, 7.62 mm", "Assmann", socket_number, 0.15)
    item = Item(f"{what} {value}", maker, number, euros)
    return Kind(value, item, footprints.dip(count), names, value.replace("-", "_"), extras=(socket,))


def terminal(poles: int) -> Kind:
    what = f"Screw terminal / Schraubklemme, {poles} × 5.08 mm"
    item = Item(what, "Phoenix Contact", {2: "1715721", 3: "1715734"}[poles], poles * 0.3)
    return Kind("Terminal", item, footprints.terminal(poles), tuple("123"[:poles]))


C_2N2 = _film("2n2", 2.2e-9, "FKS2D012201A00KSSD")
C_10N = _film("10n", 10e-9, "MKS2C021001A00KSSD")
C_100N = _film("100n", 100e-9, "MKS2C031001A00KSSD")
C_470N = _film("470n", 470e-9, "MKS2C034701C00KSSD")
C_22U = _electrolytic(22, footprints.SMALL_CAN, "EEU-FR1H220")
C_220U = _electrolytic(220, footprints.LARGE_CAN, "EEU-FR1H221")
BAT85 = _diode("BAT85S", "Vishay", 0.1)
D_1N4148 = _diode("1N4148", "onsemi", 0.03)
SCHOTTKY = _diode("1N5819", "STMicroelectronics", 0.1)
ZENER_5V6 = _diode("1N4734A", "onsemi", 0.08)
ZENER_12V = _diode("1N4742A", "onsemi", 0.08)
SUPPRESSOR = _diode("1.5KE33CA", "Littelfuse", 0.5, footprints.LARGE_DIODE)
BC337 = Kind("BC337", Item("Transistor BC337", "Diotec", "BC337-40", 0.06), footprints.TO_92, tuple("CBE"), "BC337")
P_MOSFET = Kind(
    "IRF4905", Item("MOSFET IRF4905", "Infineon", "IRF4905PBF", 1.2), footprints.TO_220, tuple("GDS"), "IRF4905"
)
PROTECTED_SWITCH = Kind(
    "VNP10N07",
    Item("Short-circuit-proof switch / Kurzschlussfester Schalter", "STMicroelectronics", "VNP10N07-E", 1.3),
    footprints.TO_220,
    tuple("GDS"),
    "VNP10N07",
)
REGULATOR = Kind(
    "TSR 1-2450",
    Item("Regulator / Schaltregler 5 V, 1 A", "Traco Power", "TSR 1-2450", 5.5),
    footprints.REGULATOR,
    ("VIN", "GND", "VOUT"),
    "TSR_1_2450",
)
PULL_DOWNS = Kind(
    "8x10K",
    Item("Resistor network / Widerstandsnetzwerk 8 × 10K", "Bourns", "4609X-101-103LF", 0.2),
    footprints.NETWORK,
    ("COM", *"12345678"),
    "network ohms=10k",
)
EXPANDER = _chip(
    "MCP23017",
    "Expander",
    "Microchip",
    "MCP23017-E/SP",
    1.7,
    "GPB0 GPB1 GPB2 GPB3 GPB4 GPB5 GPB6 GPB7 VDD VSS NC1 SCK SDA NC2 A0 A1 A2 RESET INTB INTA "
    "GPA0 GPA1 GPA2 GPA3 GPA4 GPA5 GPA6 GPA7",
)
# Unlike a 74HCT541, it has no diode from its inputs to its supply, through which USB would feed the 5 V.
BUFFER = _chip(
    "74AHCT541",
    "Buffer / Treiber",
    "Texas Instruments",
    "SN74AHCT541N",
    0.8,
    "G1 A0 A1 A2 A3 A4 A5 A6 A7 GND Y7 Y6 Y5 Y4 Y3 Y2 Y1 Y0 G2 VCC",
)
# Its LEDs lie back to back, so a desk's common may be on plus or on minus.
OPTOCOUPLER = _chip(
    "LTV-844", "Optocoupler / Optokoppler", "Lite-On", "LTV-844", 1.0, "A0 B0 A1 B1 A2 B2 A3 B3 E3 C3 E2 C2 E1 C1 E0 C0"
)
_STRIP = Item("Socket strip / Buchsenleiste 1 × 20", "Sullins", "PPTC201LFBN-RC", 0.5)
PICO = Kind(
    "Pico",
    Item("Raspberry Pi Pico H", "Raspberry Pi", "SC0917", 5.0),
    footprints.PICO,
    tuple(name if isinstance(name, str) else f"GP{name}" for name in HEADER),
    "pico",
    extras=(_STRIP, _STRIP),
)
RELAY = Kind(
    "G5V-2",
    Item("Relay / Relais 5 V", "Omron", "G5V-2 DC5", 1.6),
    footprints.RELAY,
    ("COIL1", "COM1", "NC1", "NO1", "NO2", "NC2", "COM2", "COIL2"),
    "G5V_2",
    legs=footprints.RELAY_LEGS,
)
FUSE = Kind(
    "T4A",
    Item("Fuse holder / Sicherungshalter 5 × 20 mm", "Schurter", "0031.8201", 0.7),
    footprints.FUSE_HOLDER,
    (*_ENDS, "PEG"),
    "fuse",
    "box",
    (Item("Fuse, time-lag / Sicherung, träge, 4 A", "Littelfuse", "0218004.MXP", 0.4),),
)
POLYFUSE = Kind(
    "0.9A",
    Item("Resettable fuse / Rückstellende Sicherung 0.9 A", "Bourns", "MF-R090", 0.3),
    footprints.POLYFUSE,
    _ENDS,
    "resistor ohms=0.3",
    "fuse",
)
LINK = Kind("wire", None, footprints.RESISTOR, _ENDS, "resistor ohms=0.002", "fuse")
BUZZER = Kind(
    "5V",
    Item("Active buzzer / Summer mit Elektronik, 5 V", "Same Sky", "CEM-1205-IC", 0.8),
    footprints.BUZZER,
    ("+", "-"),
    "resistor ohms=170",
)
LARGE_KEY = Kind(
    "Key", Item("Key / Taster 12 mm", "Omron", "B3F-4000", 0.35), footprints.LARGE_KEY, (*"1234", "PEG1", "PEG2")
)
SMALL_KEY = Kind("Key", Item("Key / Taster 6 mm", "Omron", "B3F-1000", 0.15), footprints.SMALL_KEY, tuple("1234"))
TOGGLE = Kind(
    "on-off-on",
    Item("Toggle switch / Kippschalter, on-off-on", "E-Switch", "100SP3T1B1M2QEH", 2.0),
    footprints.TOGGLE,
    ("1", "COM", "3"),
)
POTENTIOMETER = Kind(
    "10K",
    Item("Potentiometer 10K, linear", "Bourns", "PTV09A-4020U-B103", 0.8),
    footprints.POTENTIOMETER,
    ("CCW", "WIPER", "CW", "CASE1", "CASE2"),
    "potentiometer",
)
JACK = Kind(
    "3.5mm",
    Item("Stereo socket / Klinkenbuchse 3.5 mm", "Same Sky", "SJ1-3533NG", 0.9),
    footprints.JACK,
    ("SLEEVE", "TIP", "RING"),
)
HEADER_3 = Kind(
    "Header", Item("Header / Stiftleiste 1 × 3", "Würth", "61300311121", 0.08), footprints.HEADER, tuple("123")
)
SERVO = HEADER_3._replace(extras=(Item("Servo, as the speedometer / als Tachometer", "TowerPro", "SG90", 2.0),))
HOLE = Kind("M3", None, footprints.HOLE, ("1",))
