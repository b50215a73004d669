"""An exhibition on the emulated Pico: the built image, its pins, and no host."""

import pytest

from pzb import boardfile, route
from pzb.emulator import meters
from pzb.emulator.wired import WiredPico, build

pytestmark = pytest.mark.emulator

# The distant signal's magnet lies a metre on, since an emulated second takes several real ones.
NEAR = """
title = "Near"
[route]
length_m = 1500
[[route.signals]]
name = "A"
at_m = 1001
"""


def test_from_pins_alone_a_visitor_misses_wt_is_braked_to_a_stand_releases_and_drives_on(tmp_path):
    (tmp_path / "near.toml").write_text(NEAR)
    board = boardfile.load("pico-cab")
    board = board.model_copy(update={"vehicle": board.vehicle.model_copy(update={"brake_time_s": 1})})
    files = route.prepare(route.load(str(tmp_path / "near.toml")), board).files
    pico = WiredPico(board, build(board, more=files), usb=False)

    (wire,) = (wire for wire in board.wires() if wire.name == "speedometer.pin")

    def needle_up():
        return meters.points_at(pico, wire, board.speedometer) > 0

    assert pico.run_until(lambda: not pico.braking, 3)
    pico.parts.set_lever("power", 1)
    assert pico.run_until(lambda: pico.parts.is_on("signal.distant_yellow"), 1)
    assert pico.run_until(lambda: pico.parts.is_on("signal.red"), 2.5) and needle_up()
    passed_s = pico.time_s
    pico.parts.set_lever("power", 0)
    assert pico.run_until(lambda: pico.braking, 4.5)
    assert 3.5 < pico.time_s - passed_s < 4 and needle_up()  # the magnet acts half a metre before the mast
    assert pico.run_until(lambda: not needle_up(), 2.5) and pico.braking and pico.lit("s")
    pico.press("ft")
    assert not pico.braking
    pico.parts.set_lever("power", 1)
    assert pico.run_until(needle_up, 1.5) and not pico.braking  # the brakes take most of a second to let go
