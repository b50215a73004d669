"""Moving-coil instruments: whether they point true, and finding the duties with which they do."""

import re
from contextlib import suppress

from pydantic import ValidationError

from pzb.boardfile.instruments import MOST_MARKS, NEEDLES, Needle
from pzb.language import Message, Text
from pzb.selftest.bench import NO, SKIP, YES, Bench
from pzb.userfiles import numbers

_STEP_PERCENT = 0.5

_POINTS = Message("{use}: does the needle point to {kmh} km/h?")
_MOVED = Message("Has it moved at all?")
_DEAD = Message(
    "The needle does not move. Check the wire, the resistors and the ground. If it presses against its left stop, "
    "swap the instrument's two wires."
)
_UNTRUE = Message("It moves, but does not point true. Run: pzb selftest --calibrate")
_MARKS = Message(
    "{use}: type the marks of its dial that you want to set, from 0 to the last, such as 0 100 200. "
    "Enter keeps {marks}; s skips."
)
_BAD_MARKS = Message("Give 2 to {most} speeds of up to 400 km/h that begin with 0 and rise, with spaces between them.")
_HOW = Message(
    "Bring the needle to each mark. Type a duty in percent, or + or - for a step of {step}; +++ makes three. "
    "Enter takes it; s gives up."
)
_MARK = Message("{kmh} km/h: {duty} %")
_NOT_A_DUTY = Message("Type a number from 0 to 100, or + or -.")
_NOT_RISING = Message("This mark needs more than the last one's {duty} %.")
_AT_LIMIT = Message("More is not possible. If the needle falls short, give up, and fit a smaller series resistor.")
_RESULT = Message("Put this in your board file, in place of its [{section}], and run pzb flash --board with that file:")


def check(bench: Bench) -> None:
    for section, needle in _fitted(bench):
        wire = f"{section}.pin"
        marks = needle.marks_kmh
        for kmh in (marks[len(marks) // 2] if len(marks) > 2 else marks[1] / 2, marks[-1]):
            is_vsoll = section == "vsoll"
            bench.connection.set_outputs(vsoll_kmh=kmh if is_vsoll else None, speed_kmh=0 if is_vsoll else kmh)
            if (answer := bench.ask(_POINTS, use=bench.use(wire), kmh=_printed(kmh))) != YES:
                break
        moved = answer == NO and bench.ask(_MOVED) == YES
        bench.judge(answer, bench.label(wire), _UNTRUE if moved else _DEAD)
        bench.connection.set_outputs()


def calibrate(bench: Bench) -> None:
    for section, needle in _fitted(bench):
        wire = f"{section}.pin"
        marks = _ask_marks(bench, wire, needle)
        duties = _find_duties(bench, section, marks) if marks else None
        bench.connection.set_outputs()
        if not (marks and duties):
            bench.skip(bench.label(wire))
            continue
        bench.good(bench.label(wire))
        bench.say(_RESULT, section=section)
        lines = f"\n[{section}]\npin = {needle.pin}\nmarks_kmh = {_list(marks)}\nduty_percent = {_list(duties)}\n"
        bench.say(Text(lines, lines))


def _fitted(bench: Bench) -> list[tuple[str, Needle]]:
    return [(section, needle) for section in NEEDLES if (needle := getattr(bench.board, section))]


def _ask_marks(bench: Bench, wire: str, needle: Needle) -> list[float] | None:
    bench.say(_MARKS, use=bench.use(wire), marks=" ".join(f"{kmh:g}" for kmh in needle.marks_kmh))
    while (line := _line(bench)) not in ("", SKIP):
        with suppress(numbers.NumberError, ValidationError):
            marks = [numbers.read(word) for word in re.split(r"[\s;]+|,\s+", line)]
            return Needle(pin=needle.pin, marks_kmh=marks, duty_percent=list(range(len(marks)))).marks_kmh
        bench.say(_BAD_MARKS, most=MOST_MARKS)
    return None if line else needle.marks_kmh


def _find_duties(bench: Bench, section: str, marks: list[float]) -> list[float] | None:
    """It begins with no current, so that an unknown instrument is never driven against its stop unasked."""
    bench.say(_HOW, step=_printed(_STEP_PERCENT))
    duties: list[float] = []
    duty = 0.0
    while len(duties) < len(marks):
        bench.connection.set_duties(**{f"{section}_percent": duty})
        bench.say(_MARK, kmh=_printed(marks[len(duties)]), duty=_printed(duty))
        line = _line(bench)
        if line == SKIP:
            return None
        if line not in ("", YES):
            duty = _adjusted(bench, duty, line)
        elif duties and duty <= duties[-1]:
            bench.say(_NOT_RISING, duty=_printed(duties[-1]))
        else:
            duties.append(duty)
            if 1 < len(duties) < len(marks):  # the next mark's guess, on the line through the last two
                lower, last, following = marks[len(duties) - 2 : len(duties) + 1]
                duty = min(round(duty + (duty - duties[-2]) * (following - last) / (last - lower), 1), 100)
    return duties


def _adjusted(bench: Bench, duty: float, line: str) -> float:
    if not line.strip("+-"):
        duty += _STEP_PERCENT * (line.count("+") - line.count("-"))
        if duty > 100:
            bench.say(_AT_LIMIT)
        return round(min(max(duty, 0), 100), 2)
    with suppress(numbers.NumberError):
        typed = numbers.read(line.removesuffix("%").strip())
        if 0 <= (wanted := duty + typed if line[0] in "+-" else typed) <= 100:
            return round(wanted, 2)
    bench.say(_NOT_A_DUTY)
    return duty


def _line(bench: Bench) -> str:
    return bench.wait_for_operator(lambda levels: False) or ""


def _printed(value: float) -> Text:
    return Text(f"{value:g}".replace(".", ","), f"{value:g}")


def _list(values: list[float]) -> str:
    return f"[{', '.join(f'{value:g}' for value in values)}]"
