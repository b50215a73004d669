"""What a desk has beyond a unit's controls and lamps: levers, spare keys and lamps, signal lamps and pressures."""

from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

from pzb_firmware.link import messages as m
from pzb_firmware.rules import inputs
from pzb_firmware.signals.levers import FULL

_DIRECTIONS = {inputs.DIRECTION_0: "0", inputs.DIRECTION_M: "M", inputs.DIRECTION_R: "R", 0: "V"}


class Reading(NamedTuple):
    """Levers go from 0 to 1. With a broken wire they give no power and full brake; without levers, neither."""

    controls: int
    spare_keys: frozenset[str]  # with every one that was down since the last reading
    inputs_lost: bool
    power: float  # 0 while it is locked
    brake: float
    power_lever: float  # where it stands, for a simulator with a lock of its own
    locked: bool  # by a start, a forced brake or a broken wire, until the lever has been at zero
    broken: bool
    raw: tuple[int, int]  # of power and brake: the ADC's counts, or a bit for each closed contact

    @property
    def direction(self) -> str:
        return _DIRECTIONS.get(self.controls & inputs.DIRECTIONS, "0")


NO_READING = Reading(0, frozenset(), False, 0, 0, 0, False, False, (0, 0))


class Desk:
    """It works in every mode. What is shown lasts for as long as `read` or `show` is called every second."""

    def __init__(self, request: Callable[..., list[int]], config: dict[str, Any]) -> None:
        self._request = request
        self._shown: Sequence[int] = ()
        spare = config.get("spare", {})
        self.has_buzzer = "sifa_buzzer" in config
        self.has_levers = "levers" in config
        self.spare_keys: tuple[str, ...] = tuple(sorted(spare.get("keys", ())))
        self.spare_lamps: tuple[str, ...] = tuple(sorted(spare.get("lamps", ())))

    def read(self) -> Reading:
        fields = [*self._request(m.DESK, *self._shown), *[0] * 7]
        controls, keys, lost, power, brake, power_lever, locked, broken, raw_power, raw_brake = fields[:10]
        down = frozenset(name for bit, name in enumerate(self.spare_keys) if keys >> bit & 1)
        levers = (power / FULL, brake / FULL, power_lever / FULL)
        return Reading(controls, down, bool(lost), *levers, bool(locked), bool(broken), (raw_power, raw_brake))

    def show(
        self,
        *,
        signal: Collection[str] = (),
        blinking: Collection[str] = (),
        spare: Collection[str] = (),
        spare_blinking: Collection[str] = (),
        pipe_bar: float | None = None,
        cylinder_bar: float | None = None,
        buzzer: bool = False,
    ) -> Reading:
        """Lamps that the desk lacks are ignored. A needle without a pressure follows the board's own brake."""
        self._shown = (
            m.SHOW_VALUES,
            *(_mask(m.SIGNAL_LAMP_NAMES, names) for names in (signal, blinking)),
            *(_mask(self.spare_lamps, names) for names in (spare, spare_blinking)),
            *(0 if bar is None else 1 + round(min(max(bar, 0), 16) * 1000) for bar in (pipe_bar, cylinder_bar)),
            buzzer,
        )
        return self.read()

    def set_duties(self, brake_pipe_percent: float = 0, brake_cylinder_percent: float = 0) -> None:
        """Drive the pressure needles past their calibration."""
        duties = (1 + round(percent * 100) for percent in (brake_pipe_percent, brake_cylinder_percent))
        self._shown = (m.SHOW_DUTIES, 0, 0, 0, 0, *duties)
        self.read()

    def release(self) -> None:
        self._shown = ()
        self.read()


def _mask(names: Sequence[str], lit: Collection[str]) -> int:
    return sum(1 << bit for bit, name in enumerate(names) if name in lit)
