"""A second process that stops the desks' locomotives if the bridge is killed or hangs. No station does so by itself.

The bridge keeps writing it a line: the orders that would stop them, in hexadecimal.
"""

import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from pzb.bridges.lines import OpenLine

_SILENCE_S = 3  # twice what the bridge waits for a board
_BEAT_S = 0.25
_TRIES = 5
_TRY_S = 0.3


@contextmanager
def watching(open_line: OpenLine, stop_orders: Callable[[], bytes]) -> Iterator[Callable[..., None]]:
    """Yields the heartbeat. The process is started only when there is something to stop."""
    process: subprocess.Popen[bytes] | None = None
    told, due_s = b"", 0.0

    def beat(*_shown: object) -> None:
        nonlocal process, told, due_s
        orders = stop_orders()
        if process is None and orders:
            process = _start(open_line)
        if process and process.stdin and (orders != told or time.monotonic() >= due_s):
            told, due_s = orders, time.monotonic() + _BEAT_S
            try:
                process.stdin.write(orders.hex().encode() + b"\n")
            except OSError:  # it was killed
                process = None

    try:
        yield beat
    finally:
        if process:
            beat()
        if process:
            with suppress(subprocess.TimeoutExpired):
                process.communicate(timeout=_SILENCE_S)


def _start(open_line: OpenLine) -> "subprocess.Popen[bytes]":
    """Apart from the terminal, so that neither Ctrl-C nor closing the window reaches it."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, pickle.dumps(open_line).hex()],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _watch(open_line: OpenLine) -> None:
    beats: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()

    def listen() -> None:
        for line in sys.stdin:
            beats.put(bytes.fromhex(line))
        beats.put(None)

    threading.Thread(target=listen, daemon=True).start()
    orders = b""
    while True:
        try:
            beat = beats.get(timeout=_SILENCE_S)
        except queue.Empty:
            _stop(open_line, orders)
            continue
        if beat is None:
            _stop(open_line, orders)
            return
        orders = beat


def _stop(open_line: OpenLine, orders: bytes) -> None:
    """Several times, as a datagram can be lost. Opening a serial port resets the station, which will do too."""
    for _try in range(_TRIES if orders else 0):
        with suppress(OSError), open_line() as line:
            line.write(orders)
            time.sleep(_TRY_S / 2)
        time.sleep(_TRY_S / 2)


if __name__ == "__main__":
    _watch(pickle.loads(bytes.fromhex(sys.argv[1])))
