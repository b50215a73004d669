"""A recording as trips, with what could not be read."""

import bisect
import functools
import itertools
import math
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from pathlib import Path

from pzb.errors import InputError
from pzb.language import Language, Message, Text, _
from pzb.recording import container
from pzb.recording.container import Block
from pzb.recording.entries import Entry, Unreadable, fold_notes, read_section
from pzb.userfiles import files
from pzb.vectors.explain import BrakeWatcher, ForcedBrake
from pzb_firmware.recorder import layout
from pzb_firmware.rules.settings import DEVICE_NAMES

ORIGINS = ("power-up", "handback", "desk", "vector")

_WRAP = layout.WRAP_MASK + 1
_MISSING = Message("Blocks that are missing altogether: {count}. The file is cut short or damaged.")
_JOINED = Message("{count} recordings are joined in this file. Each is read by itself, so a trip may be listed twice.")
_DAMAGED = Message("Up to {size} bytes are unreadable from byte {offset} on.")
_CHECKSUM = Message("The block at byte {offset} has a wrong checksum; entries may be missing at its end.")


@dataclass(frozen=True)
class Damage:
    text: Text
    values: dict[str, int]


@dataclass
class Trip:
    """One unit's run, from its power-up or from a change of who drives."""

    entries: list[Entry]
    gaps: set[int] = field(default_factory=set)  # the indices of entries before which some are missing
    number: int = 0
    detail: list[Entry] = field(default_factory=list)  # what the short-distance memory holds of it

    @property
    def device(self) -> str:
        return DEVICE_NAMES[self.entries[0].device]

    @property
    def origin(self) -> str:
        return ORIGINS[self.entries[0].trip & 3]

    @property
    def whole(self) -> bool:
        """Whether its start is still there."""
        return 0 not in self.gaps

    @property
    def duration_s(self) -> float:
        return (self.entries[-1].time_ms - self.entries[0].time_ms) / 1000

    @property
    def distance_m(self) -> float:
        return (self.entries[-1].distance_dm - self.entries[0].distance_dm) / 10

    @property
    def start(self) -> datetime | None:
        """Counted back from the first entry that was made with the clock set."""
        for entry in self.entries:
            if entry.date and (moment := entry.moment) and moment.year > 1:
                return moment - timedelta(milliseconds=entry.time_ms - self.entries[0].time_ms)
        return None

    @functools.cached_property
    def brakes(self) -> dict[int, ForcedBrake]:
        """By the index of the entry at which each begins."""
        watcher = BrakeWatcher(self.device)
        found: dict[int, ForcedBrake] = {}
        cause = -1
        for index, entry in enumerate(self.entries):
            if entry.influences or entry.cause_code != cause:
                cause = entry.cause_code
                watcher.observe(entry.sample)
                if len(watcher.brakes) > len(found):
                    found[index] = watcher.brakes[-1]
        return found

    def part(self, start_m: float | None, end_m: float | None) -> "Trip":
        if start_m is None and end_m is None:
            return self
        whole = self.detailed()
        low, high = -math.inf if start_m is None else start_m, math.inf if end_m is None else end_m
        inside = [index for index, entry in enumerate(whole.entries) if low <= entry.distance_dm / 10 <= high]
        if not inside:
            first_m, last_m = self.entries[0].distance_dm // 10, self.entries[-1].distance_dm // 10
            raise InputError(
                _(
                    "--from and --to leave no entry. The trip runs from {first_m} to {last_m} m.",
                    first_m=first_m,
                    last_m=last_m,
                )
            )
        first, end = inside[0], inside[-1] + 1
        gaps = {gap - first for gap in whole.gaps if first <= gap < end} | ({0} if first else set())
        return Trip(whole.entries[first:end], gaps, self.number)

    def detailed(self) -> "Trip":
        """With the short-distance memory's entries in place of the ring's, where it has them."""
        if not self.detail:
            return self
        times = [entry.time_ms for entry in self.entries]
        # Several entries may share an instant, so the ring keeps both ends.
        first = bisect.bisect_right(times, self.detail[0].time_ms)
        last = max(bisect.bisect_left(times, self.detail[-1].time_ms), first)
        inner = [entry for entry in self.detail if self.detail[0].time_ms < entry.time_ms < self.detail[-1].time_ms]
        if last == len(times):
            inner += [entry for entry in self.detail[1:] if entry.time_ms == self.detail[-1].time_ms]
        shift = len(inner) - (last - first)
        gaps = {gap if gap < first else gap + shift for gap in self.gaps if not first <= gap < last}
        if first in self.gaps and inner:
            gaps.add(first)
        return Trip(self.entries[:first] + inner + self.entries[last:], gaps, self.number)


@dataclass
class Recording:
    name: str
    trips: list[Trip]
    locked: bool  # the short-distance memory
    damage: list[Damage]

    def trip(self, number: int | None) -> Trip:
        """Without a number, the last in which the train moved."""
        if not self.trips:
            raise InputError(_("{name}: holds no trip. Drive, then download again.", name=self.name))
        if number is None:
            return next((trip for trip in reversed(self.trips) if trip.distance_m), self.trips[-1])
        if not 1 <= number <= len(self.trips):
            raise InputError(
                _(
                    "{name}: has no trip {number}. Choose one from 1 to {count}.",
                    name=self.name,
                    number=number,
                    count=len(self.trips),
                )
            )
        return self.trips[number - 1]


