"""The desk interface, for 12 to 24 V. Its board file is boards/desk-interface.toml.

Of the three grounds, PGND carries the lamps' currents, and meets GND in one wire link. AGND is the Pico's own.
"""

from pcb import kinds
from pcb.circuit import BACK, FEED_MM, FRONT, LOAD_MM, SUPPLY_MM, Circuit, Pour, brake_relay

_WIDTH, _HEIGHT = 224, 138
_PITCH = 10.16
_FIRST_LAMP_X = 46
_PINS = {
    "GP16": "SPEED",
    "GP17": "PIPE",
    "GP18": "RELAY",
    "GP19": "HORN",
    "GP20": "SDA",
    "GP21": "SCL",
    "GP22": "RESET",
    "GP26": "BRAKE_ACTING",
    "GP27": "POWER",
    "GP28": "BRAKE",
}


def circuit() -> Circuit:
    widths_mm = dict.fromkeys(("GND", "5V", "VSYS", "3V3", "AGND", "COMMON"), SUPPLY_MM)
    board = Circuit("desk-interface", _WIDTH, _HEIGHT, widths_mm)
    board.stage = "Pico"
    inputs = {f"GP{number}": f"GP{number}" for number in range(16)}
    supplies = {name: name for name in ("GND", "AGND", "VSYS", "3V3")}
    board.add("A", kinds.PICO, (_WIDTH - 27, 55, 180), **inputs, **_PINS, **supplies)
    board.write("USB", _WIDTH - 10, 55)
    board.write("pzb desk-interface", 195, 55, 2)
    for row, text in enumerate(
        ("Nur Modelle. Nie über 26 V,", "nie Wechselspannung.", "Models only. Never over", "26 V, and never AC.")
    ):
        board.write(text, 22, 14 + 3 * row + 2 * (row > 1), 1.3)
    _supply(board)
    _inputs(board)
    _lamps(board)
    _horn_and_needles(board)
    _levers(board)
    brake_relay(board, "5V", 64, 29.2)
    board.holes((4, 4), (_WIDTH - 4, 4), (4, _HEIGHT - 4), (_WIDTH - 4, _HEIGHT - 4))
    power = ((0, 40), (38, 40), (38, 112), (_WIDTH, 112), (_WIDTH, _HEIGHT), (0, _HEIGHT))
    plus = ((0, 72), (38, 72), (38, 129), (_WIDTH, 129), (_WIDTH, _HEIGHT), (0, _HEIGHT))
    logic = ((39, 0), (_WIDTH, 0), (_WIDTH, 111), (39, 111))
    board.pours += [Pour("PGND", BACK, power, carries=True), Pour("PLUS", FRONT, plus, carries=True)]
    board.pours += [Pour("GND", layer, logic, carries=False) for layer in (FRONT, BACK)]
    return board


def _supply(board: Circuit) -> None:
    board.stage = "Supply: fuse, suppressor, and a MOSFET that blocks a reversed one"
    board.widths_mm |= dict.fromkeys(("SUPPLY", "FUSED_IN"), FEED_MM) | dict.fromkeys(("PLUS", "PGND"), LOAD_MM)
    board.terminal((5.7, 49, 270), ("SUPPLY", "+"), ("PGND", "-"))
    board.write("12-24 V DC", 7.5, 41.5)
    board.add("F", kinds.FUSE, (31, 52, 270), "SUPPLY", "FUSED_IN")
    board.add("D", kinds.SUPPRESSOR, (20, 56, 90), K="FUSED_IN", A="PGND")
    board.add("Q", kinds.P_MOSFET, (28, 74, 270), G="GATE", D="FUSED_IN", S="PLUS")
    board.add("D", kinds.ZENER_12V, (20, 76, 90), K="PLUS", A="GATE")
    board.resistor("22K", (12, 68), "PGND", "GATE")
    board.add("C", kinds.C_220U, (22, 112), "PLUS", "PGND")
    board.terminal((5.7, 98, 270), ("PLUS", "+"), ("PGND", "-"))
    board.write("Ausgang / out", 9, 105.5)
    board.stage = "5 V, which reach the Pico through a diode"
    board.add("U", kinds.REGULATOR, (29, 90), VIN="PLUS", GND="PGND", VOUT="5V")
    board.add("C", kinds.C_22U, (19, 89), "PLUS", "PGND")
    board.add("W", kinds.LINK, (36, 97), "PGND", "GND")
    board.add("D", kinds.ZENER_5V6, (48, 58), K="5V", A="GND")
    board.resistor("1K", (48, 52), "5V", "ON")
    board.add("LED", kinds.led("green"), (48, 45), A="ON", K="GND")
    board.write("5 V", 48, 40)
    board.add("D", kinds.SCHOTTKY, (158, 66), K="VSYS", A="5V")
    # With no Pico in its socket, this takes what the levers' diodes pass, which would lift the 3.3 V.
    board.resistor("1K", (158, 62), "3V3", "GND")


