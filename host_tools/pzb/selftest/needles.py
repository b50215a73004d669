"""Moving coils and servos: whether they point true, and finding the duties or pulses with which they do."""

import re
from contextlib import suppress
from typing import NamedTuple

from pydantic import ValidationError

from pzb.boardfile.instruments import MOST_MARKS, PULSE_US, Needle
from pzb.language import Message, Text
from pzb.selftest.bench import NO, SKIP, YES, Bench
from pzb.userfiles import numbers
from pzb_firmware.rules.outputs import SERVO_HZ


class _Drive(NamedTuple):
    key: str
    unit: str
    least: float
    most: float
    start: float  # at which an unknown instrument is not driven against its stop
    step: float
    percent: float  # of duty, in one unit


_COIL = _Drive("duty_percent", "%", 0, 100, 0, 0.5, 1)
_SERVO = _Drive("pulse_us", "µs", *PULSE_US, 1500, 10, SERVO_HZ / 10_000)

_POINTS = Message("{use}: does the needle point to {mark}?")
_MOVED = Message("Has it moved at all?")
_DEAD = Message(
    "The needle does not move. Check the wire, the resistors and the ground. If it presses against its left stop, "
    "swap the instrument's two wires."
)
_DEAD_SERVO = Message("The servo does not move. Check its signal wire, its own 5 V, and the common ground.")
_UNTRUE = Message("It moves, but does not point true. Run: pzb selftest --calibrate")
_MARKS = Message(
    "{use}: type the marks of its dial that you want to set, from 0 to the last. Enter keeps {marks}; s skips."
)
_BAD_MARKS = Message("Give 2 to {most} marks that begin with 0 and rise, with spaces between them.")
_HOW = Message(
    "Bring the needle to each mark. Type a value in {unit}, or + or - for a step of {step}; +++ makes three. "
    "Enter takes it; s gives up."
)
_MARK = Text(*["{mark}: {value} {unit}"] * 2)
_NOT_A_DUTY = Message("Type a number from {least} to {most}, or + or -.")
_NOT_RISING = Message("This mark needs more than the last one's {duty} %.")
_NOT_ONWARD = Message("This mark must lie beyond the last one's {pulse} µs.")
_AT_LIMIT = Message("More is not possible. If the needle falls short, give up, and fit a smaller series resistor.")


def check(bench: Bench) -> None:
    for section, needle in bench.board.needles().items():
        wire = f"{section}.pin"
        marks = needle.marks
        for mark in (marks[len(marks) // 2] if len(marks) > 2 else marks[1] / 2, marks[-1]):
            _point(bench, section, mark)
            if (answer := bench.ask(_POINTS, use=bench.use(wire), mark=_on_dial(needle, mark))) != YES:
                break
        moved = answer == NO and bench.ask(_MOVED) == YES
        bench.judge(answer, bench.label(wire), _UNTRUE if moved else _DEAD_SERVO if needle.pulse_us else _DEAD)
        _point(bench, "", 0)


def calibrate(bench: Bench) -> None:
    for section, needle in bench.board.needles().items():
        wire = f"{section}.pin"
        drive = _SERVO if needle.pulse_us else _COIL
        _drive(bench, "", 0)
        marks = _ask_marks(bench, wire, needle)
        values = _find_values(bench, section, drive, [_on_dial(needle, mark) for mark in marks], marks)
        _point(bench, "", 0)
        if values:
            bench.good(bench.label(wire))
            wiring = {"pin": bench.pins[wire], "invert": bench.wires[wire].invert or None}
            bench.learn((section,), wiring, {needle.MARKS: marks, drive.key: values})
        else:
            bench.skip(bench.label(wire))


def _point(bench: Bench, section: str, mark: float) -> None:
    """That needle to a mark, and the others to rest."""
    at = {section: mark}
    bench.connection.set_outputs(vsoll_kmh=at.get("vsoll"), speed_kmh=at.get("speedometer", 0))
    if bench.desk:
        bench.desk.show(pipe_bar=at.get("brake_pipe", 0), cylinder_bar=at.get("brake_cylinder", 0))


def _drive(bench: Bench, section: str, percent: float) -> None:
    at = {section: percent}
    bench.connection.set_duties(at.get("speedometer", 0), at.get("vsoll", 0))
    if bench.desk:
        bench.desk.set_duties(at.get("brake_pipe", 0), at.get("brake_cylinder", 0))


def _ask_marks(bench: Bench, wire: str, needle: Needle) -> list[float]:
    """None at all if it is skipped."""
    bench.say(_MARKS, use=bench.use(wire), marks=" ".join(f"{mark:g}" for mark in needle.marks))
    while (line := bench.line()) not in ("", SKIP):
        with suppress(numbers.NumberError, ValidationError):
            marks = [numbers.read(word) for word in re.split(r"[\s;]+|,\s+", line)]
            return needle.model_validate({"pin": 0, needle.MARKS: marks, _COIL.key: [*range(len(marks))]}).marks
        bench.say(_BAD_MARKS, most=MOST_MARKS)
    return [] if line else needle.marks


def _find_values(bench: Bench, section: str, drive: _Drive, names: list[Text], marks: list[float]) -> list[float]:
    """None at all if it is given up."""
    if marks:
        bench.say(_HOW, unit=drive.unit, step=_printed(drive.step))
    values: list[float] = []
    value = drive.start
    while len(values) < len(marks):
        _drive(bench, section, value * drive.percent)
        bench.say(_MARK, mark=names[len(values)], value=_printed(value), unit=drive.unit)
        line = bench.line()
        if line == SKIP:
            return []
        if line not in ("", YES):
            value = _adjusted(bench, drive, value, line)
        elif values and drive is _COIL and value <= values[-1]:
            bench.say(_NOT_RISING, duty=_printed(values[-1]))
        elif values and (value == values[-1] or (len(values) > 1 and (value > values[-1]) != (values[1] > values[0]))):
            bench.say(_NOT_ONWARD, pulse=_printed(values[-1]))
        else:
            values.append(value)
            if 1 < len(values) < len(marks):  # the next mark's guess, on the line through the last two
                lower, last, following = marks[len(values) - 2 : len(values) + 1]
                guess = round(value + (value - values[-2]) * (following - last) / (last - lower), 1)
                value = min(max(guess, drive.least), drive.most)
    return values


def _adjusted(bench: Bench, drive: _Drive, value: float, line: str) -> float:
    if not line.strip("+-"):
        value += drive.step * (line.count("+") - line.count("-"))
        if value > drive.most and drive is _COIL:
            bench.say(_AT_LIMIT)
        return round(min(max(value, drive.least), drive.most), 2)
    with suppress(numbers.NumberError):
        typed = numbers.read(re.sub(r"\s*(%|[uµ]s)$", "", line))
        if drive.least <= (wanted := value + typed if line[0] in "+-" else typed) <= drive.most:
            return round(wanted, 2)
    bench.say(_NOT_A_DUTY, least=drive.least, most=drive.most)
    return value


def _printed(value: float, unit: str = "") -> Text:
    return Text(f"{value:g}{unit}".replace(".", ","), f"{value:g}{unit}")


def _on_dial(needle: Needle, mark: float) -> Text:
    return _printed(mark, " km/h" if needle.MARKS == "marks_kmh" else " bar")
