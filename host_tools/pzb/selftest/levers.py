"""Levers: whether each reads right at its ends and notches, and learning the figures with which it does."""

import statistics
from itertools import pairwise
from typing import Any

from pydantic import ValidationError

from pzb.boardfile import pintable
from pzb.boardfile.levers import LEAST_TRAVEL_PERCENT, MOST_NOTCHES, CombinedLever, Lever, Levers
from pzb.language import Message, Text
from pzb.selftest.bench import SETTLE_POLLS, SKIP, Bench
from pzb_firmware.signals.levers import FULL
from pzb_firmware.signals.potentiometer import Potentiometer

_MARGIN_PERCENT = 2  # for wear and warmth
_NOISY_PERCENT = 3

_MOVE = Message("{use}: put it {where}, then press Enter.")
_ZERO = Message("at zero")
_ZERO_AGAIN = Message("at zero again")
_FULL = Message("at full")
_FULL_POWER = Message("at full power")
_FULL_BRAKE = Message("at full brake")
_NOTCH = Message("in notch {number} of {count}, counted from {end}")
_FROM_ZERO = Message("zero", context="lever")
_FROM_BRAKE = Message("full brake", context="lever")
_COUNT = Message("{use}: how many notches has it, with zero? Enter takes {default}; 0 is stepless; s skips.")
_WHICH_ZERO = Message("Which of them is zero, counted from 1 at full brake?")
_BAD_NUMBER = Message("Type a whole number from {least} to {most}.")
_DEAD = Message(
    "It reads {readings} % of 3.3 V, which is too little travel. Check the wires of the wiper and of both ends, "
    "and that no other lever is on this pin."
)
_BROKEN = Message(
    "It reads {readings} % of 3.3 V, which is outside valid_percent. Check its three wires and the resistors "
    "at its ends."
)
_NOISY = Message("Its reading jumps by {spread} %. Check the wiper's wire, and put 100 nF from the pin to AGND.")
_UNTRUE = Message("It reads {readings} % of 3.3 V, which does not fit the board file. Run: pzb selftest --calibrate")
_WRONG_CONTACTS = Message(
    "The closed contacts are {seen} instead of {wanted}. Check their wires, or run: pzb selftest --calibrate"
)
_ALIKE = Message("The notches read {readings}. Each must differ from the others, and they must be in order.")
_REFUSED = Message("It reads {readings}: {why}")


def check(bench: Bench) -> None:
    for name, lever in _fitted(bench):
        if lever.contacts:
            _check_contacts(bench, name, lever)
        else:
            _check_potentiometer(bench, name, lever)
        if not lever.notices_broken_wire:
            bench.say(pintable.UNNOTICED, use=bench.use(f"levers.{name}"))


def calibrate(bench: Bench) -> None:
    for name, lever in _fitted(bench):
        if figures := _learn(bench, name, lever):
            _accept(bench, name, lever, figures)


def _fitted(bench: Bench) -> list[tuple[str, Lever]]:
    return list(bench.board.levers.fitted()) if bench.board.levers else []


def _label(bench: Bench, name: str) -> str:
    wire = f"levers.{name}"
    if bench.has(wire):
        return bench.label(wire)
    places = (bench.place(contact) for contact in bench.wires if contact.startswith(f"{wire}."))
    return bench.subject(", ".join([bench.use(wire), *places]), wire)


def _ends(lever: Lever) -> list[Text]:
    return [_FULL_POWER, _FULL_BRAKE] if isinstance(lever, CombinedLever) else [_FULL]


def _notches(lever: Lever, count: int) -> list[Text]:
    end = _FROM_BRAKE if isinstance(lever, CombinedLever) else _FROM_ZERO
    return [_NOTCH.filled(number=number, count=count, end=end) for number in range(1, count + 1)]


def _measure(bench: Bench, name: str, places: list[Text]) -> list[int] | None:
    """A raw reading for each place. None, with its verdict given, if one was skipped or would not hold still."""
    assert bench.desk
    readings = []
    for where in places:
        bench.say(_MOVE, use=bench.use(f"levers.{name}"), where=where)
        if bench.line() == SKIP:
            bench.skip(_label(bench, name))
            return None
        samples = []
        for _poll in range(SETTLE_POLLS):
            bench.watch(1)
            samples.append(bench.reading.raw[name == "brake"])
        samples = sorted(samples)[2:-2]  # the hand is still letting go
        if bench.has(f"levers.{name}") and (spread := _percent(samples[-1] - samples[0])) > _NOISY_PERCENT:
            bench.bad(_label(bench, name), _NOISY, spread=round(spread))
            return None
        readings.append(statistics.median_low(samples))
    return readings


def _percent(counts: float) -> float:
    return round(counts / 40.95, 1)


def _listed(readings: list[int]) -> str:
    return ", ".join(str(round(_percent(counts))) for counts in readings)


def _codes(lever: Lever, readings: list[int]) -> list[str]:
    return [f"{closed:0{len(lever.contacts or ())}b}"[::-1] for closed in readings]


