"""A run as CSV."""

import csv
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from pzb.units.status import LZB_LAMPS, PZB_LAMPS
from pzb.userfiles import files
from pzb.vectors.runner import Sample

_COLUMNS = (
    "time_s",
    "distance_m",
    "speed_kmh",
    "limit_kmh",
    "brake",
    "cause",
    *(f"lamp_{name}" for name in PZB_LAMPS),
    "horn",
    *(f"lamp_{name}" for name in LZB_LAMPS),
    "vsoll_kmh",
    "vziel_kmh",
    "target_distance_m",
)


@contextmanager
def tracing(path: Path) -> Iterator[Callable[[Sample], None]]:
    """An observer that writes a row for each instant: the last of its samples, so that time never repeats."""
    with files.replacing(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(_COLUMNS)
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
    lzb = (*map(status.lamp, LZB_LAMPS), status.vsoll_kmh, status.vziel_kmh, status.distance_m)
    return (*figures, int(status.brake), status.cause, *map(status.lamp, PZB_LAMPS), status.horn, *lzb)
