"""Lamps, horn and relays, which only the operator can see and hear."""

from pzb.boardfile.pins import PIXELS, Role, Wire
from pzb.language import Message
from pzb.selftest.bench import NO, SKIP, YES, Bench
from pzb.units.status import LAMP_BITS
from pzb_firmware.rules.inputs import BRAKE_ACTING
from pzb_firmware.rules.outputs import BOTH_PATHS, HORN_INTERMITTENT, LAMP_NAMES

_AT_REST = Message("At rest")
_ALL_DARK = Message("Are all lamps dark, and is the horn silent?")
_NOT_DARK = Message(
    "An output is on although its pin is at 0 V. It belongs between its pin and ground, not 3.3 V. "
    "Check its transistor too."
)
_NOT_DARK_INVERTED = Message(
    "An output is on at rest. One that is on when its pin is low needs invert in the board file, and no other "
    "may have it."
)
_INVERTED_DARK = Message("This output is on when its pin is low. Check the wire, and the supply of its lamp or driver.")
_PIXEL_DARK = Message(
    "Check the strip's 5 V and ground, and that the wire goes to DIN. Pixels count from 0 there. "
    "If red and green are swapped, change order under [ws2812]."
)
_BUZZER_SOUNDS = Message("Does the Sifa's buzzer sound, and nothing else?")
LAMP_HINT = Message("If a wrong lamp is lit, type its name: {names}.")
_LAMP_LIT = Message("Is only this lit: {use}?")
_LAMP_DARK = Message(
    "Check the wire, the resistor and the ground. The LED's long leg faces the pin. If two are lit, their wires touch."
)
_LAMP_CROSSED = Message("Crossed wires: this pin lights '{other}'. That wire belongs on {place}.")
_HORN_SOUNDS = Message("Does the horn sound on and off?")
_HORN_SILENT = Message(
    "Check the wire, the transistor and the polarity. A buzzer that only clicks needs tone_hz in the board file."
)
RELAY_WARNING = Message(
    "WARNING: the relay is about to pull in. That releases the brake, and a connected model may move off. Go on?"
)
_PULLED_IN = Message("Has it pulled in: {use}?")
_DROPPED = Message("Has it dropped again?")
_NOT_PULLED_IN = Message(
    "Check the wire, the transistor, the coil's supply and the direction of its diode. "
    "A relay module must pull in on high, not on low."
)
_NOT_DROPPED = Message("It does not drop, so the brake cannot act. Check the transistor and the contacts.")
_FEEDBACK_OPEN = Message(
    "Open while the relay has dropped. It goes to ground through the relay's normally closed contact."
)
_FEEDBACK_CLOSED = Message(
    "Closed even while the relay is energised. Check for a short to ground, and that the relay pulls in."
)


def lamps(bench: Bench) -> None:
    inverted = any(wire.invert and wire.role is Role.OUTPUT for wire in bench.wires.values())
    bench.judge(bench.ask(_ALL_DARK), _AT_REST(bench.language), _NOT_DARK_INVERTED if inverted else _NOT_DARK)
    by_answer = {name.lower(): f"lamps.{name.lower()}" for name in LAMP_NAMES}
    by_answer |= {wire: wire for wire in bench.wires if wire.startswith(("signal.", "spare.lamps."))}
    by_answer = {answer: wire for answer, wire in by_answer.items() if bench.testable(wire)}
    wires = list(by_answer.values())
    by_answer |= {other: by_answer[name] for name, other in (("55", "45"), ("ue", "ü")) if name in by_answer}
    if "s" in by_answer:  # which means skip
        by_answer["lamp-s"] = by_answer.pop("s")
    if wires:
        bench.say(LAMP_HINT, names=", ".join(by_answer))
    for wire in wires:
        _light(bench, wire)
        answer = bench.ask(_LAMP_LIT, by_answer, use=bench.use(wire))
        other = by_answer.get(answer)
        if other and other != wire:
            bench.bad(bench.label(wire), _LAMP_CROSSED, other=bench.use(other), place=bench.place(other))
        else:
            bench.judge(YES if other else answer, bench.label(wire), _why_dark(bench.wires[wire]))
    _light(bench, "")


def _light(bench: Bench, wire: str) -> None:
    section, _dot, name = wire.rpartition(".")
    bench.connection.set_outputs(lamps_on=LAMP_BITS[name.upper()] if section == "lamps" else 0)
    if bench.desk:
        bench.desk.show(signal=[name] * (section == "signal"), spare=[name] * (section == "spare.lamps"))


def _why_dark(wire: Wire) -> Message:
    return _PIXEL_DARK if wire.part == PIXELS else _INVERTED_DARK if wire.invert else _LAMP_DARK


def sounders(bench: Bench) -> None:
    if bench.testable("horn.pin"):
        bench.connection.set_outputs(horn=HORN_INTERMITTENT)
        bench.judge(bench.ask(_HORN_SOUNDS), bench.label("horn.pin"), _HORN_SILENT)
        bench.connection.set_outputs()
    if bench.desk and bench.testable("sifa_buzzer.pin"):
        bench.desk.show(buzzer=True)
        bench.judge(bench.ask(_BUZZER_SOUNDS), bench.label("sifa_buzzer.pin"), _HORN_SILENT)
        bench.desk.show()


def relays(bench: Bench) -> None:
    if not bench.board.brake:
        return
    paths = {"brake.relay": BOTH_PATHS}
    if bench.has("brake.second_relay"):
        paths = {"brake.relay": 1, "brake.second_relay": 2}
    feedback = ["inputs.brake_acting"] if bench.testable("inputs.brake_acting") else []
    if bench.ask(RELAY_WARNING) != YES:
        for wire in (*paths, *feedback):
            bench.skip(bench.label(wire))
        return
    for wire, path in paths.items():
        bench.connection.set_outputs(relays=path)
        pulled_in = bench.ask(_PULLED_IN, use=bench.use(wire))
        bench.connection.set_outputs()
        if pulled_in in (NO, SKIP):
            bench.judge(pulled_in, bench.label(wire), _NOT_PULLED_IN)
        else:
            bench.judge(bench.ask(_DROPPED), bench.label(wire), _NOT_DROPPED)
    for wire in feedback:
        _feedback(bench, bench.label(wire))


def _feedback(bench: Bench, subject: str) -> None:
    bench.connection.set_outputs(relays=BOTH_PATHS)
    while_released = bench.settled().controls & BRAKE_ACTING
    bench.connection.set_outputs()
    if not bench.settled().controls & BRAKE_ACTING:
        bench.bad(subject, _FEEDBACK_OPEN)
    elif while_released:
        bench.bad(subject, _FEEDBACK_CLOSED)
    else:
        bench.good(subject)
