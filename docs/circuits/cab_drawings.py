"""The schematics of keys, lamps, horn, relay and sensors, and of the relay's place in the traction supply."""

from sheet import Sheet, pin, supply

from pzb_firmware.rules.inputs import MAGNET_HZ

_PANEL = (("STB", "strobe"), ("CLK", "clock"), ("DIO", "data"))
LAMPS = (
    ("55", "55", "#2b6bff"),
    ("70", "70", "#2b6bff"),
    ("85", "85", "#2b6bff"),
    ("b40", "Befehl 40", "white"),
    ("500", "500 Hz", "#e02020"),
    ("1000", "1000 Hz", "#ffd000"),
)


def first_evening(sheet: Sheet) -> None:
    sheet.box((0, 0.8), (7, -9.8))
    sheet.text((2, -8), "Pico")
    sheet.text((11.25, 1.2), "LED1")
    rows = [(f"lamps.{key}", name, colour) for key, name, colour in LAMPS] + [
        ("brake.relay", "Bremse gelöst\nbrake off", "#20b040")
    ]
    for row, (key, name, colour) in enumerate(rows):
        y = -1.5 * row
        sheet.text((6.85, y), pin("pico", key), "right")
        sheet.part("R1", (7, y), (10, y))
        sheet.symbol("LED", (10, y), (12.5, y))
        sheet.place("Dot", (13.2, y), radius=0.22).fill(colour)
        sheet.text((13.6, y), name, "left")
        if row:
            sheet.dots((12.5, y))
    sheet.wire((12.5, 0), (12.5, -9.8))
    sheet.ground((12.5, -9.8), "GND")
    for row, key in enumerate(("wt", "ft", "bt", "pt")):
        y = -1.5 * row
        sheet.text((0.15, y), pin("pico", f"inputs.{key}"), "left")
        sheet.symbol("Button", (-3, y), (0, y))
        sheet.text((-3.3, y), f"S1 {key.upper()}", "right")
        if row:
            sheet.dots((-3, y))
    sheet.wire((-3, 0), (-3, -5.3))
    sheet.ground((-3, -5.3), "GND")


def large_lamp(sheet: Sheet) -> None:
    sheet.terminal((0, 0), pin("pico", "lamps.1000"))
    sheet.part("R18", (0, 0), (3, 0))
    sheet.low_side("Q2", 4, 0)
    sheet.symbol("Lamp2", (4, 1), (4, 3.2))
    sheet.text((4.7, 2.1), "≤ 100 mA", "left")
    sheet.part("F1", (4, 3.2), (4, 5.4), "Fuse")
    sheet.rail((4, 5.4), "+5 … 24 V")


def horn(sheet: Sheet) -> None:
    for x, passive in ((0, False), (11, True)):
        top = 5.4 if passive else 3.2
        sheet.terminal((x, 0), pin("pico", "horn.pin"))
        sheet.part("R19", (x, 0), (x + 3, 0))
        sheet.low_side("Q3", x + 4, 0)
        sheet.part("LS1" if passive else "BZ1", (x + 4, 3.2), (x + 4, 1), "RBox")
        if passive:
            sheet.part("R20", (x + 4, top), (x + 4, 3.2))
        else:
            sheet.text((x + 4.3, 2.9), "+")
        sheet.wire((x + 4, 1), (x + 2.5, 1), (x + 2.5, 1.3))
        sheet.part("D4", (x + 2.5, 1.3), (x + 2.5, top), left=True)
        sheet.wire((x + 2.5, top), (x + 4, top))
        sheet.dots((x + 4, 1), (x + 4, top))
        sheet.rail((x + 4, top), supply("VBUS"))
    sheet.text((13, -2.3), "tone_hz = 700")


def relay(sheet: Sheet) -> None:
    sheet.terminal((0, 0), pin("pico", "brake.relay"))
    sheet.part("R21", (0, 0), (3, 0))
    sheet.part("R22", (3, 0), (3, -2.2), left=True)
    sheet.ground((3, -2.2))
    sheet.wire((3, 0), (4.5, 0))
    sheet.low_side("Q4", 5.5, 0)
    sheet.wire((5.5, 1), (5.5, 1.8))
    sheet.box((4.9, 1.8), (6.1, 2.5))
    sheet.text((6.3, 2.15), sheet.name("K1"), "left")
    sheet.wire((5.5, 2.5), (5.5, 3.3), (3.8, 3.3))
    sheet.wire((5.5, 1), (3.8, 1))
    sheet.part("D5", (3.8, 1), (3.8, 3.3), left=True)
    sheet.rail((5.5, 3.3), supply("VBUS"))
    sheet.dots((3, 0), (5.5, 1), (5.5, 3.3))
    sheet.terminal((12, 1), f"pico-desk\n{pin('pico-desk', 'inputs.brake_acting')}")
    _changeover(sheet, 13, 1, "K1b")
    sheet.wire((12, 1), (13, 1))
    sheet.wire((14.5, 1.5), (16, 1.5), (16, 0))
    sheet.ground((16, 0))


