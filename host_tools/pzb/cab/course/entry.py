"""The next key for a step that asks for an entry. It follows the unit's screen, so no slip strands a pupil."""

from typing import NamedTuple

from pzb.cab.course.lesson import Condition
from pzb.cab.course.progress import lacks_data
from pzb.language import Message, Text
from pzb.units.status import Status


class _Item(NamedTuple):
    name: str  # on the I60R's data entry unit
    dots: int
    digits: str  # as that shows them, with _ for a dark one
    typed: str  # on the EBI Cab


_SELECT = Message("On the data entry unit, press “Select”.")
_DISPLAY_TEST = Message("Display test: press “+” until it shows 9, then “Select”.")
_WAIT = Message("Wait for the check picture to pass.")
_MOVE = Message("Move the dot to {item} with ▶.")
_MOVE_BY_SELECT = Message("Move the dot to {item} with “Select”.")
_SET = Message("Set the digits to {digits}: ◀ ▶ choose one, + − turn it.")
_WHEELS = Message("Set the thumbwheels to {digits}, and press “Enter”.")
_ENTER = Message("Press “Enter”.")
_OPEN = {"data": Message("Press “ZDE”."), "numbers": Message("Press “Numbers”.")}
_TYPE = Message("Type {digits}.")
_TYPE_HIDDEN = Message("Type {digits}: the driver number stays hidden.")
_BACK = Message("A digit is wrong: press “Back”.")
_SEND = Message("Press “E”.")
_CONFIRM = Message("Compare the echo with the brake sheet, and press WT within 20 s.")
_DISCARD = Message("These are not the train's data: press “Home”.")


def next_key(until: Condition, device: str, thumbwheels: bool, status: Status) -> Text | None:
    """None if the step lacks no entry, or the unit takes none now."""
    numbers = {one.subject: int(one.wanted) for one in until.expect if one.subject in ("driver", "train")}
    driver, train = numbers.get("driver", status.driver_number), numbers.get("train", status.train_number)
    if status.speed_ckmh or "testing" in status.flags or "active" not in status.flags or device == "i60m":
        return None
    if driver != status.driver_number:
        item = _Item("TF-NR", 0b100000, f"{driver:06}", f"{train:06}{driver:06}")
    elif train != status.train_number:
        item = _Item("ZUG-NR", 0b001000, f"_{train:05}", f"{train:06}{driver:06}")
    elif lacks_data(until, status):
        item = _Item("ZUGART", 0b010000, f"{until.bra:02}_{until.brh:03}", f"{until.bra}{until.brh:03}")
    else:
        return None
    if device == "ebicab500":
        return _on_display(item, status)
    return _with_thumbwheels(item, status) if thumbwheels else _with_keys(item, status)


def _with_keys(item: _Item, status: Status) -> Text:
    if status.screen == "test":
        return _DISPLAY_TEST
    if status.screen == "menu" and status.dots != item.dots:
        return _MOVE.filled(item=item.name)
    if status.screen != "edit" or status.dots != item.dots:
        return _SELECT
    return _ENTER if status.display == item.digits else _SET.filled(digits=item.digits.replace("_", " ").strip())


def _with_thumbwheels(item: _Item, status: Status) -> Text:
    if status.screen != "menu":
        return _WAIT if status.screen == "test" else _SELECT
    if status.dots != item.dots:
        return _MOVE_BY_SELECT.filled(item=item.name)
    return _WHEELS.filled(digits=item.digits.replace("_", "0"))


def _on_display(item: _Item, status: Status) -> Text:
    screen = "data" if item.name == "ZUGART" else "numbers"
    shown = status.entry.rstrip("_")
    if "confirm-data" in status.texts:
        return _CONFIRM if shown == item.typed else _DISCARD
    if status.screen != screen:
        return _OPEN[screen]
    if not shown:
        return _WAIT
    if shown.startswith("-"):
        return _TYPE_HIDDEN.filled(digits=" ".join(item.typed[5 + status.cursor :])) if status.cursor else _SEND
    count = status.cursor - 1 if status.cursor else len(shown)
    if shown[:count] != item.typed[:count]:
        return _BACK
    return _TYPE.filled(digits=" ".join(item.typed[count : len(shown)])) if status.cursor else _SEND
