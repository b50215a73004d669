"""Reads the entries out of a section of flash. pzb_firmware.recorder.layout writes them."""

import binascii
import functools
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from pzb import units
from pzb.units.status import Status
from pzb.vectors.runner import Sample
from pzb_firmware.board import reasons
from pzb_firmware.recorder import layout
from pzb_firmware.rules import outputs
from pzb_firmware.rules.categories import LOWER
from pzb_firmware.rules.clock import DAY_MS
from pzb_firmware.rules.inputs import PIPE_FULL_MBAR
from pzb_firmware.rules.lzb import centre
from pzb_firmware.rules.lzb.guidance import WARN_ABOVE_CKMH
from pzb_firmware.rules.settings import DEVICE_NAMES, Settings

_LONGEST_NUMBER_BITS = 35


class Told(NamedTuple):
    """A message of the LZB centre, as `Connection.tell` takes it."""

    what: str
    speed_kmh: int
    distance_m: float


class Entry(NamedTuple):
    """The unit at one instant: the stored fields in their order. Time and distance count from the trip's start."""

    time_ms: int
    distance_dm: int
    speed_ckmh: int
    limit_ckmh: int
    controls: int
    brake_bits: int
    magnet_bits: int
    lamp_bits: int
    flags: int
    troubles: int
    train_data: int
    driver_number: int
    train_number: int
    crew_changes: int
    reason_code: int
    date: int
    clock_offset_ms: int
    power_up: int
    trip: int
    vehicle_number: int
    unit_bits: int
    substitute_data: int
    brake_time_ms: int
    lost: int
    # From the notes before it; 0 while there has been none.
    zl_m: int = 0
    vmz_kmh: int = 0
    deceleration_mm_s2: int = 0
    told: Told | None = None
    pipe_mbar: int = PIPE_FULL_MBAR  # as fed or measured

    @property
    def device(self) -> int:
        return _device(self.unit_bits)

    @property
    def lamps_on(self) -> int:
        return self.lamp_bits & outputs.PZB_LAMPS | (self.magnet_bits >> 6 & 255) << 9

    @property
    def lamps_blink(self) -> int:
        return self.lamp_bits >> 9 | (self.magnet_bits >> 14 & 255) << 9

    @property
    def vsoll_ckmh(self) -> int | None:
        """It is not stored, since the limit follows it at a fixed distance."""
        return self.limit_ckmh - WARN_ABOVE_CKMH if self.flags & outputs.FLAG_GUIDED else None

    @property
    def influences(self) -> int:
        return self.magnet_bits & 7

    @property
    def over(self) -> int:
        return self.magnet_bits >> 3 & 7

    @property
    def cause_code(self) -> int:
        return self.magnet_bits >> 22 or self.brake_bits >> 2 & 31

    @property
    def trouble_code(self) -> int:
        return self.brake_bits >> 7

    @property
    def reason(self) -> str:
        known = self.reason_code < len(reasons.NAMES)
        return reasons.NAMES[self.reason_code] if known else f"reason-{self.reason_code}"

    @property
    def moment(self) -> datetime | None:
        """Local time. None if no host had set the clock."""
        try:
            day = datetime(self.date // 10_000, self.date // 100 % 100, self.date % 100)
        except ValueError:
            return None
        return day + timedelta(milliseconds=((self.time_ms & layout.WRAP_MASK) + self.clock_offset_ms) % DAY_MS)

    @property
    def settings(self) -> Settings:
        settings = Settings()
        bits = self.unit_bits
        settings.device, settings.thumbwheels, settings.brake_feedback = self.device, bits >> 2 & 1, bits >> 3 & 1
        settings.vehicle_kmh, settings.vehicle_class = bits >> 4 & 511, bits >> 13 & 1023
        settings.sifa, settings.older_software = bits >> 27 & 1, bits >> 28 & 1
        settings.zl_m, settings.vmz_kmh, settings.deceleration_mm_s2 = self.zl_m, self.vmz_kmh, self.deceleration_mm_s2
        settings.bra, settings.brh = divmod(self.train_data, 1000)
        settings.substitute_bra, settings.substitute_brh = divmod(self.substitute_data, 1000)
        settings.brake_time_ms = self.brake_time_ms
        return settings

    @property
    def status(self) -> Status:
        """What is not recorded, such as the horn and the display, is 0."""
        bra, brh = divmod(self.train_data, 1000)
        return _BLANK._replace(
            reason=self.reason_code,
            speed_ckmh=self.speed_ckmh,
            controls=self.controls,
            over=self.over,
            paths=self.brake_bits & 3,
            cause_code=self.cause_code,
            limit_ckmh=self.limit_ckmh,
            lamps_on=self.lamps_on,
            lamps_blink=self.lamps_blink,
            flag_bits=self.flags,
            trouble_code=self.trouble_code,
            bra=bra,
            brh=brh,
            driver_number=self.driver_number,
            train_number=self.train_number,
            category_code=(units.describe(self.device).category_for(bra, brh) or LOWER).code,
            lit_values=0 if self.vsoll_ckmh is None else outputs.VALUE_VSOLL,
            vsoll_ckmh=self.vsoll_ckmh or 0,
            zl_m=self.zl_m,
            vmz_kmh=self.vmz_kmh,
        )

    @property
    def sample(self) -> Sample:
        return Sample(self.time_ms / 1000, self.distance_dm / 10, self.speed_ckmh / 100, self.influences, self.status)


_BLANK = Status._make([0] * len(Status._fields))._replace(pipe_mbar=None)


class Unreadable(NamedTuple):
    """Bytes that are no entry. A power cut can leave a torn one, but never entries that build on it."""

    offset: int
    torn: bool


def read_section(section: bytes) -> Iterator[Entry | Unreadable]:
    fields: list[int] | None = None
    crc = 0
    for start in range(0, len(section), layout.PAGE_BYTES):
        page = section[start : start + layout.PAGE_BYTES]
        position = layout.HEADER_BYTES if start == 0 else 0
        used = len(page.rstrip(b"\xff"))
        while position < used:
            try:
                fields, crc, position = _read_entry(page, position, fields, crc)
            except (IndexError, ValueError):
                yield Unreadable(start + position, torn=fields is not None or page[position] & layout.KEY_BIT != 0)
                fields = None
                break
            yield Entry(*fields)  # type: ignore[arg-type]


def fold_notes(items: Iterable[Entry | Unreadable]) -> Iterator[Entry | Unreadable]:
    """Without the notes, whose values go to the entries after them."""
    noted: dict[str, int] = {}
    told, distance_mm, trip = None, 0, None
    for item in items:
        if isinstance(item, Unreadable):
            told, distance_mm = None, 0
            yield item
            continue
        if trip != (item.power_up, item.trip):
            noted, told, distance_mm, trip = {}, None, 0, (item.power_up, item.trip)
        kind, value = item.magnet_bits >> 26 & 7, item.magnet_bits >> 6 & 0xFFFFF
        if not item.magnet_bits & layout.NOTE:
            yield item._replace(told=told, **noted) if noted or told else item
            told, distance_mm = None, 0
        elif kind == layout.NOTE_TRAIN:
            noted |= {"zl_m": value >> 9, "vmz_kmh": value & 511}
        elif kind == layout.NOTE_DECELERATION:
            noted["deceleration_mm_s2"] = value
        elif kind == layout.NOTE_PIPE:
            noted["pipe_mbar"] = value
        elif kind == layout.NOTE_DISTANCE:
            distance_mm = value * 100
        elif kind == layout.NOTE_DISTANCE_REST:
            distance_mm += value
        elif kind == layout.NOTE_MESSAGE and value >> 9 < len(centre.NAMES):
            told = Told(centre.NAMES[value >> 9], value & 511, distance_mm / 1000)


def _device(unit_bits: int) -> int:
    return unit_bits >> 23 & 15 or unit_bits & 3


def _read_entry(page: bytes, start: int, before: list[int] | None, crc: int) -> tuple[list[int], int, int]:
    mask, position = _read_number(page, start)
    if mask & layout.KEY_BIT:
        before, crc = [0] * layout.FIELDS, 0xFFFF
    if before is None or mask & 1:
        raise ValueError("no key entry to go on from")
    fields = before.copy()
    for field in _fields_in(mask):
        value, position = _read_number(page, position)
        fields[field] += value >> 1 ^ -(value & 1)
    crc = binascii.crc_hqx(page[start:position], crc)
    if crc != page[position] << 8 | page[position + 1] or not _plausible(fields):
        raise ValueError("wrong checksum")
    return fields, crc, position + 2


@functools.lru_cache(maxsize=4096)
def _fields_in(mask: int) -> tuple[int, ...]:
    return (0, *(field for field in range(1, layout.FIELDS) if mask >> field & 2))


def _read_number(page: bytes, position: int) -> tuple[int, int]:
    value = 0
    for shift in range(0, _LONGEST_NUMBER_BITS, 7):
        byte = page[position]
        position += 1
        value |= (byte & 0x7F) << shift
        if byte < 0x80:
            return value, position
    raise ValueError("too long a number")


def _plausible(fields: list[int]) -> bool:
    """One damaged entry in 65,536 has a fitting checksum. It must not name what does not exist."""
    brake = fields[layout.BRAKE]
    later_cause = 0 if fields[layout.MAGNETS] & layout.NOTE else fields[layout.MAGNETS] >> 22
    known = max(brake >> 2 & 31, later_cause) < len(outputs.CAUSE_NAMES) and brake >> 7 <= 8
    return known and _device(fields[layout.UNIT]) < len(DEVICE_NAMES) and min(fields) >= 0 and max(fields) < 1 << 30
