"""Reads the entries out of a section of flash. pzb_firmware.recorder.layout writes them."""

import binascii
import functools
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from pzb.status import Status
from pzb.vectors.runner import Sample
from pzb_firmware import outputs, reasons
from pzb_firmware.recorder import layout
from pzb_firmware.rules.categories import LOWER, category_for
from pzb_firmware.rules.clock import DAY_MS
from pzb_firmware.rules.settings import DEVICE_NAMES, Settings

_LONGEST_NUMBER_BITS = 35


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

    @property
    def influences(self) -> int:
        return self.magnet_bits & 7

    @property
    def over(self) -> int:
        return self.magnet_bits >> 3 & 7

    @property
    def cause_code(self) -> int:
        return self.brake_bits >> 2 & 31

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
        settings.device, settings.thumbwheels, settings.brake_feedback = bits & 3, bits >> 2 & 1, bits >> 3 & 1
        settings.vehicle_kmh, settings.vehicle_class = bits >> 4 & 511, bits >> 13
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
            lamps_on=self.lamp_bits & outputs.ALL_LAMPS,
            lamps_blink=self.lamp_bits >> 9,
            flag_bits=self.flags,
            trouble_code=self.trouble_code,
            bra=bra,
            brh=brh,
            driver_number=self.driver_number,
            train_number=self.train_number,
            category_code=(category_for(bra, brh) or LOWER).code,
        )

    @property
    def sample(self) -> Sample:
        return Sample(self.time_ms / 1000, self.distance_dm / 10, self.speed_ckmh / 100, self.influences, self.status)


_BLANK = Status(*[0] * len(Status._fields))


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
            yield Entry._make(fields)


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
    known = brake >> 2 & 31 < len(outputs.CAUSE_NAMES) and brake >> 7 <= 8
    return known and fields[layout.UNIT] & 3 < len(DEVICE_NAMES) and min(fields) >= 0 and max(fields) < 1 << 30
