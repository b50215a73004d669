"""Hints for an unknown input. The nearest spelling of main_on is main_off, and taking it would reverse the switch."""

import difflib
from typing import Any

from pzb.boardfile.keys import USES
from pzb.boardfile.pins import inverted
from pzb.language import _

_OPPOSITES = {
    "main_on": "main_off",
    "cock_open": "cock_closed",
    "bypass_off": "bypass_on",
    "cab_unlocked": "cab_locked",
    "cab_open": "cab_locked",
    "pipe_full": "pipe_low",
    "pipe_high": "pipe_low",
    "cab_1": "cab_2",
    "traction_on": "traction_off",
    "brake_released": "brake_acting",
}


def hint(key: str, value: Any, known: list[str]) -> str | None:
    """None where the nearest spelling can be trusted: it ends alike, and has as many words."""
    pin = value.get("pin") if isinstance(value, dict) else value
    written = inverted(pin if isinstance(pin, int | str) and len(str(pin)) < 40 else 4)
    if key in _OPPOSITES and not isinstance(value, dict):
        mend = f"{_OPPOSITES[key]} = {written}"
        return _("this contact is closed in its normal position. Write: {mend}", mend=mend)
    words = key.split("_")
    near = difflib.get_close_matches(key[:80], known, n=1)
    if near and near[0].count("_") == len(words) - 1 and near[0].split("_")[-1] == words[-1]:
        return None
    stems = {words[0], *(name.split("_")[0] for name in near)}
    family = [name for name in known if name.split("_")[0] in stems]
    if not family or (len(words) == 1 and "_" not in family[0]):
        return None
    return _(
        "unknown key. What a closed contact means: {meanings}. If yours opens then, give {table} as its value.",
        meanings="; ".join(f"{name}: {USES[f'inputs.{name}']()}" for name in family),
        table=written,
    )