def load(path: Path) -> Recording:
    path = files.find(path)
    return parse(container.read(path), str(path))


def parse(content: bytes, name: str = "recording") -> Recording:
    parts = container.split(content, name)
    recording = Recording(name, [], False, [Damage(_JOINED, {"count": len(parts)})] if len(parts) > 1 else [])
    offset = 0
    for part in parts:
        blocks, missing = container.decode(part, name)
        if missing:
            recording.damage.append(Damage(_MISSING, {"count": missing}))
        recording.trips += _trips_in(
            [replace(block, offset=offset + block.offset) for block in blocks], recording.damage
        )
        recording.locked |= any(block.kind == container.LOCKED for block in blocks)
        offset += len(part)
    for number, trip in enumerate(recording.trips, 1):
        trip.number = number
    return recording


def _trips_in(blocks: list[Block], damage: list[Damage]) -> list[Trip]:
    trips = _split(_ring_entries([block for block in blocks if block.kind == container.RING], damage))
    by_key = {_key(trip.entries[0]): trip for trip in trips}
    for detail in _split(_short_entries([block for block in blocks if block.kind != container.RING], damage)):
        if trip := by_key.get(_key(detail.entries[0])):
            trip.detail = _aligned(detail.entries, trip.entries[-1])
        else:  # the ring has overwritten it since the lock, or could not take it
            detail.detail = detail.entries
            trips.append(detail)
    return sorted(trips, key=lambda trip: _key(trip.entries[0]))


def report_damage(recording: Recording, language: Language) -> None:
    for damage in recording.damage:
        print(f"{recording.name}: {damage.text(language, **damage.values)}", file=sys.stderr)


def _key(entry: Entry) -> tuple[int, int]:
    return entry.power_up, entry.trip


def _sections(block: Block, damage: list[Damage]) -> list[list[Entry | Unreadable]]:
    sections = []
    before = len(damage)
    for start in range(0, layout.BLOCK_BYTES, layout.SECTION_BYTES):
        items = list(read_section(block.content[start : start + layout.SECTION_BYTES]))
        unreadable = [item for item in items if isinstance(item, Unreadable)]
        if unreadable and not (block.intact and all(item.torn for item in unreadable)):
            first = unreadable[0].offset
            place = {"offset": block.offset + start + first, "size": layout.SECTION_BYTES - first}
            damage.append(Damage(_DAMAGED, place))
        sections.append(items)
    if not block.intact and len(damage) == before:
        damage.append(Damage(_CHECKSUM, {"offset": block.offset}))
    return sections


def _ring_entries(blocks: list[Block], damage: list[Damage]) -> Iterable[Entry | Unreadable]:
    """The file has the blocks oldest first. A break in their numbers is a gap."""
    expected = None
    for block in blocks:
        sequence = int.from_bytes(block.content[layout.MARK_BYTES : layout.MARK_BYTES + 4], "little")
        if expected not in (None, sequence):
            yield Unreadable(0, torn=False)
        expected = sequence + 1 if block.intact else None
        yield from itertools.chain.from_iterable(_sections(block, damage))


def _short_entries(blocks: list[Block], damage: list[Damage]) -> list[Entry]:
    """Its sections form a ring, so their first entries give their order."""
    sections = [
        entries
        for block in blocks
        for items in _sections(block, damage)
        if (entries := [item for item in items if isinstance(item, Entry)])
    ]
    sections.sort(key=lambda entries: (_key(entries[0]), entries[0].time_ms))
    return list(itertools.chain.from_iterable(sections))


def _split(items: Iterable[Entry | Unreadable]) -> list[Trip]:
    trips: list[Trip] = []
    last = None
    broken = False
    for item in fold_notes(items):
        if isinstance(item, Unreadable):
            broken = True
            continue
        # A counter that wraps moves on a little. A jump by half its range is a piece of another recording.
        if last is None or _key(item) != _key(last) or (item.distance_dm - last.distance_dm) % _WRAP > _WRAP // 2:
            trips.append(Trip([], {0} if item.time_ms > 1000 else set()))
        else:
            if broken or item.lost != last.lost:
                trips[-1].gaps.add(len(trips[-1].entries))
            if item.time_ms < last.time_ms or item.distance_dm < last.distance_dm:
                item = item._replace(
                    time_ms=last.time_ms + (item.time_ms - last.time_ms) % _WRAP,
                    distance_dm=last.distance_dm + (item.distance_dm - last.distance_dm) % _WRAP,
                )
        trips[-1].entries.append(item)
        last, broken = item, False
    return trips


def _aligned(detail: list[Entry], latest: Entry) -> list[Entry]:
    """Time wraps after six days. Moves the entries into the lap that ends with the trip's latest."""
    laps = max(latest.time_ms - detail[0].time_ms, 0) // _WRAP
    return [entry._replace(time_ms=entry.time_ms + laps * _WRAP) for entry in detail] if laps else detail
