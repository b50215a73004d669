"""The parts on I²C: whether each answers, and then the lamps and the digits."""

from typing import NamedTuple

from pzb.boardfile import Board
from pzb.language import Message, Text
from pzb.link import about
from pzb.selftest import outputs
from pzb.selftest.bench import YES, Bench
from pzb_firmware.link.about import PART_DISTANCE, PART_EXPANDER, PART_VZIEL


class Part(NamedTuple):
    bit: int
    title: Text
    mend: Message
    name: str  # in the board file


_DIGITS_SILENT = Message(
    "The module does not answer. Check its 5 V and ground, the level shifter, its address bridges against the "
    "board file, and: {wires}."
)
_EXPANDER = Message("Expander {chip}")
_MCP_SILENT = Message(
    "The chip does not answer, so its lamps stay dark and its contacts are dead. Check its 3.3 V and ground, that its "
    "RESET has 3.3 V, its pins A0 to A2 against the board file's address, and: {wires}."
)
_PCF_SILENT = Message(
    "The chip does not answer. Check its 3.3 V and ground, its pins A0 to A2 against the board file's address "
    "(a PCF8574A begins at 0x38), and: {wires}."
)
_VZIEL = Part(PART_VZIEL, Message("Digits for Vziel"), _DIGITS_SILENT, "digits.vziel")
_DISTANCE = Part(PART_DISTANCE, Message("Digits for the distance"), _DIGITS_SILENT, "digits.distance")
_SHOWS = Message("{title}: do they show {number}, while any others are dark?")
_WRONG_DIGITS = Message(
    "If the other module shows it, swap the two addresses in the board file. If both do, bridge A0 on one. "
    "If segments are missing or misplaced, check the soldering, and that it is a 7-segment module."
)


def silent_parts(board: Board, bits: int) -> list[Part]:
    return [part for part in (*_expanders(board), *_digits(board)) if bits & part.bit]


def answers(bench: Bench) -> None:
    """All that can be told with no one watching."""
    for part in (*_expanders(bench.board), *_digits(bench.board)):
        _answers(bench, part)


def lamps(bench: Bench) -> None:
    for part in _expanders(bench.board):
        if not _answers(bench, part):
            bench.leave_out(part.name)
    outputs.lamps(bench)


def digits(bench: Bench) -> None:
    for part in _digits(bench.board):
        if not _answers(bench, part):
            continue
        for number in (123, 888) if part is _VZIEL else (1234, 8888):  # the order of the digits, and every segment
            bench.connection.set_outputs(
                vziel_kmh=number if part is _VZIEL else None, distance_m=number if part is _DISTANCE else None
            )
            if (answer := bench.ask(_SHOWS, title=part.title(bench.language), number=number)) != YES:
                break
        bench.judge(answer, bench.subject(f"{part.title(bench.language)}, 0 … 9", part.name), _WRONG_DIGITS)
        bench.connection.set_outputs()


def _expanders(board: Board) -> list[Part]:
    return [
        Part(
            PART_DISTANCE << index if index else PART_EXPANDER,  # further ones have the bits above the digits'
            _EXPANDER.filled(chip=f"{chip.chip.upper()} {heading.partition('.')[2]}".strip()),
            _PCF_SILENT if chip.is_pcf else _MCP_SILENT,
            heading,
        )
        for index, (heading, chip) in enumerate(board.chips().items())
    ]


def _digits(board: Board) -> list[Part]:
    fitted = board.digits
    return [part for part, at in ((_VZIEL, fitted.vziel), (_DISTANCE, fitted.distance)) if at] if fitted else []


def _answers(bench: Bench, part: Part) -> bool:
    bench.settled()
    told = about.ask(bench.connection)
    subject = bench.subject(f"{part.title(bench.language)}, I²C", part.name)
    if told and told.silent_parts & part.bit:
        wires = filter(bench.has, ("i2c.sda", "i2c.scl", f"{part.name}.reset"))
        bench.bad(subject, part.mend, wires=bench.label(*wires))
        return False
    bench.good(subject)
    return True
