"""The PZB on-board unit. It runs under MicroPython, and the host tools import it unchanged."""

import sys

VERSION = (0, 1, 0)

if sys.platform == "rp2":
    from .bundle import mount

    __path__ = mount(__path__)  # type: ignore[arg-type, assignment]  # a string in MicroPython
