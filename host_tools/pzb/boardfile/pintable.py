"""A board's pins as a builder needs them: GP number, place on the Pico, key and use."""

from operator import itemgetter
from typing import NamedTuple

from pzb.boardfile import Board
from pzb.language import Language, Message
from pzb_firmware.rules.inputs import MAGNET_HZ

# The header's 40 pins in order, counted anticlockwise from the left of the USB socket.
_HEADER = (
    *(0, 1, "GND", 2, 3, 4, 5, "GND", 6, 7, 8, 9, "GND", 10, 11, 12, 13, "GND", 14, 15),
    *(16, 17, "GND", 18, 19, 20, 21, "GND", 22, "RUN", 26, 27, "AGND", 28, "VREF", "3V3", "EN", "GND", "VSYS", "VBUS"),
)
_HEADINGS = (
    Message("GP", context="pintable"),
    Message("Pin", context="pintable"),
    Message("Key", context="pintable"),
    Message("Use", context="pintable"),
)
_OWN_LED = Message("own LED")
_BY_FREQUENCY = {
    "magnets.carrier": Message("Carrier {hz} Hz"),
    "magnets.contact": Message("Track contact {hz} Hz, to ground"),
    "track.coil": Message("Track coil {hz} Hz"),
}
USES = {
    "wheel.pin": Message("Wheel pulses"),
    "magnets.pin": Message("Magnet signal, centred on 1.65 V"),
    "inputs.wt": Message("Key WT (Wachsam)"),
    "inputs.ft": Message("Key FT (Frei)"),
    "inputs.bt": Message("Key BT (Befehl)"),
    "inputs.pt": Message("Key PT (function test)"),
    "inputs.direction_0": Message("Direction switch at 0"),
    "inputs.direction_m": Message("Direction switch at M"),
    "inputs.direction_r": Message("Direction switch at R"),
    "inputs.fault_switch": Message("Fault switch on"),
    "inputs.main_off": Message("Main switch off"),
    "inputs.cock_closed": Message("Air cock closed"),
    "inputs.bypass_on": Message("Brake bypass on"),
    "inputs.cab_locked": Message("Cab locked"),
    "inputs.pipe_low": Message("Brake pipe low"),
    "inputs.brake_acting": Message("Feedback: the brake acts"),
    "inputs.sifa": Message("Sifa pedal"),
    "inputs.lzb_fault_switch": Message("The LZB's fault switch on"),
    "inputs.fallback_display": Message("Fallback display (Ersatzbild) chosen"),
    "inputs.spare_keys": Message("Spare keys chosen"),
    "lamps.55": Message("Lamp 55 (I60M: 45), blue"),
    "lamps.70": Message("Lamp 70, blue"),
    "lamps.85": Message("Lamp 85, blue"),
    "lamps.b40": Message("Lamp Befehl 40, white"),
    "lamps.500": Message("Lamp 500 Hz, red"),
    "lamps.1000": Message("Lamp 1000 Hz, yellow"),
    "lamps.s": Message("Lamp S"),
    "lamps.g": Message("Lamp G"),
    "lamps.pzb": Message("Lamp PZB"),
    "lamps.b": Message("Lamp B, blue"),
    "lamps.ue": Message("Lamp Ü, blue"),
    "lamps.h": Message("Lamp H, red"),
    "lamps.ende": Message("Lamp ENDE, yellow"),
    "lamps.e40": Message("Lamp E40, white"),
    "lamps.v40": Message("Lamp V40, white"),
    "lamps.el": Message("Lamp EL, blue"),
    "lamps.sifa": Message("Lamp Sifa, white"),
    "lamps.recorder": Message("Recorder lamp"),
    "horn.pin": Message("Horn", context="pintable"),
    "brake.relay": Message("Brake relay: high holds the brake off"),
    "brake.second_relay": Message("Relay of the second brake path"),
    "panel.strobe": Message("TM1638 STB"),
    "panel.clock": Message("TM1638 CLK"),
    "panel.data": Message("TM1638 DIO"),
    "i2c.sda": Message("I²C SDA"),
    "i2c.scl": Message("I²C SCL"),
    "expander.reset": Message("MCP23017 RESET"),
    "speedometer.pin": Message("Speedometer, PWM"),
    "vsoll.pin": Message("Vsoll instrument, PWM"),
    "track.proceed": Message("Signal shows proceed"),
    "track.slow": Message("Signal shows slow"),
    **{f"{key}_{hz}": use.filled(hz=hz) for key, use in _BY_FREQUENCY.items() for hz in MAGNET_HZ},
}


class Row(NamedTuple):
    gp: str
    place: str
    key: str
    use: str


def place_of(pin: int | str) -> int | None:
    """The physical pin of a GP number or a supply's name. The Pico's own LED has none."""
    return _HEADER.index(pin) + 1 if pin in _HEADER else None


def expander_place(output: str) -> int:
    """The leg of an MCP23017 in its DIP package."""
    return int(output[1]) + (21 if output[0] == "A" else 1)


def headings(language: Language) -> Row:
    return Row(*(heading(language) for heading in _HEADINGS))


def rows(board: Board, language: Language) -> list[Row]:
    """The Pico's pins, and then the expander's."""
    placed = [
        *((wired, str(place_of(wired[2]) or _OWN_LED(language))) for wired in sorted(board.pins(), key=itemgetter(2))),
        *(
            (wired, f"MCP23017: {expander_place(wired[2])}")
            for wired in sorted(board.expander_pins(), key=itemgetter(2))
        ),
    ]
    return [
        Row(f"GP{pin}", place, f"{section}.{key}", USES[f"{section}.{key}"](language))
        for (section, key, pin), place in placed
    ]
