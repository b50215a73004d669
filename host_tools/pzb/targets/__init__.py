"""Everything that can run a unit, behind one kind of connection."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from pzb.errors import LinkError
from pzb.link.connection import Connection, Setup
from pzb.link.transports import FramedTransport, SimulatedTransport, Transport

__all__ = ["Connection", "Setup", "connect"]


@contextmanager
def connect(target: str, starting: bool = False) -> Iterator[Connection]:
    """`sim`, `micropython`, `emulator`, `usb`, a port or a pyserial URL. A board is told the time.

    One that is `starting` is given longer to answer.
    """
    with closing(_open(target, starting)) as transport:
        connection = Connection(transport)
        connection.greet()
        try:
            yield connection
        except LinkError:
            raise
        except BaseException:
            with suppress(LinkError):
                connection.release()
            raise
        connection.release()


def _open(target: str, starting: bool) -> Transport:
    match target.lower():
        case "sim":
            return SimulatedTransport()
        case "micropython":
            from pzb.targets.unix_port import UnixPort

            return FramedTransport(UnixPort(), target)
        case "emulator":
            from pzb.emulator.wired import WiredPico

            pico = WiredPico()
            pico.boot()
            return pico.transport()
    from pzb.targets import ports

    port = ports.find_one() if target.lower() == "usb" else target
    return FramedTransport(ports.SerialStream(port), port, ports.patience_s(port) * (4 if starting else 1))
