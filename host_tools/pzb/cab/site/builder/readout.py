"""A board's recording for the page: the file, its trips, and each one's events and chart."""

import base64
import math
from typing import Any

from pzb.cab.course import sketch
from pzb.cab.page.answers import file_name
from pzb.cab.simulation.trace import Point
from pzb.charts.options import Axis, Options
from pzb.charts.series import Series
from pzb.language import Language
from pzb.recording import listing, trips
from pzb.recording.download import Download
from pzb.vectors.parser import KEYS
from pzb_firmware.rules.inputs import MAGNET_HZ


class Readout:
    def __init__(self, fetched: Download) -> None:
        self.fetched = fetched
        self._name = file_name("pzblog")
        self._recording = trips.parse(fetched.content, self._name)

    def overview(self, language: Language) -> dict[str, Any]:
        recording = self._recording
        return {
            "name": self._name,
            "content": base64.b64encode(self.fetched.content).decode(),
            "locked": self.fetched.locked,
            "broken": self.fetched.broken,
            "damage": [damage.text(language, **damage.values) for damage in recording.damage],
            "trips": [listing.heading(trip, language) for trip in recording.trips],
            "chosen": recording.trip(None).number if recording.trips else None,
        }

    def trip(self, number: int, language: Language) -> dict[str, Any]:
        trip = self._recording.trip(number)
        heading, *events = listing.lines(self._recording, [trip], language)
        return {"events": "\n".join(events), "chart": _chart(trip, heading, language) if trip.distance_m else None}


def _chart(trip: trips.Trip, title: str, language: Language) -> str:
    series = Series(trip, Options(title, language, Axis.DISTANCE))
    speeds = iter(point for point in zip(*series.speed(), strict=True) if not math.isnan(point[1]))
    trace: list[Point] = []
    ahead, held = next(speeds, None), 0
    for entry in series.trip.entries:
        place_m = entry.distance_dm / 10
        while ahead and ahead[0] < place_m:  # the ramp since the last entry, in that entry's state
            trace += [last._replace(position_m=ahead[0], speed_kmh=ahead[1], keys="") for last in trace[-1:]]
            ahead = next(speeds, None)
        keys = " ".join(name for name, bit in KEYS.items() if entry.controls & ~held & bit)
        held = entry.controls
        trace.append(
            Point(
                position_m=place_m,
                speed_kmh=entry.speed_ckmh / 100,
                limit_kmh=entry.limit_ckmh / 100 or None,
                brake=bool(entry.cause_code),
                keys=keys,
            )
        )
    magnets = sorted((place_m, hz) for bit, hz in enumerate(MAGNET_HZ) for place_m in series.magnets(1 << bit))
    return sketch.of_trace(title, trace, magnets)
