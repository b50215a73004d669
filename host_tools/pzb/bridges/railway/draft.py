"""What the guided set-up has found out, and the layout file for it."""

import json
from dataclasses import dataclass, field
from itertools import accumulate

from pzb.bridges.lines import Address
from pzb.bridges.railway.reports import TOP_STEP
from pzb.language import _
from pzb.userfiles import numbers

Table = dict[str, str | float | bool | None]


@dataclass
class Timing:
    keys: Table
    steps: int = TOP_STEP
    speeds_mm_s: dict[int, float] = field(default_factory=dict)


@dataclass
class Draft:
    place: Address | str
    locomotives: list[Timing]
    general: Table = field(default_factory=dict)
    keys: Table = field(default_factory=dict)
    magnets: list[Table] = field(default_factory=list)

    def text(self) -> str:
        station: Table = {"serial" if isinstance(self.place, str) else "address": str(self.place)}
        sections = [
            _section("# " + _("A layout file for `pzb bridge`. docs/railway.md has every key."), self.general),
            _section("[station]", station | {"last_resort": "warn"}),
            _section("[unit]", {"device": "i60r", "category": "O"}),
            _section("[keys]", self.keys),
        ]
        heading, name = ("[[locomotives]]", "locomotives") if self.locomotives[1:] else ("[locomotive]", "locomotive")
        for timing in self.locomotives:
            sections.append(_section(heading, timing.keys | {"steps": timing.steps}))
            sections.append("\n".join([f"[{name}.speed_mm_s]", *_speeds(timing)]))
        sections += [_section("[[magnets]]", magnet) for magnet in self.magnets]
        return "\n\n".join(sections) + "\n"


def _speeds(timing: Timing) -> list[str]:
    """Two runs that differ by little can contradict each other, and then the faster one counts."""
    steps = sorted(timing.speeds_mm_s)
    speeds = list(accumulate((timing.speeds_mm_s[step] for step in steps), max))
    lines = [f"{step} = {speed:.1f}" for step, speed in zip(steps, speeds, strict=True)]
    if steps and steps[-1] < timing.steps:
        remark = _("not timed, but in proportion to step {step}", step=steps[-1])
        lines.append(f"{timing.steps} = {speeds[-1] * timing.steps / steps[-1]:.1f}  # {remark}")
    return lines


def _section(heading: str, table: Table) -> str:
    return "\n".join([heading, *(f"{key} = {_value(value)}" for key, value in table.items() if value is not None)])


def _value(value: str | float | bool) -> str:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else numbers.written(value)
