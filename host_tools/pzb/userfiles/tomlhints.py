"""What a user may have meant by a value or a line, and pydantic's findings in words of our own."""

import json
import re
from collections.abc import Iterator

from pydantic_core import ErrorDetails

from pzb.language import Message, _
from pzb.userfiles import numbers

_QUOTES = "\"'„“”‚‘’«»"
_LONGEST_VALUE = 2000
_SWITCHES = dict.fromkeys(("yes", "on", "ja", "an", "ein", "wahr"), "true") | dict.fromkeys(
    ("no", "off", "nein", "aus", "falsch"), "false"
)
_LENGTHS = {"mm": 0.001, "cm": 0.01, "m": 1.0, "km": 1000.0}
_TIMES = {"ms": 0.001, "s": 1.0, "sec": 1.0, "sek": 1.0, "min": 60.0, "h": 3600.0}
_SPEEDS = {"kmh": 1.0, "km/h": 1.0, "m/s": 3.6, "cm/s": 0.036, "mm/s": 0.0036, "mm_s": 0.0036}
_UNITS = (_LENGTHS, _TIMES, _SPEEDS, {"hz": 1.0, "khz": 1000.0}, dict.fromkeys(("m_s2", "m/s2", "m/s²"), 1.0))
_KEY_UNIT = re.compile(r"(?:^|_)(mm_s|m_s2|kmh|hz|mm|cm|km|ms|min|m|s)(?:\.\d+)?$")
_QUANTITY = re.compile(r"([+-]?[\d.,]*\d(?:[ '’]\d{3})*(?:[.,]\d+)?) *([^\W\d][\w/²]*|%)?")

_WHOLE = Message("It should be a whole number.")
_NUMBER = Message("It should be a number, such as 20 or 2.5.")
_SWITCH = Message("It should be true or false.")
_DEMANDS = {
    "greater_than": Message("It should be greater than {gt}."),
    "greater_than_equal": Message("It should be greater than or equal to {ge}."),
    "less_than": Message("It should be less than {lt}."),
    "less_than_equal": Message("It should be less than or equal to {le}."),
    "multiple_of": Message("It should be a multiple of {multiple_of}."),
    "finite_number": Message("It should be a finite number."),
    "string_type": Message('It should be a text in "quotes".'),
    "string_too_short": Message("Its length should be at least {min_length}."),
    "string_too_long": Message("It should have at most {max_length} characters."),
    "too_short": Message("Its length should be at least {min_length}."),
    "too_long": Message("It should have at most {max_length} entries."),
    **dict.fromkeys(("literal_error", "enum"), Message("It should be {expected}.")),
    **dict.fromkeys(("int_type", "int_parsing", "int_parsing_size", "int_from_float"), _WHOLE),
    **dict.fromkeys(("float_type", "float_parsing"), _NUMBER),
    **dict.fromkeys(("bool_type", "bool_parsing"), _SWITCH),
}


def demand(detail: ErrorDetails) -> str:
    """The sentence that says what a value should be."""
    if detail["type"] not in _DEMANDS:
        return _("The manual says what this key takes.")
    limits = {k: numbers.written(v) if isinstance(v, float) else v for k, v in detail.get("ctx", {}).items()}
    first, joined, last = str(limits.get("expected", "")).rpartition(" or ")
    if joined:
        limits["expected"] = _("{first} or {last}", first=first, last=last)
    return _DEMANDS[detail["type"]](**limits)


def readings(source: str, key: str) -> Iterator[tuple[str, str]]:
    """The slip that `source` may be, with its mend in TOML; the likeliest first. The model decides between them."""
    if not 0 < len(source) <= _LONGEST_VALUE:
        return
    text = source[source[0] in _QUOTES :]
    text = text[:-1] if source[0] in _QUOTES and text[-1:] in _QUOTES else text
    if (bare := re.split(r"\s*(?:;|\s//|,$)", source)[0]) != source:
        yield _("only a comment, after #, may follow a value."), bare
    yield from _number_readings(text.strip(), key.lower())
    if text.lower() in _SWITCHES:
        yield _("a switch is true or false."), _SWITCHES[text.lower()]
    if "\\" in text:
        yield _("between double quotes, a backslash changes the next letter."), quoted(text)
    listed = f"[{', '.join(quoted(part.strip(_QUOTES + ' ')) for part in source.split(','))}]"
    if re.search(r"\"\s*,\s*\"", source):
        yield _("several values stand in brackets."), listed
    yield _("a text stands in one pair of straight quotes."), quoted(text)
    if "," in source:
        yield _("several values stand in brackets."), listed


