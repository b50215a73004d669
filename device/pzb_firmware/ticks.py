"""Counters that wrap at 2**30, as MicroPython's ticks do. Beyond that, an integer would allocate."""

from .compat import const

WRAP_MASK = const((1 << 30) - 1)


def add(ticks: int, step: int) -> int:
    # Coming from below, so that no intermediate value leaves the small integers.
    return (ticks - WRAP_MASK - 1 + step) & WRAP_MASK


def since(now: int, then: int) -> int:
    return (now - then) & WRAP_MASK
