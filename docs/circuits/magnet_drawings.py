"""The schematics of the magnet signal's way to the ADC. Each has a netlist."""

from sheet import Sheet, pin, supply

from pzb_firmware.rules.inputs import MAGNET_HZ


def input_stage(sheet: Sheet) -> None:
    sheet.terminal((0, 0), "IN")
    sheet.part("C1", (0, 0), (2.5, 0))
    sheet.part("R2", (2.5, 0), (5.5, 0))
    sheet.wire((5.5, 0), (11, 0))
    sheet.part("R3", (6, 2.5), (6, 0))
    sheet.part("R4", (6, 0), (6, -2.5))
    sheet.part("D1", (8.5, 0), (8.5, 2.5), "Schottky")
    sheet.part("D2", (8.5, -2.5), (8.5, 0), "Schottky")
    sheet.part("C2", (11, 0), (11, -2.5))
    sheet.part("R5", (11, 0), (14, 0))
    sheet.part("C3", (14, 0), (14, -2.5))
    sheet.wire((14, 0), (15.5, 0))
    sheet.terminal((15.5, 0), pin("pico", "magnets.pin"), right=True)
    sheet.wire((6, 2.5), (15.5, 2.5))
    sheet.terminal((15.5, 2.5), supply("3V3"), right=True)
    sheet.wire((0, -2.5), (15.5, -2.5))
    sheet.terminal((0, -2.5), "GND")
    sheet.terminal((15.5, -2.5), supply("AGND"), right=True)
    sheet.dots((14, 0), (8.5, 2.5), *((x, y) for x in (6, 8.5, 11) for y in (0, -2.5)), (14, -2.5))


def sound_card(sheet: Sheet) -> None:
    sheet.box((-2.5, -3), (0, 5.5), "J1\n3.5 mm")
    for y, name in ((5, "L"), (0, "R"), (-2.5, "GND")):
        sheet.text((-0.15, y), name, "right")
    sheet.wire((0, 5), (9, 5))
    sheet.terminal((9, 5), "IN", right=True)
    sheet.part("R6", (0, 0), (3, 0))
    sheet.part("D3", (3, -2.5), (3, 0))
    sheet.wire((3, 0), (5.5, 0))
    sheet.low_side("Q1", 6.5, 0)
    sheet.part("R7", (6.5, 3.2), (6.5, 1))
    sheet.rail((6.5, 3.2), supply("3V3"))
    sheet.wire((6.5, 1), (9, 1))
    sheet.terminal((9, 1), pin("pico", "wheel.pin"), right=True)
    sheet.wire((0, -2.5), (3, -2.5))
    sheet.ground((3, -2.5), "AGND")
    sheet.dots((3, 0), (3, -2.5), (6.5, 1))


def second_pico(sheet: Sheet) -> None:
    sheet.text((-2, 1.3), "pico-track")
    for y, hz in zip((0, -1.6, -3.2), MAGNET_HZ, strict=True):
        sheet.terminal((0, y), f"{hz} Hz  {pin('pico-track', f'track.coil_{hz}')}")
        sheet.part("S2", (0, y), (3, y), "Button")
        sheet.part("R8", (3, y), (6, y))
    sheet.wire((6, -3.2), (6, 0), (8, 0))
    sheet.part("R9", (6, -3.2), (6, -5.5))
    sheet.wire((0, -5.5), (8, -5.5))
    sheet.dots((6, 0), (6, -1.6), (6, -3.2), (6, -5.5))
    sheet.terminal((0, -5.5), supply("GND"))
    sheet.terminal((8, 0), "IN", right=True)
    sheet.terminal((8, -5.5), supply("AGND"), right=True)
    sheet.text((8.5, 1.3), "pico")


def track_coils(sheet: Sheet) -> None:
    for y, hz, capacitor in zip((0, -1.7, -3.4), MAGNET_HZ, ("C4", "C5", "C6"), strict=True):
        sheet.terminal((0, y), f"{hz} Hz  {pin('pico-track', f'track.coil_{hz}')}")
        sheet.part("R10", (0, y), (3, y))
        sheet.part(capacitor, (3, y), (6, y))
        sheet.part("L1", (6, y), (9, y))
    for y, key in ((-5.1, "proceed"), (-6.8, "slow")):
        sheet.terminal((0, y), f"{key}  {pin('pico-track', f'track.{key}')}")
        sheet.symbol("Switch", (0, y), (9, y))
    sheet.wire((9, 0), (9, -6.8))
    sheet.dots(*((9, y) for y in (-1.7, -3.4, -5.1, -6.8)))
    sheet.ground((9, -6.8), "GND")


