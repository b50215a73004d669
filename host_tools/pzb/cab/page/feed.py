"""What a page is sent. A slow page skips states, but gets every scene and every point of the trace."""

from pzb.cab.simulation.view import Json, Snapshot

LOOK_S = 0.025  # how often to ask for news
_REPEAT_S = 0.5  # the page takes a longer silence as a lost link


class Feed:
    """One for each page."""

    def __init__(self) -> None:
        self._sent: Snapshot | None = None
        self._sent_at_s = 0.0
        self._points = 0

    def news(self, snapshot: Snapshot, now_s: float) -> Json | None:
        if snapshot is self._sent and now_s - self._sent_at_s <= _REPEAT_S:
            return None
        message: Json = {"state": snapshot.state}
        if self._sent is None or snapshot.scene is not self._sent.scene:
            message["scene"], self._points = snapshot.scene, 0
        message["trace"] = fresh = snapshot.trace[self._points :]
        self._points += len(fresh)
        self._sent, self._sent_at_s = snapshot, now_s
        return message
