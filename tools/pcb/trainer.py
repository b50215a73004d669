"""The trainer: a whole PZB cab on 100 × 100 mm. Its board file is boards/trainer.toml."""

from pcb import kinds
from pcb.circuit import BACK, FRONT, SUPPLY_MM, Circuit, Pour, brake_relay
from pcb.footprints import rectangle

_PINS = (
    "DIRECTION_V DIRECTION_R WHEEL BRAKE_ACTING WT FT BT PT LAMP_S SPEEDOMETER "
    "LAMP_55 LAMP_70 LAMP_85 LAMP_B40 LAMP_500 LAMP_1000 HORN RELAY RED YELLOW GREEN DISTANT_YELLOW DISTANT_GREEN"
)
# Net, colour, legend, place, and the place of its resistor.
_LAMPS = (
    ("LAMP_55", "blue", "55", (32, 55), (32, 47.6)),
    ("LAMP_70", "blue", "70", (45, 55), (45, 47.6)),
    ("LAMP_85", "blue", "85", (58, 55), (58, 47.6)),
    ("LAMP_B40", "white", "Befehl 40", (32, 65.4), (32, 74)),
    ("LAMP_500", "red", "500 Hz", (45, 65.4), (45, 74)),
    ("LAMP_1000", "yellow", "1000 Hz", (58, 65.4), (58, 74)),
    ("LAMP_S", "red", "S", (71, 55), (71, 47.6)),
    ("GREEN", "green", "", (7, 50), (18, 47.6)),
    ("RED", "red", "", (7, 57), (18, 52)),
    ("YELLOW", "yellow", "", (7, 64), (18, 59)),
    ("DISTANT_GREEN", "green", "", (7, 73), (18, 68)),
    ("DISTANT_YELLOW", "yellow", "", (7, 80), (18, 74)),
)


def circuit() -> Circuit:
    board = Circuit("trainer", 100, 100, dict.fromkeys(("GND", "VBUS", "3V3", "AGND"), SUPPLY_MM))
    board.stage = "Pico, fed by its own USB socket"
    signals = {f"GP{number}": net for number, net in enumerate(_PINS.split())}
    analog = {"GP26": "MAGNETS", "GP27": "POWER", "GP28": "BRAKE", "AGND": "AGND", "3V3": "3V3"}
    board.add("A", kinds.PICO, (26.7, 32.4), GND="GND", VBUS="VBUS", **signals, **analog)
    board.write("USB", 10, 32.4)
    board.write("pzb trainer", 29, 31, 2)
    board.write("Nur Modelle / models only", 29, 35)
    _lamps(board)
    _controls(board)
    _input_stage(board)
    _outputs(board)
    brake_relay(board, "VBUS", 82, 28.6)
    board.holes((4, 4), (96, 4), (4, 96), (96, 96))
    board.pours += [Pour("GND", layer, rectangle(0, 0, 100, 100), carries=False) for layer in (FRONT, BACK)]
    return board


def _lamps(board: Circuit) -> None:
    board.stage = "Lamps, and the next signal"
    for net, colour, legend, (x, y), resistor_at in _LAMPS:
        board.resistor("470R", resistor_at, net, f"{net}_A")
        board.add("LED", kinds.led(colour), (x, y), A=f"{net}_A", K="GND")
        if legend:
            board.write(legend, x, y + 4.8, 1.3)
    board.write("Hp", 2.2, 60.5)
    board.write("Vr", 2.2, 76.5)


def _controls(board: Circuit) -> None:
    board.stage = "Keys and reverser"
    for net, legend, x in (("BT", "Befehl", 20), ("FT", "Frei", 36.5), ("WT", "Wachsam", 53)):
        board.add("S", kinds.LARGE_KEY, (x, 88), net, "", "", "GND")
        board.write(legend, x, 96.5, 1.6)
    board.add("S", kinds.SMALL_KEY, (71, 65.4), "PT", "", "", "GND")
    board.write("Prüfen", 71, 70.4, 1.3)
    # A toggle joins its middle leg to the one that its lever points away from.
    board.add("S", kinds.TOGGLE, (68, 87, 90), "DIRECTION_V", "GND", "DIRECTION_R")
    board.write("V", 68, 78.6, 1.6)
    board.write("R", 68, 95.5, 1.6)
    board.stage = "Levers, whose end resistors give a broken wire away"
    for net, legend, y in (("POWER", "Fahren", 54), ("BRAKE", "Bremsen", 79)):
        board.resistor("470R", (80, y + 3, 90), "AGND", f"{net}_LOW")
        board.add("RV", kinds.POTENTIOMETER, (89, y), f"{net}_LOW", net, f"{net}_HIGH")
        board.resistor("470R", (89, y + 10.5), f"{net}_HIGH", "3V3")
        board.write(legend, 89, y - 7.5, 1.6)


def _input_stage(board: Circuit) -> None:
    board.stage = "Magnet input: the left channel"
    board.add("J", kinds.JACK, (13.3, 8.2), SLEEVE="AGND", TIP="IN", RING="RIGHT")
    board.write("Audio", 13.3, 17)
    board.add("C", kinds.C_470N, (24, 5), "IN", "COUPLED")
    board.resistor("4K7", (26, 10), "COUPLED", "BIAS")
    board.resistor("22K", (26, 14), "BIAS", "MAGNETS")
    board.add("C", kinds.C_2N2, (26, 18.4), "MAGNETS", "AGND")
    board.resistor("100K", (43, 3.2), "3V3", "BIAS")
    board.resistor("100K", (43, 7), "BIAS", "AGND")
    board.add("D", kinds.BAT85, (43, 10.8), K="3V3", A="BIAS")
    board.add("D", kinds.BAT85, (43, 14.6), K="BIAS", A="AGND")
    board.add("C", kinds.C_10N, (43, 19), "BIAS", "AGND")
    board.stage = "Wheel: the right channel, or a sensor"
    board.resistor("4K7", (60, 3.2), "RIGHT", "WHEEL_B")
    board.add("D", kinds.D_1N4148, (60, 7), K="WHEEL_B", A="GND")
    board.add("Q", kinds.BC337, (59, 16.5), C="WHEEL", B="WHEEL_B", E="GND")
    board.resistor("22K", (60, 10.8), "3V3", "WHEEL")
    board.add("J", kinds.HEADER_3, (93, 37), "3V3", "WHEEL", "GND")
    board.write("3V3 Rad GND", 93, 34.2, 1)


def _outputs(board: Circuit) -> None:
    board.stage = "Buzzer, and a servo as the speedometer"
    board.resistor("1K", (60, 22.2), "HORN", "HORN_B")
    board.add("Q", kinds.BC337, (59, 27.3), C="BUZZER", B="HORN_B", E="GND")
    board.add("BZ", kinds.BUZZER, (61, 37.5), "VBUS", "BUZZER")
    board.add("D", kinds.D_1N4148, (77, 37.5), K="VBUS", A="BUZZER")
    board.resistor("1K", (77, 42), "SPEEDOMETER", "SERVO")
    board.add("J", kinds.SERVO, (93, 43), "GND", "VBUS", "SERVO")
    board.write("GND 5V Servo", 93, 40.2, 1)
