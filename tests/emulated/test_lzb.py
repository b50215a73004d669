"""LZB and Sifa on the official MicroPython, where an allocation or a value beyond 31 bits halts the board."""

from pathlib import Path

import pytest

from pzb import boardfile
from pzb.emulator.wired import WiredPico, build
from pzb.vectors import parser, runner

pytestmark = pytest.mark.emulator

VECTORS = Path(__file__).parents[1] / "vectors"
NAMES = (
    "lzb80-choices/curve-at-400",
    "lzb80/failure-shows-after-3-s",
    "lzb80-faults/other-lamp-failed",
    "sifa/pedal-up-lzb80",
    "lzb80/main-switch-flicked-at-a-stop",
    "vehicle/cab-change-lzb80",
    "vehicle/shuttle",
    "vehicle/pipe-in-the-function-test",
    "vehicle/older-software",
)
# Silicon loads more slowly than the emulator. Here the LZB's modules together take longer than the watchdog waits.
SLOW_LOADING = """
import time
from pzb_firmware import bundle
from pzb_firmware.startup import main
original = bundle._Bundle.open
def slowly(self, path, mode):
    time.sleep_ms(60 if "lzb" in path else 0)
    return original(self, path, mode)
bundle._Bundle.open = slowly
main()
"""


def test_vectors_over_usb():
    pico = WiredPico("pico", build(boardfile.load("pico"), SLOW_LOADING))
    pico.boot()
    connection = pico.connect()
    for name in NAMES:
        assert runner.run(parser.load(VECTORS / f"{name}.pzb"), connection).problems == []
    assert connection.hello().past_reasons == []
