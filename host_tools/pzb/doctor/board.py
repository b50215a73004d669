"""What a board that runs the firmware says of itself. It goes on supervising meanwhile."""

from collections.abc import Iterator

from pzb import boardfile
from pzb.bench import counters
from pzb.boardfile import Board
from pzb.doctor import signal
from pzb.doctor.finding import Finding, bad, good, note
from pzb.errors import InputError
from pzb.flashing import stored_board
from pzb.image.micropython import SOUND, TIMER_FAULT
from pzb.language import Message, _
from pzb.link import about
from pzb.link.connection import Connection
from pzb.link.source import source_crc
from pzb.selftest import mfa, panel
from pzb.units import wording
from pzb.units.status import Identity
from pzb_firmware.link import about as codes
from pzb_firmware.link import messages
from pzb_firmware.rules.settings import DEVICE_NAMES

_NEWEST_TRIED = (1, 28)
_MODELS = {codes.MODEL_PICO: "Pico", codes.MODEL_PICO_W: "Pico W"}
_TOO_SLOW = Message(
    "It should be {bar}. Plug the board in again and repeat; if it stays so, please send this report to the project."
)


def examine(connection: Connection) -> Iterator[Finding]:
    identity = connection.identity
    told = about.ask(connection)
    yield _micropython(told)
    yield _firmware(connection)
    try:
        board = stored_board.reported(connection)
    except InputError:
        board = None
        yield note(_("Board file"), _("These tools cannot read it. Update pzb."))
    if board:
        yield _board_file(board)
    yield from _past(identity)
    if identity.role != messages.ROLE_VEHICLE:
        return
    yield _trouble(connection)
    if identity.reason == "no-train":
        yield note(_("Board file"), _reason(identity.reason))
    if board and connection.desk and connection.desk.read().broken:
        yield bad(_("Levers"), _("One reads as a broken wire, so there is no power and full brake. Run: pzb selftest"))
    if told and told.silent_parts & codes.PART_PANEL:
        yield bad("TM1638", panel.SILENT(wires="STB, CLK, DIO"))
    for part in mfa.silent_parts(board, told.silent_parts) if board and told else ():
        yield bad(part.title(), part.mend(wires="SDA, SCL"))
    yield from signal.examine(connection, bool(board and board.magnets and board.magnets.input == "tone"))
    for figure in counters.judge(connection.counters()):  # last, so that they include these requests
        if figure.met:
            yield good(figure.measure, figure.value)
        else:
            yield bad(figure.measure, f"{figure.value}. {_TOO_SLOW(bar=figure.bar)}")


def _micropython(told: about.About | None) -> Finding:
    if told is None:
        return note("MicroPython", _("This firmware cannot tell its version."))
    return micropython(told.micropython, f"{_MODELS.get(told.model, 'RP2040')}, {told.clock_mhz} MHz")


def micropython(version: tuple[int, ...], machine: str) -> Finding:
    facts = f"{'.'.join(map(str, version))}, {machine}"
    if version < SOUND:
        return bad("MicroPython", f"{facts}. {TIMER_FAULT()} {_('`pzb flash` updates it.')}")
    if version[:2] > _NEWEST_TRIED:
        return note("MicroPython", _("{facts}. That is newer than any that pzb was tried with.", facts=facts))
    return good("MicroPython", facts)


def _firmware(connection: Connection) -> Finding:
    identity = connection.identity
    if identity.role == messages.ROLE_HALTED:
        return bad("Firmware", _("It has halted with the brake on. {why}", why=_reason(identity.reason)))
    if identity.role == messages.ROLE_TRACK:
        return good("Firmware", f"{identity.version}, {_('track equipment')}")
    facts = f"{identity.version}, {wording.DEVICES[DEVICE_NAMES[identity.settings.device]]}"
    if connection.source_crc != source_crc():
        return note("Firmware", _("{facts}. It is not the one of these tools; `pzb flash` installs that.", facts=facts))
    return good("Firmware", facts)


def _board_file(board: Board) -> Finding:
    """Never its description or its vehicle's number."""
    like = (name for name in boardfile.builtin() if _wiring(boardfile.load(name)) == _wiring(board))
    own = _("your own, with {parts}", parts=", ".join(dict.fromkeys(str(wire.place[0]) for wire in board.wires())))
    return good(_("Board file"), next(like, own))


def _wiring(board: Board) -> dict[str, object]:
    return board.model_dump(exclude={"description", "vehicle", "references"})


def _past(identity: Identity) -> Iterator[Finding]:
    for reason in dict.fromkeys(identity.past_reasons):
        if reason != "interrupted":  # as by every update
            yield note(_("Earlier failure"), _reason(reason))


def _trouble(connection: Connection) -> Finding:
    status = connection.status()
    if not status.trouble_code:
        return good(_("Trouble code"), "-")
    mend = _("{code}. See: pzb troubleshoot {code}", code=status.code)
    reason = connection.identity.reason
    return bad(_("Trouble code"), mend if reason == "none" else f"{mend} ({_reason(reason)})")


def _reason(name: str) -> str:
    return f"{name}: {wording.REASONS[name]()}" if name in wording.REASONS else name
