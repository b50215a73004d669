"""Two pick-ups and a pressure sensor on the three ADC pins of a built image."""

import pytest

from pzb.emulator.pico import MID_SCALE
from pzb.emulator.wired import WiredPico
from support.optional_sensors import PIPE, board_file, counts

pytestmark = pytest.mark.emulator


def test_a_shuttle_train_ignores_the_other_direction_s_magnet_and_notices_what_breaks(tmp_path):
    pico = WiredPico(board_file(tmp_path, magnets="left_pin = 27\nresting_current = true", more=PIPE))
    pico.set_analog(26, MID_SCALE)  # the track magnets lie on the left
    pico.set_analog(28, counts(5))
    pico.boot()
    pico.magnets.influence(2000, 0.02)
    pico.run(0.04)
    connection = pico.connect()
    assert (pico.braking, connection.levels().influences) == (False, 0)
    assert connection.status().pipe_mbar == (pytest.approx(5000, abs=20))

    pico.set_input("cab_2", True)
    pico.run(0.06)
    pico.wheel.set_speed(10)
    pico.run(0.08)
    assert not pico.braking
    start_s = pico.magnets.influence(2000, 0.02)
    pico.run(0.03)
    assert pico.braking
    assert pico.relay_edges[-1][0] - start_s < 0.005

    for pin, reason in ((27, "coil-open"), (28, "pipe-sensor")):
        pico.set_analog(pin, 30)
        pico.run(0.2)
        assert connection.hello().reason == reason
