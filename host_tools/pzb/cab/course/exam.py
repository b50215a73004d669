"""An exam: a route made from a seed, so that all who have the seed drive the same one."""

import functools
import random
import re
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from pzb.cab.course.lesson import Condition, Lesson, Phrase, Start, Step
from pzb.cab.simulation.routefile import Board, Crossing, LzbStretch, Restriction, Route, Signal
from pzb.language import Message

PREFIX = "exam/"
_NAME = re.compile(r"exam/((lzb-)?[a-z0-9]{1,12})", re.IGNORECASE | re.ASCII)
_T = TypeVar("_T")

_LINE_KMH = {"O": (120, 140, 160), "M": (100, 120), "U": (80, 90)}
_BRAKING_M = 1000
_PULL_UP_M = 300  # a train that stands this near a signal waits at it
_TASKS = 4

_TITLE = Message("Exam {seed}")
_AIM = Message(
    "Drive a train of category {category} from signal N1 to the terminus. The line allows {speed} km/h. There is no "
    "curve, no limit mark and no advice. Pull up close to a signal at stop. An unsecured level crossing counts as "
    "secured once you have stopped within 100 m of it. Only passing a signal at stop ends the run early."
)
_AIM_LZB = Message("{aim} The train has a Sifa, and under LZB guidance it may run at {speed} km/h.")
_DEPART = Message("The train is ready, with its data entered. Set the direction switch, and depart.")
_DRIVE = Message("The dispatcher has no orders for you.")
_ORDER = Message("Written order: pass signal {name} at stop, at 40 km/h at most.")
_TERMINUS = Message("The next station is the terminus. The run ends at its signal Z.")


def is_named(name: str) -> bool:
    return bool(_NAME.fullmatch(name))


def plain_name(name: str) -> str:
    return name.lower()


@functools.lru_cache(maxsize=8)
def lesson_for(name: str) -> Lesson:
    """`name` is `exam/SEED`. A seed that begins with `lzb-` gives an exam with LZB and Sifa."""
    return _Builder(plain_name(name).removeprefix(PREFIX)).lesson()


