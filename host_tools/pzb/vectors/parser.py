"""Reads vector files. Every mistake is found here, before anything runs."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from pzb import units
from pzb.errors import InputError
from pzb.language import _
from pzb.link.connection import clock_values
from pzb.userfiles import files
from pzb.vectors import expectations, header, lzb
from pzb.vectors.model import Action, Command, Inputs, Move, Step, Vector
from pzb.vectors.words import FASTEST_KMH, HIGHEST_BAR, METRES, SECONDS, LineError, Words, shorten
from pzb_firmware.link import messages
from pzb_firmware.rules import inputs
from pzb_firmware.rules.lzb import faults as lzb_faults

LIMIT_BYTES = 1024 * 1024
LIMIT_LINES = 50_000
LIMIT_HOURS = 50
LIMIT_MOVING_HOURS = 10
SETTLE_S = 0.1
PRESS_S = 0.5
_MOST_ERRORS = 10
_LONGEST_LINE = 1000

KEYS = {"WT": inputs.KEY_WT, "FT": inputs.KEY_FT, "BT": inputs.KEY_BT, "PT": inputs.KEY_PT, "SIFA": inputs.KEY_SIFA}
MAGNETS = {str(hz): 1 << bit for bit, hz in enumerate(inputs.MAGNET_HZ)}
SIDES = {"right": inputs.ON_RIGHT, "left": inputs.ON_LEFT}
SWITCHES = {
    "direction": {"V": 0, "M": inputs.DIRECTION_M, "0": inputs.DIRECTION_0, "R": inputs.DIRECTION_R},
    "fault": {"off": 0, "on": inputs.FAULT_SWITCH},
    "main": {"on": 0, "off": inputs.MAIN_OFF},
    "cock": {"open": 0, "closed": inputs.COCK_CLOSED},
    "bypass": {"off": 0, "on": inputs.BYPASS_ON},
    "cab": {"unlocked": 0, "locked": inputs.CAB_LOCKED},
    "pipe": {"full": 0, "low": inputs.PIPE_LOW},
    "lzb-fault": {"off": 0, "on": inputs.LZB_FAULT_SWITCH},
    "display": {"normal": 0, "fallback": inputs.FALLBACK_DISPLAY},
    "keys": {"normal": 0, "spare": inputs.SPARE_KEYS},
    "leading-cab": {"1": 0, "2": inputs.CAB_2},
    "breaker": {"on": 0, "tripped": inputs.BREAKER_TRIPPED},
    "lamp-breaker": {"on": 0, "tripped": inputs.LAMP_BREAKER_TRIPPED},
    "brightness": {"full": 0, "dim": inputs.LAMPS_DIM, "dark": inputs.LAMPS_DARK},
    "traction": {"on": 0, "off": inputs.TRACTION_OFF},
}
TROUBLES = {name: 1 << bit for bit, name in enumerate(inputs.TROUBLE_NAMES) if name != "U4"}
PANEL_KEYS = {name: inputs.PANEL_SELECT + index for index, name in enumerate(inputs.PANEL_NAMES)}


def load_all(paths: Iterable[Path]) -> list[Vector]:
    """The vectors in files and folders. Raises one error that lists the mistakes of them all."""
    vectors, problems = [], []
    for path in files.find_all(paths, ".pzb", deep=True):
        try:
            vectors.append(load(path))
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("\n".join(problems))
    return vectors


def load(path: Path) -> Vector:
    path = files.find(path)
    if path.suffix.lower() == ".pzblog":
        raise InputError(
            _("{path}: this is a recording. `pzb log {path} --to-vector` makes a vector of it.", path=path)
        )
    return parse(files.read_text(path, LIMIT_BYTES), str(path))


def parse(text: str, name: str) -> Vector:
    lines = text.rstrip("\n").split("\n")
    if len(lines) > LIMIT_LINES:
        raise InputError(_("{name}: more than the limit of {limit} lines. Split it.", name=name, limit=LIMIT_LINES))
    reader = _Reader()
    problems = []
    for number, line in enumerate(lines, 1):
        try:
            reader.read(number, line)
        except LineError as error:
            problems.append(f"{name}:{number}: {error}")
            if len(problems) == _MOST_ERRORS:
                break
    if problems:
        raise InputError("\n".join(problems))
    return Vector(name, reader.header.setup, reader.steps)


class _Reader:
    def __init__(self) -> None:
        self.header = header.Header()
        self.steps: list[Step] = []
        self._line = 0
        self._begun = False
        self._expecting = False
        self._speed_kmh = 0.0
        self._inputs = Inputs()
        self._pipe_mbar = inputs.PIPE_FULL_MBAR
        self._total_ms = self._fine_ms = 0
        self._verbs: dict[str, Callable[[Words], None]] = {
            "speed": self._speed,
            "wait": lambda words: self._wait(words.quantity(_("a time"), SECONDS)),
            "drive": lambda words: self._cover(words.quantity(_("a distance"), METRES), self._speed_kmh),
            "magnet": lambda words: self._add(replace(self._inputs, influences=_magnet(words, MAGNETS))),
            "over": self._over,
            "press": self._press,
            "hold": lambda words: self._set_controls(0, _key(words)),
            "release": lambda words: self._set_controls(_key(words), 0),
            "switch": self._switch,
            "pipe": self._pipe,
            "inject": self._inject,
            "clear": lambda words: self._change(troubles=self._inputs.troubles & ~_trouble(words)),
            "panel": self._panel,
            "thumbwheels": lambda words: self._command(messages.THUMBWHEELS, words.whole(_("six digits"), 999_999)),
            "data": self._data,
            "lzb": self._lzb,
            "clock": lambda words: self._command(messages.CLOCK, *clock_values(_moment(words))),
            "readout": lambda words: self._command(messages.READOUT),
            "expect": self._expect,
        }

    def read(self, number: int, line: str) -> None:
        if len(line.partition("#")[0].strip()) > _LONGEST_LINE:
            raise LineError(
                _("longer than the limit of {limit} characters. Write one step a line.", limit=_LONGEST_LINE)
            )
        words = Words(line)
        if not words:
            return
        self._line = number
        verb = words.choice(_("a step"), (*self._verbs, *header.VERBS))
        if verb not in header.VERBS:
            if not self._begun and self.header.setup.cold:
                self._inputs = Inputs(controls=inputs.DIRECTION_0)
            first, self._begun = not self._begun, True
            self._verbs[verb](words)
            self._expecting = verb == "expect"
            if first and verb == "speed" and not self._total_ms and not self.header.setup.cold:
                self.header.setup.speed_kmh = self._speed_kmh
        elif self._begun:
            raise LineError(_("'{verb}' belongs to the header. Move the line above the first step.", verb=verb))
        else:
            self.header.read(verb, words)
        words.end()

    def _add(self, action: Action) -> None:
        self.steps.append(Step(self._line, action))

    def _command(self, kind: int, *values: int) -> None:
        self._add(Command(kind, values))

    def _change(self, **changes: int) -> None:
        self._inputs = replace(self._inputs, **changes)
        self._add(self._inputs)

    def _set_controls(self, opened: int, closed: int) -> None:
        self._change(controls=self._inputs.controls & ~opened | closed)

    def _move(self, duration_s: float, to_kmh: float) -> None:
        distance_mm = round((self._speed_kmh + to_kmh) / 2 / 3.6 * duration_s * 1000)
        move = Move(round(duration_s * 1000), distance_mm, self._speed_kmh, to_kmh)
        self._speed_kmh = to_kmh
        total_ms, fine_ms = self._total_ms + move.duration_ms, self._fine_ms + move.fine_ms
        if total_ms > LIMIT_HOURS * 3_600_000 or fine_ms > LIMIT_MOVING_HOURS * 3_600_000:
            raise LineError(
                _(
                    "the vector would last beyond the limit of {hours} hours, {moving} of them in motion. "
                    "Shorten or split it.",
                    hours=LIMIT_HOURS,
                    moving=LIMIT_MOVING_HOURS,
                )
            )
        self._total_ms, self._fine_ms = total_ms, fine_ms
        self._add(move)

    def _wait(self, duration_s: float) -> None:
        self._move(duration_s, self._speed_kmh)

    def _cover(self, distance_m: float, to_kmh: float) -> None:
        if not self._speed_kmh + to_kmh:
            raise LineError(_("the train stands, so it would never get there. Give it a speed first."))
        self._move(distance_m * 2 * 3.6 / (self._speed_kmh + to_kmh), to_kmh)

    def _speed(self, words: Words) -> None:
        from_kmh, self._speed_kmh = self._speed_kmh, words.speed_kmh()
        way = words.choice(_("a way to change speed"), ("in", "over")) if words else None
        amount = words.quantity(*((_("a distance"), METRES) if way == "over" else (_("a time"), SECONDS))) if way else 0
        # Until here a mistake left the new speed in force, so that it does not spoil later lines.
        to_kmh, self._speed_kmh = self._speed_kmh, from_kmh
        (self._cover if way == "over" else self._move)(amount, to_kmh)

    def _over(self, words: Words) -> None:
        before = self._inputs.over
        self._inputs = replace(self._inputs, over=_magnet(words, MAGNETS | {"none": 0}))
        self._add(replace(self._inputs, influences=self._inputs.over & ~before))

    def _press(self, words: Words) -> None:
        key = _key(words)
        duration_s = words.quantity(_("a time"), SECONDS) if words else PRESS_S
        self._set_controls(0, key)
        self._wait(duration_s)
        self._set_controls(key, 0)

    def _switch(self, words: Words) -> None:
        name = words.choice(_("a switch"), SWITCHES)
        positions = SWITCHES[name]
        closed = positions[words.choice(_("a position of '{name}'", name=name), positions)]
        if name == "pipe" and not closed:
            self._feed(inputs.PIPE_FULL_MBAR)
        self._set_controls(sum(positions.values()), closed)

    def _pipe(self, words: Words) -> None:
        self._feed(round(words.number(_("a pressure in bar"), HIGHEST_BAR) * 1000))
        words.skip("bar")
        self._set_controls(inputs.PIPE_LOW, 0)

    def _feed(self, pipe_mbar: int) -> None:
        if pipe_mbar != self._pipe_mbar:
            self._pipe_mbar = pipe_mbar
            self._command(messages.PIPE, pipe_mbar)

    def _needs_lzb(self) -> None:
        if not units.describe(self.header.setup.settings.device).lzb:
            raise LineError(_("this needs a unit with LZB. Write 'device lzb80' above the first step."))

    def _lzb(self, words: Words) -> None:
        self._needs_lzb()
        self._add(lzb.read(words))

    def _data(self, words: Words) -> None:
        values = header.read_train_data(words)
        if words and units.describe(self.header.setup.settings.device).lzb:
            zl_m = words.whole(_("a train length ZL in m"), 999)
            words.skip("m")
            train = zl_m, words.whole(_("a top speed VMZ"), FASTEST_KMH)
            words.skip("km/h", "kmh")
            if not all(train):
                raise LineError(_("ZL and VMZ cannot be 0. Leave both out to keep them."))
            self._command(messages.DATA, *values, *train)
        else:
            self._command(messages.DATA, *values)

    def _inject(self, words: Words) -> None:
        trouble = _trouble(words)
        if lzb_faults.BRAKE_ALL_DARK <= trouble <= lzb_faults.LASTING:
            self._needs_lzb()
            if self._inputs.troubles & trouble:  # its remedy may have ended it, and this is a relapse
                self._change(troubles=self._inputs.troubles & ~trouble)
        tripped = inputs.MAIN_OFF if trouble == lzb_faults.MAIN_SWITCH_TRIPS else 0
        self._change(troubles=self._inputs.troubles | trouble, controls=self._inputs.controls | tripped)

    def _panel(self, words: Words) -> None:
        while True:
            if words.peek().isascii() and words.peek().isdigit():
                for digit in words.word(_("digits")):
                    self._command(messages.PANEL, int(digit))
            else:
                self._command(messages.PANEL, PANEL_KEYS[words.choice(_("a digit or a panel key"), PANEL_KEYS)])
            if not words:
                return

    def _expect(self, words: Words) -> None:
        expectation = expectations.read(words)
        if not self._expecting:
            self._wait(SETTLE_S)
        self._add(expectation)


def _key(words: Words) -> int:
    return KEYS[words.choice(_("a key"), KEYS)]


def _trouble(words: Words) -> int:
    return TROUBLES[words.choice(_("a trouble"), TROUBLES)]


def _magnet(words: Words, magnets: dict[str, int]) -> int:
    magnet = magnets[words.choice(_("a magnet"), magnets)]
    words.skip("hz")
    return magnet << SIDES[words.choice(_("a side of the track"), SIDES)] if magnet and words else magnet


def _moment(words: Words) -> datetime:
    text = words.rest()
    for layout in ("%Y-%m-%d %H:%M", "%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M", "%d.%m.%Y %H:%M:%S"):
        try:
            return datetime.strptime(text, layout)
        except ValueError:
            continue
    raise LineError(_("{text} is not a date and time. Write it like 2026-12-20 14:30.", text=shorten(text)))
