"""Gets into MicroPython past whatever runs on a board, within a bounded time.

mpremote's own way is a soft reset, which starts boot.py again. It also leaves a watchdog running, takes what
a timer prints for a broken answer, and waits for as long as a port chatters.
"""

import ast
import itertools
import re
import time
from contextlib import suppress
from typing import Any

from pzb.errors import LinkError
from pzb.language import Message, _
from pzb.targets import ports

RESCUE = Message(
    "Unplug the Pico, plug it in with BOOTSEL held, and run `pzb flash --rescue`. That gets past any program on it, "
    "and keeps its files."
)

_TALKING_S = 10.0  # a port that sends anything at all has this long to show that it is MicroPython
_INTERRUPT = b"\r\x03\r\x01"  # Ctrl-C, then Ctrl-A for the raw REPL
_RUN = b"\x04"
# As the SDK's watchdog_disable(). On another chip this address is something else.
_STOP_WATCHDOG = "'RP2040' in os.uname().machine and exec('import machine; machine.mem32[0x4005B000] = 1 << 30')"
_BANNER = b"raw REPL; CTRL-B to exit\r\n"
_END = b" pzb>"
_ANSWER = re.compile(rb"(\d+) (.*)" + _END)
_KEPT_BYTES = 1024


class Door:
    """Speaks to the raw REPL in single lines, and picks its answers out of all else that the board prints."""

    def __init__(self, serial: Any, port: str) -> None:
        self._serial = serial
        self._port = port
        self._numbers = itertools.count(1)
        self._heard = b""
        self._patience_s = ports.patience_s(port)
        self._longest_s = max(3 * self._patience_s, _TALKING_S)

    def open(self) -> None:
        """Stops the program and its watchdog in one go. It knocks again for one that swallows a Ctrl-C."""
        deadline = latest = time.monotonic() + self._longest_s
        is_repl = False
        while time.monotonic() < deadline:
            number = self._send("0", _INTERRUPT, f"import os, sys; {_STOP_WATCHDOG}; ")
            next_knock = time.monotonic() + self._patience_s / 4
            while time.monotonic() < min(next_knock, deadline):
                if not self._hear():
                    continue
                is_repl = is_repl or self._heard.endswith(_BANNER)
                deadline = latest if is_repl else min(deadline, time.monotonic() + _TALKING_S)
                if answer := self._answer():
                    if answer[0] != number:  # to an earlier knock, so the last is still on its way
                        self._await_answer(number)
                    return
        raise self._no_answer()

    def evaluate(self, expression: str) -> Any:
        """`os` and `sys` are imported."""
        return ast.literal_eval(self._await_answer(self._send(expression)).decode())

    def reset(self) -> None:
        """A soft reset, which ends timers, interrupts and the second core. It runs boot.py, but not main.py."""
        self._serial.write(b"\x01" + _RUN)
        self._await(b"soft reboot\r\n")
        self._await(_BANNER)

    def leave_bus(self) -> None:
        """A soft reset of a board with USB interfaces of its own, which takes them off. The port goes with them."""
        with suppress(OSError):
            self._serial.write(b"\x01" + _RUN)
            deadline = time.monotonic() + self._longest_s
            while time.monotonic() < deadline:
                self._hear()

    def _send(self, expression: str, before: bytes = b"", statements: str = "") -> int:
        """The answer is one write, which no timer can cut into, and unlike the line itself, which may be echoed."""
        number = next(self._numbers)
        line = f"{statements}sys.stdout.write('<pzb %d %r pzb>' % ({number}, {expression}))"
        self._serial.write(before + line.encode() + _RUN)
        return number

    def _answer(self) -> tuple[int, bytes] | None:
        """The number and the value of one that has just ended."""
        found = self._heard.endswith(_END) and _ANSWER.fullmatch(self._heard.rpartition(b"<pzb ")[2])
        return (int(found[1]), found[2]) if found else None

    def _await_answer(self, number: int) -> bytes:
        deadline = time.monotonic() + self._longest_s
        while time.monotonic() < deadline:
            if self._hear() and (answer := self._answer()) and answer[0] == number:
                return answer[1]
        raise self._no_answer()

    def _await(self, ending: bytes) -> None:
        deadline = time.monotonic() + self._longest_s
        while not (self._hear() and self._heard.endswith(ending)):
            if time.monotonic() > deadline:
                raise self._no_answer()

    def _hear(self) -> bool:
        """A byte at a time, so that the prompt is left for mpremote."""
        byte: bytes = self._serial.read(1)
        self._heard = self._heard[-_KEPT_BYTES:] + byte
        return bool(byte)

    def _no_answer(self) -> LinkError:
        cause = _("{port}: MicroPython does not answer. Is this the Pico's port?", port=self._port)
        return LinkError(f"{cause} {RESCUE()}")
