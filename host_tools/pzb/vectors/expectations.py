"""The `expect` lines: what each looks at, and what satisfies it."""

import math
import re
from collections.abc import Callable, Sequence

from pzb.language import _
from pzb.units.status import LAMP_BITS, SPEECH_NAMES, Status
from pzb.vectors.model import Expectation
from pzb.vectors.words import FASTEST_KMH, HIGHEST_BAR, LineError, Words, shorten, to_number
from pzb_firmware.rules import inputs, outputs
from pzb_firmware.rules.categories import CATEGORY_NAMES
from pzb_firmware.rules.units import glyphs

_TOLERANCE = 0.5
_PIPE_TOLERANCE_BAR = 0.05
_LAMP_SPELLINGS = {"ü": "UE", "u\u0308": "UE"}
_PATH_NAMES = ("none", "1", "2", "both")
_CODES = ("none", *(name for name in inputs.TROUBLE_NAMES if len(name) == 2))

Observer = Callable[[Status], str]

_CHOICES: dict[str, tuple[Sequence[str], Observer]] = {
    "brake": (("on", "off"), lambda status: "on" if status.brake else "off"),
    "horn": (outputs.HORN_NAMES, lambda status: status.horn),
    "speech": (SPEECH_NAMES, lambda status: status.speech),
    "cause": (outputs.CAUSE_NAMES, lambda status: status.cause),
    "category": (CATEGORY_NAMES, lambda status: status.category),
    "code": (_CODES, lambda status: status.code),
    "cursor": (("none", *"123456"), lambda status: str(status.cursor or "none")),
    "memory": (("locked", "open"), lambda status: "locked" if "memory-locked" in status.flags else "open"),
    "screen": (outputs.SCREEN_NAMES, lambda status: status.screen),
    "path": (_PATH_NAMES, lambda status: _PATH_NAMES[status.paths]),
}
_DIGITS: dict[str, tuple[str, Observer]] = {
    "display": (glyphs.GLYPHS, lambda status: status.display),
    "entry": (glyphs.GLYPHS, lambda status: status.entry),
    "dots": ("01", lambda status: f"{status.dots:06b}"),
}
_NUMBERS: dict[str, Observer] = {
    "driver": lambda status: str(status.driver_number),
    "train": lambda status: str(status.train_number),
}
_MEASURES: dict[str, Callable[[Status], float | None]] = {
    "limit": lambda status: status.limit_kmh,
    "vsoll": lambda status: status.vsoll_kmh,
    "vziel": lambda status: status.vziel_kmh,
    "distance": lambda status: status.distance_m,
    "pipe": lambda status: status.pipe_bar,
}


def read(words: Words) -> Expectation:
    subject = words.choice(
        _("something to expect"), ("lamp", *_MEASURES, "text", "state", *_CHOICES, *_DIGITS, *_NUMBERS)
    )
    if subject in _MEASURES:
        return _measure(subject, words)
    if subject in _CHOICES:
        choices, observe = _CHOICES[subject]
        return _exactly(subject, words.choice(_("a state of the {subject}", subject=subject), choices), observe)
    if subject in _DIGITS:
        alphabet, observe = _DIGITS[subject]
        wanted = words.rest().replace(" ", "")
        if len(wanted) != 6 or not set(wanted) <= set(alphabet.lower()):
            raise LineError(
                _(
                    "{wanted} cannot be shown. Write six characters out of {alphabet}",
                    wanted=shorten(wanted),
                    alphabet=alphabet,
                )
            )
        return _exactly(subject, wanted, observe)
    if subject in _NUMBERS:
        return _exactly(
            subject,
            str(words.whole(_("a driver number") if subject == "driver" else _("a train number"), 999_999)),
            _NUMBERS[subject],
        )
    return {"lamp": _lamp, "text": _text, "state": _state}[subject](words)


def _exactly(subject: str, wanted: str, observe: Observer) -> Expectation:
    return Expectation(subject, wanted, observe, lambda seen: seen.lower() == wanted.lower())


def _lamp(words: Words) -> Expectation:
    if words.peek() in _LAMP_SPELLINGS:
        name = _LAMP_SPELLINGS[words.word("")]
    else:
        name = words.choice(_("a lamp"), (*LAMP_BITS, "recorder"))
    words.skip("hz")
    state = words.choice(_("a state of a lamp"), ("on", "off", "blink"))
    return _exactly(
        f"lamp {name}", state, lambda status: status.recorder_lamp if name == "recorder" else status.lamp(name)
    )


def _measure(subject: str, words: Words) -> Expectation:
    def observe(status: Status) -> str:
        value = _MEASURES[subject](status)
        return "none" if value is None else f"{value:g}"

    if words.peek() == "none":
        return _exactly(subject, words.word("none"), observe)
    tolerance = _TOLERANCE
    largest: float
    if subject == "pipe":
        unit, largest, tolerance = r" bar\b", HIGHEST_BAR, _PIPE_TOLERANCE_BAR
        first = each = _("a pressure in bar or a range like 4.8..5")
    elif subject == "distance":
        unit, largest = r" m\b", math.inf
        first, each = _("a distance, a range or none"), _("a distance in m or a range like 1990..2000")
    else:
        unit, largest = r" ?km/?h", FASTEST_KMH
        first, each = _("a speed, a range or none"), _("a speed or a range like 55..57")
    wanted = re.sub(unit, "", " ".join((words.word(first), words.rest()))).strip()
    ends = [to_number(end.strip(), each, largest) for end in wanted.split("..", 1)]
    low, high = ends if len(ends) == 2 else (ends[0] - tolerance, ends[0] + tolerance)
    if low > high:
        raise LineError(_("the range is empty. Write {high:g}..{low:g}.", high=high, low=low))
    return Expectation(subject, wanted, observe, lambda seen: seen != "none" and low <= float(seen) <= high)


def _state(words: Words) -> Expectation:
    name = words.choice(_("a state of the unit"), outputs.FLAG_NAMES)
    return _present(f"state {name}", words, lambda status: name in status.flags)


def _present(subject: str, words: Words, is_present: Callable[[Status], bool]) -> Expectation:
    wanted = words.choice(_("on or off"), ("on", "off")) if words else "on"
    return _exactly(subject, wanted, lambda status: "on" if is_present(status) else "off")


def _text(words: Words) -> Expectation:
    name = words.choice(_("a text"), ("none", *outputs.TEXT_NAMES))
    if name == "none":
        return _exactly("text", name, lambda status: ", ".join(status.texts) or "none")
    if name == "supervision" and words.peek()[:1].isdigit():
        speed = f"{words.speed_kmh():g}"
        return _exactly(f"text {name}", speed, lambda status: str(status.text_kmh or "off"))
    return _present(f"text {name}", words, lambda status: name in status.texts)
