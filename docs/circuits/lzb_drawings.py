"""The schematics of the needles, and of the LZB desk's lamps and digits."""

from sheet import Point, Sheet, pin, supply

from pzb import boardfile
from pzb.boardfile import pintable

_BOARD = "pico-lzb"
_BLUE, _RED, _YELLOW = "#2b6bff", "#e02020", "#ffd000"
_LAMPS = {
    **{key: (key, _BLUE) for key in ("55", "70", "85")},
    "b40": ("Befehl 40", "white"),
    "500": ("500 Hz", _RED),
    "1000": ("1000 Hz", _YELLOW),
    **{key: (key.upper(), _RED) for key in ("s", "g", "h")},
    **{key: (key.upper(), _BLUE) for key in ("b", "el")},
    "ue": ("Ü", _BLUE),
    "ende": ("ENDE", _YELLOW),
    **{key: (key.capitalize(), "white") for key in ("e40", "v40", "sifa")},
}
_NEEDLE_PINS = f"v: {pin(_BOARD, 'speedometer.pin')}\nVsoll: {pin(_BOARD, 'vsoll.pin')}"


def _meter(sheet: Sheet, reference: str, plus: Point, minus: Point) -> None:
    sheet.symbol("MeterA", plus, minus)
    sheet.text((plus[0] + 0.7, (plus[1] + minus[1]) / 2), sheet.name(reference), "left")
    sheet.text((plus[0] + 0.3, (plus[1] + minus[1]) / 2 + 0.85), "+")


def needle(sheet: Sheet) -> None:
    sheet.terminal((0, 0), _NEEDLE_PINS)
    sheet.part("R27", (0, 0), (3.5, 0))
    sheet.part("C24", (3.5, 0), (3.5, -2.8), left=True)
    sheet.text((3.85, -0.95), "+")
    sheet.part("R28", (3.5, 0), (7, 0))
    _meter(sheet, "P1", (7, 0), (7, -2.8))
    sheet.wire((3.5, -2.8), (7, -2.8))
    sheet.dots((3.5, 0), (3.5, -2.8))
    sheet.ground((3.5, -2.8), "GND")


def large_needle(sheet: Sheet) -> None:
    amplifier = sheet.place("Opamp", (8, 0))
    minus, plus = amplifier.in1[1], amplifier.in2[1]
    sheet.terminal((-1, plus), _NEEDLE_PINS)
    sheet.part("R29", (-1, plus), (2.5, plus))
    sheet.wire((2.5, plus), amplifier.in2)
    sheet.part("R30", (2.5, plus), (2.5, -3.5), left=True)
    sheet.part("C25", (4.5, plus), (4.5, -3.5))
    sheet.part("R31", (amplifier.out[0], 0), (13.5, 0))
    transistor = sheet.place("BjtNpn", (13.5, 0))
    x = transistor.emitter[0]
    sheet.text((x + 0.3, 0), sheet.name("Q5"), "left")
    sheet.wire(transistor.collector, (x, 1))
    _meter(sheet, "P2", (x, 3.6), (x, 1))
    sheet.rail((x, 3.6), "+5 … 12 V")
    sheet.wire(transistor.emitter, (x, -1.6))
    sheet.part("R32", (x, -1.6), (x, -3.5))
    sheet.wire(amplifier.in1, (7, minus), (7, -1.6), (x, -1.6))
    sheet.wire((2.5, -3.5), (x, -3.5))
    sheet.ground((4.5, -3.5), "GND")
    sheet.dots((2.5, plus), (4.5, plus), (4.5, -3.5), (x, -1.6))
    for at, number in (((7.6, minus + 0.3), "2"), ((7.6, plus + 0.3), "3"), ((10.3, -0.35), "1")):
        sheet.text(at, number)
    sheet.text((8, 1.7), sheet.name("U5", " "), "left")
    sheet.text(
        (0, 3.2), f"U5: 8 → {supply('3V3')}\n4, 5 → {supply('GND')}\n6 → 7\n{sheet.name('C26', ' ')}: 8 ↔ 4", "left"
    )


