"""The schematic of a desk's levers and reverser."""

from sheet import Sheet, pin, supply

_BOARD = "pico-cab"


def levers(sheet: Sheet) -> None:
    for x, name, words in ((0, "power", "Fahrhebel\npower"), (8, "brake", "Bremshebel\nbrake")):
        sheet.rail((x, 3.3), supply("3V3"))
        for top, bottom in ((3.3, 1.1), (-1.1, -3.3)):
            sheet.symbol("ResistorIEC", (x, top), (x, bottom))
            sheet.text((x + 0.5, (top + bottom) / 2), sheet.name("R37", " "), "left")
        sheet.symbol("ResistorIEC", (x, 1.1), (x, -1.1))
        sheet.text((x - 0.5, 0), f"{words}\n{sheet.name('RV1', ' ')} lin", "right")
        sheet.symbol("Arrow", (x + 1.3, 0), (x + 0.25, 0))
        sheet.terminal((x + 1.3, 0), pin(_BOARD, f"levers.{name}"), right=True)
        sheet.ground((x, -3.3), "AGND")
    sheet.text((16.5, 2.6), "S8 Richtungsschalter\nreverser")
    sheet.wire((14.5, -1.5), (14.5, 0), (16.3, 0))
    sheet.ground((14.5, -1.5), "GND")
    sheet.dots((15, 0))
    for y, position in ((1, "V"), (0, "0"), (-1, "R")):
        sheet.place("Dot", (16.4, y), open=True)
        sheet.text((16.8, y + 0.35), position)
        if y:
            sheet.wire((16.5, y), (17.8, y))
            sheet.terminal((17.8, y), pin(_BOARD, f"inputs.direction_{position.lower()}"), right=True)
    sheet.terminal((4, -5.8), f"{pin(_BOARD, 'signal.red')} …")
    sheet.part("R38", (4, -5.8), (7, -5.8))
    sheet.symbol("LED", (7, -5.8), (9.5, -5.8))
    sheet.text((8.2, -6.6), "LED4")
    sheet.ground((9.5, -5.8), "GND")


DRAWINGS = (levers,)
