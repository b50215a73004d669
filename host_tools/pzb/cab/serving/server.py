"""The web server: the page's files, and a WebSocket that carries state out and inputs in."""

import asyncio
import errno
import itertools
import secrets
import socket
import threading
import time
import webbrowser
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from aiohttp import WSCloseCode, WSMsgType, web

from pzb.cab.page import feed
from pzb.cab.serving import assets, guard
from pzb.cab.serving.assets import STATIC
from pzb.cab.simulation.view import Snapshot
from pzb.errors import InputError
from pzb.language import _

_HEARTBEAT_S = 4.0
_IDLE_S = 5.0  # browsers keep idle connections, and Windows can select among only 512
_INPUT_GAP_S = 0.002  # so that one page's flood of inputs leaves time for the others
_LONGEST_MESSAGE_BYTES = 1024
_page_numbers = itertools.count(1)


class Source(Protocol):
    """What a page shows. The methods are called from the server's thread and must not block."""

    @property
    def snapshot(self) -> Snapshot: ...

    def join(self, page: int) -> None: ...

    def leave(self, page: int) -> None: ...

    def receive(self, page: int, message: str) -> None:
        """Raises ValueError for a message that no page of ours sends."""


class Links:
    """The open WebSockets to one source."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.channels: list[web.WebSocketResponse] = []  # the oldest first

    async def carry(self, request: web.Request) -> web.StreamResponse:
        source, page = self._source, next(_page_numbers)
        channel = web.WebSocketResponse(heartbeat=_HEARTBEAT_S, max_msg_size=_LONGEST_MESSAGE_BYTES, timeout=1)
        await channel.prepare(request)
        self.channels.append(channel)
        source.join(page)
        sender = asyncio.create_task(self._send_news(channel))
        try:
            async for message in channel:
                try:
                    source.receive(page, message.data if message.type is WSMsgType.TEXT else "")
                except ValueError:
                    await channel.close(code=WSCloseCode.UNSUPPORTED_DATA, message=b"not an input of the cab")
                await asyncio.sleep(_INPUT_GAP_S)
        finally:
            source.leave(page)
            self.channels.remove(channel)
            sender.cancel()
        return channel

    async def close(self, code: int = WSCloseCode.GOING_AWAY) -> None:
        await asyncio.gather(*(channel.close(code=code) for channel in list(self.channels)))

    async def _send_news(self, channel: web.WebSocketResponse) -> None:
        page = feed.Feed()
        with suppress(ConnectionError):
            while True:
                if message := page.news(self._source.snapshot, time.monotonic()):
                    await channel.send_json(message)
                await asyncio.sleep(feed.LOOK_S)


@contextmanager
def serving(
    source: Source,
    port: int,
    host: str | None = None,
    routes: Iterable[web.RouteDef] = (),
    page: Path = STATIC / "index.html",
) -> Iterator[str]:
    """Runs the server in a thread, and yields the address to open. Port 0 takes any free one."""
    token = None if host is None else secrets.token_urlsafe(12)
    links = Links(source)
    application = web.Application(middlewares=[guard.middleware(host, token)])
    index = web.get("/", partial(page_file, page))
    application.add_routes([index, web.get("/link", links.carry), *static_routes("", "server"), *routes])
    application.on_shutdown.append(lambda application: links.close())
    with running(application, host or guard.LOOPBACK, port) as bound_port:
        name = socket.gethostname() if host in guard.WILDCARDS else host or guard.LOOPBACK
        address = f"http://{f'[{name}]' if ':' in name else name}:{bound_port}/"
        yield f"{address}?token={token}" if token else address


@contextmanager
def running(application: web.Application, host: str, port: int) -> Iterator[int]:
    """Runs an application in a thread, and yields its port."""
    with _listen(host, port) as listener:
        # Windows' usual loop closes the listener for good if a connection is aborted while it is being accepted.
        loop = asyncio.SelectorEventLoop()
        loop.set_exception_handler(_report)
        runner = web.AppRunner(application, access_log=None, shutdown_timeout=1, keepalive_timeout=_IDLE_S)
        thread = threading.Thread(target=loop.run_forever, name="cab server", daemon=True)
        thread.start()

        async def start() -> None:
            await runner.setup()
            await web.SockSite(runner, listener).start()

        try:
            asyncio.run_coroutine_threadsafe(start(), loop).result()
            yield listener.getsockname()[1]
        finally:
            asyncio.run_coroutine_threadsafe(runner.cleanup(), loop).result()
            loop.call_soon_threadsafe(loop.stop)
            thread.join()
            loop.close()


def _report(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """A client that gave up before it was accepted is not worth a traceback."""
    if not (isinstance(context.get("exception"), OSError) and "._accept_connection(" in context["message"]):
        loop.default_exception_handler(context)


async def page_file(path: Path, request: web.Request) -> web.StreamResponse:
    return web.FileResponse(path)


def static_routes(prefix: str, way: assets.Way, **about: object) -> list[web.RouteDef]:
    """The page names its files relative to itself, so it can lie under any prefix."""
    generated = assets.generated(way, **about)
    stored = assets.stored()

    async def file(request: web.Request) -> web.StreamResponse:
        name = request.match_info["name"]
        if name in generated:
            return web.Response(text=generated[name], content_type="text/javascript")
        if name not in stored:
            raise web.HTTPNotFound
        return await page_file(stored[name], request)

    return [web.get(f"{prefix}/static/{{name:.+}}", file)]


def open_page(address: str) -> None:
    """In a thread, because a text browser or a missing one would hold up the train."""
    threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError, TypeError) as error:
        if getattr(error, "errno", None) in (errno.EADDRINUSE, errno.EACCES) or isinstance(error, OverflowError):
            raise InputError(
                _(
                    "Port {port} is in use or not allowed. Is a cab open already? "
                    "Name another with --http-port; 0 takes any free one.",
                    port=port,
                )
            ) from None
        raise InputError(
            _("--host {host!r:.80} is not an address of this machine. Name one, or 0.0.0.0 for all of them.", host=host)
        ) from None
