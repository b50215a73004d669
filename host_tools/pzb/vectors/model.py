"""A vector once it is read: a set-up, and steps whose times and distances are all worked out."""

from collections.abc import Callable
from dataclasses import dataclass

from pzb.link.connection import Setup
from pzb.units.status import Status
from pzb_firmware.link.drive import SPAN_MS

FINE_STAND_MS = 60_000
COARSE_SPAN_MS = 1000


@dataclass(frozen=True)
class Move:
    """Constant acceleration. With no duration it is a jump of the speed."""

    duration_ms: int
    distance_mm: int
    from_kmh: float
    to_kmh: float

    def at(self, time_ms: float) -> tuple[float, float]:
        """Distance in mm and speed in km/h after that time."""
        if time_ms >= self.duration_ms:
            return self.distance_mm, self.to_kmh
        share = time_ms / self.duration_ms
        speed_kmh = self.from_kmh + (self.to_kmh - self.from_kmh) * share
        covered = share * (self.from_kmh + speed_kmh) / (self.from_kmh + self.to_kmh) if self.distance_mm else 0
        return self.distance_mm * covered, speed_kmh

    @property
    def fine_ms(self) -> int:
        """How much of it is run tick by tick. The rest, a long wait at a stand, goes in whole seconds."""
        return self.duration_ms if self.from_kmh or self.to_kmh else min(self.duration_ms, FINE_STAND_MS)

    def span_ends_ms(self, coarse: bool) -> list[int]:
        fine_ms = self.fine_ms if coarse else self.duration_ms
        return [
            *range(SPAN_MS, fine_ms, SPAN_MS),
            *range(fine_ms, self.duration_ms, COARSE_SPAN_MS),
            self.duration_ms,
        ]


@dataclass(frozen=True)
class Inputs:
    """The state of all inputs from here on, and the magnets that begin here."""

    controls: int = 0
    over: int = 0
    troubles: int = 0
    influences: int = 0


@dataclass(frozen=True)
class Command:
    """A message for the unit: a panel key, thumbwheels, data, the clock or a readout."""

    kind: int
    values: tuple[int, ...]


@dataclass(frozen=True)
class Expectation:
    subject: str  # such as "brake" or "lamp 85"
    wanted: str
    observe: Callable[[Status], str]
    accepts: Callable[[str], bool]


Action = Move | Inputs | Command | Expectation


@dataclass(frozen=True)
class Step:
    line: int
    action: Action


@dataclass(frozen=True)
class Vector:
    name: str  # its path, for messages
    setup: Setup
    steps: list[Step]
