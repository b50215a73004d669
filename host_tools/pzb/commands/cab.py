"""`pzb cab`: the driving cab in the browser."""

import time
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, suppress
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from pzb.errors import InputError, require_extra
from pzb.language import Language, _, choose, ngettext, number
from pzb.terminal.options import LanguageOption

DEFAULT_HTTP_PORT = 8090
_Served = TypeVar("_Served")


def command(
    http_port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="The page's port; 0 takes a free one. Default: 8090.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    host: Annotated[
        str | None,
        typer.Option(help="Listen on this address (0.0.0.0: all), for a tablet. The page then needs a token."),
    ] = None,
    port: Annotated[
        str | None, typer.Option(help="Let a board supervise: `usb`, a port or a pyserial URL. Its relay is live.")
    ] = None,
    lessons: Annotated[
        Path | None, typer.Option(metavar="DIR_OR_FILE", help="Your own lessons and routes, in TOML.")
    ] = None,
    check: Annotated[
        Path | None,
        typer.Option(metavar="DIR_OR_FILE", help="Only check these lessons and drive their demonstrations."),
    ] = None,
    for_class: Annotated[
        bool, typer.Option("--class", help="Give each phone on this network its own cab, and the teacher an overview.")
    ] = False,
    results: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where --class keeps its classes. Default: your user's data folder."),
    ] = None,
    export: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Only write the cab as a static site, for any web server.")
    ] = None,
    pyodide: Annotated[
        Path | None,
        typer.Option(metavar="DIR_OR_FILE", help="Pyodide for --export. Default: the cached or downloaded one."),
    ] = None,
    micropython: Annotated[
        Path | None,
        typer.Option(
            help="MicroPython for --export, whose builder's page then offers firmware. Default: the cached one."
        ),
    ] = None,
    language: LanguageOption = None,
) -> None:
    """Drive and learn PZB in the browser, with or without a board."""
    if pyodide and not export:
        raise InputError(_("--pyodide belongs to --export. Add --export and a folder."))
    if micropython and not export:
        raise InputError(_("--micropython belongs to --export. Add --export and a folder."))
    if results and not for_class:
        raise InputError(_("--results belongs to --class. Add --class."))
    if export:
        _refuse_with("--export", {"--class": for_class or None, "--port": port, "--host": host, "--check": check})
        _export(export, lessons, pyodide, micropython, language)
    elif check:
        from pzb.cab.course import check as checking

        checking.check(check, choose(language))
    elif for_class:
        _refuse_with("--class", {"--port": port})
        _teach(lessons, results, "0.0.0.0" if host is None else host, http_port, not no_browser, language)
    else:
        _drive((port or "sim").strip(), lessons, host, http_port, not no_browser, language)


def _refuse_with(option: str, others: dict[str, object]) -> None:
    for other, value in others.items():
        if value is not None:
            raise InputError(_("{one} and {other} do not go together. Leave one out.", one=option, other=other))


def _serve(
    stack: ExitStack, serving: Callable[[int], AbstractContextManager[_Served]], http_port: int | None
) -> _Served:
    """On the port asked for; else on the usual one, or any that is free."""
    try:
        return stack.enter_context(serving(DEFAULT_HTTP_PORT if http_port is None else http_port))
    except InputError:
        if http_port is not None:
            raise
        return stack.enter_context(serving(0))


def _drive(
    target: str, lessons: Path | None, host: str | None, http_port: int | None, browse: bool, language: Language | None
) -> None:
    require_extra("cab", "aiohttp")
    from pzb.cab.course import library
    from pzb.cab.serving import downloads, guard, server
    from pzb.cab.serving.engine import Engine

    engine = Engine(target, library.with_own(lessons), language)
    with ExitStack() as stack, suppress(KeyboardInterrupt):

        def ready() -> None:
            address = _serve(
                stack, lambda port: server.serving(engine, port, host, downloads.routes(engine)), http_port
            )
            print(_("Cab: {address}\nCtrl-C ends it.", address=address), flush=True)
            if host in guard.WILDCARDS:
                hint = _("If the tablet does not find that name, put this computer's IP address in its place.")
                print(hint, flush=True)
            if browse:
                server.open_page(address)

        engine.work(ready)


def _teach(
    lessons: Path | None,
    results: Path | None,
    host: str,
    http_port: int | None,
    browse: bool,
    language: Language | None,
) -> None:
    require_extra("cab", "aiohttp", "ifaddr", "segno")
    from pzb.cab.course import library
    from pzb.cab.serving import class_server, joining, journal, server
    from pzb.cab.serving.archive import Archive
    from pzb.cab.serving.classroom import Classroom
    from pzb.userfiles import files

    archive = Archive(Path(results).expanduser().absolute() if results else journal.usual_folder())
    if results:
        files.check_output(archive.path)
    room = Classroom(library.with_own(lessons), language, archive)
    with ExitStack() as stack, suppress(KeyboardInterrupt):
        (first, *others), teacher = _serve(stack, lambda port: class_server.serving(room, port, host), http_port)
        joining.announce(_("Pupils: {address}", address=first), first)
        for other in others:
            print(_("Or, on another network: {address}", address=other))
        if first.startswith(("http://127.", "http://localhost", "http://[::1]")):
            print(_("Only this computer can reach that address. For phones, join their network and leave out --host."))
        print(_("Teacher, on this computer: {address}", address=teacher))
        print(_("The results are stored as they come, with the pupils' names: {path}", path=archive.path))
        print(_("Ctrl-C ends the class. The teacher's page resumes or deletes earlier ones."), flush=True)
        if browse:
            server.open_page(teacher)
        while True:
            time.sleep(1)
    if archive.failure:
        raise InputError(
            _("{path}: the last results could not be written ({reason}).", path=archive.path, reason=archive.failure)
        )
    if room.pupils:
        print(_("The class is kept, with its names, until you delete it: {path}", path=archive.path))


def _export(
    folder: Path, lessons: Path | None, pyodide: Path | None, micropython: Path | None, language: Language | None
) -> None:
    from pzb.cab.course import library
    from pzb.cab.site import export
    from pzb.cab.site.builder.files import micropython_for

    folder, offered = Path(folder).expanduser(), library.with_own(lessons)
    runtime = micropython_for(micropython)
    size = number(export.export(folder, offered, language, pyodide, runtime) / 1e6, decimals=1)
    count = sum(bool(lesson.steps) for lesson in offered.values())
    print(
        ngettext(
            "{path}: {count} lesson, {size} MB.", "{path}: {count} lessons, {size} MB.", count, path=folder, size=size
        )
    )
    print(_("Upload the whole folder to a web server or a learning platform, and link to its index.html."))
    if not runtime:
        print(
            _(
                "Its page builder.html offers no firmware. For that, run `pzb build` once and export again, "
                "or add --micropython."
            )
        )
