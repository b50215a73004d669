"""The `expect` lines: what each looks at, and what satisfies it."""

import re
from collections.abc import Callable, Sequence

from pzb.status import LAMP_BITS, Status
from pzb.vectors.model import Expectation
from pzb.vectors.words import LineError, Words, shorten, to_number
from pzb_firmware import glyphs, inputs, outputs
from pzb_firmware.rules.categories import CATEGORY_NAMES

_LIMIT_TOLERANCE_KMH = 0.5
_PATH_NAMES = ("none", "1", "2", "both")
_CODES = ("none", *(name for name in inputs.TROUBLE_NAMES if len(name) == 2))

Observer = Callable[[Status], str]

_CHOICES: dict[str, tuple[Sequence[str], Observer]] = {
    "brake": (("on", "off"), lambda status: "on" if status.brake else "off"),
    "horn": (outputs.HORN_NAMES, lambda status: status.horn),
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


def read(words: Words) -> Expectation:
    subject = words.choice("something to expect", ("lamp", "limit", "text", "state", *_CHOICES, *_DIGITS, *_NUMBERS))
    if subject in _CHOICES:
        choices, observe = _CHOICES[subject]
        return _exactly(subject, words.choice(f"a state of the {subject}", choices), observe)
    if subject in _DIGITS:
        alphabet, observe = _DIGITS[subject]
        wanted = words.rest().replace(" ", "")
        if len(wanted) != 6 or not set(wanted) <= set(alphabet.lower()):
            raise LineError(f"{shorten(wanted)} cannot be shown. Write six characters out of {alphabet}")
        return _exactly(subject, wanted, observe)
    if subject in _NUMBERS:
        return _exactly(subject, str(words.whole(f"a {subject} number", 999_999)), _NUMBERS[subject])
    return {"lamp": _lamp, "limit": _limit, "text": _text, "state": _state}[subject](words)


def _exactly(subject: str, wanted: str, observe: Observer) -> Expectation:
    return Expectation(subject, wanted, observe, lambda seen: seen.lower() == wanted.lower())


def _lamp(words: Words) -> Expectation:
    name = words.choice("a lamp", LAMP_BITS)
    words.skip("hz")
    state = words.choice("a state of a lamp", ("on", "off", "blink"))
    return _exactly(f"lamp {name}", state, lambda status: status.lamp(name))


def _limit(words: Words) -> Expectation:
    def observe(status: Status) -> str:
        return f"{status.limit_kmh:g}" if status.limit_kmh else "none"

    if words.peek() == "none":
        return _exactly("limit", words.word("none"), observe)
    wanted = re.sub(r" ?km/?h", "", " ".join((words.word("a speed, a range or none"), words.rest()))).strip()
    ends = [to_number(end.strip(), "a speed or a range like 55..57") for end in wanted.split("..", 1)]
    low, high = ends if len(ends) == 2 else (ends[0] - _LIMIT_TOLERANCE_KMH, ends[0] + _LIMIT_TOLERANCE_KMH)
    if low > high:
        raise LineError(f"the range is empty. Write {high:g}..{low:g}.")
    return Expectation("limit", wanted, observe, lambda seen: seen != "none" and low <= float(seen) <= high)


def _state(words: Words) -> Expectation:
    name = words.choice("a state of the unit", outputs.FLAG_NAMES)
    return _present(f"state {name}", words, lambda status: name in status.flags)


def _present(subject: str, words: Words, is_present: Callable[[Status], bool]) -> Expectation:
    wanted = words.choice("on or off", ("on", "off")) if words else "on"
    return _exactly(subject, wanted, lambda status: "on" if is_present(status) else "off")


def _text(words: Words) -> Expectation:
    name = words.choice("a text", ("none", *outputs.TEXT_NAMES))
    if name == "none":
        return _exactly("text", name, lambda status: ", ".join(status.texts) or "none")
    if name == "supervision" and words.peek()[:1].isdigit():
        speed = f"{words.speed_kmh():g}"
        return _exactly(f"text {name}", speed, lambda status: str(status.text_kmh or "off"))
    return _present(f"text {name}", words, lambda status: name in status.texts)
