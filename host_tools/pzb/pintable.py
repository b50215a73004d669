"""A board's pins as a builder needs them: GP number, place on the Pico, key and use."""

from typing import NamedTuple

from pzb.boardfile import Board
from pzb.language import Language, Text
from pzb_firmware.inputs import MAGNET_HZ

# The header's 40 pins in order, counted anticlockwise from the left of the USB socket.
_HEADER = (
    *(0, 1, "GND", 2, 3, 4, 5, "GND", 6, 7, 8, 9, "GND", 10, 11, 12, 13, "GND", 14, 15),
    *(16, 17, "GND", 18, 19, 20, 21, "GND", 22, "RUN", 26, 27, "AGND", 28, "VREF", "3V3", "EN", "GND", "VSYS", "VBUS"),
)
_HEADINGS = (Text("GP", "GP"), Text("Pin", "Pin"), Text("Schlüssel", "Key"), Text("Verwendung", "Use"))
_OWN_LED = Text("eigene LED", "own LED")
_BY_FREQUENCY = {
    "magnets.carrier": Text("Träger {hz} Hz", "Carrier {hz} Hz"),
    "magnets.contact": Text("Gleiskontakt {hz} Hz, nach Masse", "Track contact {hz} Hz, to ground"),
    "track.coil": Text("Gleisspule {hz} Hz", "Track coil {hz} Hz"),
}
USES = {
    "wheel.pin": Text("Radimpulse", "Wheel pulses"),
    "magnets.pin": Text("Magnetsignal, um 1,65 V", "Magnet signal, centred on 1.65 V"),
    "inputs.wt": Text("Wachsamkeitstaste WT", "Key WT (Wachsam)"),
    "inputs.ft": Text("Freitaste FT", "Key FT (Frei)"),
    "inputs.bt": Text("Befehlstaste BT", "Key BT (Befehl)"),
    "inputs.pt": Text("Prüftaste PT", "Key PT (function test)"),
    "inputs.direction_0": Text("Richtungsschalter in 0", "Direction switch at 0"),
    "inputs.direction_m": Text("Richtungsschalter in M", "Direction switch at M"),
    "inputs.direction_r": Text("Richtungsschalter in R", "Direction switch at R"),
    "inputs.fault_switch": Text("Störschalter ein", "Fault switch on"),
    "inputs.main_off": Text("Hauptschalter aus", "Main switch off"),
    "inputs.cock_closed": Text("Luftabsperrhahn zu", "Air cock closed"),
    "inputs.bypass_on": Text("Bremsüberbrückung ein", "Brake bypass on"),
    "inputs.cab_locked": Text("Führerraum abgeschlossen", "Cab locked"),
    "inputs.pipe_low": Text("Hauptluftleitung leer", "Brake pipe low"),
    "inputs.brake_acting": Text("Rückmeldung: Bremse wirkt", "Feedback: the brake acts"),
    "lamps.55": Text("Leuchtmelder 55 (I60M: 45), blau", "Lamp 55 (I60M: 45), blue"),
    "lamps.70": Text("Leuchtmelder 70, blau", "Lamp 70, blue"),
    "lamps.85": Text("Leuchtmelder 85, blau", "Lamp 85, blue"),
    "lamps.b40": Text("Leuchtmelder Befehl 40, weiß", "Lamp Befehl 40, white"),
    "lamps.500": Text("Leuchtmelder 500 Hz, rot", "Lamp 500 Hz, red"),
    "lamps.1000": Text("Leuchtmelder 1000 Hz, gelb", "Lamp 1000 Hz, yellow"),
    "lamps.s": Text("Leuchtmelder S", "Lamp S"),
    "lamps.g": Text("Leuchtmelder G", "Lamp G"),
    "lamps.pzb": Text("Leuchtmelder PZB", "Lamp PZB"),
    "lamps.recorder": Text("Anzeige der Registrierung", "Recorder lamp"),
    "horn.pin": Text("Hupe", "Horn"),
    "brake.relay": Text("Bremsrelais: High löst die Bremse", "Brake relay: high holds the brake off"),
    "brake.second_relay": Text("Relais des zweiten Bremswegs", "Relay of the second brake path"),
    "panel.strobe": Text("TM1638 STB", "TM1638 STB"),
    "panel.clock": Text("TM1638 CLK", "TM1638 CLK"),
    "panel.data": Text("TM1638 DIO", "TM1638 DIO"),
    "track.proceed": Text("Signal zeigt Fahrt", "Signal shows proceed"),
    "track.slow": Text("Signal zeigt Langsamfahrt", "Signal shows slow"),
    **{
        f"{key}_{hz}": Text(use(Language.DE, hz=hz), use(Language.EN, hz=hz))
        for key, use in _BY_FREQUENCY.items()
        for hz in MAGNET_HZ
    },
}


class Row(NamedTuple):
    gp: str
    place: str
    key: str
    use: str


def place_of(pin: int | str) -> int | None:
    """The physical pin of a GP number or a supply's name. The Pico's own LED has none."""
    return _HEADER.index(pin) + 1 if pin in _HEADER else None


def headings(language: Language) -> Row:
    return Row(*(heading(language) for heading in _HEADINGS))


def rows(board: Board, language: Language) -> list[Row]:
    return [
        Row(
            f"GP{pin}", str(place_of(pin) or _OWN_LED(language)), f"{section}.{key}", USES[f"{section}.{key}"](language)
        )
        for section, key, pin in sorted(board.pins(), key=lambda wired: wired[2])
    ]
