"""A board's files, through mpremote."""

import ast
import base64
import itertools
import posixpath
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport

from pzb.errors import LinkError, PzbError
from pzb.flashing.door import RESCUE, Door
from pzb.image.micropython import OLDEST
from pzb.language import Message, _
from pzb.targets import ports

BOOT = "boot.py"

_REINSTALL = Message("Unplug the Pico, plug it in with BOOTSEL held, and run `pzb flash` again.")
_CHUNK_BYTES = 6144
_PATIENCE_S = 120
_POLL_S = 0.05
_HAS_OWN_INTERFACES = "hasattr(machine := __import__('machine'), 'USBDevice') and machine.USBDevice().active()"
_HELPERS = """
import os, sys, hashlib, binascii
def digests(path, found):
    try:
        if os.stat(path)[0] & 0x4000:
            for name in os.listdir(path):
                digests(path + "/" + name, found)
        else:
            digest = hashlib.sha256()
            with open(path, "rb") as file:
                while piece := file.read(4096):  # the whole bundle may not fit into the heap
                    digest.update(piece)
            found[path] = binascii.hexlify(digest.digest()).decode()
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
    def __init__(self, transport: Any, port: str) -> None:
        self._transport = transport
        self.port = port  # its name may have changed on the way in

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

    def write(self, path: str, content: bytes, progress: Callable[[int], None] = lambda done: None) -> None:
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
        """A soft reset runs main.py, and unlike a hard one it keeps the port, unless the board file has [usb]."""
        self._transport.exit_raw_repl()
        self._transport.read_until(1, b">>> ")
        self._transport.serial.write(b"\x04")
        with suppress(OSError):
            self._transport.read_until(1, b"soft reboot\r\n")

    def start_boot_rom(self) -> None:
        """As if it were plugged in with BOOTSEL held. The port goes away."""
        with suppress(TransportError, OSError):
            self._transport.exec_raw_no_follow("import machine, time; time.sleep_ms(100); machine.bootloader()")


def _checked(output: bytes, error: bytes) -> bytes:
    if error:
        raise TransportExecError(output, error.decode(errors="replace"))
    return bytes(output)


@contextmanager
def entered(port: str, note: Callable[[str], None] = lambda text: None) -> Iterator[Repl]:
    """Stops whatever runs on the board, which then holds the brake, and starts MicroPython afresh.

    That would run a boot.py, which may never end or start a watchdog, so it is set aside with a note.
    """
    with ExitStack() as stack:
        transport, door = stack.enter_context(_opened(port))
        _check_runtime(door, port)
        if door.evaluate(f"{BOOT!r} in os.listdir('/')"):
            note(set_aside(door, BOOT))
        if door.evaluate(_HAS_OWN_INTERFACES):
            number = ports.serial_numbers().get(port)
            door.leave_bus()
            stack.close()
            port, (transport, door) = ports.after_return(
                port, number, lambda name: (name, stack.enter_context(_opened(name)))
            )
        door.reset()
        transport.serial.timeout = ports.patience_s(port)
        repl = Repl(transport, port)
        repl.run(_HELPERS)
        yield repl


def is_at_prompt(port: str) -> bool:
    """Whether MicroPython waits for a command. This stops nothing."""
    with suppress(PzbError, OSError), ports.open_port(port) as line:
        line.timeout = ports.patience_s(port)
        line.write(b"\r")
        return line.read_until(b">>> ", _CHUNK_BYTES).endswith(b">>> ")
    return False


def identify(port: str) -> tuple[tuple[int, ...], str]:
    """The version and the machine of a MicroPython that will do. It stops what runs, and changes no file."""
    with _opened(port) as (transport, door):
        try:
            return _check_runtime(door, port)
        finally:
            transport.exit_raw_repl()


def set_aside(board: Door | Repl, name: str) -> str:
    """Renames someone else's start script, and returns the note that says so."""
    for number in itertools.count(1):
        backup = f"{name.removesuffix('.py')}-before-pzb-{number}.py"
        if not board.evaluate(f"{backup!r} in os.listdir('/')"):
            break
    board.evaluate(f"os.rename('/{name}', '/{backup}')")
    return _("The {name} that was on the board is now {backup}.", name=name, backup=backup)


@contextmanager
def _opened(port: str) -> Iterator[tuple[Any, Door]]:
    ports.open_port(port).close()  # mpremote does not say why a port will not open
    transport = None
    inside = False
    try:
        transport = SerialTransport(port)
        transport.serial.timeout = _POLL_S
        transport.serial.write_timeout = 5 * ports.patience_s(port)
        door = Door(transport.serial, port)
        door.open()
        inside = True
        yield transport, door
    except TransportExecError as error:
        cause = error.error_output.strip().rpartition("\n")[2]
        raise LinkError(
            _(
                "{port}: the board reports '{cause}'. If it is full, delete files from it with Thonny.",
                port=port,
                cause=cause,
            )
        ) from None
    except (TransportError, OSError):
        lost = ports.link_lost(port)
        raise lost if inside else LinkError(f"{lost} {_('If that does not help:')} {RESCUE()}") from None
    finally:
        if transport:
            with suppress(OSError):
                transport.close()


def _check_runtime(board: Door, port: str) -> tuple[tuple[int, ...], str]:
    name, version, machine = board.evaluate(
        "(sys.implementation.name, sys.implementation.version[:3], os.uname().machine)"
    )
    if "RP2350" in machine.upper():
        raise ports.pico_2(port)
    if name != "micropython" or "RP2040" not in machine:
        cause = _(
            "{port}: this is {name} on '{machine}', not MicroPython on an RP2040.",
            port=port,
            name=name,
            machine=machine,
        )
    elif version < OLDEST:
        found, oldest = (".".join(map(str, parts)) for parts in (version[:2], OLDEST))
        cause = _("{port}: MicroPython {found} is too old; {oldest} is needed.", port=port, found=found, oldest=oldest)
    else:
        return version, machine
    raise LinkError(f"{cause} {_REINSTALL()}")
