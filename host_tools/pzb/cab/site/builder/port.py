"""The page and its serial port, as blocking Python sees them from the worker."""

import json
import time
from collections.abc import Callable
from typing import Any, Protocol

from pzb.errors import LinkError
from pzb.language import _

_READ_S = 0.05
_THROTTLED_S = 0.8  # browsers throttle timers to one a second, which a board would still take for a living host


class Promises(Protocol):
    """What static/builder/worker.js offers."""

    def write(self, text: str) -> None: ...

    def read(self, duration_s: float) -> Any:
        """Gives the text that has come by then, or False if the port is gone."""

    def listen(self, duration_s: float) -> Any:
        """Gives the page's next message, or an empty text."""

    def tell(self, news: str) -> None: ...

    def is_hidden(self) -> bool: ...


class UnattendedError(LinkError):
    def __init__(self) -> None:
        super().__init__(_("This tab was hidden or slowed down, so the board has applied the brake."))


class Page:
    """It is also the board's `Stream`."""

    def __init__(self, promises: Promises, wait: Callable[[Any], Any]) -> None:
        """`wait` suspends Python until a promise is kept."""
        self._promises = promises
        self._wait = wait

    def write(self, data: bytes) -> None:
        self._promises.write(data.decode("latin-1"))

    def read(self) -> bytes:
        text = self._wait(self._promises.read(_READ_S))
        if text is False:
            raise LinkError(_("The link to the board was lost. Check the cable, and connect again."))
        return str(text).encode("latin-1")

    def close(self) -> None:
        """The port is the page's to close."""

    def tell(self, **news: object) -> None:
        self._promises.tell(json.dumps(news))

    def listen(self, duration_s: float, brake_is_off: bool) -> dict[str, Any]:
        """The page's next message, if one comes. Only a tab that is seen, and keeps time, may hold the brake off."""
        began_s = time.monotonic()
        message = self._wait(self._promises.listen(duration_s))
        if brake_is_off and (self._promises.is_hidden() or time.monotonic() - began_s > duration_s + _THROTTLED_S):
            raise UnattendedError
        return dict(json.loads(message or "{}"))
