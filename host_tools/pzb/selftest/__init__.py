"""The self-test of a newly wired board."""

from pathlib import Path

from pzb.boardfile import Board, editing
from pzb.errors import InputError
from pzb.language import Language, Message
from pzb.selftest import contacts, levers, loopback, mfa, needles, outputs, panel, pipe, sensors
from pzb.selftest.bench import Bench, Operator
from pzb.targets import Connection
from pzb_firmware.link import messages

_OTHER_WIRING = Message("The board was flashed with another board file. Name that one with --board.")
_INTRO = Message(
    "Self-test. The brake stays applied unless you are told otherwise. s skips an item. Use it for what is not fitted."
)
_UNFINISHED = Message("The input ended before the test did. Run it in a terminal; --loopback needs no one.")
_NO_NEEDLE = Message(
    "This board has nothing to calibrate. Add [speedometer] or [levers] to its board file, and flash that."
)
_WRITTEN = Message('The figures are in {path}. Put them on the board with: pzb flash --board "{path}"')
WALK = (
    *(mfa.lamps, mfa.digits, needles.check, outputs.sounders, outputs.relays),
    *(contacts.controls, levers.check, panel.panel, sensors.wheel, sensors.magnets, pipe.check),
)


def run(
    connection: Connection,
    board: Board,
    operator: Operator,
    language: Language,
    unattended: bool,
    calibrate: bool = False,
    file: Path | None = None,
) -> bool:
    """Whether nothing failed. Calibration goes into `file`, or is printed.

    The relay is left to the board's own unit when the connection is released.
    """
    bench = Bench(connection, board, operator, language)
    samples_signal = any(connection.levels().thresholds)
    has_feedback = bool(connection.identity.settings.brake_feedback)
    if (samples_signal, has_feedback) != (bench.has("magnets.pin"), bench.has("inputs.brake_acting")):
        raise InputError(_OTHER_WIRING(language))
    if calibrate and not (board.needles() or board.levers):
        raise InputError(_NO_NEEDLE(language))
    connection.begin(messages.MODE_MANUAL)
    try:
        if unattended:
            loopback.run(bench)
        elif calibrate:
            _calibrate(bench, file)
        else:
            bench.say(_INTRO)
            for part in WALK:
                part(bench)
    except EOFError:
        bench.summarise()
        raise InputError(_UNFINISHED(language)) from None
    return bench.summarise()


def _calibrate(bench: Bench, file: Path | None) -> None:
    """What has been learned is never lost, however it ends."""
    try:
        levers.calibrate(bench)
        needles.calibrate(bench)
        if file and bench.learned:
            editing.write(file, bench.learned)
            bench.say(_WRITTEN, path=file)
            return
    except BaseException:
        bench.print_learned()
        raise
    bench.print_learned()
