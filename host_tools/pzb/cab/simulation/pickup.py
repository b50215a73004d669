"""What the vehicle magnet passes over: the line's magnets, and those that a fault brings."""

from typing import NamedTuple

from pzb.cab.simulation.line import MAGNET_REACH_M, Line, Magnet
from pzb.cab.simulation.train import STEP_S, Train
from pzb.cab.simulation.vehicle import Vehicle
from pzb.units import Fault
from pzb.vectors.parser import MAGNETS
from pzb_firmware.rules.inputs import MAGNET_2000

INJECTED = "injected"  # the purpose of a magnet that belongs to a fault


class Passage(NamedTuple):
    """The latest track magnet under the vehicle."""

    number: int
    hz: int
    armed: bool
    speed_kmh: float


class Pickup:
    """Each method that tells the vehicle something returns the influences that its unit got."""

    def __init__(self, line: Line, train: Train, vehicle: Vehicle) -> None:
        self._line, self._train, self._vehicle = line, train, vehicle
        self.passage: Passage | None = None
        self.acted: dict[int, Magnet] = {}  # the latest of each frequency, the very latest last
        self._fault_places_m: dict[str, float] = {}

    def travel(self, from_m: float, steps: int) -> int:
        """The train has made its step of this number."""
        train, influences = self._train, 0
        for magnet in self._line.reached(from_m, train.position_m):
            armed = self._line.armed(magnet, train.speed_kmh)
            influences |= self._act(magnet) if armed else 0
            self.note_passage(magnet.hz, armed)
        stray_every_s = self._vehicle.broken("stray_every_s")
        if stray_every_s and train.speed_ckmh and steps % round(stray_every_s / STEP_S) == 0:
            influences |= self._inject(MAGNET_2000)
        return self._vehicle.meet(influences, self._over())

    def suffer(self, case: str, fault: Fault | None) -> int:
        """A fault begins here, or with None ends."""
        if fault is None:
            self._vehicle.faults.pop(case, None)
        elif not fault.once:
            self._vehicle.faults[case] = fault
            self._fault_places_m[case] = self._train.position_m
        return self._vehicle.meet(self._inject(MAGNET_2000 if fault and fault.stray else 0), self._over())

    def note_passage(self, hz: int, armed: bool) -> None:
        self.passage = Passage(self.passage.number + 1 if self.passage else 1, hz, armed, self._train.speed_kmh)

    def _over(self) -> int:
        train, faults, over = self._train, self._vehicle.faults, 0
        for magnet in self._line.under(train.position_m):
            over |= self._act(magnet) if self._line.armed(magnet, train.speed_kmh) else 0
        for case, fault in list(faults.items()):
            if fault.under and abs(self._fault_places_m[case] - train.position_m) > MAGNET_REACH_M:
                del faults[case]
        return over | self._inject(self._vehicle.broken("under"))

    def _act(self, magnet: Magnet) -> int:
        self.acted.pop(magnet.hz, None)
        self.acted[magnet.hz] = magnet
        return magnet.bit

    def _inject(self, influences: int) -> int:
        for hz, bit in MAGNETS.items():
            if influences & bit:
                self._act(Magnet(self._train.position_m, int(hz), INJECTED))
        return influences
