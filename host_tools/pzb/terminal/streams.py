"""Standard output and error that outlast their reader, so that `pzb ... | head` still writes its reports."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO

_READER_GONE = (errno.EPIPE, errno.EINVAL)  # the latter on Windows


class _Lasting:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.ends_command = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._surviving():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._surviving():
            self._stream.flush()

    @contextmanager
    def _surviving(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno not in _READER_GONE:
                raise
            nowhere = os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, self._stream.fileno())
            os.close(nowhere)
            if self.ends_command:
                raise SystemExit(0) from None


@contextmanager
def lasting() -> Iterator[None]:
    before = sys.stdout, sys.stderr
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy code page must not end a run
    wrapped: list[Any] = [stream and _Lasting(stream) for stream in before]
    sys.stdout, sys.stderr = wrapped
    try:
        yield
    finally:
        sys.stdout, sys.stderr = before
        for stream in filter(None, wrapped):
            stream.flush()


def end_with_reader() -> None:
    """For a command that only prints, and would go on for ever."""
    if isinstance(sys.stdout, _Lasting):
        sys.stdout.ends_command = True
