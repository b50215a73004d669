"""A kill, a closed terminal and a log-off end a command as Ctrl-C does, so that it can leave things safe."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager


@contextmanager
def handling(handler: Callable[[int], None], *names: str) -> Iterator[None]:
    """Of those signals that this system has, and that are not ignored, as under nohup."""
    with ExitStack() as stack:
        for name in names if threading.current_thread() is threading.main_thread() else ():
            if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
                stack.callback(signal.signal, number, signal.signal(number, lambda got, _frame: handler(got)))
        yield


@contextmanager
def in_order() -> Iterator[None]:
    """Once the command has unwound, the signal is raised again, so that a script sees what ended it."""
    caught: list[int] = []

    def interrupt(number: int) -> None:
        caught.append(number)
        if len(caught) == 1:  # a closed terminal can send two, and the second must not cut the clean-up short
            raise KeyboardInterrupt

    if sys.platform == "win32":
        from pzb.terminal import windows

        windows.interrupt_on_close()
    try:
        with handling(interrupt, "SIGTERM", "SIGHUP", "SIGBREAK"):
            yield
    finally:
        if caught:
            signal.raise_signal(caught[0])
