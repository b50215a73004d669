"""Links that can be lost and come back, without one of them holding up the other."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from typing import Generic, TypeVar

from pzb import targets
from pzb.errors import LinkError
from pzb.language import _
from pzb.link.transports import Transport
from pzb_firmware.link import messages

_RETRY_S = 0.5

_Peer = TypeVar("_Peer")


class Link(Generic[_Peer]):
    """`peer` is None while the link is lost; a thread then tries to open it again."""

    def __init__(self, opener: Callable[[], AbstractContextManager[_Peer]]) -> None:
        """A failure of this first attempt is raised."""
        self._opener = opener
        self._stack = ExitStack()
        self._lock = threading.Lock()
        self._closed = False
        self._opened: _Peer | None = self._stack.enter_context(opener())
        self.peer: _Peer | None = None

    def take_new(self) -> _Peer | None:
        """The peer, once after each opening."""
        with self._lock:
            opened, self._opened = self._opened, None
        if opened is not None:
            self.peer = opened
        return opened

    def lose(self) -> None:
        self.peer = None
        stack, self._stack = self._stack, ExitStack()
        threading.Thread(target=self._reopen, args=(stack,), daemon=True).start()

    def close(self) -> None:
        with self._lock, suppress(LinkError, OSError):
            self._closed = True
            self._stack.close()

    def _reopen(self, lost: ExitStack) -> None:
        with suppress(Exception), lost:
            raise LinkError("lost")  # so that no farewell is sent to a peer that cannot answer
        while True:
            time.sleep(_RETRY_S)
            if self._closed:
                return
            # A port that is just appearing fails in many ways, and none of them may end the retries.
            with suppress(Exception), ExitStack() as stack:
                opened = stack.enter_context(self._opener())
                with self._lock:
                    if not self._closed:
                        self._stack, self._opened = stack.pop_all(), opened
                return


class _Impatient:
    """A transport that gives up on a silent board when the board would give up on a silent host."""

    def __init__(self, transport: Transport) -> None:
        self.name = transport.name
        self._transport = transport
        self._worker = ThreadPoolExecutor(1)

    def exchange(self, kind: int, values: Sequence[int]) -> list[int]:
        try:
            return self._worker.submit(self._transport.exchange, kind, values).result(messages.HOST_TIMEOUT_MS / 1000)
        except TimeoutError:
            raise LinkError(_("{port}: the board has stopped answering. Check the cable.", port=self.name)) from None

    def close(self) -> None:
        self._worker.shutdown(wait=False, cancel_futures=True)


def is_board(target: str) -> bool:
    return target.lower() not in ("sim", "micropython")


@contextmanager
def unit(target: str) -> Iterator[targets.Connection]:
    with ExitStack() as stack, targets.connect(target) as connection:
        if connection.identity.role != messages.ROLE_SIMULATED:
            connection.status()  # track equipment and a halted board refuse this, and say why
            connection.transport = _Impatient(connection.transport)
            stack.callback(connection.transport.close)
        yield connection
