"""A driver's phone: it shows one unit's lamps, and gives it WT, FT and BT."""

import json
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from aiohttp import web

from pzb import units
from pzb.bridges.loop import Show
from pzb.bridges.railway.train import Train
from pzb.cab.course.advice import advise
from pzb.cab.serving import joining, server
from pzb.cab.simulation.view import Json, Snapshot, unit_view
from pzb.errors import InputError
from pzb.language import Message, Text, _
from pzb.units.status import Status
from pzb_firmware.rules.inputs import KEY_BT, KEY_FT, KEY_WT

_STATIC = Path(__file__).with_name("static")
_KEYS = {"WT": KEY_WT, "FT": KEY_FT, "BT": KEY_BT}
_HELD_S = 1.0  # the page repeats a held key four times as often
_NO_LINK = Message("No link to the bridge: the keys do nothing. If it was started again, scan its new code.")


class Phone:
    """A `server.Source`. A key that is not repeated counts as let go, or a phone out of reach could hold BT."""

    def __init__(self, train: Train, clock_s: Callable[[], float] = time.monotonic) -> None:
        self.train = train
        self._clock_s = clock_s
        self._lock = threading.Lock()
        self._held: dict[int, tuple[int, float]] = {}  # by page: the keys, and until when
        self._tapped = 0
        self._shown: object = None
        self.snapshot = Snapshot({"title": train.title._asdict(), "no_link": _NO_LINK._asdict()}, {})
        self.show()
        train.phone_keys = self._take

    def join(self, page: int) -> None:
        pass

    def leave(self, page: int) -> None:
        with self._lock:
            self._held.pop(page, None)

    def receive(self, page: int, message: str) -> None:
        """The message lists the keys that are down."""
        try:
            names = json.loads(message)["keys"]
            keys = sum({_KEYS[name] for name in names})
        except (KeyError, TypeError, RecursionError):
            raise ValueError("not a list of keys") from None
        with self._lock:
            self._held[page] = keys, self._clock_s() + _HELD_S
            self._tapped |= keys

    def show(self) -> None:
        train = self.train
        shown = train.status, train.note, round(train.speed_kmh), train.hold.alarm
        if shown == self._shown:
            return
        self._shown = shown
        state: Json = {"device": train.device, "speed_kmh": shown[2], "note": train.note and train.note._asdict()}
        state["fitted"] = units.describe(train.device).lamps
        if train.status:
            advice = advise(train.device, train.status)
            state |= {"unit": unit_view(train.status), "action": advice.action._asdict(), "key": advice.key}
        if alarm := train.hold.alarm:  # no advice and no later note may take its place
            state |= {"alarm": True, "action": alarm._asdict(), "note": None, "key": None}
        self.snapshot = Snapshot(self.snapshot.scene, state)

    def _take(self) -> int:
        with self._lock:
            down, self._tapped = self._tapped, 0
            for keys, until_s in self._held.values():
                down |= keys if self._clock_s() < until_s else 0
        return down


@contextmanager
def phones(trains: Sequence[Train], host: str | None, cab_port: int) -> Iterator[Show]:
    """A page for each train, each with a token of its own, on the ports after the cab's if that was given."""
    pages = [Phone(train) for train in trains]
    last_note: Text | None = None

    def show(device: str, status: Status | None, speed_kmh: float, note: Text | None) -> None:
        nonlocal last_note
        if note is not last_note and not any(note is train.note for train in trains):
            for train in trains:
                train.note = note  # it concerns them all
        last_note = note
        for page in pages:
            page.show()

    with ExitStack() as stack:
        for number, page in enumerate(pages, 1):
            try:
                address = stack.enter_context(_serving(page, cab_port and cab_port + number, host))
            except InputError:
                address = stack.enter_context(_serving(page, 0, host))
            _announce(page.train.title, address, host)
        if host is None:
            print(_("To open the keys on a phone, add --host 0.0.0.0. That prints a QR code."), flush=True)
        yield show


@contextmanager
def _serving(page: Phone, port: int, host: str | None) -> Iterator[str]:
    routes = [web.get(f"/{name}", partial(server.page_file, _STATIC / name)) for name in ("phone.js", "phone.css")]
    with server.serving(page, port, host, routes, _STATIC / "phone.html") as address:
        yield address


def _announce(title: Text, address: str, host: str | None) -> None:
    others: list[str] = []
    if host is not None:
        parts = urlsplit(address)
        address, *others = joining.addresses(host, parts.port or 0, parse_qs(parts.query)["token"][0])
    line = _("{title}, keys: {address}", title=title, address=address)
    if host is None:
        print(line, flush=True)
    else:
        joining.announce(line, address)
    for other in others:
        print(_("  On this computer's other network: {address}", address=other), flush=True)
