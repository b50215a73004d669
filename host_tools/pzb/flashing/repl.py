"""A board's files, through mpremote."""

import ast
import base64
import io
import posixpath
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any

from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport

from pzb.errors import LinkError
from pzb.image.micropython import OLDEST
from pzb.targets import ports

_REINSTALL = "Unplug the Pico, plug it in with BOOTSEL held, and run `pzb flash` again."
_CHUNK_BYTES = 6144
_PATIENCE_S = 120
_HELPERS = """
import os, sys, hashlib, binascii
def digests(path, found):
    try:
        if os.stat(path)[0] & 0x4000:
            for name in os.listdir(path):
                digests(path + "/" + name, found)
        else:
            with open(path, "rb") as file:
                found[path] = binascii.hexlify(hashlib.sha256(file.read()).digest()).decode()
    except OSError:
        pass
    return found
def make_folder(path):
    try:
        os.mkdir(path)
    except OSError:
        pass
"""


class Repl:
    def __init__(self, transport: Any) -> None:
        self._transport = transport

    def run(self, code: str, patience_s: float = _PATIENCE_S) -> bytes:
        return _checked(*self._transport.exec_raw(code, timeout=patience_s))

    def evaluate(self, expression: str) -> Any:
        return ast.literal_eval(self.run(f"print(repr({expression}))").decode())

    def digests(self, paths: list[str]) -> dict[str, str]:
        """The SHA-256 of each file at or below these paths."""
        return {
            name: digest
            for found in self.evaluate(f"[digests(p, {{}}) for p in {paths!r}]")
            for name, digest in found.items()
        }

    def read(self, path: str) -> bytes | None:
        return bytes(self._transport.fs_readfile(path)) if self._transport.fs_exists(path) else None

    def write(self, path: str, content: bytes, progress: Callable[[int], None] = lambda _: None) -> None:
        """As base64 on standard input, which costs the board a fraction of compiling it as a literal."""
        self.run(f"target = open({path!r}, 'wb')")
        for start in range(0, len(content), _CHUNK_BYTES):
            text = base64.b64encode(content[start : start + _CHUNK_BYTES])
            self._transport.exec_raw_no_follow(f"target.write(binascii.a2b_base64(sys.stdin.buffer.read({len(text)})))")
            self._transport.serial.write(text)
            _checked(*self._transport.follow(_PATIENCE_S))
            progress(start)
        self.run("target.close()")

    def rename(self, old: str, new: str) -> None:
        if folder := posixpath.dirname(new):
            self.run(f"make_folder({folder!r})")
        self.run(f"os.rename({old!r}, {new!r})")

    def remove(self, path: str) -> None:
        self.run(f"os.remove({path!r})")

    def restart(self) -> None:
        """A soft reset runs main.py, and unlike a hard one it keeps the port."""
        self._transport.exit_raw_repl()
        self._transport.read_until(1, b">>> ")
        self._transport.serial.write(b"\x04")
        self._transport.read_until(1, b"soft reboot\r\n")


def _checked(output: bytes, error: bytes) -> bytes:
    if error:
        raise TransportExecError(output, error.decode(errors="replace"))
    return bytes(output)


@contextmanager
def entered(port: str) -> Iterator[Repl]:
    """Stops whatever runs on the board, which then holds the brake."""
    ports.open_port(port).close()  # mpremote does not say why a port will not open
    transport = None
    try:
        with redirect_stdout(io.StringIO()):  # where it dumps what it has read, if it fails
            transport = SerialTransport(port)
            transport.serial.timeout = ports.patience_s(port)
            _enter_raw_repl(transport, port)
        repl = Repl(transport)
        repl.run(_HELPERS)
        _check_runtime(repl, port)
        yield repl
    except TransportExecError as error:
        cause = error.error_output.strip().rpartition("\n")[2]
        raise LinkError(
            f"{port}: the board reports '{cause}'. If it is full, delete files from it with Thonny."
        ) from None
    except (TransportError, OSError):
        raise ports.link_lost(port) from None
    finally:
        if transport:
            with suppress(OSError):
                transport.close()


def _enter_raw_repl(transport: Any, port: str) -> None:
    for _ in range(3):  # a board that is just starting may swallow the first Ctrl-C
        with suppress(TransportError):
            transport.enter_raw_repl(timeout_overall=5 * ports.patience_s(port))
            return
    raise LinkError(f"{port}: MicroPython does not answer. {_REINSTALL}")


def _check_runtime(repl: Repl, port: str) -> None:
    name, version, machine = repl.evaluate(
        "(sys.implementation.name, sys.implementation.version[:2], os.uname().machine)"
    )
    if name != "micropython" or "RP2040" not in machine:
        raise LinkError(f"{port}: this is {name} on '{machine}', not MicroPython on an RP2040. {_REINSTALL}")
    if version < OLDEST:
        raise LinkError(
            f"{port}: MicroPython {version[0]}.{version[1]} is too old; {OLDEST[0]}.{OLDEST[1]} is needed. {_REINSTALL}"
        )
