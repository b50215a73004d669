"""Checks a computer and its boards, for a report that its owner can pass on."""

import re
from collections.abc import Callable, Iterator

from pzb import targets
from pzb.doctor import board, computer
from pzb.doctor.finding import Finding, Verdict, bad, good, note
from pzb.errors import LinkError
from pzb.flashing import repl
from pzb.language import _, ngettext
from pzb.targets import ports

_PLAIN_NAME = re.compile(r"COM\d+|/dev/tty[A-Z]+\d+|socket://127\.0\.0\.1:\d+|emulator|sim|micropython")


def run(port: str | None, say: Callable[[str], None]) -> int:
    """Returns the exit status. Without a port it takes every board, and it is no fault to have none."""
    faults = 0

    def report(findings: Iterator[Finding], private: list[str]) -> None:
        nonlocal faults
        for finding in findings:
            faults += finding.verdict is Verdict.BAD
            say(_without(private, str(finding)))

    say(_("Computer"))
    report(computer.examine(), [])
    places = [port] if port and port.lower() != "usb" else ports.find_all()
    private = [*places, *ports.other_places()]
    unreachable = False
    for place in places or [""]:
        say(f"{_('Board')} {_without(private, place)}".rstrip())
        try:
            report(_examine(place) if place else _absence(wanted=bool(port)), private)
        except LinkError as error:
            unreachable = True
            report(iter([bad(_("Link"), str(error))]), private)
    say("")
    say(
        ngettext("{count} thing needs mending.", "{count} things need mending.", faults)
        if faults
        else _("All is well.")
    )
    say(_("This report holds no personal data. If you send it to the project, copy all of it."))
    return LinkError.exit_status if unreachable else int(faults > 0)


def _absence(wanted: bool) -> Iterator[Finding]:
    if error := ports.explain_absence():
        raise error
    if wanted:
        raise LinkError(ports.NO_BOARD())
    yield note(_("Link"), _("No board is attached. If one is, use a cable that carries data, or name it with --port."))


def _examine(port: str) -> Iterator[Finding]:
    answered = False
    try:
        with targets.connect(port) as connection:
            answered = True
            yield good(_("Link"), _("the firmware answers"))
            yield from board.examine(connection)
    except LinkError:
        if not answered and repl.is_at_prompt(port):  # a program that runs there is not ours to stop
            yield board.micropython(*repl.identify(port))
        raise


def _without(private: list[str], text: str) -> str:
    """A port's or a drive's name can hold a user, a host or a serial number."""
    for place in sorted(private, key=len, reverse=True):
        if not _PLAIN_NAME.fullmatch(place):
            text = text.replace(place, "[…]")
    return text