def _changeover(sheet: Sheet, x: float, y: float, name: str) -> None:
    """At rest, as contacts are always drawn: COM at (x, y) lies on NC at (x + 1.5, y + 0.5)."""
    sheet.wire((x, y), (x + 1.5, y + 0.5))
    for at in ((x, y), (x + 1.5, y + 0.5), (x + 1.5, y - 0.5)):
        sheet.place("Dot", at, open=True)
    sheet.text((x - 0.1, y - 0.45), "COM")
    sheet.text((x + 1.5, y + 0.9), "NC")
    sheet.text((x + 1.5, y - 0.9), "NO")
    sheet.text((x + 0.3, y + 0.8), name)


def traction(sheet: Sheet) -> None:
    for y, source in ((0, "A\nDC 0 … 14 V"), (-5.5, "B\nDCC Booster"), (-11, "C\nDCC Decoder")):
        sheet.box((-5.5, y + 0.6), (-2, y - 3.2), source)
        sheet.part("F2", (-2, y), (1, y), "Fuse")
        sheet.wire((1, y), (2, y))
        _changeover(sheet, 2, y, "K1a")
        sheet.wire((3.5, y - 0.5), (9, y - 0.5))
        sheet.wire((-2, y - 2.6), (9, y - 2.6))
        if y == -11:
            sheet.symbol("Motor", (9, y - 2.6), (9, y - 0.5))
            continue
        for x in range(13):  # a piece of track, from above
            sheet.box((7 + x / 2, y - 0.95), (7.15 + x / 2, y - 2.15))
        for feed, rail in ((y - 0.5, y - 1.15), (y - 2.6, y - 1.95)):
            sheet.box((6.7, rail + 0.03), (13.5, rail - 0.03))
            sheet.wire((9, feed), (9.32, feed), (9.32, rail))
            sheet.dots((9.32, rail))


def wheel_sensor(sheet: Sheet) -> None:
    sheet.part("R23", (0, 4), (0, 1.5), left=True)
    sheet.symbol("LED", (0, 1.5), (0, -1))
    transistor = sheet.place("NpnPhoto", (2.25, 0.25))
    sheet.wire(transistor.collector, (3, 1.5), (5, 1.5))
    sheet.wire(transistor.emitter, (3, -1), (0, -1))
    sheet.text((3.4, 0.2), sheet.name("U2"), "left")
    sheet.part("R24", (3, 4), (3, 1.5))
    sheet.wire((0, 4), (3, 4))
    sheet.rail((0, 4), supply("3V3"))
    sheet.ground((0, -1))
    sheet.terminal((5, 1.5), pin("pico", "wheel.pin"), right=True)
    sheet.dots((0, 4), (0, -1), (3, 1.5))

    sheet.part("C22", (10.5, 4), (10.5, -1), left=True)
    sheet.box((11.5, 0), (15, 3))
    sheet.text((12.6, 1.5), sheet.name("U3").removesuffix("AJQLPG"))  # the package's code does not fit the box
    sheet.text((13, 2.7), "VCC")
    sheet.text((13, 0.3), "GND")
    sheet.text((14.9, 1.5), "OUT", "right")
    sheet.wire((13, 3), (13, 4))
    sheet.wire((10.5, 4), (16, 4))
    sheet.wire((10.5, -1), (13, -1), (13, 0))
    sheet.part("R24", (16, 4), (16, 1.5))
    sheet.wire((15, 1.5), (17.5, 1.5))
    sheet.rail((13, 4), supply("3V3"))
    sheet.ground((13, -1))
    sheet.terminal((17.5, 1.5), pin("pico", "wheel.pin"), right=True)
    sheet.dots((13, 4), (13, -1), (16, 1.5))


