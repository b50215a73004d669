"""Bytes to and from a server, over TCP, UDP or a serial port. Reading never waits."""

import re
import select
import socket
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import NamedTuple, Protocol

import serial

from pzb.errors import InputError
from pzb.language import _

_CONNECT_S = 4
_WRITE_S = 0.5
_READ_BYTES = 65536
_MOST_DATAGRAMS = 256  # in one read, so that a flood cannot hold up the units
_BAUD = 115_200
_HOST = re.compile(
    r"([\w-]{1,63}\.){0,20}[\w-]{1,63}\.?|[0-9a-f]*:[0-9a-f]*:[0-9a-f:.]*(%\w+)?", re.ASCII | re.IGNORECASE
)


Split = Callable[[bytes], Iterable[bytes]]


class Line(Protocol):
    """Both methods raise OSError when the other side is gone."""

    def read(self) -> bytes: ...

    def write(self, data: bytes, /) -> object: ...


OpenLine = Callable[[], AbstractContextManager[Line]]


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
            _(
                "{text} is not an address. Write HOST or HOST:PORT with a port from 1 to 65535, "
                "such as 127.0.0.1:{port}.",
                text=f"{text!r:.80}",
                port=usual_port,
            )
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
        raise ConnectionError(_("closed by the other side"))

    def write(self, data: bytes) -> None:
        self._socket.sendall(data)


class _UdpLine:
    def __init__(self, connection: socket.socket, split: Split) -> None:
        self._socket = connection
        self._split = split

    def read(self) -> bytes:
        messages: list[bytes] = []
        with suppress(BlockingIOError):
            for _count in range(_MOST_DATAGRAMS):
                messages += self._split(self._socket.recv(_READ_BYTES))
        return b"".join(messages)

    def write(self, data: bytes) -> None:
        for message in self._split(data):
            with suppress(BlockingIOError):  # as good as lost on the way
                self._socket.send(message)


class _SerialLine:
    def __init__(self, port: serial.Serial) -> None:
        self._port = port

    def write(self, data: bytes) -> None:
        with suppress(serial.SerialTimeoutException):  # a station that does not read is silent, but not gone
            self._port.write(data)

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
def udp(address: Address, split: Split) -> Iterator[Line]:
    """`split` finds the whole messages. Only those are read, and each is sent in a datagram of its own."""
    places = socket.getaddrinfo(*address, type=socket.SOCK_DGRAM)
    family, *_rest, place = min(places, key=lambda found: found[0] != socket.AF_INET)  # a station has no IPv6
    with socket.socket(family, socket.SOCK_DGRAM) as connection:
        connection.connect(place)  # so that no other sender is heard
        connection.setblocking(False)
        yield _UdpLine(connection, split)


@contextmanager
def serial_port(name: str) -> Iterator[Line]:
    with serial.Serial(name, _BAUD, timeout=0, write_timeout=_WRITE_S, exclusive=True) as port:
        yield _SerialLine(port)
