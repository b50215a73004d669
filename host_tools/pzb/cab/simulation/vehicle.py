"""The unit in its vehicle: keys, switches, faults and the vehicle magnet, with everything it is told written down."""

from datetime import datetime
from functools import reduce
from operator import or_

from pzb.cab.simulation.transcript import Transcript
from pzb.link.connection import Connection, Setup
from pzb.units import Fault
from pzb.units.status import Status
from pzb.vectors import lzb
from pzb.vectors.parser import KEYS, PANEL_KEYS, SWITCHES
from pzb_firmware.link import messages
from pzb_firmware.link.drive import SPAN_MS
from pzb_firmware.rules import inputs


class Vehicle:
    def __init__(self, connection: Connection, setup: Setup, title: str) -> None:
        self._connection = connection
        self.on_board = connection.identity.role != messages.ROLE_SIMULATED
        self.controls = inputs.DIRECTION_0 if setup.cold else 0  # the page's; a desk adds its own
        self.faults: dict[str, Fault] = {}
        self.transcript = Transcript(title, setup, self.controls)
        self._over = 0
        self._speed_ckmh = round(setup.speed_kmh * 100)
        self.status = connection.begin(messages.MODE_DESK if self.on_board else messages.MODE_LOCK_STEP, setup)
        self.began = now = datetime.now().replace(microsecond=0)
        self.status = connection.set_clock(now)
        self.transcript.add(f"clock {now:%Y-%m-%d %H:%M:%S}")

    def broken(self, part: str) -> int:
        """A field of `Fault`, over all the faults that are present."""
        return reduce(or_, (getattr(fault, part) for fault in self.faults.values()), 0)

    @property
    def shown(self) -> Status:
        """What the driver sees and hears."""
        status, lit = self.status, ~self.broken("dark")
        horn_code = 0 if self.broken("mute") else status.horn_code
        return status._replace(
            lamps_on=status.lamps_on & lit, lamps_blink=status.lamps_blink & lit, horn_code=horn_code
        )

    @property
    def brakes(self) -> bool:
        """An empty brake pipe applies the brakes as the unit does, which only empties it."""
        return (self.status.brake and not self.broken("no_brake")) or bool(self.status.controls & inputs.PIPE_LOW)

    def set_key(self, name: str, down: bool) -> None:
        self.controls = self.controls | KEYS[name] if down else self.controls & ~KEYS[name]
        self.sense()

    def set_switch(self, name: str, position: str) -> None:
        if SWITCHES[name][position] >= inputs.CAB_2 and not self._connection.identity.has_two_cabs:
            return  # older firmware would refuse the whole step
        self.controls = self.controls & ~sum(SWITCHES[name].values()) | SWITCHES[name][position]
        self.sense()

    def press_panel(self, key: str) -> None:
        if not self.broken("no_panel"):
            self._command(f"panel {key}", messages.PANEL, int(key) if key.isdigit() else PANEL_KEYS[key])

    def set_thumbwheels(self, value: int) -> None:
        self._command(f"thumbwheels {value:06}", messages.THUMBWHEELS, value)

    def read_out(self) -> None:
        """Lets the lock code unlock. Not on a board: the page's recording does not hold what its memory does."""
        if not self.on_board:
            self._command("readout", messages.READOUT)

    def enter_data(self, bra: int, brh: int) -> None:
        self._command(f"data {bra} {brh}", messages.DATA, bra, brh)

    def tell(self, what: str, speed_kmh: int = 0, distance_m: float = 0) -> None:
        """A message of the LZB centre, as for `Connection.tell`."""
        self._connection.tell(what, speed_kmh, distance_m)
        self.transcript.add(lzb.line(what, speed_kmh, distance_m))
        self.sense()

    def meet(self, influences: int, over: int) -> int:
        """Magnets that begin here, and those under the vehicle. Returns the influences that the unit got."""
        if self.broken("deaf"):
            influences = over = 0
        over = 1 << over.bit_length() >> 1  # a vector can name only one, so the highest counts
        influences |= over & ~self._over
        if influences or over != self._over:
            self._over = over
            self.sense(influences)
        return influences

    def sense(self, influences: int = 0) -> None:
        """Tells the unit its inputs, with no time passing."""
        self._run(0, 0, influences)

    def step(self, moved_mm: int, speed_ckmh: int, check: bool) -> None:
        self._speed_ckmh = speed_ckmh
        self._yield_direction()
        self._run(SPAN_MS, moved_mm, 0)
        if check:
            self.transcript.check(self.status)
        else:
            self.transcript.step(speed_ckmh)

    def _yield_direction(self) -> None:
        """Once a desk's direction switch leaves V, the page's lets go, or the desk could never select V again."""
        held_by_page = self.on_board and self.controls & inputs.DIRECTIONS
        if held_by_page and self._connection.levels().controls & inputs.DIRECTIONS:
            self.controls &= ~inputs.DIRECTIONS

    def _run(self, span_ms: int, moved_mm: int, influences: int) -> None:
        before, troubles = self.status, self.broken("troubles")
        spared = inputs.KEYS if self.controls & inputs.SPARE_KEYS else 0
        controls = self.controls & ~(self.broken("dead") & ~spared) | self.broken("stuck")
        self.status = status = self._connection.run(
            span_ms, moved_mm, self._speed_ckmh / 100, influences, self._over, controls, troubles
        )
        if self.on_board and _data(status) != _data(before) and "substitute-data" not in status.flags:
            self.transcript.add(f"data {status.bra} {status.brh}")  # a desk's own panel keys are not reported
        self.transcript.inputs(status.controls, troubles, self._over, influences)

    def _command(self, line: str, kind: int, *values: int) -> None:
        self._connection.command(kind, *values)
        self.transcript.add(line)
        self.sense()


def _data(status: Status) -> tuple[int, int, bool]:
    return status.bra, status.brh, "substitute-data" in status.flags
