"""Writes down a run as a vector that replays to the same lamps and brakes."""

from pzb import units
from pzb.language import _
from pzb.link.connection import Setup
from pzb.units.status import Status
from pzb.vectors import changes, header, parser
from pzb_firmware.link.drive import SPAN_MS
from pzb_firmware.rules.categories import CATEGORY_NAMES
from pzb_firmware.rules.lzb.data import USUAL_VMZ_KMH, USUAL_ZL_M
from pzb_firmware.rules.settings import DEVICE_NAMES

MOST_LINES = 30_000  # with room below the limits of a vector file
MOST_STEPS = (parser.LIMIT_MOVING_HOURS - 1) * 3_600_000 // SPAN_MS


class Transcript:
    """`expect` lines take a step at constant speed, so the train must make one whenever `wants_check` is true."""

    def __init__(self, title: str, setup: Setup, controls: int) -> None:
        self._lines = [f"# {' '.join(title.split())}", *_header(setup), ""]
        self._speed_ckmh = round(setup.speed_kmh * 100)
        if self._speed_ckmh:
            self._lines.append(f"speed {_kmh(self._speed_ckmh)}")
        settings = setup.settings
        unit = units.describe(settings.device)
        if unit.lzb and unit.category_for(settings.bra, settings.brh):  # its curves depend on more than the category
            train = settings.zl_m or USUAL_ZL_M, settings.vmz_kmh or USUAL_VMZ_KMH
            self._lines.append("data {} {} {} {}".format(settings.bra, settings.brh, *train))
        self._lamps = units.lamps_to_check(settings)
        self._controls = controls
        self._troubles = self._over = 0
        self._expected: list[str] = []
        self.checks = True  # each holds the train's speed for a step
        self._just_checked = False
        self._change_ckmh = self._steps = 0  # of the move that is not yet written
        self._all_steps = 0
        self._full = False

    def text(self) -> str:
        end = ["# " + _("The run went on, but a vector may not be longer.")] if self._full else self._move_lines()
        return "\n".join([*self._lines, *end, ""])

    def add(self, line: str) -> None:
        self._write([line])

    def inputs(self, controls: int, troubles: int, over: int, influences: int) -> None:
        """Writes what has changed."""
        lines = list(changes.lines(self._controls, controls, self._troubles, troubles))
        if over != self._over:
            lines.append(changes.over(over))
        lines += changes.magnets(influences & ~(over & ~self._over))
        if lines:
            self._write(lines)
        self._controls, self._troubles, self._over = controls, troubles, over

    def wants_check(self, status: Status) -> bool:
        return self.checks and not self._just_checked and _expectations(status, self._lamps) != self._expected

    def check(self, status: Status) -> None:
        """A step at constant speed, which ended in this status."""
        expected = _expectations(status, self._lamps)
        self._write([line for line in expected if line not in self._expected] or expected[:1])
        self._expected, self._just_checked = expected, True

    def step(self, to_ckmh: int) -> None:
        change_ckmh = to_ckmh - self._speed_ckmh
        if change_ckmh != self._change_ckmh or self._all_steps == MOST_STEPS:
            self._write([])
        self._speed_ckmh, self._change_ckmh, self._just_checked = to_ckmh, change_ckmh, False
        self._steps += 1
        self._all_steps += 1

    def _write(self, lines: list[str]) -> None:
        self._full = len(self._lines) >= MOST_LINES or self._all_steps >= MOST_STEPS
        if not self._full:
            self._lines += [*self._move_lines(), *lines]
        self._steps = 0

    def _move_lines(self) -> list[str]:
        if not self._steps:
            return []
        time = f"{self._steps * SPAN_MS / 1000:g} s"
        return [f"speed {_kmh(self._speed_ckmh)} in {time}" if self._change_ckmh else f"wait {time}"]


def _kmh(speed_ckmh: int) -> str:
    return f"{speed_ckmh / 100:g}"


def _expectations(status: Status, names: tuple[str, ...]) -> list[str]:
    lamps = (f"expect lamp {name} {status.lamp(name)}" for name in names)
    return [f"expect brake {'on' if status.brake else 'off'}", f"expect cause {status.cause}", *lamps]


def _header(setup: Setup) -> list[str]:
    settings = setup.settings
    unit = units.describe(settings.device)
    lines = [f"device {DEVICE_NAMES[settings.device]}"]
    if unit.pzb90:
        category = unit.category_for(settings.bra, settings.brh)
        lines.append(f"category {CATEGORY_NAMES[category.code] if category else 'none'}")
    if setup.cold:
        lines.append("start cold")
    return lines + header.setting_lines(settings)
