"""Whether a board can drive a lesson's route, and what its owner should know."""

from collections.abc import Iterator

from pzb import units
from pzb.boardfile import Board
from pzb.cab.course.lesson import Lesson
from pzb.cab.course.run import device_for
from pzb.language import _
from pzb.units import wording


class UnfitError(Exception):
    """The reason, with the key to blame."""


def check(lesson: Lesson, board: Board, device: str | None) -> None:
    for reason in _reasons(lesson, board, device):
        raise UnfitError(reason)


def _reasons(lesson: Lesson, board: Board, device: str | None) -> Iterator[str]:
    levers = board.levers
    if not (levers and (levers.combined or (levers.power and levers.brake))):
        yield _("this board has no power and brake lever to drive it with. Add [levers], as pico-cab has them.")
    if device and device not in lesson.devices:
        yield _("it is written for {units}. Leave --device out.", units=", ".join(lesson.devices))
    if lesson.start.sifa and not (board.inputs and board.inputs.sifa is not None):
        yield "start.sifa: " + _("this board has no pedal. Add inputs.sifa to its file, or remove the key.")
    unseen = _("a desk's signal lamps cannot show this, so nobody would know to hold BT. Remove it.")
    for number, sign in enumerate(lesson.route.boards, 1):
        if sign.kind == "ne1":
            yield f"route.boards[{number}]: {unseen}"
    if lesson.route.test_magnets:
        yield f"route.test_magnets: {unseen}"
    for number, step in enumerate(lesson.steps, 1):
        if step.faults:
            yield f"steps[{number}].faults: " + _("only the browser cab can inject faults. Remove them.")


def notes(lesson: Lesson, board: Board, has_demo: bool) -> Iterator[str]:
    device = device_for(lesson, board.vehicle.device)
    yield _("the board drives it with the {unit}.", unit=wording.DEVICES[device])
    if not board.signal:
        yield _("this board has no [signal], so nothing shows the signals.")
    if lesson.route.lzb and units.describe(device).lzb and not board.vsoll:
        yield _("this board has no [vsoll] needle, so the horn is what warns a train that is too fast for the LZB.")
    if not has_demo:
        yield _("there is no demonstration, as a trial drive from a stand did not reach the end without a mistake.")
