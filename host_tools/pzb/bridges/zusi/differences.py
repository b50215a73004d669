"""Finds and records where our unit's lamps and brake differ from Zusi's."""

import csv
import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from pzb.bridges.zusi.cab import DAY_MS, Cab
from pzb.errors import InputError
from pzb.language import Message, Text, _
from pzb.units.status import LAMP_BITS, Status
from pzb_firmware.rules.outputs import LAMP_55, LAMP_70, LAMP_85

_COMPARED_LAMPS = ("55", "70", "85", "B40", "500", "1000")  # in Zusi, S and G belong to the LZB
_BLUE = LAMP_55 | LAMP_70 | LAMP_85
_HEADER = b"zusi_time,distance_m,speed_kmh,subject,pzb,zusi"

_STATES = {
    "off": Message("off", context="differences"),
    "on": Message("on", context="differences"),
    "blink": Message("blinks"),
    "alternate": Message("blinks in turn"),
}
_BRAKE = Message("forced brake")
_LAMP = Message("lamp {name}")
_DIFFERENCE = Message("Difference at {time}, {distance} m, {speed:.0f} km/h, {subject}: ours {ours}, Zusi's {theirs}")


class Difference(NamedTuple):
    clock_ms: int  # where it began
    distance_m: float
    speed_kmh: float
    subject: str  # `brake`, or a lamp's name
    ours: str
    theirs: str

    @property
    def time(self) -> str:
        seconds, ms = divmod((self.clock_ms + 50) % DAY_MS, 1000)
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{ms // 100}"

    def text(self) -> Text:
        return _DIFFERENCE.filled(
            time=self.time,
            distance=round(self.distance_m),
            speed=self.speed_kmh,
            subject=_BRAKE if self.subject == "brake" else _LAMP.filled(name=self.subject),
            ours=_STATES[self.ours],
            theirs=_STATES[self.theirs],
        )


class Comparison:
    """Two units never switch at the same instant, so a difference counts once it has lasted `tolerance_ms`."""

    def __init__(self, tolerance_ms: int, record: Callable[[Difference], None]) -> None:
        self._tolerance_ms = tolerance_ms
        self._record = record
        self._open: dict[str, tuple[Difference, int | None]] = {}  # with its age; None once it is recorded
        self.count = 0
        self.brief_count = 0

    def observe(self, span_ms: int, clock_ms: int, distance_m: float, status: Status, cab: Cab) -> None:
        ours = _picture(status.lamps_on, status.lamps_blink, status.lamps_opposed, status.brake)
        theirs = _picture(*cab.lamps, cab.brake)
        for subject in ours:
            now = Difference(clock_ms, distance_m, cab.speed_kmh, subject, ours[subject], theirs[subject])
            began, age_ms = self._open.pop(subject, (None, None))
            if began and (began.ours, began.theirs) == (now.ours, now.theirs):
                age_ms = None if age_ms is None else age_ms + span_ms
            else:
                self.brief_count += age_ms is not None
                began, age_ms = now, 0
            if now.ours == now.theirs:
                continue
            if age_ms is not None and age_ms >= self._tolerance_ms:
                self.count += 1
                self._record(began)
                age_ms = None
            self._open[subject] = began, age_ms

    def suspend(self) -> None:
        self._open.clear()


def _picture(on: int, blink: int, opposed: int, brake: bool) -> dict[str, str]:
    """Which of two alternating lamps is called the opposed one is arbitrary."""
    alternating = blink & _BLUE if opposed & _BLUE not in (0, blink & _BLUE) else 0
    masks = {"alternate": alternating, "blink": blink, "on": on}
    lamps = {name: next((s for s, mask in masks.items() if mask & LAMP_BITS[name]), "off") for name in _COMPARED_LAMPS}
    return {"brake": "on" if brake else "off"} | lamps


@contextmanager
def csv_log(path: Path) -> Iterator[Callable[[Difference], None]]:
    """Adds to an earlier log, and leaves any other file alone."""
    with path.open("a+b") as binary:
        binary.seek(0)
        start = binary.read(len(_HEADER))
        if start not in (b"", _HEADER):
            raise InputError(
                _("{path}: this is not a log of differences. Name a new file, or an earlier log.", path=path)
            )
        binary.seek(0, io.SEEK_END)
        with io.TextIOWrapper(binary, "ascii", newline="", line_buffering=True) as file:
            rows = csv.writer(file)
            if not start:
                rows.writerow(_HEADER.decode().split(","))
            yield lambda d: rows.writerow(
                (d.time, f"{d.distance_m:.1f}", f"{d.speed_kmh:.1f}", d.subject, d.ours, d.theirs)
            )