def _inputs(board: Circuit) -> None:
    board.stage = "Inputs: 10 mA at 24 V, either way round"
    # From the right, as the Pico's pins run.
    poles = [("COMMON", "COM"), *((f"IN{number + 1}", str(number + 1)) for number in range(16)), ("COMMON", "COM")]
    for block in range(6):
        board.terminal((205 - block * 15.24, 5.7, 180), *poles[3 * block : 3 * block + 3])
    for chip in range(4):
        x = 202.6 - chip * 24.13
        pins: dict[str, str] = {}
        for channel in range(4):
            number = 4 * chip + channel
            board.resistor("2K2", (x + 7.62 - channel * 5.08, 21.6, 270), f"IN{number + 1}", f"IN{number + 1}_LED")
            nets = (f"IN{number + 1}_LED", "COMMON", f"GP{number}", "GND")
            pins |= {f"{leg}{channel}": net for leg, net in zip("ABCE", nets, strict=True)}
        board.add("U", kinds.OPTOCOUPLER, (x, 36, 180), **pins)


def _buffer(board: Circuit, x: float, y: float, *channels: str) -> None:
    """Lifts 3.3 V to 5 V, and is low for an input that nothing drives."""
    inputs = [*channels, *["GND"] * (8 - len(channels))]
    pins = {f"A{index}": net for index, net in enumerate(inputs)}
    pins |= {f"Y{index}": f"{net}_5V" for index, net in enumerate(channels)}
    board.add("RN", kinds.PULL_DOWNS, (x + 1.27, y - 8.3, 180), "GND", *channels)
    board.add("U", kinds.BUFFER, (x, y, 180), G1="GND", G2="GND", GND="GND", VCC="5V", **pins)
    board.add("C", kinds.C_100N, (x + 16.5, y + 1, 90), "5V", "GND")


def _switch(board: Circuit, x: float, net: str, legend: str) -> None:
    board.widths_mm[f"{net}_OUT"] = LOAD_MM
    board.resistor("470R", (x, 104.8, 270), f"{net}_5V", f"{net}_G")
    board.add("Q", kinds.PROTECTED_SWITCH, (x, 118.1, 270), G=f"{net}_G", D=f"{net}_OUT", S="PGND")
    board.terminal((x, _HEIGHT - 6.3), (f"{net}_OUT", legend), ("PLUS", "+"))


def _lamps(board: Circuit) -> None:
    board.stage = "Expander, held in reset until the firmware runs"
    outputs = [f"GP{port}{bit}" for port in "AB" for bit in range(8)]
    lamps = [f"L{number + 1}" for number in range(16)]
    grounded = dict.fromkeys(("VSS", "A0", "A1", "A2"), "GND")
    pins = dict(zip(outputs, lamps, strict=True)) | grounded
    board.add("U", kinds.EXPANDER, (128, 55), VDD="3V3", SCK="SCL", SDA="SDA", RESET="RESET", **pins)
    board.add("C", kinds.C_100N, (136, 63.5), "3V3", "GND")
    board.resistor("10K", (158, 48), "RESET", "GND")
    board.resistor("4K7", (158, 52), "SDA", "3V3")
    board.resistor("4K7", (158, 56), "SCL", "3V3")
    board.stage = "Lamp drivers"
    _buffer(board, 141, 82, *lamps[:8])
    _buffer(board, 100, 82, *lamps[8:])
    for index, net in enumerate(lamps):
        _switch(board, _FIRST_LAMP_X + (16 - index) * _PITCH, net, net)


def _horn_and_needles(board: Circuit) -> None:
    board.stage = "Horn, and two needles of 1 mA"
    _buffer(board, 60, 82, "SPEED", "PIPE", "HORN")
    _switch(board, _FIRST_LAMP_X, "HORN", "Hupe")
    for net, legend, x in (("SPEED", "V", 106), ("PIPE", "HL", 88)):
        board.resistor("1K", (x - 4, 36, 90), f"{net}_5V", f"{net}_C")
        board.add("C", kinds.C_22U, (x + 3, 35), f"{net}_C", "GND")
        board.resistor("1K", (x + 2.5, 21.6, 90), f"{net}_C", f"{net}_PLUS")
        board.terminal((x, 5.7, 180), (f"{net}_PLUS", f"{legend}+"), (f"{net}_MINUS", f"{legend}-"))
        board.resistor("2K2", (x - 2.5, 21.6, 270), f"{net}_MINUS", "GND")


def _levers(board: Circuit) -> None:
    board.stage = "Levers of 10 k. An open wiper means no power, or full brake"
    for net, letter, y, open_to in (("POWER", "F", 75, "AGND"), ("BRAKE", "B", 90.2, "3V3")):
        low, wiper, high = (f"{net}_{end}" for end in ("LOW", "WIPER", "HIGH"))
        rows = [y - 6.3 + 3.2 * row for row in range(4)]
        board.terminal((_WIDTH - 5.7, y, 90), (low, f"{letter}-"), (wiper, letter), (high, f"{letter}+"))
        board.resistor("2K2", (201, rows[0]), f"{net}_FEED", high)
        board.add("D", kinds.BAT85, (184, rows[0], 180), K=f"{net}_FEED", A="3V3")
        board.resistor("22K", (201, rows[1]), net, wiper)
        board.resistor("1M", (201, rows[2]), net, open_to)
        board.resistor("2K2", (201, rows[3]), "AGND", low)
        board.add("D", kinds.BAT85, (184, rows[1]), K="3V3", A=net)
        board.add("D", kinds.BAT85, (184, rows[2], 180), K=net, A="AGND")
        board.add("C", kinds.C_100N, (169.5, rows[2]), "AGND", net)
    # With no Pico in its socket AGND would float, and 24 V on a lever's terminal would lift the 3.3 V with it.
    board.resistor("10R", (167, 83.2), "GND", "AGND")