def _check_contacts(bench: Bench, name: str, lever: Lever) -> None:
    if not (readings := _measure(bench, name, _notches(lever, len(lever.codes())))):
        return
    if (seen := _codes(lever, readings)) == lever.codes():
        bench.good(_label(bench, name))
    else:
        bench.bad(_label(bench, name), _WRONG_CONTACTS, seen=" ".join(seen), wanted=" ".join(lever.codes()))


def _check_potentiometer(bench: Bench, name: str, lever: Lever) -> None:
    if not (readings := _measure(bench, name, [_ZERO, *_ends(lever), _ZERO_AGAIN])):
        return
    positions = [_position(lever, counts) for counts in readings]
    if positions == [0, *(FULL, -FULL)[: len(_ends(lever))], 0]:
        bench.good(_label(bench, name))
    else:
        mend = _DEAD if _stands_still(readings) else _BROKEN if None in positions else _UNTRUE
        bench.bad(_label(bench, name), mend, readings=_listed(readings))


def _position(lever: Lever, counts: int) -> int | None:
    """As the firmware sees it; None for a broken wire."""
    potentiometer = Potentiometer(dict(lever), lambda pin: counts)
    return potentiometer.position if potentiometer.update() else None


def _stands_still(readings: list[int]) -> bool:
    return _percent(max(readings) - min(readings)) < LEAST_TRAVEL_PERCENT + 2 * _MARGIN_PERCENT


def _learn(bench: Bench, name: str, lever: Lever) -> dict[str, Any] | None:
    combined = isinstance(lever, CombinedLever)
    default = len(lever.codes() or lever.notches_percent or ())
    bench.say(_COUNT, use=bench.use(f"levers.{name}"), default=default)
    count = _ask_number(bench, 2 + combined, MOST_NOTCHES, {"": default} | ({} if lever.contacts else {"0": 0}))
    zero: int | None = 1
    if count and combined:
        bench.say(_WHICH_ZERO)
        zero = _ask_number(bench, 2, count - 1, {})
    if count is None or zero is None:
        bench.skip(_label(bench, name))
        return None
    readings = _measure(bench, name, _notches(lever, count) or [_ZERO, *_ends(lever), _ZERO_AGAIN])
    if not readings:
        return None
    if lever.contacts:
        return {"notches": _codes(lever, readings)} | ({"zero_notch": zero} if combined else {})
    percents = [_percent(counts) for counts in readings]
    steps = [later - earlier for earlier, later in pairwise(percents)]
    if _stands_still(readings):
        bench.bad(_label(bench, name), _DEAD, readings=_listed(readings))
        return None
    if count and min(steps) < _MARGIN_PERCENT and max(steps) > -_MARGIN_PERCENT:
        bench.bad(_label(bench, name), _ALIKE, readings=f"{_listed(readings)} %")
        return None
    figures = _notched(percents, zero, combined) if count else _stepless(percents)
    return figures | {"valid_percent": _valid_range(percents), "invert": None}


def _notched(percents: list[float], zero: int, combined: bool) -> dict[str, Any]:
    ends = {"full_percent": percents[-1]} | ({"full_brake_percent": percents[0]} if combined else {})
    return {"zero_percent": percents[zero - 1], **ends, "dead_percent": 0, "notches_percent": percents}


def _stepless(percents: list[float]) -> dict[str, Any]:
    """Zero was measured twice, and the difference is the lever's play."""
    first, *ends, last = percents
    zero = round((first + last) / 2, 1)
    inward = (round(end + (_MARGIN_PERCENT if end < zero else -_MARGIN_PERCENT), 1) for end in ends)
    return {
        "zero_percent": zero,
        **dict(zip(CombinedLever.ENDS, inward, strict=False)),
        "dead_percent": round(abs(first - last) / 2 + _MARGIN_PERCENT, 1),
        "notches_percent": None,
    }


def _valid_range(percents: list[float]) -> list[float] | None:
    """A broken wire takes the pin to 0 V or 3.3 V. That shows only if the lever never gets there itself."""
    lowest, highest = min(percents), max(percents)
    if lowest < _MARGIN_PERCENT or highest > 100 - _MARGIN_PERCENT:
        return None
    return [round(lowest / 2, 1), round((highest + 100) / 2, 1)]


def _accept(bench: Bench, name: str, lever: Lever, figures: dict[str, Any]) -> None:
    try:
        learned = getattr(Levers.model_validate({name: dict(lever) | _without_invert(figures)}), name)
    except ValidationError as error:
        shown = "; ".join(f"{key} = {value}" for key, value in figures.items() if value is not None)
        bench.bad(_label(bench, name), _REFUSED, readings=shown, why=error.errors()[0]["ctx"]["error"])
        return
    bench.good(_label(bench, name))
    if not learned.notices_broken_wire:
        bench.say(pintable.UNNOTICED, use=bench.use(f"levers.{name}"))
    wiring = {"contacts": lever.contacts} if lever.contacts else {"pin": lever.pin, "pull": lever.pull and None}
    bench.learn(("levers", name), wiring, figures)


def _without_invert(figures: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in figures.items() if key != "invert"}


def _ask_number(bench: Bench, least: int, most: int, also: dict[str, int]) -> int | None:
    answers = {str(number): number for number in range(least, most + 1)} | also
    while (line := bench.line()) not in (*answers, SKIP):
        bench.say(_BAD_NUMBER, least=least, most=most)
    return answers.get(line)
