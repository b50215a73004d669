"""A run as CSV."""

import csv
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from pzb import files
from pzb.vectors.runner import Sample
from pzb_firmware.outputs import LAMP_NAMES

_COLUMNS = ("time_s", "distance_m", "speed_kmh", "limit_kmh", "brake", "cause")


@contextmanager
def tracing(path: Path) -> Iterator[Callable[[Sample], None]]:
    """An observer that writes a row for each instant: the last of its samples, so that time never repeats."""
    with files.replacing(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow((*_COLUMNS, *(f"lamp_{name}" for name in LAMP_NAMES), "horn"))
        pending: list[Sample] = []

        def observe(sample: Sample) -> None:
            if pending and pending[0].time_s != sample.time_s:
                writer.writerow(_row(pending[0]))
            pending[:] = [sample]

        yield observe
        writer.writerows(map(_row, pending))


def _row(sample: Sample) -> tuple[object, ...]:
    status = sample.status
    figures = (sample.time_s, sample.distance_m, round(sample.speed_kmh, 2), status.limit_kmh)
    return (*figures, int(status.brake), status.cause, *map(status.lamp, LAMP_NAMES), status.horn)
