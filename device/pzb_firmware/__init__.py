"""The PZB on-board unit. It runs under MicroPython, and the host tools import it unchanged."""

VERSION = (0, 1, 0)
