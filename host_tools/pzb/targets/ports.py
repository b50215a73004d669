"""Finding and opening a board's serial port, with a plain message for each usual trouble."""

import errno
import os
import sys
import time
from collections.abc import Callable
from typing import TypeVar

import serial

from pzb.errors import InputError, LinkError, suggest
from pzb.language import Message, _
from pzb.targets import drives

_RASPBERRY_PI_VID = 0x2E8A
_MICROPYTHON_PID = 0x0005
_RP2350_PIDS = (0x0009, 0x000B)  # the SDK's and CircuitPython's; MicroPython's is the same on both chips
_TARGET_WORDS = ("sim", "micropython", "emulator", "usb", "all")
_RETURN_S = 20.0  # Windows may first look for drivers
_Result = TypeVar("_Result")
NO_BOARD = Message("No board found. Plug the Pico in with a cable that carries data, not only power.")


def _attached(wanted: Callable[[int | None], bool]) -> list[str]:
    """The ports of Raspberry Pi's devices, by their product id."""
    from serial.tools import list_ports  # which loads system libraries that a simulation has no use for

    return sorted(port.device for port in list_ports.comports() if port.vid == _RASPBERRY_PI_VID and wanted(port.pid))


def find_all() -> list[str]:
    """Every Pico that runs MicroPython, and the ports or URLs listed in PZB_PORTS."""
    listed = os.environ.get("PZB_PORTS", "").replace(",", " ").split()
    return list(dict.fromkeys(_attached(lambda pid: pid == _MICROPYTHON_PID) + listed))


def pico_2(place: str) -> LinkError:
    return LinkError(
        _(
            "{place}: a Pico 2 is not supported. What runs on its RP2350 is not MicroPython on an RP2040, and BOOTSEL "
            "does not change that. Use a Pico or a Pico W.",
            place=place,
        )
    )


def explain_absence() -> LinkError | None:
    """Why no port will do, if a Pico of some kind is attached, which rules out the cable."""
    if places := [*map(str, drives.find(drives.RP2350)), *_attached(_RP2350_PIDS.__contains__)]:
        return pico_2(places[0])
    if found := drives.find():
        return LinkError(_("The Pico at {drive} is in BOOTSEL mode. Run: pzb flash", drive=found[0]))
    if places := _attached(lambda pid: pid != _MICROPYTHON_PID):
        return LinkError(
            _(
                "{port} is a Pico that runs something other than MicroPython. To replace that, plug it in with BOOTSEL "
                "held, and run: pzb flash",
                port=places[0],
            )
        )
    return None


def other_places() -> list[str]:
    """All that `explain_absence` may name."""
    return [*map(str, drives.find() + drives.find(drives.RP2350)), *_attached(lambda pid: True)]


def find_some() -> list[str]:
    if ports := find_all():
        return ports
    raise explain_absence() or LinkError(f"{NO_BOARD()} {_('A new Pico needs `pzb flash` first.')}")


def find_one() -> str:
    ports = find_some()
    if len(ports) > 1:
        raise InputError(_("Several boards are attached: {ports}. Name one of them.", ports=", ".join(ports)))
    return ports[0]


def serial_numbers() -> dict[str, str]:
    """By port, where the system tells them."""
    from serial.tools import list_ports

    return {port.device: number for port in list_ports.comports() if (number := getattr(port, "serial_number", None))}


def after_return(port: str, number: str | None, attempt: Callable[[str], _Result]) -> _Result:
    """A board's port goes away when it becomes a keyboard or ceases to be one, and may return under another name.

    The attempt is repeated until it succeeds. `number` is from `serial_numbers`.
    """
    deadline = time.monotonic() + _RETURN_S * (3 if "://" in port else 1)
    while True:
        names = [name for name, other in serial_numbers().items() if other == number] if number else [port]
        try:
            if not names:
                raise link_lost(port)
            return attempt(names[0])
        except LinkError:
            if time.monotonic() > deadline:
                raise
        time.sleep(0.2)


def patience_s(port: str) -> float:
    """A URL is usually an emulated board, which is many times slower than a real one."""
    return 20.0 if "://" in port else 1.0


def explain_failure(port: str, error: Exception) -> Exception:
    """Why a port would not open, as the error to raise."""
    number = getattr(error, "errno", None)
    text = str(error)
    if isinstance(error, ValueError):
        return InputError(
            _(
                "{port}: not a port or a pyserial URL ({error}). Write it like socket://127.0.0.1:4000.",
                port=port,
                error=error,
            )
        )
    # Windows reports a port that is in use as "access denied".
    denied = number == errno.EACCES or "PermissionError" in text
    if number in (errno.EBUSY, errno.EAGAIN) or (denied and sys.platform == "win32"):
        return LinkError(
            _("{port} is held by another program. Close Thonny, mpremote or the serial monitor.", port=port)
        )
    if denied:
        return LinkError(
            _(
                "No permission for {port}. Run `sudo usermod -aG dialout $USER` (on Arch: uucp), then log in again.",
                port=port,
            )
        )
    if "://" in port:
        return LinkError(_("Nothing answers at {port}. Is `pzb emulate` running, and is the address right?", port=port))
    if port.isalpha():
        return InputError(
            _("'{port}' is neither a target nor a port. {advice}", port=port, advice=suggest(port, _TARGET_WORDS))
        )
    return LinkError(
        _("{port} cannot be opened. Is the board plugged in? Without a port's name, pzb looks for it.", port=port)
    )


def open_port(port: str) -> serial.Serial:
    try:
        return serial.serial_for_url(port, timeout=0.05, write_timeout=5, exclusive=True)
    except (OSError, ValueError, TypeError) as error:
        raise explain_failure(port, ValueError(error) if isinstance(error, TypeError) else error) from None


def link_lost(port: str) -> LinkError:
    return LinkError(_("The link to {port} was lost. Check the cable, plug the board in again, and repeat.", port=port))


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
