"""Reads the values of all options and arguments, ahead of Typer: numbers as in files, and errors in both languages."""

import math
import sys
from collections.abc import Callable
from enum import Enum
from typing import Any, get_args

import typer

from pzb.errors import shorten, suggest
from pzb.language import Text, _
from pzb.userfiles import numbers


def adopt(parameter: Any) -> None:
    """A command declares a plain `int`, `float` or enumeration, with `min` and `max` if it likes."""
    process: Callable[[Any, Any], Any] = parameter.process_value
    parameter.type_descriptor.parameter_info.readable = False  # pzb.userfiles.files says so, with the mend

    def process_value(context: Any, typed: Any) -> Any:
        try:
            many = isinstance(typed, list | tuple)
            value = [_read(parameter, item) for item in typed] if many else _read(parameter, typed)
        except ValueError as error:
            raise typer.BadParameter(str(error), context, parameter) from None
        return process(context, value)

    parameter.process_value = process_value


def type_of(parameter: Any) -> Any:
    """Of one value, if it takes several."""
    descriptor = parameter.type_descriptor
    return get_args(descriptor.annotation)[0] if descriptor.is_list else descriptor.annotation


def choices_of(parameter: Any) -> list[str]:
    return [str(item.value if isinstance(item, Enum) else item) for item in parameter.type_descriptor.choices or ()]


def shown(value: float) -> str:
    """With the decimal sign of the language in force."""
    written = numbers.written(value)
    return Text(written.replace(".", ","), written)()


def range_of(parameter: Any) -> str:
    low, high = (None if limit is None else shown(limit) for limit in (parameter.min, parameter.max))
    if low and high:
        return _("from {low} to {high}", low=low, high=high)
    return _("at least {low}", low=low) if low else _("at most {high}", high=high) if high else ""


def _read(parameter: Any, typed: Any) -> Any:
    if type(typed) is not str or parameter.type_descriptor.parameter_info.parser:
        return typed
    if choices := choices_of(parameter):
        if choice := next((choice for choice in choices if choice.casefold() == typed.strip().casefold()), None):
            return choice
        raise ValueError(_("{word} is not on offer. {hint}", word=shorten(typed), hint=suggest(typed, choices)))
    return _number(parameter, typed) if type_of(parameter) in (int, float) else typed


def _number(parameter: Any, typed: str) -> float:
    whole = type_of(parameter) is int
    low = -math.inf if parameter.min is None else parameter.min
    high = math.inf if parameter.max is None else parameter.max
    value = numbers.read(typed, high) if whole else _fraction(parameter.opts[0], typed, high)
    if range_of(parameter) and not low <= value <= high:
        raise ValueError(_("{word} does not fit. Allowed: {range}.", word=shorten(typed), range=range_of(parameter)))
    if whole and not value.is_integer():
        raise ValueError(_("{word} does not fit. Give a whole number.", word=shorten(typed)))
    return int(value) if whole else value


def _fraction(option: str, typed: str, high: float) -> float:
    """Scripts write numbers as Python reads them, so here a point is always a decimal point."""
    try:
        value = float(typed)
    except ValueError:
        return numbers.read(typed, high)
    if thousands := numbers.as_thousands(typed, high):
        note = _(
            "{option} {number} is taken as a fraction. If thousands are meant, write {thousands}.",
            option=option,
            number=typed,
            thousands=thousands,
        )
        print(note, file=sys.stderr)
    return value
