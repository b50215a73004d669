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
from pathlib import Path
from typing import Protocol

from aiohttp import WSCloseCode, WSMsgType, web

from pzb.cab import guard
from pzb.cab.view import Snapshot
from pzb.errors import InputError

STATIC = Path(__file__).with_name("static")
_LOOK_S = 0.025
_REPEAT_S = 0.5  # the page takes a longer silence as a lost link
_HEARTBEAT_S = 4.0
_LONGEST_MESSAGE_BYTES = 1024


class Source(Protocol):
    """What a page shows. The methods are called from the server's thread and must not block."""

    @property
    def snapshot(self) -> Snapshot: ...

    def join(self, page: int) -> None: ...

    def leave(self, page: int) -> None: ...

    def receive(self, page: int, message: str) -> None:
        """Raises ValueError for a message that no page of ours sends."""


@contextmanager
def serving(source: Source, port: int, host: str | None = None, routes: Iterable[web.RouteDef] = ()) -> Iterator[str]:
    """Runs the server in a thread, and yields the address to open. Port 0 takes any free one."""
    token = None if host is None else secrets.token_urlsafe(12)
    with _listen(host or guard.LOOPBACK, port) as listener:
        loop = asyncio.new_event_loop()
        runner = web.AppRunner(_application(source, host, token, routes), access_log=None, shutdown_timeout=1)
        thread = threading.Thread(target=loop.run_forever, name="cab server", daemon=True)
        thread.start()

        async def start() -> None:
            await runner.setup()
            await web.SockSite(runner, listener).start()

        try:
            asyncio.run_coroutine_threadsafe(start(), loop).result()
            name = socket.gethostname() if host in guard.WILDCARDS else host or guard.LOOPBACK
            address = f"http://{f'[{name}]' if ':' in name else name}:{listener.getsockname()[1]}/"
            yield f"{address}?token={token}" if token else address
        finally:
            asyncio.run_coroutine_threadsafe(runner.cleanup(), loop).result()
            loop.call_soon_threadsafe(loop.stop)
            thread.join()
            loop.close()


def open_page(address: str) -> None:
    """In a thread, because a text browser or a missing one would hold up the train."""
    threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError, TypeError) as error:
        if getattr(error, "errno", None) in (errno.EADDRINUSE, errno.EACCES) or isinstance(error, OverflowError):
            raise InputError(
                f"Port {port} is in use or not allowed. Is a cab open already? "
                "Name another with --http-port; 0 takes any free one."
            ) from None
        raise InputError(
            f"--host {host!r:.80} is not an address of this machine. Name one, or 0.0.0.0 for all of them."
        ) from None


def _application(
    source: Source, host: str | None, token: str | None, routes: Iterable[web.RouteDef]
) -> web.Application:
    sockets: set[web.WebSocketResponse] = set()
    numbers = itertools.count(1)

    async def index(request: web.Request) -> web.StreamResponse:
        return web.FileResponse(STATIC / "index.html")

    async def link(request: web.Request) -> web.StreamResponse:
        channel = web.WebSocketResponse(heartbeat=_HEARTBEAT_S, max_msg_size=_LONGEST_MESSAGE_BYTES, timeout=1)
        await channel.prepare(request)
        page = next(numbers)
        sockets.add(channel)
        source.join(page)
        sender = asyncio.create_task(_send_changes(source, channel))
        try:
            async for message in channel:
                try:
                    source.receive(page, message.data if message.type is WSMsgType.TEXT else "")
                except ValueError:
                    await channel.close(code=WSCloseCode.UNSUPPORTED_DATA, message=b"not an input of the cab")
        finally:
            source.leave(page)
            sockets.discard(channel)
            sender.cancel()
        return channel

    async def close_all(application: web.Application) -> None:
        await asyncio.gather(*(channel.close(code=WSCloseCode.GOING_AWAY) for channel in list(sockets)))

    application = web.Application(middlewares=[guard.middleware(host, token)])
    application.add_routes([web.get("/", index), web.get("/link", link), web.static("/static", STATIC), *routes])
    application.on_shutdown.append(close_all)
    return application


async def _send_changes(source: Source, channel: web.WebSocketResponse) -> None:
    """A slow page skips states, but gets every scene and every point of the trace."""
    sent: Snapshot | None = None
    sent_at_s, points = 0.0, 0
    with suppress(ConnectionError):
        while True:
            snapshot = source.snapshot
            if snapshot is not sent or time.monotonic() - sent_at_s > _REPEAT_S:
                message: dict[str, object] = {"state": snapshot.state}
                if sent is None or snapshot.scene is not sent.scene:
                    message["scene"], points = snapshot.scene, 0
                message["trace"] = fresh = snapshot.trace[points:]
                points += len(fresh)
                await channel.send_json(message)
                sent, sent_at_s = snapshot, time.monotonic()
            await asyncio.sleep(_LOOK_S)
