"""What the scheduler puts first, and that nothing starves."""

from pzb_firmware.board.scheduler import Scheduler
from support.fake_hardware import Timebase


class Loop:
    def __init__(self):
        self.timebase = Timebase(lambda: None, 0)
        self.news = {}  # by the frame since the start
        self.done = []
        self.near = lambda: False
        self.scheduler = Scheduler(self.timebase, lambda: False)
        self.scheduler.watch(
            lambda: self.news.get(self.frame, 0),
            lambda: self.near(),
            lambda news: self.note(f"at once {news}"),
            lambda news: self.note(f"after {news}"),
        )
        self.scheduler.add(lambda: self.note("task"), 1)
        self.scheduler.start()

    @property
    def frame(self):
        return self.timebase.us // 2000 - 1

    def note(self, what):
        self.done.append((self.frame, what))


def test_news_go_ahead_of_the_task():
    loop = Loop()
    loop.news[1] = 4
    loop.scheduler.run_cycle()
    assert loop.done == [(1, "at once 4"), (1, "after 4"), (2, "task")]


def test_a_late_frame_takes_news_at_once_but_leaves_the_long_work_to_the_next():
    loop = Loop()
    loop.scheduler.add(lambda: setattr(loop.timebase, "us", loop.timebase.us + 3600), 0)
    loop.timebase.stall = lambda frames: setattr(loop.timebase, "us", (loop.timebase.us // 2000 + 1) * 2000)
    loop.news = {1: 2, 2: 4}
    loop.scheduler.run_cycle()
    assert loop.done == [(1, "at once 2"), (2, "at once 4"), (2, "after 6"), (3, "task")]
    assert (loop.scheduler.overruns, loop.scheduler.worst_late_us) == (0, 1600)


def test_no_task_begins_while_news_may_be_near():
    loop = Loop()
    loop.near = lambda: loop.frame in (1, 2)
    loop.scheduler.run_cycle()
    assert loop.done == [(3, "task")]


def test_noise_that_always_looks_like_news_only_slows_the_cycle():
    loop = Loop()
    loop.near = lambda: True
    for _ in range(10):
        loop.scheduler.run_cycle()
    assert (len(loop.done), loop.timebase.us, loop.timebase.feeds) == (10, 10 * 30_000, 10)