def _number_readings(text: str, key: str) -> Iterator[tuple[str, str]]:
    wanted = found[1] if (found := _KEY_UNIT.search(key)) else ""
    if wanted == "s" and (clock := re.fullmatch(r"(\d{1,3}):([0-5]\d)", text)):
        yield _("this time is a number of seconds."), str(int(clock[1]) * 60 + int(clock[2]))
    elif not wanted and (scale := re.fullmatch(r"1 *[:/] *(\d+(?:[.,]\d+)?)", text)):
        yield _("a scale is its second number alone."), scale[1].replace(",", ".")
    elif quantity := _QUANTITY.fullmatch(text):
        unit = (quantity[2] or "").lower()
        units = next((units for units in _UNITS if unit in units and wanted in units), None)
        if unit and wanted and not units:
            return  # leaving out a unit that we do not know could change the value
        try:
            value = numbers.read(quantity[1])
        except numbers.NumberError:
            return
        if unit:
            value *= units[unit] / units[wanted] if units else 1
            yield _("a number stands without a unit; the key's name has it."), numbers.written(value)
        elif re.match(r"[+-]?0\d", text):
            yield _("a number does not begin with a zero."), numbers.written(value)


def unclear_number(source: str) -> str | None:
    """Why the number in `source`, with or without a unit, cannot be trusted."""
    quantity = _QUANTITY.fullmatch(source.strip("\"'"))
    try:
        numbers.read(quantity[1] if quantity else source)
    except numbers.UnclearNumberError as error:
        return f"{error} {_('Leave out the unit.')}" if quantity and quantity[2] else str(error)
    except numbers.NumberError:
        pass
    return None


def quoted(text: str) -> str:
    return f"'{text}'" if re.search(r'["\\]', text) and "'" not in text else json.dumps(text, ensure_ascii=False)


def for_line(row: str) -> str:
    """Why a line is no heading and no `key = value`."""
    typed = row[:_LONGEST_VALUE].partition("#")[0].strip()
    if typed.startswith("["):
        name = ".".join(re.findall(r"[\w-]+", typed[:200].partition("]")[0]))
        mend = f"[[{name}]]" if "[[" in typed or "]]" in typed else f"[{name}]"
        return _("a heading stands alone on its line, in brackets. Write: {mend}", mend=mend)
    if typed.endswith(("];", "};", "],", "},")) and "=" in typed:
        return _("only a comment, after #, may follow a value.")
    if re.search(r"=\s*\{", typed):
        return _("braces close on their line, and have commas only between pairs: {mend}", mend="{ a = 1, b = 2 }")
    if re.search(r"=\s*\[", typed) and "]" not in typed:
        return _("this list is not closed. Add ] after its last value.")
    if re.search(r"""=\s*\[.*[\d"'] +[\d"']""", typed):
        return _("a comma is missing between two values of this list. Add it.")
    if typed.startswith(("//", ";", "--")):
        return _("a comment begins with #. Write: {mend}", mend="# " + typed[:200].lstrip("/;- "))
    if spaced := re.fullmatch(r"([\w.-]+(?: +[\w.-]+)+) *(=.*)", typed, re.ASCII):
        return _("a key has no spaces. Write: {mend}", mend=f"{'_'.join(spaced[1].split())} {spaced[2]}")
    if pair := re.fullmatch(r"""([\w.-]+)(?: *: *| +(?=[\d"'\[]))([^=]+)""", typed, re.ASCII):
        return _("an equals sign belongs between a key and its value. Write: {mend}", mend=f"{pair[1]} = {pair[2]}")
    if (foreign := re.match(r"([\w. -]+?) *=", typed)) and not foreign[1].isascii():
        return _("a key with such letters needs quotes. Write: {mend}", mend=f'"{foreign[1]}"{typed[foreign.end(1) :]}')
    return _('write key = value, with text in straight "quotes", or put # before a comment.')
