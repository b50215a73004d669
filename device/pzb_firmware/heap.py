"""The heap is locked while the loop runs, so an allocation is a failure rather than a pause for collection.

It is faster, too: MicroPython otherwise searches the heap for the frame of every larger function that it calls.
"""

import gc
import sys

from .compat import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    _Function = TypeVar("_Function", bound=Callable[..., object])

_MICROPYTHON = sys.implementation.name == "micropython"
if _MICROPYTHON:
    import micropython


_startup_code: "list[Callable[..., object]]" = []


def startup_only(function: "_Function") -> "_Function":
    """Marks a function or method whose code a vehicle drops once it runs. Neither a host nor a halt may need it."""
    _startup_code.append(function)
    return function


def drop_startup_code(package: str) -> None:
    for function in [each for each in _startup_code if each.__globals__["__name__"].startswith(package)]:
        _startup_code.remove(function)
        name, module = function.__name__, function.__globals__
        if module.get(name) is function:
            del module[name]
        for owner in module.values():
            if isinstance(owner, type) and owner.__dict__.get(name) is function:
                setattr(owner, name, None)  # delattr would leave it where the collector finds it


def drop_tables(*names: str) -> None:
    """From every module that has imported them."""
    for module in sys.modules.values():
        for name in names:
            if hasattr(module, name):
                delattr(module, name)


class _Heap:
    """`with heap:` allows allocation, for rare work that is done with the brake applied. It does not nest."""

    def __init__(self) -> None:
        self._locked = self.was_locked = False
        self.on_lock: Callable[[], None] | None = None  # lets go of what only allocating work needs
        self.used_bytes = self.free_bytes = 0

    def measure(self) -> None:
        """This takes milliseconds."""
        if _MICROPYTHON:
            gc.collect()
            self.used_bytes = gc.mem_alloc()
            self.free_bytes = gc.mem_free()

    def lock(self) -> None:
        self._locked = self.was_locked = True
        self.__exit__(None, None, None)

    def unlock(self) -> None:
        self.__enter__()
        self._locked = False

    def __enter__(self) -> None:
        if self._locked:
            micropython.heap_unlock()

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if self._locked:
            if self.on_lock:
                self.on_lock()
            micropython.heap_lock()


heap = _Heap()
