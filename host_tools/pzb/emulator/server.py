"""Serves an emulated board's USB on a loopback port, to one client at a time."""

import select
import socket
import time
from collections.abc import Callable
from contextlib import suppress

from pzb.emulator.pico import Pico
from pzb.errors import InputError, reason
from pzb.language import _

_SLICE_S = 0.001
_MOST_QUEUED_BYTES = 4096


def listen(port: int) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise InputError(
            _("Port {port} cannot be used ({cause}). Choose another with --tcp.", port=port, cause=reason(error))
        ) from None


def _accept(listener: socket.socket) -> socket.socket | None:
    """None if the client has given up meanwhile."""
    listener.setblocking(False)
    with suppress(OSError):
        client = listener.accept()[0]
        client.setblocking(False)
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return client
    return None


def serve(pico: Pico, listener: socket.socket, running: Callable[[], bool] = lambda: True) -> None:
    client: socket.socket | None = None
    unsent = b""
    departures = 0
    while running():
        started = time.monotonic()
        pico.run(_SLICE_S)
        pause_s = max(_SLICE_S - (time.monotonic() - started), 0)  # never faster than real time
        data = pico.usb.read()
        if client is None:
            departures = pico.usb.departures
            if select.select([listener], [], [], pause_s)[0]:
                client, unsent = _accept(listener), b""
            continue
        try:
            if pico.usb.departures != departures:  # a real port goes away with the board
                raise ConnectionResetError
            unsent += data
            readable, writable, _failed = select.select([client], [client] if unsent else [], [], pause_s)
            if writable:
                unsent = unsent[client.send(unsent) :]
            pico.usb.set_reading(len(unsent) < _MOST_QUEUED_BYTES)
            if readable and pico.usb.unsent_bytes < _MOST_QUEUED_BYTES:
                received = client.recv(_MOST_QUEUED_BYTES)
                if not received:
                    raise ConnectionResetError
                pico.usb.write(received)
        except OSError:
            client.close()
            client = None
            pico.usb.set_reading(True)
    if client:
        client.close()