def layout_contact(sheet: Sheet) -> None:
    sheet.part("S3", (0, -2.5), (0, 0), "SwitchReed", left=True)
    sheet.wire((0, 0), (3, 0))
    sheet.part("R25", (3, 2.3), (3, 0), left=True)
    sheet.rail((3, 2.3), supply("3V3"))
    sheet.part("R26", (3, 0), (6.5, 0))
    sheet.part("C23", (6.5, 0), (6.5, -2.5), left=True)
    sheet.wire((0, -2.5), (6.5, -2.5))
    sheet.ground((6.5, -2.5), "GND")
    sheet.wire((6.5, 0), (8, 0))
    sheet.dots((3, 0), (6.5, 0), (6.5, -2.5))
    names = (f"{pin('pico-layout', f'magnets.contact_{hz}')}  {hz} Hz" for hz in MAGNET_HZ)
    sheet.terminal((8, 0), "\n".join(names), right=True)


def desk(sheet: Sheet) -> None:
    for row, key in enumerate(("fault_switch", "main_off", "cock_closed", "bypass_on", "cab_locked")):
        y = -1.3 * row
        sheet.terminal((0, y), f"{key}  {pin('pico-desk', f'inputs.{key}')}")
        sheet.part("S5", (0, y), (3, y))
        if row:
            sheet.dots((3, y))
    for y, position in ((-6.6, "V"), (-7.4, "M"), (-8.2, "0"), (-9, "R")):
        if position != "V":
            key = f"direction_{position.lower()}"
            sheet.wire((0, y), (1, y))
            sheet.terminal((0, y), f"{key}  {pin('pico-desk', f'inputs.{key}')}")
        sheet.place("Dot", (1, y), open=True)
        sheet.text((0.7, y + 0.3), position)
    sheet.wire((1, -6.6), (2.3, -7.8), (3, -7.8))
    sheet.text((2.2, -8.3), sheet.name("S4"))
    sheet.wire((3, 0), (3, -9))
    sheet.dots((2.3, -7.8), (3, -7.8))
    sheet.ground((3, -9), "GND")

    sheet.terminal((8, -7.5), pin("pico-desk", "lamps.s"))
    sheet.part("R36", (8, -7.5), (11, -7.5))
    sheet.symbol("LED", (11, -7.5), (13.5, -7.5))
    sheet.text((12.2, -8.3), "LED3 S")
    sheet.ground((13.5, -7.5))

    sheet.box((9, 0.6), (13.5, -4.6))
    sheet.text((11.9, -2), sheet.name("U4"))
    leads = {"VCC": supply("3V3"), "GND": supply("GND")}
    leads |= {name: pin("pico-desk", f"panel.{key}") for name, key in _PANEL}
    for row, (name, source) in enumerate(leads.items()):
        sheet.wire((8, -row), (9, -row))
        sheet.terminal((8, -row), source)
        sheet.text((9.15, -row), name, "left")


def legs(sheet: Sheet) -> None:
    """Transistors from their printed face with the legs down, and the others from above."""
    for x, title, names in ((0, "BC337", ("C", "B", "E")), (5.5, "DRV5023", ("VCC", "GND", "OUT"))):
        sheet.box((x, 0), (x + 3.6, 2), title)
        for index, name in enumerate(names):
            sheet.wire((x + 0.6 + 1.2 * index, 0), (x + 0.6 + 1.2 * index, -1.2))
            sheet.text((x + 0.6 + 1.2 * index, -1.6), name)
    amplifier = dict(enumerate(("OUT A", "− A", "+ A", "GND", "+ B", "− B", "OUT B", "VDD"), 1))
    relay_legs = {1: "A1", 4: "COM b", 6: "NC b", 8: "NO b", 9: "NO a", 11: "NC a", 13: "COM a", 16: "A2"}
    for x, y, title, count, pitch, named in (
        (11.5, 0, "MCP6002", 8, 1.6, amplifier),
        (0, -7, "G5V-2", 16, 1.1, relay_legs),
    ):
        sheet.box((x, y), (x + pitch * count / 2, y + 2), title)
        sheet.box((x, y + 0.7), (x + 0.3, y + 1.3))
        for number, name in named.items():
            below = number <= count / 2
            across = x + pitch * (number - 0.5 if below else count - number + 0.5)
            edge, way = (y, -1) if below else (y + 2, 1)
            sheet.wire((across, edge), (across, edge + 0.4 * way))
            sheet.text((across, edge + 0.7 * way), str(number))
            sheet.text((across, edge + 1.3 * way), name)


DRAWINGS = (legs, first_evening, large_lamp, horn, relay, traction, wheel_sensor, layout_contact, desk)
