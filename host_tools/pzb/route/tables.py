"""Asks the cab's line and LZB centre what they say at each place and stage, and lays that out as in route/plan.py."""

import binascii
import itertools
import struct
from collections import defaultdict
from collections.abc import Callable, Iterator

from pzb.boardfile import Board
from pzb.cab.course.demo import DemoDriver
from pzb.cab.course.lesson import Lesson
from pzb.cab.course.run import Run, device_for
from pzb.cab.course.trial import TrialDriver
from pzb.cab.simulation import signal_lamps
from pzb.cab.simulation.centre import HORIZON_M
from pzb.language import _
from pzb.link.connection import Connection
from pzb.link.transports import SimulatedTransport
from pzb.route import cues, demonstration
from pzb.route.cues import mm
from pzb.route.fitting import UnfitError
from pzb_firmware.board import config as configuration
from pzb_firmware.link.messages import SIGNAL_LAMP_NAMES
from pzb_firmware.route.journey import RED
from pzb_firmware.route.plan import NOWHERE

MOST_CELLS = 1024  # of heap, four bytes each

Row = tuple[int, int, int]  # its place and its two values

_EVERY_STAGE = 0xFF << 8
_ALWAYS_ARMED = -1


class Tables:
    def __init__(self, lesson: Lesson, board: Board) -> None:
        self._board = board
        self._lesson = cues.for_desk(lesson)
        self._cues = cues.cells(self._lesson.steps)
        self._run = self._begin(self._lesson)
        self._by_place = [
            self._table(self._magnets, 0),
            self._table(self._signals, RED),
            self._table(self._stretches, NOWHERE),
            self._table(self._outlooks, -1),
        ]
        room = MOST_CELLS - len(self._cues) - sum(map(len, self._by_place))
        if room < 0:
            reason = _(
                "it needs {percent} % of the memory that a board has for a route. Use fewer signals and steps.",
                percent=100 - 100 * room // MOST_CELLS,
            )
            raise UnfitError(reason)
        scripted = lesson.has_demo and not lesson.start.speed_kmh
        demo = demonstration.cells(self._begin(lesson), DemoDriver) if scripted else []
        demo = demo or demonstration.cells(self._begin(self._lesson), TrialDriver)
        self.demo = demonstration.shortened(demo, room)

    def encode(self) -> bytes:
        tables = [*self._by_place, self._cues, self.demo]
        body = b"".join(struct.pack(f"<{len(table)}i", *table) for table in tables)
        lesson, settings, digits = self._lesson, self._run.settings, self._board.digits
        vehicle = {name: getattr(settings, name) for name in ("bra", "brh", "zl_m", "vmz_kmh", "sifa")}
        header = {
            "cells": len(body) // 4,
            "crc": binascii.crc32(body),
            "vehicle": vehicle | {"device": self._run.device},
            "cold": lesson.start.cold,
            "top_kmh": self._run.train.top_kmh,
            "digits": bool(digits and digits.distance),
            "first_order": cues.order_of(lesson.steps[0]),
            "places_mm": [mm(lesson.start.at_m), mm(lesson.steps[-1].until.past_m or 0), mm(lesson.route.length_m)],
            "tables": list(itertools.accumulate(map(len, tables[:-1]), initial=0)),
        }
        return configuration.encode(header) + b"\n" + body

    def _begin(self, lesson: Lesson) -> Run:
        """On a simulation of the board's own vehicle."""
        connection = Connection(SimulatedTransport())
        settings = configuration.settings_of(self._board.config())
        settings.brake_feedback = 0
        connection.identity = connection.identity._replace(settings=settings)
        return Run(connection, lesson, device_for(lesson, self._board.vehicle.device))

    def _table(self, rows_now: Callable[[], Iterator[Row]], last_value: int) -> list[int]:
        """A row that stays the same from stage to stage is stored once."""
        line = self._run.line
        line.aspects = self._lesson.route.aspects
        spans: dict[Row, list[list[int]]] = defaultdict(list)
        for stage, step in enumerate(self._lesson.steps):
            line.aspects.update(step.signals)
            for row in set(rows_now()):
                if spans[row] and spans[row][-1][1] == stage - 1:
                    spans[row][-1][1] = stage
                else:
                    spans[row].append([stage, stage])
        rows = [(row[0], first | last << 8, *row[1:]) for row in sorted(spans) for first, last in spans[row]]
        return [*itertools.chain(*rows), NOWHERE, _EVERY_STAGE, last_value, 0]

    def _magnets(self) -> Iterator[Row]:
        line = self._run.line
        for magnet in line.magnets:
            if line.armed(magnet, magnet.trap_kmh + 1):
                yield mm(magnet.at_m), magnet.bit, magnet.trap_kmh * 100 or _ALWAYS_ARMED

    def _signals(self) -> Iterator[Row]:
        for mast in signal_lamps.masts(self._run.line):
            yield mm(mast.at_m), sum(1 << SIGNAL_LAMP_NAMES.index(name) for name in mast.lamps), mast.speed_kmh

    def _stretches(self) -> Iterator[Row]:
        route = self._lesson.route
        for stretch in route.lzb if self._run.has_lzb else ():
            yield mm(stretch.end_m), mm(stretch.at_m), stretch.end_m < route.length_m

    def _outlooks(self) -> Iterator[Row]:
        """The centre's word changes only where the head, the tail or its horizon meets something."""
        line, route = self._run.line, self._lesson.route
        things_m = {route.length_m, *(mark.at_m for mark in line.landmarks())}
        things_m.update(*(limit[:2] for limit in line.limits()), *((one.at_m, one.end_m) for one in route.lzb))
        offsets_m = (0, self._run.vehicle.status.zl_m, -HORIZON_M)
        places_m = sorted({at_m + offset_m for at_m in things_m for offset_m in offsets_m})
        for stretch in route.lzb if self._run.has_lzb else ():
            rows = []
            for from_m, to_m in itertools.pairwise(at_m for at_m in places_m if stretch.at_m <= at_m <= stretch.end_m):
                line_kmh, target = self._run.centre.outlook(stretch, (from_m + to_m) / 2)
                target_mm, target_kmh = (mm(target.at_m), target.speed_kmh) if target else (-1, 0)
                rows.append((mm(to_m), target_mm, line_kmh | target_kmh << 9))
            yield from (list(alike)[-1] for _word, alike in itertools.groupby(rows, lambda row: row[1:]))
