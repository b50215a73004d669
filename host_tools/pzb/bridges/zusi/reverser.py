"""Which notch of Zusi's reverser is which direction. Zusi names a notch only when the lever gets there."""

from pzb.errors import InputError
from pzb.language import _
from pzb_firmware.rules import inputs

LETTERS = {0: "V", inputs.DIRECTION_M: "M", inputs.DIRECTION_0: "0", inputs.DIRECTION_R: "R"}
_USUAL_ORDERS = ("R0MV", "R0V", "VM0R", "V0R", "0MV", "0V")


def parse_notches(text: str) -> str:
    notches = text.strip().upper().replace("O", "0")
    if len(set(notches)) != len(notches) or not {"V", "0"} <= set(notches) <= set(LETTERS.values()):
        raise InputError(
            _("--reverser {text!r:.40}: name the cab's notches in their order, such as R0MV or R0V.", text=text)
        )
    return notches


def notch_for(direction: int, first_guess: str, seen: dict[int, int], count: int | None) -> int | None:
    """By the notches that Zusi has named, else by the first usual order that fits them. None: the lever lacks it."""
    if direction in seen or direction not in LETTERS:
        return seen.get(direction)
    for order in (first_guess, *_USUAL_ORDERS):
        if count in (None, len(order)) and all(order.find(LETTERS[known]) == at for known, at in seen.items()):
            return order.index(LETTERS[direction]) if LETTERS[direction] in order else None
    # An unusual lever: each notch that is tried gets its name, so this ends.
    return next((notch for notch in range(count or 0) if notch not in seen.values()), None)
