"""The person at the keyboard, read without blocking, because the board must hear from its host all the while."""

import queue
import sys
import threading
import time


class Terminal:
    def __init__(self) -> None:
        self._lines: queue.Queue[bytes | str] = queue.Queue(maxsize=1)
        self._reader = threading.Thread(target=self._read, daemon=True)

    def say(self, text: str) -> None:
        print(text, flush=True)

    def listen(self, duration_s: float) -> str | None:
        if self._reader.ident is None:
            self._reader.start()
        try:
            line = self._lines.get(timeout=duration_s)
        except queue.Empty:
            return None
        if not line:
            raise EOFError
        return line.decode(errors="replace") if isinstance(line, bytes) else line

    def pause(self, duration_s: float) -> None:
        time.sleep(duration_s)

    def _read(self) -> None:
        # Python aborts at exit if a thread still waits in the buffered stream, so this takes the raw one.
        stream = getattr(getattr(sys.stdin, "buffer", None), "raw", sys.stdin)
        try:
            while stream and (line := stream.readline(1000)):
                self._lines.put(line)
        except (OSError, ValueError):
            pass  # no input is the same as its end
        self._lines.put("")
