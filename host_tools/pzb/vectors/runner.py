"""Runs one vector on a connection and judges its expectations."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from pzb.language import _, number
from pzb.link.connection import Connection
from pzb.link.outbox import Outbox
from pzb.link.source import source_crc
from pzb.units.status import Status
from pzb.vectors.foresight import Foresight, Span
from pzb.vectors.model import Command, Expectation, Inputs, Move, Step, Vector
from pzb_firmware.link import messages
from pzb_firmware.rules import inputs, outputs

_LONGEST_STRIDE_MS = 1000  # on the move, where a rule's products of speed and time must stay small integers
_MOST_SILENT_RUNS = 50  # foreseeing many more could take a slow computer longer than a board waits for it
_BEGIN_EFFORT = 40
_LINE_EFFORT = 3


class Sample(NamedTuple):
    """The unit after one request, with the train's true place and speed."""

    time_s: float
    distance_m: float
    speed_kmh: float
    influences: int  # magnets that the vector placed here, on the active side
    status: Status


@dataclass(frozen=True)
class Failure:
    file: str
    line: int
    time_s: float
    distance_m: float
    speed_kmh: float
    subject: str
    wanted: str
    seen: str

    def __str__(self) -> str:
        return _(
            "{file}:{line}: at {time} s, {distance} m, {speed} km/h: expected {subject} {wanted}, saw {seen}",
            file=self.file,
            line=self.line,
            time=number(self.time_s, decimals=2),
            distance=number(self.distance_m, decimals=1),
            speed=number(self.speed_kmh, decimals=1),
            subject=self.subject,
            wanted=self.wanted,
            seen=self.seen,
        )


@dataclass
class Result:
    name: str
    expectations: int = 0
    failures: list[Failure] = field(default_factory=list)
    duration_s: float = 0.0  # of the drive, not of the run
    error: str = ""  # why it could not be run to its end

    @property
    def passed(self) -> bool:
        return not self.problems

    @property
    def problems(self) -> list[str]:
        problems = [str(failure) for failure in self.failures]
        if self.error:
            problems.append(self.error)
        elif not self.expectations:
            problems.append(
                _("{name}: has no expectation, so it proves nothing. Add an `expect` line.", name=self.name)
            )
        return problems

    def judge(self, step: Step, sample: Sample) -> None:
        expectation = step.action
        assert isinstance(expectation, Expectation)
        self.expectations += 1
        seen = expectation.observe(sample.status)
        if not expectation.accepts(seen):
            place = (sample.time_s, sample.distance_m, sample.speed_kmh)
            self.failures.append(Failure(self.name, step.line, *place, expectation.subject, expectation.wanted, seen))


def duration_s(vector: Vector) -> float:
    return sum(step.action.duration_ms for step in vector.steps if isinstance(step.action, Move)) / 1000


def effort(vector: Vector) -> float:
    """Roughly how many steps it costs a board, for telling the time left."""
    moves = [step.action for step in vector.steps if isinstance(step.action, Move)]
    strides = sum(move.duration_ms / _longest_stride_ms(move) for move in moves)
    return _BEGIN_EFFORT + _LINE_EFFORT * len(vector.steps) + strides


def _longest_stride_ms(move: Move) -> int:
    return _LONGEST_STRIDE_MS if move.from_kmh or move.to_kmh else messages.LONGEST_STRIDE_MS


def foresees(connection: Connection, signal: bool, realtime: bool, every_tick: bool) -> bool:
    """Whether a run takes long steps. They can be foreseen only for a board that has our own firmware."""
    return not (signal or realtime or every_tick) and connection.source_crc == source_crc()


def run(
    vector: Vector,
    connection: Connection,
    *,
    signal: bool = False,
    realtime: bool = False,
    observe: Callable[[Sample], None] | None = None,
    every_tick: bool = False,
    progress: Callable[[float], None] | None = None,
) -> Result:
    """`observe` gets a sample every 0.1 s, and `progress` the seconds driven.

    A board takes long steps where they change no sample, unless it is to get `every_tick`.
    """
    player = _Player(vector, connection, signal, realtime, every_tick, observe, progress)
    result = Result(vector.name)
    for step in vector.steps:
        match step.action:
            case Move() as move:
                player.move(move)
            case Inputs() as new_inputs:
                player.apply(new_inputs)
            case Command(kind, values):
                player.send(kind, *values)
            case Expectation():
                result.judge(step, player.sample())
    result.duration_s = player.sample().time_s
    return result


class _Player:
    def __init__(
        self,
        vector: Vector,
        connection: Connection,
        signal: bool,
        realtime: bool,
        every_tick: bool,
        observe: Callable[[Sample], None] | None,
        progress: Callable[[float], None] | None,
    ) -> None:
        self._realtime = realtime
        self._observe = observe
        self._progress = progress
        self._held = (0, inputs.DIRECTION_0 if vector.setup.cold else 0, 0)  # magnets below, controls, troubles
        self._time_ms = self._distance_mm = 0
        self._foresight = Foresight(vector.setup) if foresees(connection, signal, realtime, every_tick) else None
        mode = messages.MODE_LIVE if realtime else messages.MODE_LOCK_STEP
        batched = not realtime and connection.gains_from_batches
        self._outbox = Outbox(connection, connection.begin(mode, vector.setup, signal), batched)
        self._note(vector.setup.speed_kmh)
        self._started = time.monotonic()

    def sample(self, influences: int = 0) -> Sample:
        status = self._outbox.flush()
        influences = inputs.heard(influences, status.flag_bits & outputs.FLAG_LEFT_MAGNET)
        return Sample(self._time_ms / 1000, self._distance_mm / 1000, self._speed_kmh, influences, status)

    def send(self, kind: int, *values: int) -> None:
        self._outbox.put(kind, *values)
        if self._foresight:
            self._foresight.connection.command(kind, *values)

    def apply(self, new: Inputs) -> None:
        self._held = (new.over, new.controls, new.troubles)
        self.send(messages.RUN, 0, 0, round(self._speed_kmh * 100), new.influences, *self._held)
        self._note(self._speed_kmh, new.influences)

    def move(self, move: Move) -> None:
        longest_ms = _longest_stride_ms(move)
        runs: list[Span] = []
        done_ms = done_mm = sent_ms = 0
        for end_ms in move.span_ends_ms(coarse=not self._realtime):
            distance_mm, speed_kmh = move.at(end_ms)
            span = Span(end_ms - done_ms, round(distance_mm) - done_mm, round(speed_kmh * 100))
            done_ms, done_mm = end_ms, round(distance_mm)
            self._time_ms += span.span_ms
            self._distance_mm += span.moved_mm
            if self._realtime:
                time.sleep(max(self._started + self._time_ms / 1000 - time.monotonic(), 0))
            if not self._foresight:
                self._outbox.put(messages.RUN, *span, 0, *self._held)
            elif self._observe:
                self._stride([span])
            elif end_ms - sent_ms > longest_ms:
                self._stride(runs)
                runs, sent_ms = [span], end_ms - span.span_ms
            else:
                runs.append(span)
            self._note(speed_kmh)
        self._stride(runs)

    def _stride(self, runs: list[Span]) -> None:
        if self._foresight and runs:
            for stride in self._foresight.strides(runs, self._held):
                self._outbox.put(messages.STRIDE, *stride)
            if len(runs) > _MOST_SILENT_RUNS:
                self._outbox.flush()

    def _note(self, speed_kmh: float, influences: int = 0) -> None:
        self._speed_kmh = speed_kmh
        if self._observe:
            self._observe(self.sample(influences))
        if self._progress:
            self._progress(self._time_ms / 1000)