class _Builder:
    """Lays one task after the other along the line, each far enough on for the last supervision to have ended."""

    def __init__(self, seed: str) -> None:
        self._seed = seed
        self._random = random.Random(seed)
        self._with_lzb = seed.startswith("lzb-")
        self._category: Any = "O" if self._with_lzb else self._pick("OOMU")
        self._line_kmh = 160 if self._with_lzb else self._pick(_LINE_KMH[self._category])
        self._system = self._pick(("hv", "ks"))
        self._signals: list[Signal] = []
        self._restrictions: list[Restriction] = []
        self._crossings: list[Crossing] = []
        self._boards: list[Board] = []
        self._lzb: list[LzbStretch] = []
        self._steps: list[Step] = []
        self._coming: dict[str, Any] = {}  # what the next step begins with
        self._at_m = 0

    def _pick(self, choices: Sequence[_T]) -> _T:
        """Of the generator's methods, only `random` is promised to stay the same in every Python."""
        return choices[int(self._random.random() * len(choices))]

    def lesson(self) -> Lesson:
        self._depart()
        if self._with_lzb:
            self._guidance()
        tasks: list[Callable[[], None]] = [self._stop, self._clearing, self._slow, self._restriction]
        tasks += [self._order, self._crossing, self._lone_board, self._all_clear]
        for _task in range(1 if self._with_lzb else _TASKS):
            task = self._pick(tasks)
            tasks.remove(task)
            task()
        self._terminus()
        aim = _AIM.filled(category=self._category, speed=self._line_kmh)
        return Lesson(
            title=Phrase.of(_TITLE, seed=self._seed.upper()),
            aim=Phrase.of(_AIM_LZB, aim=aim, speed=self._lzb[0].speed_kmh) if self._lzb else Phrase.of(aim),
            exam=True,
            devices=("lzb80",) if self._with_lzb else ("i60r", "ebicab500", "lzb80"),
            start=Start(category=self._category, at_m=100, cold=True, sifa=self._with_lzb, zl_m=200, vmz_kmh=200),
            route=Route(
                length_m=self._at_m + 300,
                speed_kmh=self._line_kmh,
                signals=self._signals,
                restrictions=self._restrictions,
                crossings=self._crossings,
                boards=self._boards,
                lzb=self._lzb,
            ),
            steps=self._steps,
        )

    def _step(self, until: Condition, hint: Phrase | None = None, **more: Any) -> None:
        self._steps.append(Step(hint=hint or Phrase.of(_DRIVE), until=until, **self._coming, **more))
        self._coming = {}

    def _signal(self, aspect: Any, name: str = "", **more: Any) -> str:
        """Moves on to it."""
        self._at_m += self._pick((400, 500, 600, 700)) + _BRAKING_M
        name = name or chr(ord("A") + len(self._signals) - 1)
        self._signals.append(Signal(name=name, at_m=self._at_m, aspect=aspect, system=self._system, **more))
        return name

    def _wait_at(self, wait_s: int) -> None:
        self._step(Condition(standing=True, past_m=self._at_m - _PULL_UP_M, for_s=wait_s))

    def _depart(self) -> None:
        self._at_m = 250
        first = Signal(name="N1", at_m=250, aspect="proceed", distant_m=0, magnet_500_m=0, system=self._system)
        self._signals.append(first)
        self._step(Condition(past_m=150), Phrase.of(_DEPART))
        self._at_m += 300

    def _stop(self) -> None:
        name = self._signal("stop")
        self._wait_at(self._pick((4, 8, 18)))
        self._coming = {"signals": {name: "proceed"}}

    def _clearing(self) -> None:
        name = self._signal("stop")
        self._step(Condition(past_m=self._at_m - self._pick((420, 340, 200))))
        self._coming = {"signals": {name: "proceed"}}

    def _slow(self) -> None:
        self._signal("slow", slow_kmh=self._pick((40, 40, 60)))

    def _all_clear(self) -> None:
        self._signal("proceed")

    def _restriction(self) -> None:
        speed_kmh = self._pick([kmh for kmh in (50, 60, 70, 80, 90) if kmh < self._line_kmh])
        self._at_m += 500 + _BRAKING_M
        self._restrictions.append(
            Restriction(at_m=self._at_m, length_m=300, speed_kmh=speed_kmh, magnet=speed_kmh < 80)
        )
        self._at_m += 300

    def _order(self) -> None:
        name = self._signal("stop")
        self._wait_at(8)
        self._step(Condition(past_m=self._at_m + 50), Phrase.of(_ORDER, name=name), written_order=True, max_kmh=40)

    def _crossing(self) -> None:
        self._at_m += 500 + _BRAKING_M
        aspect: Any = self._pick(("stop", "stop", "proceed"))
        self._crossings.append(Crossing(name="BÜ", at_m=self._at_m, aspect=aspect, signal_m=_BRAKING_M))

    def _lone_board(self) -> None:
        self._signal("proceed", distant_m=0)
        self._boards.append(Board(kind="ne2", at_m=self._at_m - _BRAKING_M))

    def _guidance(self) -> None:
        """A restriction and a stop, in either order; then the end, or a transmission failure before it."""
        from_m = self._at_m = self._at_m + 300
        for task in self._pick((("slow", "stop"), ("stop", "slow"))):
            self._at_m += 1800
            if task == "stop":
                self._stop()
            else:
                self._at_m += 1500
                speed_kmh = self._pick((80, 100, 120))
                self._restrictions.append(Restriction(at_m=self._at_m, length_m=400, speed_kmh=speed_kmh, magnet=False))
        self._at_m += 1200
        if self._pick((True, False)):
            self._step(Condition(past_m=self._at_m))
            self._coming = {"lzb": "fail"}
            self._at_m += 1000
        self._at_m += 2200
        self._lzb.append(LzbStretch(at_m=from_m, length_m=self._at_m - from_m))

    def _terminus(self) -> None:
        self._step(Condition(past_m=self._at_m + 100))
        self._signal("stop", "Z")
        self._step(Condition(standing=True, past_m=self._at_m - _PULL_UP_M, for_s=2), Phrase.of(_TERMINUS))
