"""Finding and opening a board's serial port, with a plain message for each usual trouble."""

import errno
import os
import sys

import serial
from serial.tools import list_ports

from pzb.errors import InputError, LinkError, suggest

_RASPBERRY_PI_VID = 0x2E8A
_MICROPYTHON_PID = 0x0005
_TARGET_WORDS = ("sim", "micropython", "emulator", "usb", "all")
NO_BOARD = "No board found. Plug the Pico in with a cable that carries data, not only power."


def find_all() -> list[str]:
    """Every Pico that runs MicroPython, and the ports or URLs listed in PZB_PORTS."""
    found = [p.device for p in list_ports.comports() if (p.vid, p.pid) == (_RASPBERRY_PI_VID, _MICROPYTHON_PID)]
    return list(dict.fromkeys(sorted(found) + os.environ.get("PZB_PORTS", "").replace(",", " ").split()))


def find_some() -> list[str]:
    if ports := find_all():
        return ports
    raise LinkError(f"{NO_BOARD} A new Pico needs `pzb flash` first.")


def find_one() -> str:
    ports = find_some()
    if len(ports) > 1:
        raise InputError(f"Several boards are attached: {', '.join(ports)}. Name one of them.")
    return ports[0]


def patience_s(port: str) -> float:
    """A URL is usually an emulated board, which is many times slower than a real one."""
    return 20.0 if "://" in port else 1.0


def explain_failure(port: str, error: Exception) -> Exception:
    """Why a port would not open, as the error to raise."""
    number = getattr(error, "errno", None)
    text = str(error)
    if isinstance(error, ValueError):
        return InputError(f"{port}: not a port or a pyserial URL ({error}). Write it like socket://127.0.0.1:4000.")
    # Windows reports a port that is in use as "access denied".
    denied = number == errno.EACCES or "PermissionError" in text
    if number in (errno.EBUSY, errno.EAGAIN) or (denied and sys.platform == "win32"):
        return LinkError(f"{port} is held by another program. Close Thonny, mpremote or the serial monitor.")
    if denied:
        return LinkError(
            f"No permission for {port}. Run `sudo usermod -aG dialout $USER` (on Arch: uucp), then log in again."
        )
    if "://" in port:
        return LinkError(f"Nothing answers at {port}. Is `pzb emulate` running, and is the address right?")
    if port.isalpha():
        return InputError(f"'{port}' is neither a target nor a port. {suggest(port, _TARGET_WORDS)}")
    return LinkError(f"{port} cannot be opened. Is the board plugged in? Without a port's name, pzb looks for it.")


def open_port(port: str) -> serial.Serial:
    try:
        return serial.serial_for_url(port, timeout=0.05, write_timeout=5, exclusive=True)
    except (OSError, ValueError, TypeError) as error:
        raise explain_failure(port, ValueError(error) if isinstance(error, TypeError) else error) from None


def link_lost(port: str) -> LinkError:
    return LinkError(f"The link to {port} was lost. Check the cable, plug the board in again, and repeat.")


class SerialStream:
    def __init__(self, port: str) -> None:
        self._name = port
        self._serial = open_port(port)

    def write(self, data: bytes) -> None:
        try:
            self._serial.write(data)
        except OSError:
            raise link_lost(self._name) from None

    def read(self) -> bytes:
        try:
            return self._serial.read(self._serial.in_waiting or 1)
        except OSError:
            raise link_lost(self._name) from None

    def close(self) -> None:
        self._serial.close()