def lzb_lamps(sheet: Sheet) -> None:
    lamps = sorted(boardfile.load(_BOARD).expander_pins(), key=lambda wired: wired[2])
    bottom = -1.3 * len(lamps)
    sheet.box((0, 0.8), (7, bottom + 0.2))
    sheet.text((3.5, 1.3), sheet.name("U6", " "))
    sheet.text((8.5, 1.3), sheet.name("R33"))
    sheet.text((11.25, 1.3), "LED2")
    for row, (_section, key, output) in enumerate(lamps):
        name, colour = _LAMPS[key]
        y = -1.3 * row
        sheet.text((6.85, y), f"GP{output} ({pintable.expander_place(output)})", "right")
        sheet.symbol("ResistorIEC", (7, y), (10, y))
        sheet.symbol("LED", (10, y), (12.5, y))
        sheet.place("Dot", (13.2, y), radius=0.22).fill(colour)
        sheet.text((13.6, y), name, "left")
        if row:
            sheet.dots((12.5, y))
    sheet.wire((12.5, 0), (12.5, bottom))
    sheet.ground((12.5, bottom), "GND")

    for y, leg, source in (
        (-3, "SDA (13)", pin(_BOARD, "i2c.sda")),
        (-4.2, "SCL (12)", pin(_BOARD, "i2c.scl")),
        (-6.5, "RESET (18)", pin(_BOARD, "expander.reset")),
        (0, "VDD (9)", supply("3V3")),
    ):
        sheet.text((0.15, y), leg, "left")
        sheet.wire((-8, y), (0, y))
        sheet.terminal((-8, y), source)
    sheet.part("R34", (-6.5, 0), (-6.5, -3))
    sheet.part("R34", (-3.5, 0), (-3.5, -3))
    sheet.wire((-3.5, -3), (-3.5, -4.2))
    sheet.part("R35", (-3.5, -6.5), (-3.5, -9), left=True)
    sheet.ground((-3.5, -9))
    sheet.dots((-6.5, 0), (-3.5, 0), (-6.5, -3), (-3.5, -4.2), (-3.5, -6.5))
    for row, leg in enumerate(("A0 (15)", "A1 (16)", "A2 (17)", "VSS (10)")):
        sheet.text((0.15, -16 - row), leg, "left")
        sheet.wire((-3.5, -16 - row), (0, -16 - row))
        if row:
            sheet.dots((-3.5, -16 - row))
    sheet.wire((-3.5, -16), (-3.5, bottom))
    sheet.ground((-3.5, bottom), "GND")
    sheet.text((-8, 1.3), f"{sheet.name('C27', ' ')}: VDD ↔ VSS", "left")


def lzb_digits(sheet: Sheet) -> None:
    digits = boardfile.load(_BOARD).digits
    assert digits
    sheet.box((0, 0.7), (5, -3.7))
    sheet.text((2.5, 1.2), "U7")
    sides = (("LV", "HV"), ("LV1", "HV1"), ("LV2", "HV2"), ("GND", "GND"))
    sources = (supply("3V3"), pin(_BOARD, "i2c.sda"), pin(_BOARD, "i2c.scl"), supply("GND"))
    for row, ((low, high), source) in enumerate(zip(sides, sources, strict=True)):
        sheet.terminal((-1, -row), source)
        sheet.wire((-1, -row), (0, -row))
        sheet.text((0.15, -row), low, "left")
        sheet.text((4.85, -row), high, "right")
        x = 9 - row
        sheet.wire((5, -row), (10, -row))
        sheet.wire((x, -row), (x, -5.5 - row), (10, -5.5 - row))
        sheet.dots((x, -row))
    sheet.rail((6, 0), supply("VBUS"))
    sheet.dots((6, 0))
    for y, words in (
        (0, f"Vziel\n{digits.vziel:#x}"),
        (-5.5, f"Zielentfernung\ndistance\n{digits.distance:#x}: A0 ●━●"),
    ):
        sheet.box((10, y + 0.7), (17, y - 3.7))
        sheet.text((14.3, y - 1.5), f"{sheet.name('U8', ' ')}\n{words}")
        for row, leg in enumerate(("+", "SDA", "SCL", "GND")):
            sheet.text((10.15, y - row), leg, "left")

    for y, reference, key in ((-6, "S6", "sifa"), (-8, "S7", "lzb_fault_switch")):
        sheet.terminal((-1, y), f"{key}\n{pin(_BOARD, f'inputs.{key}')}")
        sheet.part(reference, (-1, y), (2, y), "Button" if key == "sifa" else "")
    sheet.wire((2, -6), (2, -8.6))
    sheet.dots((2, -8))
    sheet.ground((2, -8.6), "GND")


DRAWINGS = (needle, large_needle, lzb_lamps, lzb_digits)