def pick_up(sheet: Sheet) -> None:
    amplifier = sheet.place("Opamp", (6, 0))
    top, bottom = amplifier.in1[1], amplifier.in2[1]
    sheet.part("L2", (1, top), (1, -2.5), left=True)
    sheet.part("R11", (1, top), (4.5, top))
    sheet.wire(amplifier.in1, (4.5, top), (4.5, 4))
    sheet.part("R12", (4.5, 2.4), (9.5, 2.4))
    sheet.part("C7", (4.5, 4), (9.5, 4))
    sheet.wire((9.5, 4), (9.5, 0))
    sheet.wire(amplifier.out, (11, 0))
    sheet.terminal((11, 0), "IN", right=True)
    sheet.wire(amplifier.in2, (4.5, bottom), (4.5, -2.5))
    sheet.wire((-2.5, -2.5), (4.5, -2.5))
    sheet.part("R13", (-2.5, 0), (-2.5, -2.5), left=True)
    sheet.rail((-2.5, 0), supply("3V3"))
    sheet.part("R14", (-2.5, -2.5), (-2.5, -5), left=True)
    sheet.part("C8", (1, -2.5), (1, -5))
    sheet.wire((-2.5, -5), (1, -5))
    sheet.ground((1, -5), "AGND")
    sheet.dots((4.5, top), (4.5, 2.4), (9.5, 2.4), (9.5, 0), (1, -2.5), (-2.5, -2.5), (1, -5))
    for at, number in (((5.6, top + 0.3), "2"), ((5.6, bottom + 0.3), "3"), ((8.6, 0.3), "1")):
        sheet.text(at, number)
    sheet.text((7.2, -1.3), sheet.name("U1", " "), "left")
    sheet.text((6, -3.6), f"U1: 8 → {supply('3V3')}\n4, 5 → {supply('AGND')}\n6 → 7", "left")
    sheet.text((6, -4.8), f"{sheet.name('C9', ' ')}: 8 ↔ 4", "left")


def carriers(sheet: Sheet) -> None:
    for y, hz, pair in zip((0, -4.2, -8.4), MAGNET_HZ, (("C10", "C11"), ("C12", "C13"), ("C14", "C15")), strict=True):
        sheet.terminal((0, y), f"{hz} Hz\n{pin('pico-resonant', f'magnets.carrier_{hz}')}")
        sheet.part("R15", (0, y), (3, y))
        for x, reference in zip((3, 5.4, 7.8, 10.2), ("R16", *pair, "L3"), strict=True):
            sheet.part(reference, (x, y), (x, y - 2.2))
            sheet.dots((x, y))
        sheet.wire((3, y), (10.2, y))
        sheet.wire((3, y - 2.2), (10.2, y - 2.2))
        sheet.dots(*((x, y - 2.2) for x in (3, 5.4, 7.8)))
        sheet.ground((3, y - 2.2))
        sheet.part("R17", (10.2, y), (14, y))
    sheet.wire((14, -8.4), (14, 0), (15, 0))
    sheet.dots((14, 0), (14, -4.2))
    sheet.terminal((15, 0), "IN", right=True)


def track_magnets(sheet: Sheet) -> None:
    for y, hz, pair in zip((0, -3, -6), MAGNET_HZ, (("C16", "C17"), ("C18", "C19"), ("C20", "C21")), strict=True):
        sheet.text((-0.8, y - 1.1), f"{hz} Hz", "right")
        for x, reference in zip((0, 2.6, 5.2), ("L4", *pair), strict=True):
            sheet.part(reference, (x, y), (x, y - 2.2))
        sheet.symbol("Switch", (8.2, y - 2.2), (8.2, y))
        sheet.wire((0, y), (8.2, y))
        sheet.wire((0, y - 2.2), (8.2, y - 2.2))
        sheet.dots(*((x, level) for x in (2.6, 5.2) for level in (y, y - 2.2)))


DRAWINGS = (input_stage, sound_card, second_pico, track_coils, pick_up, carriers, track_magnets)
