"""Serves a class. A pupil needs its token and reaches one cab. The teacher needs another, and this computer."""

import asyncio
import ipaddress
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import AsyncIterator, Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from aiohttp import web
from aiohttp.typedefs import Handler

from pzb.cab.page import answers
from pzb.cab.serving import downloads, guard, joining, overview, results, server
from pzb.cab.serving.assets import STATIC
from pzb.cab.serving.classroom import Classroom
from pzb.cab.serving.pupil import Onlooker, Pupil
from pzb.errors import InputError
from pzb.language import Message, speaking

MOST_PAGES_OF_A_CAB = 4
_CLASS_TOKEN_LETTERS = 8  # short enough to type
_LOOK_S = 0.01
_COOKIE_S = 12 * 3600
_LONGEST_REQUEST_BYTES = 4096
_START_AGAIN = 4001  # a close code, at which the page reloads
_TEACHER = "/teacher"
_NOT_HERE = Message("The teacher's page opens only on the computer that runs pzb.")
_NO_CAB = Message("This cab is no longer there.")
_BUSY = Message("This cab is still making a file. Try again in a moment.")


class Addresses(NamedTuple):
    pupils: list[str]  # the likeliest first
    teacher: str


@contextmanager
def serving(room: Classroom, port: int, host: str) -> Iterator[Addresses]:
    class_token, teacher_token = joining.new_token(_CLASS_TOKEN_LETTERS), joining.new_token()
    school = _School(room)
    application = web.Application(middlewares=[guard.middleware(host, None)], client_max_size=_LONGEST_REQUEST_BYTES)
    application.add_routes(_guarded(school.pupils_routes(), partial(school.require_pupil, token=class_token)))
    application.add_routes(_guarded(school.teachers_routes(), partial(_require_teacher, token=teacher_token)))
    application.cleanup_ctx.append(school.lessons)
    application.on_shutdown.append(school.close)
    with server.running(application, host, port) as port:
        room.addresses = joining.addresses(host, port, class_token)
        here = {"0.0.0.0": guard.LOOPBACK, "::": "::1"}.get(host, host)
        yield Addresses(room.addresses, joining.addresses(here, port, teacher_token, f"{_TEACHER}/")[0])


def _guarded(routes: Iterable[web.RouteDef], check: Callable[[web.Request], None]) -> list[web.RouteDef]:
    async def checked(handler: Handler, request: web.Request) -> web.StreamResponse:
        check(request)
        return await handler(request)

    return [web.route(route.method, route.path, partial(checked, route.handler)) for route in routes]


def _require_teacher(request: web.Request, token: str) -> None:
    """The terminal shows both addresses, and may be on the projector, so the token alone is not enough."""
    own_address, peer = request.get_extra_info("sockname", ("",))[0], request.remote
    if not peer or not (peer == own_address or ipaddress.ip_address(peer).is_loopback):
        raise web.HTTPForbidden(text=guard.in_both(_NOT_HERE))
    guard.require_token(request, token, f"{_TEACHER}/")


def _pupil_cookie(request: web.Request) -> str:
    return f"pzb-pupil-{guard.port_of(request)}"


def _new_printer() -> ProcessPoolExecutor:
    """In a thread, a chart would hold up every train for seconds."""
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _serve_quietly)


