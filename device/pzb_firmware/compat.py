"""MicroPython's compiler words, as plain Python for the host.

The compiler knows `const`, `@micropython.viper` and the pointer types by their spelling, so a
board does without these stand-ins. Importing the real module would not do on the
host: Blinka installs an unrelated one of the same name.

A viper function takes at most four arguments and must return `int`. It computes in 32 bits, so its
values must stay within them for both runtimes to agree.
"""


def const(value: int) -> int:
    return value


TYPE_CHECKING = const(0)  # a constant, so that what it guards is not compiled
if TYPE_CHECKING:
    from array import array
    from typing import TypeAlias, TypeVar

    _Function = TypeVar("_Function")
    ptr8: TypeAlias = bytearray
    ptr16: TypeAlias = array[int]
    ptr32: TypeAlias = array[int]
else:
    ptr8 = ptr16 = ptr32 = lambda buffer: buffer  # an annotation, and a cast


class micropython:  # noqa: N801
    @staticmethod
    def viper(function: "_Function") -> "_Function":
        return function

    native = viper
