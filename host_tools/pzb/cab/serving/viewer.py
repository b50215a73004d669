"""A read-only cab, with no levers and no line, for a program that drives the unit itself."""

from collections.abc import Iterator
from contextlib import contextmanager

from pzb.cab.course.advice import advice_view, advise
from pzb.cab.simulation.view import Json, Snapshot, both, unit_view
from pzb.errors import require_extra
from pzb.language import Language, Message, Text, choose
from pzb.units.status import Status
from pzb_firmware.link.messages import MODE_MANUAL

_ADDRESS = Message("Cab: {address}")


class Viewer:
    def __init__(self, language: Language | None) -> None:
        self._language = language
        self.address = ""
        self.snapshot = Snapshot({}, {})
        self.show("i60r", None, 0, None)

    def show(self, device: str, status: Status | None, speed_kmh: float, note: Text | None) -> None:
        """From any thread. Without a status the unit is dark."""
        scene = self.snapshot.scene
        # A status does not say whether the vehicle has a Sifa, so its lamp appears when it first lights.
        sifa = bool(scene.get("sifa") or (status and status.lamp("SIFA") != "off"))
        if (scene.get("device"), scene.get("sifa")) != (device, sifa):
            scene = {"device": device, "viewer": True, "sifa": sifa, "language": self._language}
        state: Json = {"speed_kmh": speed_kmh, "note": both(note), "unit": None, "advice": None}
        if status:
            state["unit"] = unit_view(status)
            if status.mode != MODE_MANUAL:  # mirrored lamps come without the flags that advice needs
                state["advice"] = advice_view(advise(device, status))
        self.snapshot = Snapshot(scene, state)

    def join(self, page: int) -> None:
        pass

    def leave(self, page: int) -> None:
        pass

    def receive(self, page: int, message: str) -> None:
        raise ValueError("this cab only shows")


@contextmanager
def viewing(http_port: int, open_browser: bool, language: Language | None = None) -> Iterator[Viewer]:
    """Serves the page on loopback and prints its address. Port 0 takes any free one."""
    require_extra("cab", "aiohttp")
    from pzb.cab.serving import server

    viewer = Viewer(language)
    with server.serving(viewer, http_port) as viewer.address:
        print(_ADDRESS(choose(language), address=viewer.address), flush=True)
        if open_browser:
            server.open_page(viewer.address)
        yield viewer