def _serve_quietly() -> None:
    """The process that draws charts leaves Ctrl-C to the server, and does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent

    def follow() -> None:
        parent.join()
        os._exit(0)

    threading.Thread(target=follow, daemon=True).start()


class _Seat:
    def __init__(self, pupil: Pupil) -> None:
        self.pupil = pupil
        self.own = server.Links(pupil)
        self.watching = server.Links(Onlooker(pupil))
        self.saving = asyncio.Lock()

    async def close(self, code: int) -> None:
        await asyncio.gather(self.own.close(code), self.watching.close(code))


class _School:
    def __init__(self, room: Classroom) -> None:
        self._room = room
        self._seats: dict[int, _Seat] = {}
        self._teacher = server.Links(room)
        self._printer = _new_printer()

    def require_pupil(self, request: web.Request, token: str) -> None:
        """Those who have a cab need no token, since theirs is old in a resumed class."""
        try:
            guard.require_token(request, token)
        except web.HTTPForbidden:
            if not self._own_seat(request):
                raise

    def pupils_routes(self) -> list[web.RouteDef]:
        return [
            web.get("/", self._entrance),
            web.post("/join", self._join),
            web.get("/link", self._drive),
            *server.static_routes("", "class", language=self._room.language),
            *(web.get(f"/{name}", partial(self._answer, self._own_seat, name)) for name in downloads.QUESTIONS),
        ]

    def teachers_routes(self) -> list[web.RouteDef]:
        cab = _TEACHER + "/cab/{number:[0-9]{1,9}}"
        return [
            web.get(f"{_TEACHER}/", partial(server.page_file, STATIC / "class/teacher.html")),
            web.get(f"{_TEACHER}/link", self._teacher.carry),
            web.get(f"{_TEACHER}/code.svg", self._code),
            web.get(f"{_TEACHER}/results.csv", self._results),
            web.get(f"{_TEACHER}/sheets", self._sheets),
            *server.static_routes(_TEACHER, "server", language=self._room.language),
            web.get(f"{cab}/", self._watched_page),
            web.get(f"{cab}/link", self._watch),
            *server.static_routes(cab, "watch", language=self._room.language),
            *(
                web.get(f"{cab}/{name}", partial(self._answer, self._watched_seat, name))
                for name in downloads.QUESTIONS
            ),
        ]

    async def lessons(self, application: web.Application) -> AsyncIterator[None]:
        clock = asyncio.create_task(self._keep_time())
        yield
        clock.cancel()
        self._room.keep(wait=True)
        self._printer.shutdown(wait=False, cancel_futures=True)

    async def close(self, application: web.Application) -> None:
        seats = (links for seat in self._seats.values() for links in (seat.own, seat.watching))
        await asyncio.gather(*(links.close() for links in (self._teacher, *seats)))

    async def _keep_time(self) -> None:
        async with asyncio.TaskGroup() as farewells:
            while True:
                self._room.advance(time.monotonic())
                for number in [number for number, seat in self._seats.items() if seat.pupil.removed]:
                    farewells.create_task(self._seats.pop(number).close(_START_AGAIN))
                await asyncio.sleep(_LOOK_S)

    def _own_seat(self, request: web.Request) -> _Seat | None:
        pupil = self._room.find(request.cookies.get(_pupil_cookie(request), ""))
        return self._seat_of(pupil) if pupil else None

    def _seat_of(self, pupil: Pupil) -> _Seat:
        if pupil.number not in self._seats:
            self._seats[pupil.number] = _Seat(pupil)
        return self._seats[pupil.number]

    def _watched_seat(self, request: web.Request) -> _Seat:
        for pupil in self._room.pupils.values():
            if pupil.number == int(request.match_info["number"]):
                return self._seat_of(pupil)
        raise web.HTTPNotFound(text=guard.in_both(_NO_CAB))

    async def _entrance(self, request: web.Request) -> web.StreamResponse:
        """Not as a file, whose date would let a browser take the one page for the other."""
        page = STATIC / ("index.html" if self._own_seat(request) else "class/join.html")
        return web.Response(body=page.read_bytes(), content_type="text/html")

    async def _join(self, request: web.Request) -> web.StreamResponse:
        response = web.Response(status=204)
        name = (await request.read()).decode(errors="replace")
        if not self._own_seat(request):
            try:
                with speaking(answers.language_of(request.query)):
                    secret = self._room.admit(name)
            except InputError as error:
                raise web.HTTPConflict(text=str(error)) from None
            response.set_cookie(_pupil_cookie(request), secret, max_age=_COOKIE_S, httponly=True, samesite="Lax")
        return response

    async def _drive(self, request: web.Request) -> web.StreamResponse:
        seat = self._own_seat(request)
        if seat is None:
            channel = web.WebSocketResponse(timeout=1)
            await channel.prepare(request)
            await channel.close(code=_START_AGAIN)
            return channel
        if len(seat.own.channels) >= MOST_PAGES_OF_A_CAB:
            raise web.HTTPTooManyRequests
        return await seat.own.carry(request)

    async def _answer(
        self, find: Callable[[web.Request], _Seat | None], name: str, request: web.Request
    ) -> web.StreamResponse:
        seat, language = find(request), answers.language_of(request.query)
        if seat is None:
            raise web.HTTPForbidden(text=_NO_CAB(language))
        work = downloads.QUESTIONS[name](seat.pupil.live.session, request.query)
        if not name.startswith("run."):
            return await downloads.respond(work, None)
        if seat.saving.locked():
            raise web.HTTPConflict(text=_BUSY(language))
        async with seat.saving:
            try:
                return await downloads.respond(work, self._printer)
            except BrokenExecutor:  # the system has ended it, as it does when memory runs out
                self._printer = _new_printer()
                return await downloads.respond(work, self._printer)

    async def _watched_page(self, request: web.Request) -> web.StreamResponse:
        self._watched_seat(request)
        return web.FileResponse(STATIC / "index.html")

    async def _watch(self, request: web.Request) -> web.StreamResponse:
        return await self._watched_seat(request).watching.carry(request)

    async def _code(self, request: web.Request) -> web.StreamResponse:
        address = request.query.get("address", "")
        if address not in self._room.addresses:
            raise web.HTTPNotFound
        return web.Response(body=joining.qr_svg(address), content_type="image/svg+xml")

    async def _sheets(self, request: web.Request) -> web.StreamResponse:
        exam, language = request.query.get("exam", ""), answers.language_of(request.query)
        return web.json_response(list(overview.sheets(self._room.pupils.values(), exam, language)))

    async def _results(self, request: web.Request) -> web.StreamResponse:
        records = ((pupil.name, pupil.record) for pupil in self._room.pupils.values())
        content = results.as_csv(records, answers.language_of(request.query))
        headers = {"Content-Disposition": f'attachment; filename="{answers.file_name("csv")}"'}
        return web.Response(body=content, content_type="text/csv", charset="utf-8", headers=headers)
