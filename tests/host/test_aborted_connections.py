"""A client that gives up while it is being accepted must not end any of our servers."""

import asyncio
import socket
import threading
import urllib.request
from asyncio import proactor_events
from unittest.mock import Mock

import pytest
from aiohttp import web

from pzb.cab.serving import server as cab_server
from pzb.emulator import server as emulator_server
from support.cab import PATIENCE_S


@pytest.fixture(params=[ConnectionAbortedError, ConnectionResetError, BlockingIOError])
def aborted(request, monkeypatch):
    """The first accept fails, as it does on macOS, on Windows, or when the connection has gone from the queue."""
    accept, failures = socket.socket.accept, [request.param()]

    def accept_all_but_the_first(listener):
        if failures:
            raise failures.pop()
        return accept(listener)

    monkeypatch.setattr(socket.socket, "accept", accept_all_but_the_first)
    yield
    assert failures == []


def test_the_web_server_of_cab_class_and_bridges_goes_on(aborted, monkeypatch, caplog):
    # Windows' default, which closes the listener after such a failure.
    monkeypatch.setattr(asyncio, "new_event_loop", lambda: proactor_events.BaseProactorEventLoop(None))
    application = web.Application()

    async def page(request):
        return web.Response(text="here")

    application.add_routes([web.get("/", page)])
    with cab_server.running(application, "127.0.0.1", 0) as port:
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        assert opener.open(f"http://127.0.0.1:{port}/", timeout=PATIENCE_S).read() == b"here"
    assert caplog.text == ""


def test_the_emulators_port_goes_on(aborted):
    pico, done = Mock(), threading.Event()
    pico.usb.read.return_value = b"x"
    with emulator_server.listen(0) as listener:
        thread = threading.Thread(target=emulator_server.serve, args=(pico, listener, lambda: not done.is_set()))
        thread.start()
        try:
            with socket.create_connection(listener.getsockname(), PATIENCE_S) as client:
                assert client.recv(1) == b"x"
                done.set()
                thread.join()
        finally:
            done.set()
