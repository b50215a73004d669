"""Turns a trip into a vector: its inputs become steps, and its lamps and brakes expectations."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field

from pzb import units
from pzb.language import Language, Message
from pzb.link.connection import Connection
from pzb.link.transports import SimulatedTransport
from pzb.recording import speed_line
from pzb.recording.entries import Entry
from pzb.recording.listing import moment_text
from pzb.recording.speed_line import Knot
from pzb.recording.trips import Trip
from pzb.vectors import changes, header, lzb, parser, runner
from pzb_firmware.rules import inputs, outputs
from pzb_firmware.rules.settings import EBICAB500

_HEADING = Message("Recorded trip {number}")
_IMPLAUSIBLE = Message("implausible data")
_SETTLE_MS = round(parser.SETTLE_S * 1000)
_MARGIN_MS = 400  # from a change to its expectation, since the speed between two entries is not exact
_ACTIVATING = inputs.UNPOWERED | inputs.DIRECTIONS | inputs.CAB_LOCKED | inputs.FAULT_SWITCH | inputs.CAB_2


@dataclass
class _Leg:
    """Steps that take no time, and the run from there to the next such steps."""

    steps: list[str]
    entries: list[Entry] = field(default_factory=list)  # from the one that the steps lead to
    knots: list[Knot] = field(default_factory=list)


def to_vector(trip: Trip, language: Language) -> str:
    """It ends where entries are missing."""
    trip = trip.detailed()
    entries = trip.entries[: min(trip.gaps - {0}, default=len(trip.entries))]
    first = entries[0]
    cold = _starts_cold(trip)
    start = trip.start
    lines = [f"# {_HEADING(language, number=trip.number)}" + (f", {moment_text(start, language)}" if start else "")]
    lines += [f"# {brake.explain(language)}" for index, brake in trip.brakes.items() if index < len(entries)]
    lines += _header(trip, cold)
    if first.speed_ckmh:
        lines.append(f"speed {first.speed_ckmh / 100:g}")
    writer = _Writer(lines, Knot(first.time_ms, first.speed_ckmh / 100))
    for leg in _legs(entries, cold, language):
        writer.write(leg)
    writer.expect(entries[-1], if_none=True)
    return "\n".join(lines) + "\n"


def differences(text: str, name: str) -> list[str]:
    """Where the simulation of a vector departs from what was recorded."""
    return runner.run(parser.parse(text, name), Connection(SimulatedTransport())).problems


def _starts_cold(trip: Trip) -> bool:
    first = trip.entries[0]
    powered_up = trip.whole and trip.origin == "power-up"
    return powered_up or bool(first.controls & inputs.DIRECTION_0 or first.flags & outputs.FLAG_START_PROGRAMME)


def _header(trip: Trip, cold: bool) -> Iterator[str]:
    first = trip.entries[0]
    settings = first.settings
    settings.thumbwheels = settings.vehicle_class = 0  # the panel is not recorded
    settings.deceleration_mm_s2 = max(entry.deceleration_mm_s2 for entry in trip.entries)
    yield f"device {trip.device}"
    if units.describe(trip.device).pzb90:
        yield f"category {'none' if first.flags & outputs.FLAG_SUBSTITUTE_DATA else first.status.category}"
    if cold:
        yield "start cold"
    yield from header.setting_lines(settings)


def _legs(entries: list[Entry], cold: bool, language: Language) -> Iterator[_Leg]:
    first = entries[0]
    bra, brh = header.CATEGORY_DATA[first.status.category]
    before = first._replace(controls=inputs.DIRECTION_0 if cold else 0, magnet_bits=0, troubles=0)
    before = before._replace(pipe_mbar=inputs.PIPE_FULL_MBAR)
    powered = before._replace(train_data=bra * 1000 + brh, zl_m=0)  # the latest entry with the main switch on
    leg = _Leg([], [], [Knot(first.time_ms, first.speed_ckmh / 100)])
    over = 0
    for index, entry in enumerate(entries):
        leg.knots += speed_line.between(before, entry)
        steps = list(_data_steps(powered, before, entry, language)) if units.describe(entry.device).pzb90 else []
        steps += _control_steps(before, entry)
        began = 0
        if entry.over != before.over and (lasting := entry.over if _lingers(entries, index) else 0) != over:
            began = lasting & -lasting & ~over
            over = lasting & -lasting  # a vector stands over one magnet at a time
            line = changes.over(over)
            if (entry.flags ^ before.flags) & outputs.FLAG_LEFT_MAGNET:  # it lay under the other vehicle magnet
                side = "left" if entry.flags & outputs.FLAG_LEFT_MAGNET else "right"
                steps.insert(0, f"{line} {side}" if over else line)
            else:
                steps.append(line)
        steps += changes.magnets(entry.influences & ~began)
        if entry.told:
            steps.append(lzb.line(*entry.told))
        if steps:
            yield leg
            leg = _Leg(steps, [], leg.knots[-1:])
        leg.entries.append(entry)
        before = entry
        if not entry.controls & inputs.UNPOWERED:
            powered = entry
    yield leg


def _lingers(entries: list[Entry], index: int) -> bool:
    """Whether it matters how long the train is over this magnet: it stops there, or is switched on."""
    first = entries[index]
    for later in range(index, len(entries)):
        entry = entries[later]
        if entry.over != first.over:
            break
        if not entry.speed_ckmh or (entry.controls ^ first.controls) & _ACTIVATING:
            return True
    return False


def _data_steps(powered: Entry, before: Entry, entry: Entry, language: Language) -> Iterator[str]:
    if entry.controls & inputs.UNPOWERED:
        return
    was_substitute = powered.flags & outputs.FLAG_SUBSTITUTE_DATA
    if not entry.flags & outputs.FLAG_SUBSTITUTE_DATA:
        train = (entry.zl_m, entry.vmz_kmh) if entry.zl_m else ()
        if (
            was_substitute
            or entry.train_data != powered.train_data
            or train not in ((), (powered.zl_m, powered.vmz_kmh))
        ):
            yield " ".join(map(str, ("data", *divmod(entry.train_data, 1000), *train)))
    elif not was_substitute and before is powered:
        by_switch = entry.device == EBICAB500 or entry.controls & ~before.controls & inputs.LZB_FAULT_SWITCH
        if not by_switch:
            yield f"data 0 0  # {_IMPLAUSIBLE(language)}"


def _control_steps(before: Entry, entry: Entry) -> Iterator[str]:
    controls = before.controls
    if (controls & inputs.PIPE_LOW or entry.pipe_mbar != before.pipe_mbar) and not entry.controls & inputs.PIPE_LOW:
        full = entry.pipe_mbar == inputs.PIPE_FULL_MBAR
        yield "switch pipe full" if full else f"pipe {entry.pipe_mbar / 1000:g} bar"
        controls &= ~inputs.PIPE_LOW
    yield from changes.lines(controls, entry.controls, before.troubles, entry.troubles)


def _shown(entry: Entry) -> tuple[int, int, int, bool]:
    return entry.lamps_on, entry.lamps_blink, entry.cause_code, bool(entry.brake_bits & outputs.BOTH_PATHS)


class _Writer:
    def __init__(self, lines: list[str], start: Knot) -> None:
        self._lines = lines
        self._at = start
        self._expected: dict[str, str] = {}

    def write(self, leg: _Leg) -> None:
        self._lines += leg.steps
        checks = list(_checks(leg))[::-1]
        for before, knot in itertools.pairwise(speed_line.straightened(leg.knots)):
            while checks:
                wanted_ms, latest_ms, entry, always = checks[-1]
                start_ms = max(wanted_ms, self._at.time_ms)
                if start_ms + _SETTLE_MS > knot.time_ms:
                    break
                checks.pop()
                if start_ms + _SETTLE_MS <= latest_ms and (always or self._news(entry)):
                    share = (start_ms + _SETTLE_MS / 2 - before.time_ms) / (knot.time_ms - before.time_ms)
                    speed_kmh = round(before.speed_kmh + (knot.speed_kmh - before.speed_kmh) * share, 2)
                    self._move(Knot(start_ms, speed_kmh if start_ms > self._at.time_ms else self._at.speed_kmh))
                    self.expect(entry)
            self._move(knot)

    def expect(self, entry: Entry, if_none: bool = False) -> None:
        """The brake, and whatever else has changed since the last time. It takes a tenth of a second."""
        if if_none and self._expected:
            return
        news = {"brake": _states(entry)["brake"]} | self._news(entry)
        self._expected |= news
        if self._lines[-1].startswith("expect"):
            self._lines.append("wait 0 s")  # or both would look at the same instant
        self._lines += (f"expect {subject} {state}" for subject, state in news.items())
        self._at = self._at._replace(time_ms=self._at.time_ms + _SETTLE_MS)

    def _news(self, entry: Entry) -> dict[str, str]:
        return {subject: state for subject, state in _states(entry).items() if self._expected.get(subject) != state}

    def _move(self, to: Knot) -> None:
        span_ms = to.time_ms - self._at.time_ms
        if to.speed_kmh != self._at.speed_kmh:
            self._lines.append(f"speed {to.speed_kmh:g}" + (f" in {_time(span_ms)}" if span_ms else ""))
        elif span_ms:
            self._lines.append(f"wait {_time(span_ms)}")
        self._at = to


def _checks(leg: _Leg) -> Iterator[tuple[int, int, Entry, bool]]:
    """When to start an expectation, by when it must be over, its entry, and whether even without news."""
    changes = [next(same) for _, same in itertools.groupby(leg.entries, _shown)]
    for entry, following in itertools.zip_longest(changes, changes[1:]):
        end_ms = following.time_ms - 1 if following else leg.knots[-1].time_ms
        spare_ms = end_ms - entry.time_ms - _SETTLE_MS
        if spare_ms >= (_SETTLE_MS if following else 0):
            yield entry.time_ms + min(spare_ms // 20 * 10, _MARGIN_MS), end_ms, entry, False
        if following and following.cause_code and not entry.cause_code and spare_ms > 3 * _MARGIN_MS:
            yield following.time_ms - _MARGIN_MS - _SETTLE_MS, end_ms, entry, True  # nor may the brake come early


def _states(entry: Entry) -> dict[str, str]:
    status = entry.status
    lamps = {f"lamp {name}": status.lamp(name) for name in units.lamps_to_check(entry.settings)}
    return {"brake": "on" if status.brake else "off", "cause": status.cause, **lamps}


def _time(span_ms: int) -> str:
    return f"{span_ms} ms" if span_ms % 10 else f"{span_ms / 1000:.2f}".rstrip("0").rstrip(".") + " s"
