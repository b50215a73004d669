"""Bytes to and from a server, over TCP or a serial port. Reading never waits."""

import re
import select
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple, Protocol

import serial

from pzb.errors import InputError

_CONNECT_S = 4
_WRITE_S = 0.5
_READ_BYTES = 65536
_BAUD = 115_200
_HOST = re.compile(
    r"([\w-]{1,63}\.){0,20}[\w-]{1,63}\.?|[0-9a-f]*:[0-9a-f]*:[0-9a-f:.]*(%\w+)?", re.ASCII | re.IGNORECASE
)


class Line(Protocol):
    """Both methods raise OSError when the other side is gone."""

    def read(self) -> bytes: ...

    def write(self, data: bytes, /) -> object: ...


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def parse_address(text: str, usual_port: int) -> Address:
    """HOST, HOST:PORT or [IPv6]:PORT."""
    parts = re.fullmatch(r"(?:\[(.*)\]|([^:]*))(?::([0-9]{1,5}))?", text.strip())
    host, port = (parts[1] or parts[2] or "", int(parts[3] or usual_port)) if parts else (text.strip(), usual_port)
    if not _HOST.fullmatch(host) or not 1 <= port <= 65535:
        raise InputError(
            f"{text!r:.80} is not an address. Write HOST or HOST:PORT with a port from 1 to 65535, "
            f"such as 127.0.0.1:{usual_port}."
        )
    return Address(host, port)


class _TcpLine:
    def __init__(self, connection: socket.socket) -> None:
        self._socket = connection

    def read(self) -> bytes:
        if not select.select([self._socket], [], [], 0)[0]:
            return b""
        if data := self._socket.recv(_READ_BYTES):
            return data
        raise ConnectionError("closed by the other side")

    def write(self, data: bytes) -> None:
        self._socket.sendall(data)


class _SerialLine:
    def __init__(self, port: serial.Serial) -> None:
        self._port = port
        self.write = port.write

    def read(self) -> bytes:
        return self._port.read(_READ_BYTES)


@contextmanager
def tcp(address: Address) -> Iterator[Line]:
    with socket.create_connection(address, _CONNECT_S) as connection:
        connection.settimeout(_WRITE_S)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        # A paused Zusi sends nothing, so only the system's probes can tell that its computer is gone.
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for option, value in (("TCP_KEEPIDLE", 2), ("TCP_KEEPALIVE", 2), ("TCP_KEEPINTVL", 1), ("TCP_KEEPCNT", 5)):
            with suppress(AttributeError, OSError):  # each system has only some
                connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, option), value)
        line = _TcpLine(connection)
        yield line
        with suppress(OSError):  # closing on unread data resets the link, which can cost our last message
            line.read()


@contextmanager
def serial_port(name: str) -> Iterator[Line]:
    with serial.Serial(name, _BAUD, timeout=0, write_timeout=_WRITE_S, exclusive=True) as port:
        yield _SerialLine(port)
