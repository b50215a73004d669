"""A cooperative scheduler: a fixed cycle of 2 ms frames, with the core asleep for the rest of each.

One urgent task runs in every frame, and may bring news. The others have their frames in the cycle, so that no two
of them ever add up. The cycle waits a frame if that began late, if there is news to work off, or if news may be near.
Background work gets what is left, or most of the time while a host has the board in lock-step.
Only a completed cycle feeds the watchdog, and the loading of a module.
"""

from ..compat import TYPE_CHECKING, const, micropython
from ..heap import startup_only
from ..ticks import WRAP_MASK

if TYPE_CHECKING:
    from collections.abc import Callable

    from ..hardware.timebase import Timebase

    Taker = Callable[[int], None]

FRAME_US = const(2000)
CYCLE_FRAMES = const(10)
_CYCLE_US = const(FRAME_US * CYCLE_FRAMES)
_ON_TIME_US = const(300)  # a task that began later could, with a write to flash, cost a whole frame
_MOST_WAITS = const(5)  # frames in a cycle, so that neither noise nor a slow chip can starve a task
_BACKGROUND_FRAME = const(4)  # where background work is looked for
_LINGER_FRAMES = const(3)  # and in as many after some was done, since a host's next request tends to follow
_BACKGROUND_UNTIL_US = const(1100)  # so that its last piece still ends within the frame
_LENT_UNTIL_US = const(80_000)  # of a cycle, well within the watchdog's time and the ring of samples
_MOST_CYCLES = const(30_000)  # the load is averaged over ten minutes at most


def _no_news() -> int:
    return 0


class Scheduler:
    def __init__(self, timebase: "Timebase", background: "Callable[[], bool]") -> None:
        """`background` returns whether it had anything to do."""
        self._timebase = timebase
        self._background = background
        self._urgent: Callable[[], int] = _no_news
        self._news_near: Callable[[], int] = _no_news
        self.lent = False  # background work may stretch the cycle
        self.strict = True  # deadlines count
        self._tasks: list[Callable[[], object]] = [_no_news] * CYCLE_FRAMES
        self._task_frames = 0  # a bit for each
        self._due_us = 0
        self._linger_frames = 0
        self._excused_cycles = 0
        self.reset_counters()

    @startup_only
    def watch(self, urgent: "Callable[[], int]", near: "Callable[[], int]", at_once: "Taker", after: "Taker") -> None:
        """`urgent` returns its news as a mask. While `near` is true, no work begins that could delay them.

        They go to `at_once`, which must be brief, and to `after` in the first frame that is on time.
        """
        self._urgent = urgent
        self._news_near = near
        self._on_news = at_once
        self._after_news = after

    def add(self, task: "Callable[[], None]", frame: int) -> None:
        """Run a task once a cycle, in the given frame."""
        self._tasks[frame] = task
        self._task_frames |= 1 << frame

    def excuse_stall(self) -> None:
        """The caller has stopped the core on purpose, at a time when that does no harm."""
        self._excused_cycles = 2  # catching up may reach into the next

    def reset_counters(self) -> None:
        self.cycles = 0
        self.busy_us = 0
        self.overruns = 0  # frames that began a whole frame late
        self.worst_late_us = 0
        self.longest_frame_us = 0

    def start(self) -> None:
        self._due_us = self._timebase.start(FRAME_US)

    @micropython.viper
    def run_cycle(self) -> int:
        now_us = self._timebase.now_us
        sleep_until = self._timebase.sleep_until
        urgent = self._urgent
        tasks = self._tasks
        task_frames = int(self._task_frames)
        due_us = int(self._due_us)
        linger_frames = int(self._linger_frames)
        wrap_mask = int(WRAP_MASK)
        waits = _MOST_WAITS
        frame = news = busy_us = overruns = latest_us = longest_us = 0
        while frame < CYCLE_FRAMES:
            due_us = (due_us + FRAME_US) & wrap_mask
            late_us = int(sleep_until(due_us))
            found = int(urgent())
            if found:
                self._on_news(found)
                news |= found
            if late_us > latest_us:
                latest_us = late_us
            if late_us >= FRAME_US:  # lost frames are skipped, since every task catches up by itself
                overruns += 1
                due_us = (due_us + late_us - late_us % FRAME_US) & wrap_mask
                late_us %= FRAME_US

            has_task = (task_frames >> frame) & 1
            if not (news or has_task or linger_frames or frame == _BACKGROUND_FRAME):
                frame += 1
            elif waits and ((late_us > _ON_TIME_US and (news or has_task)) or self._news_near()):
                waits -= 1
            elif news:
                self._after_news(news)
                news = 0
            elif has_task:
                tasks[frame]()
                frame += 1
            else:
                if self._work_in_background(due_us):
                    linger_frames = _LINGER_FRAMES
                elif linger_frames:
                    linger_frames -= 1
                frame += 1

            frame_us = ((int(now_us()) - due_us) & wrap_mask) - late_us
            busy_us += frame_us
            if frame_us > longest_us:
                longest_us = frame_us
        self._linger_frames = linger_frames
        self._due_us = due_us
        self._end_cycle(busy_us, overruns, latest_us, longest_us)
        return 0

    def _end_cycle(self, busy_us: int, overruns: int, latest_us: int, longest_us: int) -> None:
        self._timebase.feed_watchdog()
        if self.cycles == _MOST_CYCLES:
            self.cycles //= 2
            self.busy_us //= 2
        self.cycles += 1
        self.busy_us += busy_us if busy_us < _CYCLE_US else _CYCLE_US
        if self._excused_cycles:
            self._excused_cycles -= 1
        elif self.strict:
            if overruns and self.overruns < WRAP_MASK - overruns:
                self.overruns += overruns
            if latest_us > self.worst_late_us:
                self.worst_late_us = latest_us
            if longest_us > self.longest_frame_us:
                self.longest_frame_us = longest_us

    def _work_in_background(self, due_us: int) -> bool:
        """Returns False if it has looked for work and found none."""
        now_us = self._timebase.now_us
        background = self._background
        until_us = _BACKGROUND_UNTIL_US
        if self.lent:
            due_us = self._due_us
            until_us = _LENT_UNTIL_US
        worked = False
        while (now_us() - due_us) & WRAP_MASK < until_us:
            if not background():
                return worked
            worked = True
        return True
